import { json } from "node:stream/consumers";
import { graphql } from "graphql";

/** As much of GraphQL over HTTP as the router asks of a service: a POST with JSON. */
export const createHandler =
  ({ schema, rootValue }) =>
  async (request, response) => {
    response.setHeader("content-type", "application/json");
    try {
      const { query: source, variables: variableValues, operationName } = await json(request);
      response.end(JSON.stringify(await graphql({ schema, rootValue, source, variableValues, operationName })));
    } catch {
      response.statusCode = 400;
      response.end(
        JSON.stringify({ errors: [{ message: 'Send a POST with JSON, such as { "query": "{ __typename }" }.' }] }),
      );
    }
  };
