/** The headers that replies get beside their own: those of CORS, of `replyHeaders`, and those that locations return. */
import { toBytes } from "../../base/bytes.ts";
import { withLaterHeaders } from "../../base/header-lists.ts";
import type { Exchange } from "../../contracts/exchange.ts";
import type { ClientRequest } from "../../contracts/operation-context.ts";
import { Cors, type CorsSettings } from "./cors.ts";

export interface ReplyHeaderSettings {
  readonly cors?: CorsSettings | undefined;
  readonly replyHeaders: Readonly<Record<string, string>>;
}

export class ReplyHeaders {
  readonly cors: Cors | undefined;
  readonly #own: ReplyHeaderSettings["replyHeaders"];
  readonly #fixed: readonly string[];
  readonly #hasAny: boolean;

  /** `fromLocations` says whether some location has `returnHeaders`. */
  constructor({ cors, replyHeaders }: ReplyHeaderSettings, fromLocations = false) {
    this.cors = cors && new Cors(cors);
    this.#own = replyHeaders;
    this.#fixed = Object.entries(replyHeaders).flatMap(([name, value]) => [name, toBytes(value)]);
    this.#hasAny = cors !== undefined || this.#fixed.length > 0 || fromLocations;
  }

  /** Answers the preflight of a listed origin, and tells whether this was one. */
  answersPreflight(exchange: Exchange): boolean {
    if (!this.cors || exchange.method !== "OPTIONS") return false;
    this.addTo(exchange);
    return this.cors.answersPreflight(exchange);
  }

  /** The request's are read as the reply's head is written. */
  addTo(exchange: Exchange, request?: ClientRequest): void {
    if (!this.#hasAny) return;
    const shared = this.cors?.headersFor(exchange) ?? [];
    const isFree = ([name]: readonly [string, string]): boolean =>
      name === "set-cookie" || !Object.hasOwn(this.#own, name);
    // Named first, so that V8 makes it in the young heap.
    const amend = (own: readonly string[]): string[] => [
      ...own,
      ...shared,
      ...this.#fixed,
      ...(request?.replyHeaders?.filter(isFree).flat() ?? []),
    ];
    exchange.amendHeaders = amend;
  }
}

/** A result's headers go over all of these. */
export function addResultHeaders(exchange: Exchange, headers: readonly string[]): void {
  if (headers.length === 0) return;
  const earlier = exchange.amendHeaders;
  const amend = (own: readonly string[]): readonly string[] => withLaterHeaders(earlier?.(own) ?? own, headers);
  exchange.amendHeaders = amend;
}
