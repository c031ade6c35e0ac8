/** GraphQL over HTTP: turns an exchange into a request of the graph, and the outcome into a reply. */
import { toBytes } from "../execute/bytes.ts";
import type { GraphRequest, Outcome, Refusal } from "../graph/request.ts";
import { Client } from "../location/client.ts";
import { GRAPHQL_HEADERS, isJson, replyFormat } from "./media-types.ts";
import { type Parameters, parametersOfBody, parametersOfSearch } from "./parameters.ts";
import {
  badRequest,
  bodyTooLarge,
  NOT_ACCEPTABLE,
  RETRY_SOON,
  Rejection,
  WRONG_CONTENT_TYPE,
  WRONG_METHOD,
} from "./rejection.ts";
import type { Exchange } from "./transport.ts";

export interface EndpointSettings {
  readonly bodySize: number;
  /** The lower-case names of the client's headers that locations get. No other is read. */
  readonly headers: readonly string[];
  readonly visibility: { readonly header?: string | undefined; readonly default?: string | undefined };
  /** Those that the supergraph names. */
  readonly profiles: readonly string[];
}

interface Executor {
  execute(request: GraphRequest): Promise<Outcome>;
}

const NO_HEADERS: Client["headers"] = Object.freeze({});
const NOT_HEADER_TEXT = /[^\t\x20-\x7e\x80-\xff]/;

const REFUSALS: Readonly<Record<Exclude<Refusal, "invalid">, { status: number; headers: readonly string[] }>> = {
  "not-read-only": { status: 405, headers: ["allow", "POST"] },
  overloaded: { status: 503, headers: RETRY_SOON },
  timeout: { status: 504, headers: [] },
  internal: { status: 500, headers: [] },
};

export class Endpoint {
  readonly #graph: Executor;
  readonly #settings: EndpointSettings;
  /** By their names as a header spells them. */
  readonly #profiles: ReadonlyMap<string, string>;
  readonly #defaultProfile: string | undefined;

  constructor(graph: Executor, settings: EndpointSettings) {
    const { profiles, visibility } = settings;
    this.#graph = graph;
    this.#settings = settings;
    // To the graph, `*` is the whole of it, which no client may ask for.
    this.#profiles = new Map(profiles.filter((name) => name !== "*").map((name) => [toBytes(name), name]));
    this.#defaultProfile = ["*", ...profiles].find((name) => name === visibility.default);
  }

  /** Replies, sooner or later. Returns the client of a request that is now under way, whom the caller must see off. */
  handle(exchange: Exchange): Client | undefined {
    const format = replyFormat(exchange.header("accept"));
    if (!format) return void NOT_ACCEPTABLE.send(exchange);
    const client = this.#check(exchange) ?? this.#clientOf(exchange);
    if (client instanceof Rejection) return void client.send(exchange, format);
    const profile = this.#profileOf(exchange);

    if (exchange.method === "GET") this.#run(exchange, format, parametersOfSearch(exchange.search()), client, profile);
    else {
      const { bodySize } = this.#settings;
      exchange.readBody(bodySize, (body) =>
        this.#run(exchange, format, body ? parametersOfBody(body) : bodyTooLarge(bodySize), client, profile),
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

  #clientOf(exchange: Exchange): Client | Rejection {
    const names = this.#settings.headers;
    if (names.length === 0) return new Client(NO_HEADERS);
    const headers: Record<string, string> = {};
    for (const name of names) {
      const value = exchange.header(name);
      if (value === undefined) continue;
      if (NOT_HEADER_TEXT.test(value)) return badRequest(`The header ${name} holds a control character.`);
      headers[name] = value;
    }
    return new Client(headers);
  }

  #profileOf(exchange: Exchange): string | undefined {
    const { header } = this.#settings.visibility;
    const name = header === undefined ? undefined : exchange.header(header);
    return name === undefined ? this.#defaultProfile : this.#profiles.get(name);
  }

  #run(
    exchange: Exchange,
    format: readonly string[],
    parameters: Parameters | Rejection,
    client: Client,
    profile: string | undefined,
  ): void {
    if (parameters instanceof Rejection) return void parameters.send(exchange, format);
    const { query, operationName, variables } = parameters;
    const readOnly = exchange.method === "GET";
    this.#graph.execute({ query, operationName, variables, profile, readOnly, client }).then(({ body, refused }) => {
      if (refused === undefined) exchange.reply(200, format, body);
      // With plain JSON, a client could not tell our 400 from a proxy's.
      else if (refused === "invalid") exchange.reply(format === GRAPHQL_HEADERS ? 400 : 200, format, body);
      else exchange.reply(REFUSALS[refused].status, [...format, ...REFUSALS[refused].headers], body);
    });
  }
}
