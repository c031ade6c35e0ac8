import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createClient } from "graphql-sse";
import { SignJWT } from "jose";
import { describe, expect, onTestFinished, test } from "vitest";
import WebSocket from "ws";
import { eventually } from "../../support/client.ts";
import { listen, PLAYED, sharedRadio, socketClient } from "../../support/radio.ts";
import { TRANSPORTS } from "../../support/transports.ts";

const INIT = '{"type":"connection_init"}';
const subscribe = (id, query = PLAYED) => JSON.stringify({ type: "subscribe", id, payload: { query } });

describe.each(TRANSPORTS)("on %s", (transport) => {
  const radio = sharedRadio({
    listen: { transport },
    limits: { bodySize: "10kb", subscriptions: 8 },
    defaults: { forwardHeaders: ["authorization", "cookie"] },
    cors: { origins: ["https://app.example"], credentials: true },
    visibility: { header: "x-profile" },
  });

  async function ask(query, options) {
    const client = listen(socketClient(radio.url, options), query);
    const end = await client.ended;
    return end === "complete" ? client.results[0].data.song : end;
  }
  const userOf = async (options) => (await ask("{ song(id: 1) { user } }", options)).user;

  async function open(...messages) {
    const socket = new WebSocket(radio.url, "graphql-transport-ws");
    onTestFinished(() => socket.terminate());
    const answers = [];
    socket.on("message", (data) => answers.push(JSON.parse(data))).on("error", () => {});
    await once(socket, "open");
    const closed = new Promise((resolve) => socket.on("close", resolve));
    for (const message of messages) socket.send(message);
    return { socket, answers, closed };
  }

  test("connection parameters stand for the headers that are named, where the handshake lacks them", async () => {
    expect(await userOf({ connectionParams: { Authorization: "ann" } })).toBe("ann");
    expect(await userOf({ connectionParams: { headers: { authorization: "bo" } } })).toBe("bo");
    expect(await userOf({ connectionParams: { authorization: "ann" }, headers: { authorization: "cy" } })).toBe("cy");
    expect(await userOf({ connectionParams: { cookie: "a=1" } })).toBe(null);
    expect(await ask("{ __typename }", { connectionParams: { authorization: "a\r\nb: c" } })).toMatchObject({
      code: 4403,
    });
  });

  test("a profile comes from the handshake, and never from a parameter", async () => {
    const query = "{ song(id: 1) { rights } }";
    expect(await ask(query, { headers: { "x-profile": "staff" } })).toEqual({ rights: null });
    expect(await ask(query, { connectionParams: { "x-profile": "staff" } })).toMatchObject([
      { extensions: { code: "GRAPHQL_VALIDATION_FAILED" } },
    ]);
  });

  test("only a page of the router's own origin, or of one that cors lists, may connect", async () => {
    const from = (origin, more) => ({ headers: { origin, cookie: "a=1", ...more } });
    expect(await userOf(from(new URL(radio.url).origin))).toBe("a=1");
    expect(await userOf(from("https://radio.example", { "x-forwarded-host": "radio.example:443" }))).toBe("a=1");
    expect(await userOf(from("https://app.example"))).toBe("a=1");
    for (const origin of ["https://other.example", "null", "http://127.0.0.1:1"])
      expect((await ask("{ __typename }", from(origin))).message).toContain("403");
  });

  test("a stream has the headers of CORS", async () => {
    const headers = { origin: "https://app.example", accept: "text/event-stream" };
    const response = await fetch(`${radio.url}?query=${PLAYED}`, { headers });
    await response.body.cancel();
    expect(response.headers.get("access-control-allow-origin")).toBe("https://app.example");
  });

  test("the older subprotocol is refused", async () => {
    const [error] = await once(new WebSocket(radio.url, "graphql-ws"), "error");
    expect(error.message).toContain("400");
  });

  test.each([
    ["text that is no JSON", [INIT, "{"], 4400],
    ["an unknown type", [INIT, '{"type":"start","id":"1"}'], 4400],
    ["an operation before connection_init", [subscribe("1")], 4401],
    ["an id that is in use", [INIT, subscribe("1"), subscribe("1")], 4409],
    ["a second connection_init", [INIT, INIT], 4429],
  ])("%s closes the socket", async (_, messages, code) => {
    expect(await (await open(...messages)).closed).toBe(code);
  });

  test("a bad or large operation costs only itself, and a ping is answered", async () => {
    const large = subscribe("large", `{ __typename ${" ".repeat(11_000)} }`);
    const { answers } = await open(INIT, subscribe('é"', 5), large, '{"type":"ping"}');
    await eventually(() => expect(answers).toHaveLength(4));
    expect(answers.map(({ id, type, payload }) => `${id} ${payload?.[0].extensions.code ?? type}`).sort()).toEqual([
      "large BODY_TOO_LARGE",
      "undefined connection_ack",
      "undefined pong",
      'é" BAD_REQUEST',
    ]);
  });

  test("each operation of a socket has a place, and all are given back when it drops", async () => {
    const places = (count) =>
      eventually(async () => expect(await radio.metric("serger_subscriptions_open")).toBe(count));
    await places(0);
    const { socket, answers } = await open(INIT, ...[..."123456789"].map((id) => subscribe(id)));
    await eventually(() => expect([radio.songs.listeners(), answers.length]).toEqual([8, 2]));
    expect(answers[1]).toMatchObject({ id: "9", payload: [{ extensions: { code: "TOO_MANY_SUBSCRIPTIONS" } }] });
    socket.send('{"type":"complete","id":"1"}');
    await places(7);
    socket.terminate();
    await places(0);
    await eventually(() => expect(radio.songs.sockets.clients.size).toBe(0));
  });
});

describe("with tokens, and CORS that allows no credentials", () => {
  const { publicKey, privateKey } = generateKeyPairSync("ed25519");
  const radio = sharedRadio(
    {
      cors: { origins: "*" },
      jwt: { jwks: "keys.json", clockTolerance: "0s" },
      defaults: { forwardHeaders: "cookie" },
    },
    { "keys.json": { keys: [publicKey.export({ format: "jwk" })] } },
  );
  const bearer = async (seconds) => {
    const token = new SignJWT({}).setProtectedHeader({ alg: "EdDSA" }).setExpirationTime(`${seconds}s`);
    return { authorization: `Bearer ${await token.sign(privateKey)}` };
  };

  test("another site's page connects without the user's cookies", async () => {
    const headers = { origin: "https://other.example", cookie: "a=1" };
    const { ended, results } = listen(socketClient(radio.url, { headers }), "{ song(id: 1) { user } }");
    expect([await ended, results]).toEqual(["complete", [{ data: { song: { user: null } } }]]);
  });

  test("a bad token closes the socket, and subscriptions end with a good one", async () => {
    const bad = listen(socketClient(radio.url, { connectionParams: { authorization: "Bearer no" } }), PLAYED);
    expect(await bad.ended).toMatchObject({ code: 4403 });
    const headers = await bearer(4);
    const overSocket = listen(socketClient(radio.url, { connectionParams: headers }), PLAYED);
    const overSse = listen(createClient({ url: radio.url, headers, retryAttempts: 0 }), PLAYED);
    expect(await overSocket.ended).toMatchObject({ code: 4403, reason: "The token has expired" });
    expect((await overSse.ended).message).toContain("Connection closed");
  });
});
