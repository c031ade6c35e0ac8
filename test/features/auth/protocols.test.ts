/** Access over what is not one plain request. */
import { once } from "node:events";
import { createClient } from "graphql-ws";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { routerWith, shared, signer } from "../../support/guarded-router.ts";
import { executing, httpService } from "../../support/service.ts";

const { cleanUp, run } = shared();
afterAll(run);
const { jwks, bearer } = await signer();
const sdl = `type Query { me: String @authenticated cookie: String }
  type Subscription { alarms: String @requiresScopes(scopes: "warden") floods: String @cost(weight: 99) }`;
const answer = executing(sdl, { me: (_, headers) => headers["x-user"], cookie: (_, headers) => headers.cookie });
const service = await httpService(
  (response, call) => {
    if (!call.body.includes("subscription")) return answer(response, call);
    const event = JSON.stringify({ data: { alarms: call.headers["x-user"] } });
    response.writeHead(200, { "content-type": "text/event-stream" }).write(`event: next\ndata: ${event}\n\n`);
  },
  { cleanUp },
);
const routerFor = (more, stop) =>
  routerWith(
    {
      jwt: { jwks: "keys.json", clockTolerance: "0s" },
      defaults: { claimHeaders: { "x-user": "sub" }, forwardHeaders: "cookie", subscriptions: { protocol: "sse" } },
      locations: { huts: { url: service.url, schema: "huts.graphql" } },
      ...more,
    },
    { "keys.json": jwks, "huts.graphql": sdl },
    stop,
  );
const router = await routerFor(
  {
    cors: { origins: "https://app.test" },
    limits: { batch: 10, cost: 50 },
    rateLimits: { claim: "sub", requests: 8, per: "1h" },
  },
  cleanUp,
);

function socketTo({ url }, connectionParams = {}, headers = {}) {
  const webSocketImpl = class extends WebSocket {
    constructor(address, protocol) {
      super(address, protocol, { headers });
    }
  };
  const client = createClient({ url: url.replace("http", "ws"), webSocketImpl, connectionParams, retryAttempts: 0 });
  onTestFinished(() => Promise.resolve(client.dispose()).catch(() => {}));
  const first = async (query) => (await client.iterate({ query }).next()).value;
  return { client, first };
}

test("a token in connection parameters passes the same rules, and its claims reach the subscription", async () => {
  const warden = socketTo(router, await bearer({ sub: "ann", scope: "warden" }));
  expect(await warden.first("subscription { alarms }")).toEqual({ data: { alarms: "ann" } });
  service.calls.length = 0;
  const guest = socketTo(router, await bearer({ sub: "bob" }));
  expect(await guest.first("subscription { alarms }")).toMatchObject({
    errors: [{ extensions: { code: "UNAUTHORIZED_FIELD_OR_TYPE" } }],
  });
  await expect(guest.first("subscription { floods }")).rejects.toMatchObject([
    { extensions: { code: "COST_ESTIMATED_TOO_EXPENSIVE" } },
  ]);
  await expect(socketTo(router, { authorization: "Bearer no" }).first("{ me }")).rejects.toMatchObject({ code: 4403 });
  expect(service.calls).toEqual([]);
});

test("each request of an array counts, and so does each operation on a WebSocket", async () => {
  const headers = await bearer({ sub: "cy" });
  expect((await router.post(Array(7).fill({ query: "{ me }" }), headers)).status).toBe(200);
  const { first } = socketTo(router, headers);
  expect(await first("{ me }")).toEqual({ data: { me: "cy" } });
  await expect(first("{ me }")).rejects.toMatchObject([{ extensions: { code: "RATE_LIMITED" } }]);
});

test("only a listed origin opens a WebSocket, and it has the user's cookies only with cors.credentials", async () => {
  const page = { origin: "https://app.test", cookie: "a=1" };
  expect(await socketTo(router, {}, page).first("{ cookie }")).toEqual({ data: { cookie: null } });
  const trusting = await routerFor({ cors: { origins: page.origin, credentials: true } });
  expect(await socketTo(trusting, {}, page).first("{ cookie }")).toEqual({ data: { cookie: "a=1" } });
  const other = new WebSocket(trusting.url.replace("http", "ws"), "graphql-transport-ws", {
    origin: "https://other.test",
  });
  expect((await once(other, "error"))[0].message).toContain("403");
});

test("a stream has the headers of CORS too", async () => {
  const headers = {
    ...(await bearer({ sub: "di", scope: "warden" })),
    origin: "https://app.test",
    accept: "text/event-stream",
  };
  const response = await router.post({ query: "subscription { alarms }" }, headers);
  expect([response.headers.get("content-type"), response.headers.get("access-control-allow-origin")]).toEqual([
    expect.stringContaining("text/event-stream"),
    "https://app.test",
  ]);
  await response.body.cancel();
});
