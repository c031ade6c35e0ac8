import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { GraphQLWsLink } from "@apollo/client/link/subscriptions";
import { createClient } from "graphql-sse";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { eventually, post } from "../support/client.ts";
import { listen, PLAYED, played, sharedRadio, socketClient, startRadio } from "../support/radio.ts";
import { TRANSPORTS } from "../support/transports.ts";

// Apollo Client reads a constant of it, and Node 20 has none.
vi.stubGlobal("WebSocket", WebSocket);

const CLIENTS = {
  ws: socketClient,
  sse: (url, options) => createClient({ url, retryAttempts: 0, ...options }),
};
const listening = ({ songs }, count) => eventually(() => expect(songs.listeners()).toBe(count));
const holding = ({ metric }, count) =>
  eventually(async () => expect(await metric("serger_subscriptions_open")).toBe(count));
const received = ({ results }, count) => eventually(() => expect(results).toHaveLength(count));
/** Over a WebSocket they end the operation, and over SSE they are its last result. */
async function errorsOf({ ended, results }) {
  const end = await ended;
  return end === "complete" ? results.at(-1).errors : end;
}

/** A client that reads nothing until `read` is called, which gives all that came up to `last`. */
const STALLED = {
  async sse(url, query) {
    const headers = { "content-type": "application/json", accept: "text/event-stream" };
    const [response] = await once(request(url, { method: "POST", headers }).end(JSON.stringify({ query })), "response");
    onTestFinished(() => void response.destroy());
    let all = "";
    return () => {
      response.setEncoding("utf8").on("data", (more) => {
        all += more;
      });
      return () => all.match(/^data: .+\n/gm)?.map((line) => JSON.parse(line.slice(6))) ?? [];
    };
  },
  async ws(url, query) {
    const socket = new WebSocket(url, "graphql-transport-ws");
    onTestFinished(() => socket.terminate());
    await once(socket, "open");
    socket.send('{"type":"connection_init"}');
    await once(socket, "message");
    socket.send(JSON.stringify({ type: "subscribe", id: "1", payload: { query } }));
    socket.pause();
    const all = [];
    socket.on("message", (data) => all.push(JSON.parse(data)));
    return () => {
      socket.resume();
      return () => all.map(({ type, payload }) => (type === "error" ? { errors: payload } : payload));
    };
  },
};

describe.each(TRANSPORTS.map((transport, index) => [transport, index === 0 ? "ws" : "sse"]))(
  "on %s, to a location over %s",
  (transport, protocol) => {
    const radio = sharedRadio({
      listen: { transport },
      limits: { inflight: 2, subscriptions: 3, subscriptionBuffer: "8mb" },
      defaults: { forwardHeaders: ["authorization"], subscriptions: { protocol } },
    });
    beforeEach(async () => {
      await listening(radio, 0);
      await holding(radio, 0);
    });

    describe.each(["ws", "sse"])("a client over %s", (kind) => {
      const subscribe = (query, options) => listen(CLIENTS[kind](radio.url, options), query);

      test("gets joined events in order, though the first join is slow, and then the end", async () => {
        const client = subscribe(PLAYED);
        await listening(radio, 1);
        const release = radio.charts.hold();
        const asked = radio.charts.calls.length;
        radio.songs.play(1);
        await eventually(() => expect(radio.charts.calls.length).toBeGreaterThan(asked));
        radio.songs.play(2);
        radio.songs.end();
        await sleep(20);
        release();
        expect(await client.ended).toBe("complete");
        expect(client.results).toEqual([played(1), played(2)]);
      });

      test("is known to the location by its own headers, and unsubscribes there when it stops", async () => {
        const [ann, bo] = ["ann", "bo"].map((authorization) =>
          subscribe("subscription { played { user } }", { headers: { authorization } }),
        );
        await listening(radio, 2);
        radio.songs.play(1);
        await Promise.all([received(ann, 1), received(bo, 1)]);
        expect([ann, bo].map(({ results }) => results[0].data.played.user)).toEqual(["ann", "bo"]);
        ann.stop();
        await listening(radio, 1);
      });

      test("can also send a query, and hears why one is invalid", async () => {
        const query = subscribe({ query: "query($t: String) { echo(text: $t) }", variables: { t: "é\n😀" } });
        expect([await query.ended, query.results]).toEqual(["complete", [{ data: { echo: "é\n😀" } }]]);
        expect(await errorsOf(subscribe("subscription { nothing }"))).toMatchObject([
          { extensions: { code: "GRAPHQL_VALIDATION_FAILED" } },
        ]);
      });

      test("hears the location's own refusal", async () => {
        expect(await errorsOf(subscribe("subscription { no: refused { id } }"))).toEqual([
          { message: "Members only", path: ["no"] },
        ]);
      });

      test("hears that the location broke off, and can subscribe again", async () => {
        const client = subscribe(PLAYED);
        await listening(radio, 1);
        radio.songs.drop();
        expect(await errorsOf(client)).toMatchObject([
          { extensions: { code: "LOCATION_UNREACHABLE", location: "songs" } },
        ]);
        await listening(radio, 0);
        const again = subscribe(PLAYED);
        await listening(radio, 1);
        radio.songs.play(3);
        await eventually(() => expect(again.results).toEqual([played(3)]));
      });

      test("counts toward limits.subscriptions, and not toward limits.inflight", async () => {
        for (let count = 1; count <= 3; count++) {
          subscribe(PLAYED);
          await listening(radio, count);
        }
        expect((await post(radio.url, { query: '{ echo(text: "free") }' })).json).toEqual({ data: { echo: "free" } });
        const refusal =
          kind === "ws" ? { code: 1013, reason: "TOO_MANY_SUBSCRIPTIONS" } : { response: { status: 503 } };
        expect(await subscribe(PLAYED).ended).toMatchObject(refusal);
      });

      test("that stalls for a while still gets every event", async () => {
        const read = await STALLED[kind](radio.url, "subscription { played { id title } }");
        await listening(radio, 1);
        for (let id = 0; id < 7; id++) radio.songs.play(id, { title: "x".repeat(1 << 20) });
        await sleep(300);
        const results = read();
        await eventually(() =>
          expect(
            results()
              .map(({ data }) => data.played.id)
              .join(""),
          ).toBe("0123456"),
        );
      });

      test("that falls too far behind gets what was kept, and then an error", async () => {
        const read = await STALLED[kind](radio.url, "subscription { played { id title } }");
        await listening(radio, 1);
        for (let id = 0; id < 100 && radio.songs.listeners() > 0; id++) {
          radio.songs.play(id, { title: "x".repeat(1 << 20) });
          await sleep(10);
        }
        await listening(radio, 0);
        const results = read();
        await eventually(() => expect(results().at(-1)?.errors?.[0].extensions.code).toBe("SUBSCRIPTION_TOO_SLOW"));
        const ids = results().flatMap(({ data }) => (data ? [Number(data.played.id)] : []));
        expect(ids).toEqual([...ids.keys()]);
        expect(ids.length).toBeGreaterThan(7);
      });
    });

    test.each([
      ["multipart HTTP", () => new HttpLink({ uri: radio.url })],
      ["a WebSocket", () => new GraphQLWsLink(socketClient(radio.url))],
    ])("Apollo Client subscribes over %s", async (_, link) => {
      const apollo = new ApolloClient({ link: link(), cache: new InMemoryCache() });
      const subscribe = async () => {
        await listening(radio, 0);
        const results = [];
        const ended = new Promise((complete) =>
          apollo.subscribe({ query: gql(PLAYED) }).subscribe({ next: (result) => results.push(result), complete }),
        );
        await listening(radio, 1);
        return { results, ended };
      };
      const client = await subscribe();
      radio.songs.play(1);
      await received(client, 1);
      radio.songs.end();
      await client.ended;
      expect(client.results).toMatchObject([played(1)]);

      const broken = await subscribe();
      radio.songs.drop();
      await broken.ended;
      expect(broken.results[0].error.message).toContain("broke off");
    });

    test("a client that accepts only JSON is told how to subscribe", async () => {
      const { json } = await post(radio.url, { query: PLAYED });
      expect(json.errors[0].extensions.code).toBe("SUBSCRIPTION_NEEDS_STREAM");
    });

    test("a POST that offers HTTP/2, as Java's does, is answered as any other", async () => {
      const headers = { "content-type": "application/json", connection: "Upgrade, HTTP2-Settings", upgrade: "h2c" };
      const sent = request(radio.url, { method: "POST", headers }).end('{"query":"{ __typename }"}');
      expect(await text((await once(sent, "response"))[0])).toBe('{"data":{"__typename":"Query"}}');
    });
  },
);

test.each(TRANSPORTS)("on %s, a shutdown ends subscriptions at once, but lets a mutation finish", async (transport) => {
  const radio = await startRadio({ listen: { transport }, shutdown: { grace: "10m" } });
  const socket = socketClient(radio.url);
  const [overSocket, overSse] = [socket, CLIENTS.sse(radio.url)].map((client) => listen(client, PLAYED));
  await listening(radio, 2);
  expect(radio.songs.sockets.clients.size).toBe(1);
  const finish = await new Promise((began) => {
    radio.songs.skip = () => new Promise(began);
    radio.mutation = listen(socket, "mutation { skip }");
  });
  const stopped = radio.daemon.stop();
  expect((await overSse.ended).message).toContain("Connection closed");
  finish(true);
  await stopped;
  // The router has written the answer by now, but the client may not have read it.
  expect(await radio.mutation.ended).toBe("complete");
  expect(radio.mutation.results).toEqual([{ data: { skip: true } }]);
  expect(await overSocket.ended).toMatchObject({ code: 1012 });
  await listening(radio, 0);
});

test.each(TRANSPORTS)(
  "on %s, a shutdown ends a subscription though its socket waits for a mutation",
  async (transport) => {
    const radio = await startRadio({ listen: { transport } });
    const socket = socketClient(radio.url);
    const subscription = listen(socket, PLAYED);
    await listening(radio, 1);
    const finish = await new Promise((began) => {
      radio.songs.skip = () => new Promise(began);
      radio.mutation = listen(socket, "mutation { skip }");
    });
    void radio.daemon.stop();
    await listening(radio, 0);
    finish(true);
    expect(await radio.mutation.ended).toBe("complete");
    expect([await subscription.ended, subscription.results]).toMatchObject([{ code: 1012 }, []]);
  },
);
