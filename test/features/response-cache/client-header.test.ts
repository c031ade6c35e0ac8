/** The `Cache-Control` that the client gets. */
import { expect, test } from "vitest";
import { folderWith } from "../../support/folder.ts";
import { signer } from "../../support/guarded-router.ts";
import { berthsOf, marina, movableClock } from "./marina.ts";

test.each([
  ["max-age=60", "max-age=20", "max-age=20"],
  ["public, max-age=60", "public, s-maxage=90", "max-age=60, public"],
  ["public, max-age=60", "max-age=90", "max-age=60"],
  ["public, max-age=60", "private, max-age=90", "max-age=60, private"],
  ["public, max-age=60", "no-store", "no-store"],
  ["public, max-age=60", "public", "no-store"],
])("with cacheControl alone, %s and %s give %s, and nothing is kept", async (first, second, merged) => {
  movableClock();
  const { ask, boats, berths } = await marina({ responseCache: false, cacheControl: true });
  boats.headers = { "cache-control": first };
  berths.headers = { "cache-control": second };
  for (let round = 0; round < 2; round++) expect((await ask(berthsOf(1))).control).toBe(merged);
  expect(berths.asked()).toBe("11");
});

test("with neither key there is no header", async () => {
  const { ask } = await marina({ responseCache: false });
  expect((await ask(berthsOf(1))).control).toBeNull();
});

test("a hit counts with what is left of its lifetime, also in an array of operations", async () => {
  const pass = movableClock();
  const { ask, post } = await marina({ limits: { batch: 2 } });
  await ask(berthsOf(1));
  pass(45);
  expect((await ask(berthsOf(1, 2))).control).toBe("max-age=15");
  const array = async (...queries) =>
    (
      await post(
        "/graphql",
        queries.map((query) => ({ query })),
      )
    ).control;
  expect([await array(berthsOf(1), "{ me }"), await array("{ nope }", "{ me }")]).toEqual(["max-age=15", "no-store"]);
});

test("an error anywhere, a refusal, introspection and a reply in parts are not to be stored", async () => {
  const { ask, router, berths } = await marina({ rateLimits: { requests: 5, per: "1m" } });
  const body = JSON.stringify({ query: "{ boats(ids: [1]) { id ... @defer { berth } } }" });
  const headers = { "content-type": "application/json", accept: "multipart/mixed;deferSpec=20220824" };
  const inParts = await router.fetch(new Request("http://router.test/", { method: "POST", headers, body }));
  await inParts.text();
  expect(inParts.headers.get("cache-control")).toBe("no-store");
  berths.stop();
  for (const query of [berthsOf(2), "{ nope }", "{ me __schema { description } }", "{ __typename }", "{ me }"])
    expect((await ask(query)).control, query).toBe("no-store");
});

test("an answer that depends on who asks is private, and another says what it would vary by", async () => {
  movableClock();
  const keys = await signer();
  const { ask } = await marina({
    jwt: { jwks: `${folderWith({ "keys.json": keys.jwks })}/keys.json` },
    visibility: { header: "x-profile" },
    defaults: { forwardHeaders: ["x-user", "x-device"], cache: { ignoreHeaders: ["x-device"] } },
  });
  for (const headers of [{ "x-user": "ann" }, await keys.bearer(), { "x-profile": "staff" }])
    expect((await ask("{ me }", headers)).control).toBe("max-age=60, private");
  const { control, headers } = await ask("{ me }", { "x-device": "phone" });
  expect([control, headers.get("vary")]).toEqual(["max-age=60", "authorization, x-profile, x-user"]);
});

test.each([{ profile: "*" }, { variables: { id: 7 } }])(
  "an answer for which a plugin has set %o is private",
  async (set) => {
    movableClock();
    const onRequest = ({ client }) => client.name === "office" && set;
    const { ask } = await marina({ plugins: [{ onRequest }] });
    expect((await ask("{ me }", { "graphql-client-name": "office" })).control).toBe("max-age=60, private");
    expect((await ask("{ me }")).control).toBe("max-age=60");
  },
);
