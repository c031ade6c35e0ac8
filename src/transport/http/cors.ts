/** Lets the pages of listed origins call the router. Any other page still fails its preflight. */

import type { Exchange } from "../../contracts/exchange.ts";

export interface CorsSettings {
  /** `*`, or in lower case with perhaps `*.` for any subdomain. */
  readonly origins: readonly string[];
  readonly credentials: boolean;
  /** Left out, a page may send any. */
  readonly headers?: readonly string[] | undefined;
  readonly exposeHeaders: readonly string[];
  /** In milliseconds. */
  readonly maxAge: number;
}

/** Whether a page of another origin may connect, and whether with what the browser adds for its user. */
export type Trust = "with-credentials" | "without-credentials" | "none";

const VARY = ["vary", "origin"];
const HEADER_NAMES = /^[\w!#$%&'*+.^`|~, -]+$/;
const SUBDOMAIN = /^[a-z\d_.-]+$/;
const NO_BODY = Buffer.alloc(0);

export class Cors {
  readonly #settings: CorsSettings;
  readonly #isOpen: boolean;
  readonly #wildcards: readonly string[][];
  readonly #common: readonly string[];

  constructor(settings: CorsSettings) {
    const { origins, credentials, exposeHeaders } = settings;
    this.#settings = settings;
    this.#isOpen = origins.includes("*");
    this.#wildcards = origins.filter((origin) => origin.includes("*.")).map((origin) => origin.split("*"));
    this.#common = [
      ...(credentials ? ["access-control-allow-credentials", "true"] : []),
      "access-control-expose-headers",
      [...new Set(["retry-after", ...exposeHeaders])].join(", "),
    ];
  }

  allows(origin: string): boolean {
    if (this.#isOpen || this.#settings.origins.includes(origin)) return !origin.includes("*");
    return this.#wildcards.some(
      ([start = "", end = ""]) =>
        origin.startsWith(start) && origin.endsWith(end) && SUBDOMAIN.test(origin.slice(start.length, -end.length)),
    );
  }

  /** For a WebSocket, which a browser opens with no preflight. */
  trustIn(origin: string): Trust {
    if (!this.allows(origin)) return "none";
    return this.#settings.credentials ? "with-credentials" : "without-credentials";
  }

  /** What each reply to this request needs. A cache must tell origins apart even where a reply allows none. */
  headersFor(exchange: Exchange): readonly string[] {
    if (this.#isOpen) return ["access-control-allow-origin", "*", ...this.#common];
    const origin = exchange.header("origin");
    return origin && this.allows(origin) ? ["access-control-allow-origin", origin, ...this.#common, ...VARY] : VARY;
  }

  /** Answers the preflight of a listed origin, and tells whether this was one. */
  answersPreflight(exchange: Exchange): boolean {
    if (exchange.method !== "OPTIONS" || !exchange.header("access-control-request-method")) return false;
    const origin = exchange.header("origin");
    if (!origin || !this.allows(origin)) return false;
    const { headers, maxAge } = this.#settings;
    const asked = exchange.header("access-control-request-headers") ?? "";
    const allowed = headers || !HEADER_NAMES.test(asked) ? ["content-type", ...(headers ?? [])].join(", ") : asked;
    const granted = {
      "access-control-allow-methods": "GET, POST",
      "access-control-allow-headers": allowed,
      "access-control-max-age": String(Math.floor(maxAge / 1000)),
      vary: "access-control-request-headers",
    };
    exchange.reply(200, Object.entries(granted).flat(), NO_BODY);
    return true;
  }
}
