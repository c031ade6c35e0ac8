import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "graphql-sse";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { eventually } from "../support/client.ts";
import { listen, PLAYED, played, socketClient, startRadio } from "../support/radio.ts";

const CLIENTS = {
  ws: socketClient,
  sse: (url, options) => createClient({ url, retryAttempts: 0, ...options }),
};
const listening = ({ songs }, count) => eventually(() => expect(songs.listeners()).toBe(count));
const holding = ({ metric }, count) =>
  eventually(async () => expect(await metric("serger_subscriptions_open")).toBe(count));
const received = ({ results }, expected) => eventually(() => expect(results).toEqual(expected));

function edit({ folder }, file, change) {
  writeFileSync(join(folder, file), change(readFileSync(join(folder, file), "utf8")));
}

function reloadWith(radio, change) {
  edit(radio, "serger.yaml", (text) => JSON.stringify({ ...parse(text), ...change(parse(text)) }));
  return radio.daemon.reload();
}

describe.each(Object.entries(CLIENTS))("a subscription over %s", (_, connect) => {
  test("misses and repeats no event through reloads, and no limit counts it again", async () => {
    const radio = await startRadio({ limits: { subscriptions: 1 }, rateLimits: [{ requests: 1, per: "1h" }] });
    const client = listen(connect(radio.url), PLAYED);
    await listening(radio, 1);
    const expected = [];
    const play = () => radio.songs.play(expected.push(played(expected.length + 1)));
    const timer = setInterval(play, 5);
    for (const field of ["a", "b"]) {
      edit(radio, "charts.graphql", (text) => `${text} extend type Song { ${field}: Int }`);
      await radio.daemon.reload();
    }
    clearInterval(timer);
    play();
    await received(client, expected);
    await holding(radio, 1);
    client.stop();
    await listening(radio, 0);
  });

  test("keeps its client's name for the next graph's hooks", async () => {
    const gate =
      'export const onRequest = ({ client }) => client.name === "ios" ? undefined : new Response("", { status: 403 });';
    const radio = await startRadio({ hooks: "gate.mjs" }, { files: { "gate.mjs": gate } });
    const client = listen(connect(radio.url, { headers: { "graphql-client-name": "ios" } }), PLAYED);
    await listening(radio, 1);
    await radio.daemon.reload();
    radio.songs.play(1);
    await received(client, [played(1)]);
  });

  test("keeps the event that is being joined, and has the new rules from the next one on", async () => {
    const radio = await startRadio();
    const socket = connect(radio.url);
    const [guarded, invalid] = ["id rank", "user"].map((fields) =>
      listen(socket, `subscription { played { ${fields} } }`),
    );
    await listening(radio, 2);
    const release = radio.charts.hold();
    radio.songs.play(1);
    await eventually(() => expect(radio.charts.calls).toHaveLength(1));
    edit(radio, "songs.graphql", (text) => text.replace("user: String", ""));
    await reloadWith(radio, () => ({ access: { "Song.rank": "authenticated" } }));
    radio.songs.play(2);
    release();
    await received(guarded, [
      { data: { played: { id: "1", rank: 10 } } },
      { data: { played: { id: "2", rank: null } }, errors: [expect.anything()] },
    ]);
    expect(JSON.stringify([await invalid.ended, invalid.results.slice(1)])).toContain("GRAPHQL_VALIDATION_FAILED");
    await listening(radio, 1);
  });

  test("subscribes anew if the new plan asks for other fields, unless that would skip an event", async () => {
    const radio = await startRadio();
    const client = listen(connect(radio.url), PLAYED);
    await listening(radio, 1);
    await reloadWith(radio, () => ({ access: { "Song.title": "authenticated" } }));
    await eventually(() => {
      radio.songs.play(1);
      expect(client.results.at(-1).data).toEqual({ played: { title: null, rank: 10 } });
    });

    const release = radio.charts.hold();
    for (const id of [2, 3]) radio.songs.play(id);
    await reloadWith(radio, () => ({ access: {} }));
    release();
    expect(await client.ended).not.toBe("complete");
    await listening(radio, 0);
  });

  test("is interrupted when its location is reached otherwise, and its client comes back", async () => {
    const radio = await startRadio();
    let connections = 0;
    const soon = async () => {};
    const options = { retryAttempts: 50, retry: soon, retryWait: soon, on: { connected: () => connections++ } };
    const client = listen(connect(radio.url, options), "subscription { played { user } }");
    await listening(radio, 1);
    await reloadWith(radio, () => ({ defaults: { headers: { authorization: "new key" } } }));
    await eventually(() => {
      expect(connections).toBe(2);
      radio.songs.play(4);
      expect(client.results[0]).toEqual({ data: { played: { user: "new key" } } });
    });
    await holding(radio, 1);
  });
});

test("a stream whose request's headers the next graph wants is interrupted, and a WebSocket goes on", async () => {
  const files = { "gate.mjs": 'export const headers = ["x-key"]; export function onRequest() {}' };
  const radio = await startRadio({}, { files });
  const [socket, stream] = Object.values(CLIENTS).map((connect) => listen(connect(radio.url), PLAYED));
  await listening(radio, 2);
  await reloadWith(radio, () => ({ hooks: "gate.mjs" }));
  expect(await stream.ended).toBeInstanceOf(Error);
  radio.songs.play(1);
  await received(socket, [played(1)]);
  expect(stream.results).toEqual([]);
});

test("a WebSocket's later operations run on the new graph, and one under way is answered", async () => {
  const radio = await startRadio();
  const socket = socketClient(radio.url, { lazy: false });
  const finish = await new Promise((began) => {
    radio.songs.skip = () => new Promise(began);
    radio.mutation = listen(socket, "mutation { skip }");
  });
  edit(radio, "songs.graphql", (text) => text.replace("echo(text: String): String", ""));
  await radio.daemon.reload();
  expect(await listen(socket, "{ echo }").ended).toMatchObject([{ extensions: { code: "GRAPHQL_VALIDATION_FAILED" } }]);
  finish(true);
  expect([await radio.mutation.ended, radio.mutation.results]).toEqual(["complete", [{ data: { skip: true } }]]);
});

test("with dedupe, clients with the same headers share a subscription and its joins, also after a reload", async () => {
  const radio = await startRadio({ locations: { songs: { dedupe: true, forwardHeaders: ["authorization"] } } });
  const subscribe = (kind, authorization) =>
    listen(CLIENTS[kind](radio.url, { headers: { authorization } }), "subscription { played { user rank } }");
  const event = (user, rank) => ({ data: { played: { user, rank } } });
  const [first, second, other] = [subscribe("ws", "Ada"), subscribe("sse", "Ada"), subscribe("ws", "Bo")];
  await holding(radio, 3);
  await listening(radio, 2);
  radio.songs.play(1);
  for (const client of [first, second]) await received(client, [event("Ada", 10)]);
  await received(other, [event("Bo", 10)]);
  expect(radio.charts.calls).toHaveLength(2);

  first.stop();
  await radio.daemon.reload();
  await eventually(async () => expect(await radio.metric('serger_location_subscriptions{location="songs"}')).toBe(2));
  const late = subscribe("sse", "Ada");
  await holding(radio, 3);
  radio.songs.play(2);
  await received(second, [event("Ada", 10), event("Ada", 20)]);
  await received(late, [event("Ada", 20)]);
  expect(radio.songs.listeners()).toBe(2);
});

test("an event never shares the join of an earlier one, which may have read older data", async () => {
  const radio = await startRadio({ locations: { songs: { dedupe: true } } });
  const first = listen(socketClient(radio.url), PLAYED);
  await listening(radio, 1);
  const release = radio.charts.hold();
  radio.songs.play(1);
  await eventually(() => expect(radio.charts.calls).toHaveLength(1));
  const late = listen(CLIENTS.sse(radio.url), PLAYED);
  await holding(radio, 2);
  radio.songs.play(1);
  await eventually(() => expect(radio.charts.calls).toHaveLength(2)).finally(release);
  await received(first, [played(1), played(1)]);
  await received(late, [played(1)]);
});
