/** Who asks, as far as a location can tell: the part of a key that comes from a fetch's URL and headers. */

import { recordOf } from "../../base/header-lists.ts";
import { OperationContext } from "../../contracts/operation-context.ts";
import type { SourceRequest } from "../../contracts/source.ts";
import { StateKey } from "../../contracts/state.ts";
import { TRACING_HEADERS } from "../../location/headers.ts";
import { digestOf } from "./cache-schema.ts";
import type { CachedLocation } from "./cached-location.ts";
import { type KeyPrefix, keyPartOf } from "./key-prefix.ts";
import { directivesOf } from "./lifetime.ts";

export interface Asker {
  /** The key of what others may share. */
  readonly shared: KeyPrefix;
  /** That with the ignored headers too. It is the same where the location ignores none. */
  readonly own: KeyPrefix;
  /** Whether the location can tell it from a client that sends nothing, ignored headers aside. */
  readonly isPersonal: boolean;
  /** Whether its fetch carries a client's credentials, so that a private reply may be kept for it. */
  readonly isIdentified: boolean;
  /** By the fetch's own `Cache-Control`. */
  readonly mayRead: boolean;
  readonly mayWrite: boolean;
}

const NEVER_IN_KEY = new Set([...TRACING_HEADERS, "cache-control"]);

export class Askers {
  readonly #location: CachedLocation;
  readonly #digest: string;
  readonly #credentials: readonly string[];
  /** What the location gets for a client that sends nothing. */
  readonly #usual: readonly string[];
  readonly #usualByName: ReadonlyMap<string, string>;
  readonly #anonymous: Asker;
  /** That of an operation's fetches which no hook has changed. It spares all but the first a digest. */
  readonly #ofOperation = new StateKey<Asker>();

  constructor(location: CachedLocation) {
    const { name, schema, address, ttl, staleIfError, ignoreHeaders, claimHeaders } = location;
    this.#location = location;
    this.#digest = digestOf([name, schema.digest, address, ttl, staleIfError, ignoreHeaders]);
    this.#credentials = ["authorization", "cookie", ...claimHeaders];
    this.#usual = location.headersFor(new OperationContext());
    this.#usualByName = new Map(Object.entries(recordOf(this.#usual)));
    this.#anonymous = this.#askerOf(this.#usual, undefined);
  }

  of(request: SourceRequest): Asker {
    const { context, url, headers } = request;
    if (url !== undefined || headers !== undefined) return this.#ofFetch(request);
    return this.#ofOperation.get(context) ?? this.#ofOperation.set(context, this.#ofFetch(request));
  }

  #ofFetch({ context, url, headers }: SourceRequest): Asker {
    const given = this.#location.headersFor(context, headers);
    const baggage = context.trace && recordOf(context.trace.headers).baggage;
    if (given === this.#usual && url === undefined && baggage === undefined) return this.#anonymous;
    return this.#askerOf(baggage === undefined ? given : [...given, "baggage", baggage], url);
  }

  /** The headers come in the order of the configuration, and never in a client's. */
  #askerOf(headers: readonly string[], url: string | undefined): Asker {
    const { ignoreHeaders } = this.#location;
    let counted = url === undefined ? "" : JSON.stringify(url);
    let ignored = "";
    let control = "";
    let isPersonal = url !== undefined;
    let isIdentified = false;
    for (let index = 0; index < headers.length; index += 2) {
      const name = headers[index] ?? "";
      const value = headers[index + 1] ?? "";
      if (name === "cache-control") control = value;
      if (NEVER_IN_KEY.has(name)) continue;
      const isUnusual = this.#usualByName.get(name) !== value;
      const line = `\n${name} ${value.length} ${value}`;
      isIdentified ||= isUnusual && this.#credentials.includes(name);
      if (ignoreHeaders.includes(name)) ignored += line;
      else {
        counted += line;
        isPersonal ||= isUnusual;
      }
    }
    const shared = keyPartOf(this.#digest + counted);
    const directives = control === "" ? undefined : directivesOf(control);
    return {
      shared,
      own: ignoreHeaders.length === 0 ? shared : keyPartOf(shared.digest + ignored),
      isPersonal,
      isIdentified,
      mayRead: !directives?.has("no-cache"),
      mayWrite: !directives?.has("no-store"),
    };
  }
}
