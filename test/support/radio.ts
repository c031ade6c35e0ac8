/** A router in this process, before two real services: one of them publishes over graphql-ws and graphql-sse. */
import { EventEmitter, on, once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { buildSchema, graphql } from "graphql";
import { createHandler } from "graphql-sse/lib/use/http";
import { createClient } from "graphql-ws";
import { useServer as serveOn } from "graphql-ws/use/ws";
import { afterAll, beforeAll, onTestFinished } from "vitest";
import WebSocket, { WebSocketServer } from "ws";
import { Daemon } from "../../src/daemon/daemon.ts";
import { folderWith } from "./folder.ts";
import { loaderOf } from "./loader.ts";
import { executing, httpService } from "./service.ts";

const SONGS = `
  scalar Upload
  scalar Json
  input Sleeve { front: Upload back: Upload note: String }
  type Song { id: ID! title: String user: String data: Json rights: String @visibility(profiles: ["staff"]) }
  type Query { song(id: ID!): Song @stitch(key: "id") echo(text: String): String }
  type Mutation { press(sleeve: Sleeve!): [String] skip: Boolean }
  type Subscription { played(on: String): Song refused: Song }`;

const CHARTS = `
  scalar Upload
  type Song { id: ID! rank: Int }
  type Query { ranked(id: ID!): Song @stitch(key: "id") }
  type Mutation { submit(demo: Upload): Boolean }`;

export const PLAYED = "subscription { played { title rank } }";
export const played = (id) => ({ data: { played: { title: `Étude ${id}`, rank: id * 10 } } });

const songOf = (id) => ({ id, title: `Étude ${id}`, user: (_, headers) => headers.authorization ?? headers.cookie });

async function songsService(cleanUp) {
  const air = new EventEmitter().setMaxListeners(0);
  const schema = buildSchema(SONGS, { assumeValidSDL: true });
  const { played, refused } = schema.getSubscriptionType().getFields();
  played.subscribe = () => on(air, "song", { close: ["off"] });
  played.resolve = ([song]) => song;
  refused.subscribe = () => {
    throw new Error("Members only");
  };
  const service = {
    calls: [],
    /** Replaces the answer to a `skip`. */
    skip: () => true,
    listeners: () => air.listenerCount("song"),
    play: (id, more = {}) => air.emit("song", { ...songOf(id), ...more }),
    end: () => air.emit("off"),
  };
  const describe = async (file) =>
    file && `${file.name} ${file.type} ${Buffer.from(await file.arrayBuffer()).toString("hex")}`;
  const rootValue = {
    song: ({ id }) => songOf(id),
    echo: ({ text }) => text,
    skip: () => service.skip(),
    press: ({ sleeve }) => [describe(sleeve.front), describe(sleeve.back), sleeve.note],
  };
  const sse = createHandler({ schema, context: ({ raw }) => raw.headers });
  const server = createServer(async (request, response) => {
    const { headers } = request;
    if (headers.accept === "text/event-stream") return sse(request, response).catch(() => response.destroy());
    const { query, variables } = await requestOf(new Response(await buffer(request), { headers }));
    service.calls.push({ query, headers });
    const result = await graphql({
      schema,
      rootValue,
      source: query,
      variableValues: variables,
      contextValue: headers,
    });
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(result));
  });
  const sockets = new WebSocketServer({ server });
  serveOn({ schema, context: ({ extra }) => extra.request.headers }, sockets);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const drop = () => {
    for (const socket of sockets.clients) socket.terminate();
    server.closeAllConnections();
  };
  cleanUp(() => [server.close(), drop()]);
  return Object.assign(service, { sockets, drop, url: `http://127.0.0.1:${server.address().port}/graphql` });
}

async function requestOf(message) {
  if (!message.headers.get("content-type").startsWith("multipart/")) return message.json();
  const form = await message.formData();
  const request = JSON.parse(form.get("operations"));
  for (const [name, paths] of Object.entries(JSON.parse(form.get("map")))) {
    for (const keys of paths.map((path) => path.split("."))) {
      const last = keys.pop();
      keys.reduce((parent, key) => parent[key], request)[last] = form.get(name);
    }
  }
  return request;
}

export async function startRadio(settings = {}, { files = {}, cleanUp = onTestFinished } = {}) {
  const songs = await songsService(cleanUp);
  const charts = await httpService(executing(CHARTS, { ranked: ({ id }) => ({ id, rank: id * 10 }) }), { cleanUp });
  const config = {
    log: { level: "silent" },
    ...settings,
    listen: { port: 0, ...settings.listen },
    locations: {
      songs: { url: songs.url, schema: "songs.graphql", ...settings.locations?.songs },
      charts: { url: charts.url, schema: "charts.graphql" },
    },
  };
  const all = { "serger.yaml": config, "songs.graphql": SONGS, "charts.graphql": CHARTS, ...files };
  const folder = folderWith(all, cleanUp);
  const daemon = await Daemon.start(loaderOf({ config: join(folder, "serger.yaml") }));
  cleanUp(() => daemon.stop());
  await daemon.ready;
  const metric = async (name) => {
    const text = await (await fetch(new URL("/metrics", daemon.url))).text();
    return Number(new RegExp(`^${name} (.*)`, "m").exec(text)[1]);
  };
  return { songs, charts, daemon, folder, url: daemon.url, metric };
}

/** One for all tests of a `describe`. Its members are there once they run. */
export function sharedRadio(settings, files) {
  const radio = {};
  const cleanUps = [];
  beforeAll(async () => {
    Object.assign(radio, await startRadio(settings, { files, cleanUp: (step) => cleanUps.unshift(step) }));
  });
  afterAll(async () => {
    for (const step of cleanUps) await step();
  });
  return radio;
}

/** A client of graphql-ws, which goes with the test. `headers` are those of its handshake. */
export function socketClient(url, { headers, ...options } = {}) {
  class WithHeaders extends WebSocket {
    constructor(address, protocol) {
      super(address, protocol, { headers });
    }
  }
  const client = createClient({ url, webSocketImpl: WithHeaders, retryAttempts: 0, ...options });
  onTestFinished(() => client.dispose().catch(() => {}));
  return client;
}

/** Subscribes with a client of graphql-ws or graphql-sse. `ended` gives "complete", or the error. */
export function listen(client, request) {
  const results = [];
  let stop = () => {};
  const ended = new Promise((resolve) => {
    const sink = { next: (result) => results.push(result), error: resolve, complete: () => resolve("complete") };
    stop = client.subscribe(typeof request === "string" ? { query: request } : request, sink);
  });
  onTestFinished(stop);
  return { results, ended, stop };
}
