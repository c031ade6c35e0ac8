/** An operation as the library's users see it, in their locations' functions, `onError` and `planCache`. */

import { hash as digestOf } from "node:crypto";
import { stripIgnoredCharacters } from "graphql";
import { fromBytes } from "../base/bytes.ts";
import { toPlainValues } from "../base/plain-values.ts";
import { signalOf } from "../contracts/abort-signal.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import { StateKey } from "../contracts/state.ts";
import type { RouterOptions, RouterRequest } from "./api.ts";

export class RouterRequests<Context> {
  readonly #known = new StateKey<RouterRequest<Context>>();
  readonly #hash: (text: string) => string;
  readonly #onError: NonNullable<RouterOptions<Context>["onError"]>;

  constructor({ hash, onError }: RouterOptions<Context>) {
    this.#hash = hash ?? ((text) => digestOf("sha256", text));
    this.#onError = onError ?? ((error) => console.error(error));
  }

  of(context: OperationContext): RouterRequest<Context> {
    return this.#known.get(context) ?? this.#known.set(context, this.#make(context));
  }

  /** Tells `onError`, and gives its message for the client. Never throws. */
  readonly report = (error: unknown, context: OperationContext): string | undefined => {
    try {
      const message = this.#onError(error, this.of(context));
      return typeof message === "string" ? message : undefined;
    } catch (fault) {
      console.error(error, fault);
      return undefined;
    }
  };

  /** What only some functions read is worked out when they do. */
  #make(context: OperationContext): RouterRequest<Context> {
    const { query = "", operationName, variables, profile, request } = context;
    const hash = this.#hash;
    const document = once(() => fromBytes(query));
    const normalized = once(() => normalize(document()));
    const plainVariables = once(() => toPlainValues(variables));
    const signal = once(() => signalOf(context));
    return {
      operationName: operationName && fromBytes(operationName),
      profile,
      // A caller whose functions read a context gives one.
      context: request.options?.context as Context,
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
    };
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
