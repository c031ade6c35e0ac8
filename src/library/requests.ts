/** The requests that a router has under way, as users' functions see them. The graph knows each by its client. */
import { hash as digestOf } from "node:crypto";
import { stripIgnoredCharacters } from "graphql";
import { fromBytes } from "../base/bytes.ts";
import { toPlainValues } from "../base/plain-values.ts";
import type { Client } from "../contracts/operation-context.ts";
import type { GraphRequest } from "../pipeline/request.ts";
import type { RouterOptions, RouterRequest } from "./api.ts";

export class Requests<Context> {
  readonly #byClient = new WeakMap<Client, RouterRequest<Context>>();
  readonly #hash: (text: string) => string;
  readonly #onError: NonNullable<RouterOptions<Context>["onError"]>;

  constructor({ hash, onError }: RouterOptions<Context>) {
    this.#hash = hash ?? ((text) => digestOf("sha256", text));
    this.#onError = onError ?? ((error) => console.error(error));
  }

  /** What only some functions read is worked out when they do. */
  add({ query, operationName, variables, profile, client }: GraphRequest, context: Context): void {
    const hash = this.#hash;
    const document = once(() => fromBytes(query));
    const normalized = once(() => normalize(document()));
    const plainVariables = once(() => toPlainValues(variables));
    const signal = once(() => signalOf(client));
    this.#byClient.set(client, {
      operationName: operationName && fromBytes(operationName),
      profile,
      context,
      get document() {
        return document();
      },
      get normalizedDocument() {
        return normalized();
      },
      get digest() {
        return hash(document());
      },
      get normalizedDigest() {
        return hash(normalized());
      },
      get variables() {
        return plainVariables();
      },
      get signal() {
        return signal();
      },
    });
  }

  of(client: Client | undefined): RouterRequest<Context> {
    const request = client && this.#byClient.get(client);
    if (!request) throw new Error("The graph ran a request that the router does not know.");
    return request;
  }

  /** Tells the error hook, and gives its message for the client. Never throws. */
  report(error: unknown, client: Client | undefined): string | undefined {
    try {
      const message = this.#onError(error, this.of(client));
      return typeof message === "string" ? message : undefined;
    } catch (fault) {
      console.error(error, fault);
      return undefined;
    }
  }
}

function once<Value>(make: () => Value): () => Value {
  let made: Value | undefined;
  return () => (made ??= make());
}

function normalize(document: string): string {
  try {
    return stripIgnoredCharacters(document);
  } catch {
    // Text that is not made of tokens has no other spelling.
    return document;
  }
}

function signalOf(client: Client): AbortSignal {
  if (client.gone) return AbortSignal.abort();
  const controller = new AbortController();
  client.onLeave(() => controller.abort());
  return controller.signal;
}
