/** Finds a request's document: in its text, in a manifest, or among those that clients have persisted. */
import { hash } from "node:crypto";
import { type Bytes, toBytes } from "../../base/bytes.ts";
import { invalidOperation, RequestError } from "../../base/errors.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import type { RunOperation, Stage } from "../../pipeline/stage.ts";
import type { AutomaticDocuments } from "./automatic-documents.ts";

export interface TrustedDocument {
  readonly id: string;
  readonly text: string;
  /** Those of its operations, where one with no name is undefined. */
  readonly operations: readonly (string | undefined)[];
  /** Set where it has just one. */
  readonly operationName: string | undefined;
  /** Its manifest, as messages name it. */
  readonly file: string;
}

interface Document {
  readonly query: Bytes;
  /** The name of its only operation, for a client that gives none. So both kinds of client share a plan. */
  readonly operationName?: Bytes | undefined;
}

export interface DocumentSettings {
  readonly trusted?: readonly TrustedDocument[] | undefined;
  /** Refuses all others. */
  readonly only?: boolean | undefined;
  readonly automatic?: AutomaticDocuments | undefined;
}

// Clients know these two by their messages.
const NOT_FOUND = invalidOperation("PERSISTED_QUERY_NOT_FOUND", "PersistedQueryNotFound");
const NOT_SUPPORTED = invalidOperation("PERSISTED_QUERY_NOT_SUPPORTED", "PersistedQueryNotSupported");
const NOT_TRUSTED = invalidOperation("DOCUMENT_NOT_TRUSTED", "Only the documents of the router's manifests may run.");
const WRONG_HASH = invalidOperation("PERSISTED_QUERY_HASH_MISMATCH", "sha256Hash is not the SHA-256 of the query.");

/** Some tools write the algorithm before a hash, and some do not. */
const bare = (id: Bytes): Bytes => id.replace(/^sha256:/, "");

export function findDocument(settings: DocumentSettings): Stage {
  const documents = new Documents(settings);
  return {
    operation: (next) => (context) => {
      const found = documents.find(context);
      return found instanceof Promise
        ? found.then((document) => proceed(context, document, next))
        : proceed(context, found, next);
    },
  };
}

function proceed(context: OperationContext, document: Document | RequestError, next: RunOperation): Promise<Result> {
  if (document instanceof RequestError) return Promise.resolve(document);
  context.query = document.query;
  context.operationName ??= document.operationName;
  return next(context);
}

class Documents {
  readonly #byId = new Map<Bytes, Document>();
  /** Set where only these may run. */
  readonly #byText: Map<Bytes, Document> | undefined;
  readonly #automatic: AutomaticDocuments | undefined;

  constructor({ trusted = [], only, automatic }: DocumentSettings) {
    this.#byText = only ? new Map() : undefined;
    this.#automatic = automatic;
    for (const { id, text, operationName } of trusted) {
      const document = { query: toBytes(text), operationName };
      this.#byId.set(bare(toBytes(id)), document);
      this.#byText?.set(document.query, document);
    }
  }

  find({
    query,
    documentId: id = "",
    isHash,
  }: OperationContext): Document | RequestError | Promise<Document | RequestError> {
    if (query === undefined) return this.#byId.get(bare(id)) ?? this.#persisted(bare(id).toLowerCase());
    if (this.#byText) return this.#byText.get(query) ?? NOT_TRUSTED;
    if (isHash && this.#automatic && !this.#byId.has(bare(id))) {
      const digest = hash("sha256", Buffer.from(query, "latin1"));
      if (digest !== bare(id).toLowerCase()) return WRONG_HASH;
      this.#automatic.keep(digest, query);
    }
    return { query };
  }

  #persisted(digest: Bytes): RequestError | Promise<Document | RequestError> {
    if (this.#byText) return NOT_TRUSTED;
    // A client that hears "not supported" stops sending ids, those of a manifest too.
    if (!this.#automatic) return this.#byId.size > 0 ? NOT_FOUND : NOT_SUPPORTED;
    return this.#automatic.get(digest).then((query) => (query === undefined ? NOT_FOUND : { query }));
  }
}
