/** GraphQL over HTTP: turns an exchange into a request of the graph, and the outcome into a reply. */
import type { Admission, Gate, Identity } from "../access/gate.ts";
import type { GraphRequest, Outcome, Refusal } from "../graph/request.ts";
import { Client } from "../location/client.ts";
import type { Trace } from "../telemetry/trace.ts";
import { GRAPHQL_HEADERS, isJson, replyFormat } from "./media-types.ts";
import { type Parameters, parametersOfBody, parametersOfSearch } from "./parameters.ts";
import { bodyTooLarge, NOT_ACCEPTABLE, RETRY_SOON, Rejection, WRONG_CONTENT_TYPE, WRONG_METHOD } from "./rejection.ts";
import type { Exchange } from "./transport.ts";

export interface EndpointSettings {
  readonly bodySize: number;
  readonly gate: Gate;
}

interface Executor {
  execute(request: GraphRequest): Promise<Outcome>;
}

const REFUSALS: Readonly<Record<Exclude<Refusal, "invalid">, { status: number; headers: readonly string[] }>> = {
  "not-read-only": { status: 405, headers: ["allow", "POST"] },
  overloaded: { status: 503, headers: RETRY_SOON },
  timeout: { status: 504, headers: [] },
  internal: { status: 500, headers: [] },
};

export class Endpoint {
  readonly #graph: Executor;
  readonly #settings: EndpointSettings;

  constructor(graph: Executor, settings: EndpointSettings) {
    this.#graph = graph;
    this.#settings = settings;
  }

  /** Replies, sooner or later. Returns the client of a request that is now under way, whom the caller must see off. */
  handle(exchange: Exchange, trace?: Trace): Client | undefined {
    const format = replyFormat(exchange.header("accept"));
    if (!format) return void NOT_ACCEPTABLE.send(exchange);
    const admission = this.#check(exchange) ?? this.#settings.gate.admit(exchange);
    if (admission instanceof Rejection) return void admission.send(exchange, format);
    const client = new Client();
    client.trace = trace;

    if (exchange.method === "GET")
      this.#admit(exchange, format, parametersOfSearch(exchange.search()), client, admission);
    else {
      const { bodySize } = this.#settings;
      exchange.readBody(bodySize, (body) =>
        this.#admit(exchange, format, body ? parametersOfBody(body) : bodyTooLarge(bodySize), client, admission),
      );
    }
    return client;
  }

  #check(exchange: Exchange): Rejection | undefined {
    if (exchange.method !== "POST") return exchange.method === "GET" ? undefined : WRONG_METHOD;
    if (!isJson(exchange.header("content-type"))) return WRONG_CONTENT_TYPE;
    const { bodySize } = this.#settings;
    return Number(exchange.header("content-length")) > bodySize ? bodyTooLarge(bodySize) : undefined;
  }

  #admit(
    exchange: Exchange,
    format: readonly string[],
    parameters: Parameters | Rejection,
    client: Client,
    admission: Admission | Promise<Admission>,
  ): void {
    if (admission instanceof Promise)
      admission.then((known) => this.#admit(exchange, format, parameters, client, known));
    else if (admission instanceof Rejection) admission.send(exchange, format);
    else if (parameters instanceof Rejection) parameters.send(exchange, format);
    else if (!admission.spend) this.#run(exchange, format, parameters, client, admission);
    else {
      admission.spend(1).then((refusal) => {
        if (refusal) refusal.send(exchange, format);
        else this.#run(exchange, format, parameters, client, admission);
      });
    }
  }

  #run(
    exchange: Exchange,
    format: readonly string[],
    { query, operationName, variables }: Parameters,
    client: Client,
    { headers, profile, scopes }: Identity,
  ): void {
    const readOnly = exchange.method === "GET";
    client.headers = headers;
    this.#graph
      .execute({ query, operationName, variables, profile, scopes, readOnly, client })
      .then(({ body, refused }) => {
        if (refused === undefined) exchange.reply(200, format, body);
        // With plain JSON, a client could not tell our 400 from a proxy's.
        else if (refused === "invalid") exchange.reply(format === GRAPHQL_HEADERS ? 400 : 200, format, body);
        else exchange.reply(REFUSALS[refused].status, [...format, ...REFUSALS[refused].headers], body);
      });
  }
}
