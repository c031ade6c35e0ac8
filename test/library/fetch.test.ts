import { EventEmitter, once } from "node:events";
import { createServer } from "node:http";
import { getRequestListener } from "@hono/node-server";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { post } from "../support/client.ts";
import { routerOf } from "./orchard.ts";

/** As docs/guides/library.md mounts them. Each gives a listener for node:http. */
const MOUNTS = {
  Hono: (handle) => getRequestListener(new Hono().all("/api/graphql", (c) => handle(c.req.raw)).fetch),
  Express: (handle) => express().all("/api/graphql", getRequestListener(handle)),
  async Fastify(handle) {
    const app = Fastify();
    const listener = getRequestListener(handle);
    app.register(async (scope) => {
      scope.removeAllContentTypeParsers();
      scope.addContentTypeParser("*", (_request, _body, done) => done(null));
      scope.all("/api/graphql", (request, reply) => listener(request.raw, reply.hijack().raw));
    });
    await app.ready();
    return app.routing;
  },
};

describe.each(Object.keys(MOUNTS))("in %s", (name) => {
  async function mount(options, context = {}) {
    const router = routerOf(options);
    const handle = (request) =>
      router.fetch(request, { context: { ...context, visitor: request.headers.get("x-visitor") } });
    const server = createServer(await MOUNTS[name](handle));
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    return `http://127.0.0.1:${server.address().port}/api/graphql`;
  }

  test("it serves GraphQL over HTTP, with the caller's context", async () => {
    const url = await mount({ limits: { bodySize: "1kb" } });
    const { json } = await post(
      url,
      { query: '{ visitor echo(text: "🍐") }' },
      { headers: { "x-visitor": "gleaner" } },
    );
    expect(json).toEqual({ data: { visitor: "gleaner", echo: "🍐 (1)" } });
    expect(await (await fetch(`${url}?query={trees{kilos}}`)).text()).toContain('"kilos":80');
    expect((await fetch(`${url}?query=mutation{plant(name:"x"){id}}`)).status).toBe(405);
    expect((await post(url, "{")).json.errors[0].extensions.code).toBe("BAD_REQUEST");
    expect((await post(url, { query: " ".repeat(2000) })).status).toBe(413);
  });

  test("it streams a subscription, and ends it when the client leaves", async () => {
    const bell = new EventEmitter();
    async function* trees(_, __, { signal }) {
      yield { data: { ripe: { id: "2" } } };
      await once(bell, "ripe", { signal });
    }
    const response = await fetch(await mount({ locations: { trees } }), {
      method: "POST",
      headers: { "content-type": "application/json", accept: "text/event-stream" },
      body: JSON.stringify({ query: "subscription { ripe { kilos } }" }),
    });
    let text = "";
    for await (const piece of response.body.pipeThrough(new TextDecoderStream())) {
      text += piece;
      if (!text.includes('{"data":{"ripe":{"kilos":80}}}')) continue;
      await vi.waitFor(() => expect(bell.listenerCount("ripe")).toBe(1));
      break;
    }
    expect(text).toContain("event: next");
    await vi.waitFor(() => expect(bell.listenerCount("ripe")).toBe(0), { timeout: 10_000 });
  });
});

const asking = (query, init) =>
  new Request("http://localhost/", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query }),
    ...init,
  });

test("the caller, and no header, chooses the profile", async () => {
  const router = routerOf();
  const query = "{ trees { keeper } }";
  expect(await (await router.fetch(asking(query), { profile: "staff" })).text()).toContain("north shed");
  expect(await (await router.fetch(asking(query))).text()).not.toContain("north shed");
});

test("a body of unknown length is held to the limit", async () => {
  const body = new Blob([" ".repeat(2000)]).stream();
  const response = await routerOf({ limits: { bodySize: "1kb" } }).fetch(asking("", { body, duplex: "half" }));
  expect(response.status).toBe(413);
});

test("a body that a framework has read is named as the fault", async () => {
  const request = asking("{ visitor }");
  await request.text();
  await expect(routerOf().fetch(request)).rejects.toThrow("before any body parser");
});

test("a subscription that is still being planned when the router closes gets a reply", async () => {
  const read = () => router.close().then(() => undefined);
  const router = routerOf({ planCache: { read, write() {} } });
  const query = encodeURIComponent("subscription { ripe { id } }");
  const request = new Request(`http://127.0.0.1/?query=${query}`, { headers: { accept: "text/event-stream" } });
  expect((await router.fetch(request)).status).toBe(503);
});
