import { expect, test } from "vitest";
import { parseConfig } from "../../../src/config/parse.ts";
import { marina } from "../../support/marina.ts";

const NAME = "{ boat { name } }";

test("a pattern passes on what fits it, but nothing that the router or the configuration sets", async () => {
  const { post, boats, berths } = await marina({
    locations: {
      boats: { forwardHeaders: ["*", { from: "x-a", to: "x-b" }], headers: { "x-own": "set" } },
      berths: { forwardHeaders: ["X-*-Zone"] },
    },
  });
  const given = { "x-a": "1", "x-b": "forged", "x-own": "forged", "x-app-zone": "n", "user-agent": "app" };
  const ofClient = { "accept-encoding": "br", "content-type": "application/json; charset=utf-8", "if-match": "1" };
  await post("{ boat { berth } }", { ...given, ...ofClient });
  const { headers } = boats.calls[0];
  expect(headers).toMatchObject({ ...given, "x-b": "1", "x-own": "set", "content-type": "application/json" });
  expect([headers["accept-encoding"], headers["if-match"]]).toEqual([undefined, undefined]);
  const custom = Object.keys(berths.calls[0].headers).filter((name) => name.startsWith("x-"));
  expect(custom).toEqual(["x-app-zone", "x-request-id"]);
});

test("trace context that a pattern passes on keeps no fetch from being shared", async () => {
  const { post, boats } = await marina({ defaults: { forwardHeaders: "*", dedupe: true } });
  await Promise.all(["1", "2"].map((id) => post(NAME, { traceparent: id, "x-b3-spanid": id })));
  expect(boats.calls.map(({ headers }) => headers.traceparent)).toEqual(["1"]);
});

test.each([
  ['defaults: { forwardHeaders: ["x-*-*"] }', "a pattern with one *"],
  ['defaults: { forwardHeaders: [{ from: "x-*", to: x-a }] }', "from must be the name of a header"],
  ["listen: { path: /metrics }", "listen.path must be a path such as"],
  ["listen: { path: api/graphql }", "listen.path must be a path such as"],
])("%s is refused", (text, message) => {
  expect(() => parseConfig(text, "serger.yaml", {})).toThrow(message);
});

test("a request with no fit id gets one of its own, which all of its fetches carry", async () => {
  const { post, boats, berths } = await marina();
  for (const headers of [{}, { "x-request-id": "a".repeat(201) }, { "x-request-id": "é" }])
    await post("{ boat { berth } }", headers);
  const [first, second] = [boats, berths].map(({ calls }) => calls.map(({ headers }) => headers["x-request-id"]));
  expect(first).toEqual(Array(3).fill(expect.stringMatching(/^[\da-f-]{36}$/)));
  expect([second, new Set(first).size]).toEqual([first, 3]);
});

test("an id that the configuration maps stands in place of the router's", async () => {
  const { post, boats } = await marina({ defaults: { forwardHeaders: [{ from: "x-trace", to: "x-request-id" }] } });
  await post(NAME, { "x-trace": "t1" });
  expect(boats.calls[0].headers["x-request-id"]).toBe("t1");
});
