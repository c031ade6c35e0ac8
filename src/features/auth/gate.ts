/** Says who a client is, by the same rules whatever its protocol. */
import { toBytes } from "../../base/bytes.ts";
import type { Client } from "../../contracts/operation-context.ts";
import { NOT_HEADER_TEXT } from "../../location/headers.ts";
import { badRequest, type Rejection } from "../../transport/http/rejection.ts";

/** What a client shows: an HTTP request, or a connection's parameters. It is read only until `admit` returns. */
export interface Credentials {
  /** By lower-case name, a character for each byte. */
  header(name: string): string | undefined;
  /** The IP address of the other end of the connection. */
  address(): string;
}

export interface Identity {
  /** What locations may get of it. Each operation has a `Client` with these. */
  readonly headers: Client["headers"];
  readonly profile: string | undefined;
  /** Undefined for a client that is not authenticated. */
  readonly scopes?: readonly string[] | undefined;
  /** Those of its token. */
  readonly claims?: Readonly<Record<string, unknown>> | undefined;
  /** When its token ends, as `Date.now()` counts. Nothing may be served to it after that. */
  readonly expires?: number | undefined;
  /** Counts operations against the rate limits, before they run. Left out where there are none. Never rejects. */
  readonly spend?: ((operations: number) => Promise<Rejection | undefined>) | undefined;
}

export type Admission = Identity | Rejection;

export interface Gate {
  /** A promise never rejects. */
  admit(credentials: Credentials): Admission | Promise<Admission>;
}

export interface OpenGateSettings {
  /** The lower-case names of the client's headers that locations get. No other is read. */
  readonly headers: readonly string[];
  readonly visibility: { readonly header?: string | undefined; readonly default?: string | undefined };
  /** Those that the supergraph names. */
  readonly profiles: readonly string[];
}

const NO_HEADERS: Client["headers"] = Object.freeze({});

/** Lets everyone in, unauthenticated. Tokens and rate limits each wrap it in another gate. */
export function openGate({ headers: names, visibility, profiles }: OpenGateSettings): Gate {
  // To the graph, `*` is the whole of it, which no client may ask for.
  const byHeader = new Map(profiles.filter((name) => name !== "*").map((name) => [toBytes(name), name]));
  const anyone: Identity = {
    headers: NO_HEADERS,
    profile: ["*", ...profiles].find((name) => name === visibility.default),
  };
  if (names.length === 0 && visibility.header === undefined) return { admit: () => anyone };

  return {
    admit(credentials) {
      const headers: Record<string, string> = {};
      for (const name of names) {
        const value = credentials.header(name);
        if (value === undefined) continue;
        if (NOT_HEADER_TEXT.test(value)) return badRequest(`The header ${name} holds a control character.`);
        headers[name] = value;
      }
      const profile = visibility.header === undefined ? undefined : credentials.header(visibility.header);
      return { headers, profile: profile === undefined ? anyone.profile : byHeader.get(profile) };
    },
  };
}
