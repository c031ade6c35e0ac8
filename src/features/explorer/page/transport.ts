/** Sends GraphiQL's operations, asks for their explanations, and says plainly what became of each. */
import { createTransport, type Transport, type TransportRequest, type TransportResponse } from "@graphiql/toolkit";
import { getOperationAST, parse } from "graphql";
import { createClient } from "graphql-sse";
import { EXPLAIN_HEADER, EXPLAIN_SCHEMA, type Explanation } from "../explanation.ts";
import { describeLocations, gatherEvents, gatherParts, type ReplyPart } from "./replies.ts";

/** GraphiQL keeps the last one of each tab, and so its plan. */
export interface ExplainedResponse extends TransportResponse {
  readonly explanation?: Explanation | undefined;
}

export interface RouterTransport extends Transport {
  /** Hears of an operation that the user stopped before any of its reply had come. */
  onStop: ((message: string) => void) | undefined;
  /** Hears of a reply that was no refusal, and whether its headers were other than those that the schema came by. */
  onAnswer: ((hasOtherHeaders: boolean) => void) | undefined;
}

/** GraphiQL's own question for the schema has this name, and is none of the user's operations. */
export const SCHEMA_QUERY = "ExplorerSchema";

export function routerTransport(url: string): RouterTransport {
  let schemaHeaders = "";

  async function askForSchema(request: TransportRequest): Promise<TransportResponse> {
    schemaHeaders = JSON.stringify(request.headers);
    for await (const response of responsesTo(url, request, EXPLAIN_SCHEMA)) {
      for (const part of partsOf(response)) {
        // The router that served this page wrote it.
        describeLocations(part, (part.extensions?.explanation as Explanation | undefined)?.locations ?? {});
      }
      return response;
    }
    return noAnswer(url);
  }

  async function* run(request: TransportRequest): AsyncIterable<ExplainedResponse> {
    const kind = kindOf(request);
    const message = kind === "mutation" ? "Stopped. It may have been applied." : "Stopped.";
    const tellStop = (): void => transport.onStop?.(message);
    const gather = kind === "subscription" ? gatherEvents() : gatherParts();
    let isFirst = true;
    request.signal?.addEventListener("abort", tellStop);
    for await (const response of responsesTo(url, request, "1")) {
      // An event has no status of its own.
      const { status = 200 } = response;
      const isRefused = status === 0 || status >= 400;
      request.signal?.removeEventListener("abort", tellStop);
      if (isFirst && !isRefused) transport.onAnswer?.(JSON.stringify(request.headers) !== schemaHeaders);
      isFirst = false;
      const gathered = partsOf(response).map(kind === "subscription" && isRefused ? gatherParts() : gather);
      const { body = {}, explanation } = gathered.at(-1) ?? {};
      const size = { response: new Blob([JSON.stringify(body)]).size };
      // GraphiQL shows a response that is not `ok` as a fault of the connection.
      yield { ...response, ok: status !== 0, body, size, explanation };
    }
  }

  const transport: RouterTransport = {
    url,
    method: "POST",
    supportedMethods: ["POST"],
    send: (request) => (request.operationName === SCHEMA_QUERY ? askForSchema(request) : run(request)),
    onStop: undefined,
    onAnswer: undefined,
  };
  return transport;
}

/** Never throws: a refusal and a router that is away are responses too. */
async function* responsesTo(url: string, request: TransportRequest, explain: string): AsyncIterable<TransportResponse> {
  const headers = { ...request.headers, [EXPLAIN_HEADER]: explain };
  let refusal: TransportResponse | undefined;
  /** graphql-sse drops the body of a refusal, which has its reason. */
  const fetchFn: typeof fetch = async (...given) => {
    const response = await fetch(...given);
    const { ok, status, statusText } = response;
    if (!ok) refusal = { ...noAnswer(url), status, statusText, body: await response.clone().json() };
    return response;
  };
  const subscriptionClient = createClient({ url, headers, fetchFn, retryAttempts: 0 });
  request.signal?.addEventListener("abort", () => subscriptionClient.dispose());
  try {
    const sent = createTransport({ url, supportedMethods: ["POST"], subscriptionClient }).send({ ...request, headers });
    if (sent instanceof Promise) yield await sent;
    else yield* sent;
  } catch {
    yield refusal ?? noAnswer(url);
  }
}

function noAnswer(url: string): TransportResponse {
  const body: object = { errors: [{ message: `The router at ${url} does not answer.` }] };
  return { ok: false, status: 0, body, timing: { totalMs: 0 }, size: {} };
}

const partsOf = ({ body }: TransportResponse): ReplyPart[] => [body].flat();

function kindOf({ query, operationName }: TransportRequest): string | undefined {
  try {
    return getOperationAST(parse(query), operationName)?.operation;
  } catch {
    return undefined;
  }
}
