/** A location in the caller's process: a function, or a schema that graphql runs. */
import { type DocumentNode, execute, type GraphQLSchema, getOperationAST, parse, subscribe } from "graphql";
import { LRUCache } from "lru-cache";
import { fromBody, type PlainFetch, toBody } from "../base/plain-values.ts";
import type { Client } from "../contracts/operation-context.ts";
import type { Failure, LocationReply, LocationRequest, Send, Subscribe } from "../contracts/send.ts";
import { CANCELLED } from "../location/failures.ts";
import type { LocationFunction } from "./api.ts";
import type { Requests } from "./requests.ts";

const THREW: Failure = { code: "LOCATION_THREW", reason: "threw an error" };
const LEFT = Symbol("left");
/** In characters of the documents that are kept parsed. */
const PARSED_TEXT = 256 << 10;

/** The router writes the documents, and they are valid, so they are not validated again. */
export function functionOf<Context>(schema: GraphQLSchema): LocationFunction<Context> {
  const documents = new LRUCache<string, DocumentNode>({
    maxSize: PARSED_TEXT,
    sizeCalculation: (_, text) => text.length,
    memoMethod: (text) => parse(text),
  });
  return (text, variableValues, { context }) => {
    const document = documents.memo(text);
    const run = getOperationAST(document)?.operation === "subscription" ? subscribe : execute;
    return run({ schema, document, variableValues, contextValue: context });
  };
}

export function inProcess<Context>(
  answer: LocationFunction<Context>,
  requests: Requests<Context>,
): { send: Send; subscribe: Subscribe } {
  async function ask({ body, client }: LocationRequest) {
    const { query, variables } = fromBody<PlainFetch>(body);
    return answer(query, variables, requests.of(client));
  }

  function threw(error: unknown, client: Client): LocationReply {
    if (client.gone) return { failure: CANCELLED };
    const message = requests.report(error, client);
    if (message === undefined) return { failure: THREW };
    return { failure: THREW, body: toBody({ errors: [{ message, extensions: { code: THREW.code } }] }) };
  }

  return {
    async send(request) {
      try {
        const result = await unlessLeft(request.client, ask(request));
        return result === LEFT ? { failure: CANCELLED } : { body: toBody(result) };
      } catch (error) {
        return threw(error, request.client);
      }
    },

    async *subscribe(request) {
      const { client } = request;
      const source = ask(request).then((given) =>
        Symbol.asyncIterator in given ? given[Symbol.asyncIterator]() : given,
      );
      try {
        const events = await unlessLeft(client, source);
        if (events === LEFT) return;
        if (!("next" in events)) return yield { body: toBody(events) };
        for (;;) {
          const event = await unlessLeft(client, events.next());
          if (event === LEFT || event.done) return;
          yield { body: toBody(event.value) };
        }
      } catch (error) {
        yield threw(error, client);
      } finally {
        // Not waited for: a generator that waits for its next event ends only after it.
        source.then((events) => ("next" in events ? events.return?.() : undefined)).catch(() => {});
      }
    },
  };
}

/** Not `Promise.race` with one promise of leaving, which would keep every event of a long subscription in memory. */
function unlessLeft<Value>(client: Client, work: Promise<Value>): Promise<Value | typeof LEFT> {
  return new Promise((resolve, reject) => {
    const leave = (): void => resolve(LEFT);
    if (client.gone) leave();
    else client.onLeave(leave);
    work.then(resolve, reject).finally(() => client.offLeave(leave));
  });
}
