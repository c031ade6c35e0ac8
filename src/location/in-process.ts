/** A location in the caller's process: a function, or a schema that graphql runs. */
import { type DocumentNode, type GraphQLSchema, getOperationAST, subscribe } from "graphql";
import { LRUCache } from "lru-cache";
import type { FetchError } from "../base/errors.ts";
import { execute, parse } from "../base/graphql-versions.ts";
import { fromBody, type PlainFetch, type PlainResult, toBody, type Values } from "../base/plain-values.ts";
import { type OperationContext, WAS_CANCELLED } from "../contracts/operation-context.ts";
import type { LocationReply, LocationRequest, Send, Subscribe } from "../contracts/send.ts";
import { whyCancelled } from "./fetch-errors.ts";

type LocationResult = PlainResult<unknown> | AsyncIterable<PlainResult<unknown>>;

/** For a subscription it gives an async iterable. */
export type AnswerFetch = (
  document: string,
  variables: Values,
  context: OperationContext,
) => LocationResult | Promise<LocationResult>;

const THREW: FetchError = { code: "LOCATION_THREW", reason: "threw an error" };
/** In characters of the documents that are kept parsed. */
const PARSED_TEXT = 256 << 10;

/** The router writes the documents, and they are valid, so they are not validated again. */
export function executing(schema: GraphQLSchema): AnswerFetch {
  const documents = new LRUCache<string, DocumentNode>({
    maxSize: PARSED_TEXT,
    sizeCalculation: (_, text) => text.length,
    memoMethod: (text) => parse(text),
  });
  return (text, variableValues, { request }) => {
    const document = documents.memo(text);
    const run = getOperationAST(document)?.operation === "subscription" ? subscribe : execute;
    return run({ schema, document, variableValues, contextValue: request.options?.context });
  };
}

/** `report` hears what `answer` throws, and may give the message for the client. */
export function inProcess(
  answer: AnswerFetch,
  report: (error: unknown, context: OperationContext) => string | undefined,
): { send: Send; subscribe: Subscribe } {
  async function ask({ body, url, context }: LocationRequest) {
    if (url !== undefined) throw new TypeError("onFetch returned a url for a location that is in this process.");
    const { query, variables } = fromBody<PlainFetch>(body);
    return answer(query, variables, context);
  }

  function threw(error: unknown, context: OperationContext): LocationReply {
    if (context.cancelled) return { failure: whyCancelled(context) };
    const message = report(error, context);
    if (message === undefined) return { failure: THREW };
    return { failure: THREW, body: toBody({ errors: [{ message, extensions: { code: THREW.code } }] }) };
  }

  return {
    async send(request) {
      try {
        const result = await request.context.unlessCancelled(ask(request));
        return result === WAS_CANCELLED ? { failure: whyCancelled(request.context) } : { body: toBody(result) };
      } catch (error) {
        return threw(error, request.context);
      }
    },

    async *subscribe(request) {
      const { context } = request;
      const source = ask(request).then((given) =>
        Symbol.asyncIterator in given ? given[Symbol.asyncIterator]() : given,
      );
      try {
        const events = await context.unlessCancelled(source);
        if (events === WAS_CANCELLED) return;
        if (!("next" in events)) return yield { body: toBody(events) };
        for (;;) {
          const event = await context.unlessCancelled(events.next());
          if (event === WAS_CANCELLED || event.done) return;
          yield { body: toBody(event.value) };
        }
      } catch (error) {
        yield threw(error, context);
      } finally {
        // Not waited for: a generator that waits for its next event ends only after it.
        source.then((events) => ("next" in events ? events.return?.() : undefined)).catch(() => {});
      }
    },
  };
}
