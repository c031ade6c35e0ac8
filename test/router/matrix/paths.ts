/**
 * The ways to send an operation. `open(host, headers)` gives a client: a function from an operation's parameters to
 * all of its results. `kind` names the operation that the path sends, out of `OPERATIONS`.
 */
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import WebSocket from "ws";

const post = (host, headers, body, signal) =>
  host.fetch(host.url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify(body),
    signal,
  });

/** The JSON of a whole reply, of each event or of each part. None has a line break in it. */
async function resultsOf(response) {
  const texts = (await (await response).text()).match(/[{[].*[}\]]/g);
  return texts.flatMap((text) => JSON.parse(text)).map((result) => result.payload ?? result);
}

const accepting = (accept) => (host, headers) => (parameters, signal) =>
  resultsOf(post(host, { accept, ...headers }, parameters, signal));

/** A socket that is closed answers with its reason, as an error's code. */
async function overSocket(host, { traceparent, ...headers }) {
  const socket = new WebSocket(host.url, "graphql-transport-ws", { headers });
  onTestFinished(() => socket.terminate());
  const send = (message) => socket.send(JSON.stringify(message));
  const closed = once(socket, "close").then(([, reason]) => ({ errors: [{ extensions: { code: String(reason) } }] }));
  await once(socket, "open");
  send({ type: "connection_init" });
  await Promise.race([once(socket, "message"), closed]);
  return (parameters) =>
    new Promise((resolve) => {
      const [id, results] = [randomUUID(), []];
      closed.then((last) => resolve([...results, last]));
      socket.on("message", (data) => {
        const { id: its, type, payload } = JSON.parse(data);
        if (its !== id) return;
        if (type === "next") results.push(payload);
        else resolve(type === "error" ? [...results, { errors: payload }] : results);
      });
      send({ id, type: "subscribe", payload: { ...parameters, extensions: { traceparent } } });
    });
}

export const HTTP_PATHS = [
  { name: "POST", kind: "query", open: accepting("application/json") },
  {
    name: "GET",
    kind: "query",
    open: (host, headers) => (parameters) =>
      resultsOf(host.fetch(`${host.url}?${new URLSearchParams(parameters)}`, { headers })),
  },
  {
    name: "an array",
    kind: "query",
    open: (host, headers) => (parameters) => resultsOf(post(host, headers, [parameters])),
  },
  {
    name: "an upload",
    kind: "upload",
    open: (host, headers) => (parameters) => {
      const body = new FormData();
      body.set("operations", JSON.stringify({ ...parameters, variables: { file: null } }));
      body.set("map", '{"0": ["variables.file"]}');
      body.set("0", new Blob(["content"]), "note.txt");
      return resultsOf(
        host.fetch(host.url, { method: "POST", headers: { "apollo-require-preflight": "true", ...headers }, body }),
      );
    },
  },
  { name: "SSE", kind: "subscription", open: accepting("text/event-stream") },
  { name: "multipart", kind: "subscription", open: accepting("multipart/mixed;subscriptionSpec=1.0") },
  { name: "@defer", kind: "deferred", open: accepting("multipart/mixed;deferSpec=20220824, application/json") },
];

export const SOCKET_PATHS = [
  { name: "a query on a WebSocket", kind: "query", isSocket: true, open: overSocket },
  { name: "a subscription on a WebSocket", kind: "subscription", isSocket: true, open: overSocket },
];

export const CALL_PATHS = [
  {
    name: "execute",
    kind: "query",
    open:
      ({ router }, headers) =>
      async (parameters) => [await router.execute({ ...parameters, headers })],
  },
  {
    name: "subscribe",
    kind: "subscription",
    open:
      ({ router }, headers) =>
      async (parameters, signal) => {
        const results = [];
        for await (const result of router.subscribe({ ...parameters, headers, signal })) results.push(result);
        return results;
      },
  },
];
