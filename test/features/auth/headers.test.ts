import { afterAll, describe, expect, test } from "vitest";
import { Cors } from "../../../src/transport/http/cors.ts";
import { routerWith, shared, signer } from "../../support/guarded-router.ts";
import { executing, httpService } from "../../support/service.ts";
import { TRANSPORTS } from "../../support/transports.ts";

const { cleanUp, run } = shared();
afterAll(run);
const { jwks, bearer } = await signer();
const schemas = {
  shop: "type Query { price: String me: String session: String } enum Size { LARGE } type Mutation { buy(size: Size): Int }",
  help: "type Query { advice: String }",
};
let sessions = 0;
const answers = {
  shop: executing(schemas.shop, {
    price: (_, headers) => `${headers["x-currency"]} ${headers["x-locale"]} ${headers["accept-language"]}`,
    me: (_, headers) => headers["x-user"],
  }),
  help: executing(schemas.help, { advice: "go" }),
};
const shop = await httpService(
  (response, call) => {
    if (call.body.includes("session")) response.setHeader("set-cookie", `session=${++sessions}`);
    if (call.body.includes("price")) {
      response.setHeader("set-cookie", ["cart=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT", "seen=yes"]);
      response.setHeader("x-locale", "fr").setHeader("x-private", "1").setHeader("x-frame-options", "any");
    }
    return answers.shop(response, call);
  },
  { cleanUp },
);
const help = await httpService(
  (response, call) => answers.help(response.setHeader("set-cookie", ["topic=2", "seen=yes"]), call),
  { cleanUp },
);

for (const transport of TRANSPORTS) {
  const { ask, url } = await routerWith(
    {
      listen: { transport },
      jwt: { jwks: "keys.json" },
      cors: { origins: ["https://App.example.com:443/"], credentials: true, exposeHeaders: "content-language" },
      replyHeaders: { "x-frame-options": "DENY" },
      limits: { introspection: false },
      defaults: { dedupe: true, returnHeaders: "set-cookie" },
      locations: {
        shop: {
          url: shop.url,
          schema: "shop.graphql",
          forwardHeaders: [
            "x-locale",
            { from: "Accept-Language", to: "x-locale" },
            { from: "x-currency", default: "EUR" },
          ],
          claimHeaders: { "x-user": "sub" },
          returnHeaders: ["set-cookie", "x-frame-options", { from: "x-locale", to: "content-language" }],
        },
        help: { url: help.url, schema: "help.graphql" },
      },
    },
    { "keys.json": jwks, "shop.graphql": schemas.shop, "help.graphql": schemas.help },
    cleanUp,
  );

  describe(transport, () => {
    test("a client's headers are passed, renamed and given defaults", async () => {
      const price = async (headers) => (await ask("{ price }", headers)).data.price;
      expect(await price({ "accept-language": "de", "x-currency": "CHF" })).toBe("CHF de undefined");
      expect(await price({ "accept-language": "de", "x-locale": "it" })).toBe("EUR it undefined");
    });

    test("the cookies of all locations come back, with the headers that are named or set", async () => {
      const { headers } = await ask("{ price advice }");
      expect(headers.getSetCookie().sort()).toEqual([
        "cart=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT",
        "seen=yes",
        "topic=2",
      ]);
      const names = ["content-language", "x-locale", "x-private", "x-frame-options"];
      expect(names.map((name) => headers.get(name))).toEqual(["fr", null, null, "DENY"]);
    });

    /** Sends them while the shop keeps its replies back, until a later request has reached it too. */
    async function together(query, clients) {
      await ask(query);
      shop.calls.length = 0;
      const release = shop.hold();
      const replies = clients.map((headers) => ask(query, headers));
      await expect.poll(() => shop.calls.length).toBeGreaterThan(0);
      await ask("{ advice }");
      release();
      return Promise.all(replies);
    }

    test("dedupe never mixes two users", async () => {
      const [ann, bob] = [await bearer({ sub: "ann" }), await bearer({ sub: "bob" })];
      const replies = await together("{ me }", [ann, bob, ann, {}, bob]);
      expect(replies.map(({ data }) => data.me)).toEqual(["ann", "bob", "ann", null, "bob"]);
    });

    test("dedupe gives no cookie to two clients", async () => {
      const cookies = (await together("{ session }", [{}, {}, {}, {}])).map(({ headers }) => headers.getSetCookie());
      expect(cookies.map(({ length }) => length)).toEqual([1, 1, 1, 1]);
      expect(new Set(cookies.flat()).size).toBe(4);
    });

    const preflight = (origin) =>
      fetch(url, {
        method: "OPTIONS",
        headers: {
          origin,
          "access-control-request-method": "POST",
          "access-control-request-headers": "content-type,x-a",
        },
      });
    const granted = ({ headers }) =>
      Object.fromEntries([...headers].filter(([name]) => name.startsWith("access-control")));

    test("a listed origin passes its preflight, and can read replies and refusals", async () => {
      const origin = "https://app.example.com";
      const common = {
        "access-control-allow-origin": origin,
        "access-control-allow-credentials": "true",
        "access-control-expose-headers": "retry-after, content-language",
      };
      const answer = await preflight(origin);
      expect([answer.status, granted(answer)]).toEqual([
        200,
        {
          ...common,
          "access-control-allow-methods": "GET, POST",
          "access-control-allow-headers": "content-type,x-a",
          "access-control-max-age": "600",
        },
      ]);
      expect(granted(await ask("{ advice }", { origin }))).toEqual(common);
      expect(granted(await ask("{ advice }", { origin, authorization: "Bearer no" }))).toEqual(common);
    });

    test("any other origin fails its preflight, and cannot post without one", async () => {
      const origin = "https://app.example.com.other.test";
      const answer = await preflight(origin);
      expect([answer.status, granted(answer), answer.headers.get("vary")]).toEqual([405, {}, "origin"]);
      expect((await ask("mutation { buy }", { origin, "content-type": "text/plain" })).status).toBe(415);
    });

    test("without introspection, nothing names what the client did not", async () => {
      for (const query of [
        "{ a: __schema { types { name } } }",
        '{ ...F } fragment F on Query { __type(name: "Size") { name } }',
      ]) {
        expect((await ask(query)).errors[0].extensions.code).toBe("INTROSPECTION_DISABLED");
      }
      for (const query of [
        "{ pric }",
        "mutation { buy(siz: LARGE) }",
        "mutation { buy(size: LARG) }",
        "mutation ($s: Siz) { buy(size: $s) }",
      ]) {
        expect((await ask(query)).errors[0].message).not.toMatch(/did you mean/i);
      }
      expect((await ask("{ __typename }")).data).toEqual({ __typename: "Query" });
    });
  });
}

test("a wildcard stands for subdomains alone", () => {
  const cors = new Cors({ origins: ["https://*.example.com"], exposeHeaders: [] });
  const origins =
    "https://a.b.example.com https://example.com https://badexample.com http://a.example.com https://a.example.com:8443 https://*.example.com null";
  expect(origins.split(" ").filter((origin) => cors.allows(origin))).toEqual(["https://a.b.example.com"]);
});
