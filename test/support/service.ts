import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { buildSchema, graphql } from "graphql";
import { onTestFinished } from "vitest";
import { reservePort } from "./port.ts";

/** A server on loopback that notes its calls. `service.answer(response, call)` can be replaced at any time. */
export async function httpService(answer, { cleanUp = onTestFinished, create = createServer, path } = {}) {
  const sockets = new Set();
  const server = create(async (request, response) => {
    const call = { url: request.url, headers: request.headers, body: await text(request).catch(() => "") };
    response.on("close", () => Object.assign(call, { cancelled: !response.writableEnded }));
    service.calls.push(call);
    await service.answer(response, call);
  });
  server.on("connection", (socket) => sockets.add(socket));
  const port = path ? 80 : await reservePort();
  const service = {
    answer,
    calls: [],
    sockets,
    url: `http://127.0.0.1:${port}/graphql`,
    /** Listens, always on the same port. */
    async start() {
      await once(server.listen(path ?? { port, host: "127.0.0.1" }), "listening");
    },
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
    /** Keeps the replies back until the function that it returns is called. */
    hold() {
      const usual = service.answer;
      let release = () => {};
      const released = new Promise((resolve) => {
        release = resolve;
      });
      service.answer = (...args) => released.then(() => usual(...args));
      return () => {
        service.answer = usual;
        release();
      };
    },
  };
  await service.start();
  cleanUp(service.stop);
  return service;
}

/** An `answer` that runs graphql-js. Resolvers get the request's headers as their context. */
export function executing(sdl, rootValue = {}) {
  const schema = buildSchema(sdl, { assumeValidSDL: true });
  return async (response, { body, headers }) => {
    const { query, variables, operationName } = JSON.parse(body);
    const result = await graphql({
      schema,
      rootValue,
      source: query,
      variableValues: variables,
      operationName,
      contextValue: headers,
    });
    response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(result));
  };
}
