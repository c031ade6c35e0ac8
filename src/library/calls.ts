/** The library's own transport: `execute` and `subscribe`, which take and give plain values. */
import { type DocumentNode, Kind } from "graphql";
import { toBytes } from "../base/bytes.ts";
import { print } from "../base/graphql-versions.ts";
import { fromBody, fromPlainHeaders, fromPlainValues, type PlainResult } from "../base/plain-values.ts";
import { own } from "../base/records.ts";
import { type ClientCapabilities, ONE_RESULT, OperationContext } from "../contracts/operation-context.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { INTERRUPTED } from "../transport/http/framings.ts";
import type { Operation, PersistedOperation } from "./api.ts";

export type AnyOperation = Operation | PersistedOperation;

const WITH_EVENTS: ClientCapabilities = { ...ONE_RESULT, subscriptions: true };

export class Calls {
  closed = false;
  readonly #pipeline: Pipeline;

  constructor(pipeline: Pipeline) {
    this.#pipeline = pipeline;
  }

  async execute<Data>(operation: AnyOperation): Promise<PlainResult<Data>> {
    const { context, end } = this.#begin(operation, ONE_RESULT);
    const { body } = await this.#pipeline.execute(context).finally(end);
    operation.signal?.throwIfAborted();
    return fromBody<PlainResult<Data>>(body);
  }

  subscribe<Data>(operation: AnyOperation): AsyncIterableIterator<PlainResult<Data>> {
    const stopping = new AbortController();
    const results = this.#results<Data>(operation, stopping.signal);
    const iterator: AsyncIterableIterator<PlainResult<Data>> = {
      next: () => results.next(),
      // A generator would not return before the event that it waits for.
      return() {
        stopping.abort();
        return results.return(undefined);
      },
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  async *#results<Data>(operation: AnyOperation, stopped: AbortSignal): AsyncGenerator<PlainResult<Data>, undefined> {
    const { context, end } = this.#begin(operation, WITH_EVENTS);
    const { request } = context;
    stopped.addEventListener("abort", end);
    try {
      const result = await this.#pipeline.execute(context);
      request.end();
      if (request.cancelled && (context.plan?.operation ?? "subscription") === "subscription") return;
      for await (const { body } of result.events ?? [result]) yield fromBody(body);
      // The caller did not end it, so its token has expired.
      if (context.cancelled && !context.cutOff && !request.cancelled && !this.closed) yield { errors: [INTERRUPTED] };
    } finally {
      end();
    }
  }

  /** `end` must be called. It tells the operation's locations that nobody waits for them any more. */
  #begin(operation: AnyOperation, capabilities: ClientCapabilities): { context: OperationContext; end(): void } {
    if (this.closed) throw new Error("The router is closed.");
    const { operationName, variables, headers = {}, signal } = operation;
    signal?.throwIfAborted();
    const { query, documentId }: Partial<Operation & PersistedOperation> = operation;
    const isPersisted = query === undefined && typeof documentId === "string";
    const parameters = {
      query: isPersisted ? undefined : toBytes(textOf(query)),
      documentId: isPersisted ? toBytes(documentId) : undefined,
      operationName: operationName ? toBytes(operationName) : undefined,
      variables: fromPlainValues(variables),
    };
    const given = fromPlainHeaders(headers);
    const request = this.#pipeline.accept(
      "call",
      { header: (name) => own(given, name), headerNames: () => Object.keys(given), address: () => "" },
      { ...operation, scopes: scopeList(operation.scopes) },
    );
    const end = (): void => {
      signal?.removeEventListener("abort", end);
      request.cancel();
      request.end();
    };
    signal?.addEventListener("abort", end);
    return { context: new OperationContext(request, parameters, capabilities), end };
  }
}

/** Untyped callers pass a token's `scope` claim as it is. In that text, a rule would find "admin" within "not-admin". */
export function scopeList(scopes: readonly string[] | string | undefined): readonly string[] | undefined {
  return typeof scopes === "string" ? (scopes.match(/\S+/g) ?? []) : scopes;
}

const printed = new WeakMap<DocumentNode, string>();

export function textOf(query: string | DocumentNode | undefined): string {
  if (typeof query === "string") return query;
  if (query?.kind !== Kind.DOCUMENT) throw new TypeError("The operation's query must be text, or a parsed document.");
  const text = printed.get(query) ?? print(query);
  printed.set(query, text);
  return text;
}
