import { json } from "node:stream/consumers";
import { graphql, parse, subscribe } from "graphql";

/** As much of GraphQL over HTTP as the router asks of a service: a POST with JSON, and events for a subscription. */
export const createHandler =
  ({ schema, rootValue }) =>
  async (request, response) => {
    response.setHeader("content-type", "application/json");
    try {
      const { query: source, variables: variableValues, operationName } = await json(request);
      const operation = { schema, rootValue, variableValues, operationName };
      if (request.headers.accept === "text/event-stream") {
        await sendEvents(response, await subscribe({ ...operation, document: parse(source) }));
      } else response.end(JSON.stringify(await graphql({ ...operation, source })));
    } catch {
      response.statusCode = 400;
      response.end(
        JSON.stringify({ errors: [{ message: 'Send a POST with JSON, such as { "query": "{ __typename }" }.' }] }),
      );
    }
  };

async function sendEvents(response, results) {
  response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
  // A subscription that is refused is one result with errors.
  for await (const result of Symbol.asyncIterator in results ? results : [results]) {
    if (response.destroyed) return;
    response.write(`event: next\ndata: ${JSON.stringify(result)}\n\n`);
  }
  response.end("event: complete\ndata:\n\n");
}
