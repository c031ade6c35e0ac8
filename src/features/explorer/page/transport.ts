/** Sends GraphiQL's operations, asks for their explanations, and takes those out of the results. */
import { createTransport, type Transport, type TransportRequest, type TransportResponse } from "@graphiql/toolkit";
import { createClient } from "graphql-sse";
import { EXPLAIN_HEADER, type Explanation } from "../explanation.ts";

type Show = (explanation: Explanation | undefined) => void;

export function explainingTransport(url: string, show: Show): Transport {
  // A subscription's client takes its headers when it is made.
  const transportWith = (headers: Record<string, string> = {}): Transport =>
    createTransport({
      url,
      supportedMethods: ["POST"],
      subscriptionClient: createClient({ url, headers, retryAttempts: 0 }),
    });

  function send(request: TransportRequest): ReturnType<Transport["send"]> {
    const transport = transportWith(request.headers);
    // GraphiQL's own question for the schema is none of the user's operations.
    if (request.operationName === "IntrospectionQuery") return transport.send(request);
    show(undefined);
    const sent = transport.send({ ...request, headers: { ...request.headers, [EXPLAIN_HEADER]: "1" } });
    if (sent instanceof Promise) return sent.then((response) => takeExplanation(response, show));
    return {
      // No generator, whose `return` would wait for the next event of a subscription.
      [Symbol.asyncIterator]() {
        const responses = sent[Symbol.asyncIterator]();
        return {
          async next() {
            const next = await responses.next();
            return next.done ? next : { value: takeExplanation(next.value, show) };
          },
          return: async () => (await responses.return?.()) ?? { done: true, value: undefined },
        };
      },
    };
  }

  return { url, method: "POST", supportedMethods: ["POST"], send };
}

function takeExplanation(response: TransportResponse, show: Show): TransportResponse {
  for (const result of [response.body].flat()) {
    const { explanation, ...others } = result.extensions ?? {};
    if (!explanation) continue;
    // The router that served this page wrote it.
    show(explanation as Explanation);
    if (Object.keys(others).length > 0) result.extensions = others;
    else delete result.extensions;
  }
  return response;
}
