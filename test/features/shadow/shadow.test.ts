import { expect, onTestFinished, test, vi } from "vitest";
import { loadSensor } from "../../../src/features/shadow/load.ts";
import { compose, createRouter } from "../../../src/index.ts";
import { eventually } from "../../support/client.ts";
import { samplesOf } from "../../support/metrics.ts";
import { executing, httpService } from "../../support/service.ts";

const SDL = `scalar JSON type Query { echo(text: String): String mail: JSON at: Int } type Mutation { book: Int }`;
const root = (secret) => ({ echo: ({ text }) => text, mail: { [`${secret}@example.com`]: secret }, at: secret.length });

async function shadowed(settings = {}, options = {}) {
  const service = await httpService(executing(SDL, root("ours")));
  const other = await httpService(executing(`${SDL} extend type Query { more: Int }`, root("theirs")));
  const lines = [];
  const write = (fields, msg) => lines.push({ ...fields, msg });
  const router = createRouter({
    supergraph: compose({ locations: { huts: { schema: SDL, url: service.url } } }),
    shadow: { url: other.url, sample: 1, ...settings },
    logger: { info: write, warn: write, error: write },
    ...options,
  });
  onTestFinished(router.close);
  const counted = (result, count) =>
    eventually(() =>
      expect(samplesOf(router.metrics())[`serger_shadow_comparisons_total{result="${result}"}`]).toBe(count),
    );
  return { router, other, lines, counted };
}

test("the shadow gets the client's own text and variables, and only the headers named for it", async () => {
  const { router, other, counted } = await shadowed(
    { forwardHeaders: ["x-user"], headers: { "x-key": "k" } },
    { defaults: { forwardHeaders: ["authorization"] }, plugins: [{ onRequest: () => ({ variables: { t: "é" } }) }] },
  );
  const request = {
    query: "query A($t: String) { echo(text: $t) } # mine",
    operationName: "A",
    variables: { t: "é", u: 1 },
  };
  await router.execute({ ...request, headers: { "x-user": "Zoë", authorization: "secret" } });
  await counted("same", 1);
  const [{ body, headers }] = other.calls;
  expect(JSON.parse(body)).toEqual(request);
  expect([Buffer.from(headers["x-user"], "latin1").toString(), headers["x-key"], headers.authorization]).toEqual([
    "Zoë",
    "k",
    undefined,
  ]);
});

test("a difference is logged with its paths, and with no value, not even a scalar's keys", async () => {
  const { router, lines, counted } = await shadowed({ ignore: "at" });
  await router.execute({ query: "query Mail { box: mail at }" });
  await counted("different", 1);
  expect(lines).toMatchObject([{ operation: "Mail", paths: ["box.*", "box.*"] }]);
  expect(JSON.stringify(lines)).not.toMatch(/ours|theirs/);
});

test("only queries are sent, also those that are invalid here, and none that came from a shadow", async () => {
  const { router, other, counted } = await shadowed();
  for (const query of ["mutation { book }", "mutation { cancel }", "{ __schema { description } }", "{ more }"]) {
    await router.execute({ query });
  }
  await counted("different", 1);
  await router.execute({ query: "{ echo }", headers: { "user-agent": other.calls[0].headers["user-agent"] } });
  await router.execute({ query: "{ last: echo }" });
  await counted("same", 1);
  expect(other.calls.map(({ body }) => JSON.parse(body).query)).toEqual(["{ more }", "{ last: echo }"]);
});

test("a query that leads to the mutation root is not sent, whether it ran, was denied or was invalid", async () => {
  const schema = `${SDL} union Any = Mutation extend type Query { next: Mutation guarded: Mutation @authenticated any: Any }`;
  const { router, other, counted } = await shadowed(
    {},
    { supergraph: compose({ locations: { huts: schema } }), locations: { huts: () => ({ data: { at: 6 } }) } },
  );
  for (const fields of [
    "next { book }",
    "guarded { book }",
    "more next { book }",
    "any { ... on Mutation { book } }",
    "at",
  ])
    await router.execute({ query: `{ ${fields} }` });
  await counted("same", 1);
  expect(other.calls.map(({ body }) => JSON.parse(body).query)).toEqual(["{ at }"]);
});

test("a shadow that hangs or fails holds nobody up, and is bounded", async () => {
  const { router, other, lines, counted } = await shadowed({ inflight: 2 });
  other.hold();
  for (let count = 0; count < 5; count++) expect((await router.execute({ query: "{ at }" })).data).toEqual({ at: 4 });
  await counted("dropped", 3);
  await eventually(() => expect(other.calls).toHaveLength(2));
  other.stop();
  await counted("failed", 2);
  expect(lines).toMatchObject([{ msg: "shadow.url gave no GraphQL reply" }]);
});

test("the router is busy at half of its places, or while many wait for a busy thread", () => {
  let [inFlight, now, utilization] = [20, 0, 0.5];
  vi.spyOn(performance, "now").mockImplementation(() => now);
  vi.spyOn(performance, "eventLoopUtilization").mockImplementation(() => ({ utilization }));
  const isBusy = loadSensor(() => inFlight, 100);
  const at = (...state) => {
    [inFlight, utilization] = state;
    now += 1000;
    return isBusy();
  };
  expect([at(20, 0.5), at(60, 0.5), at(20, 0.95), at(2, 0.95)]).toEqual([false, true, true, false]);
});
