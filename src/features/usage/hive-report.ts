import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import type { HiveOperation } from "../../operation/hive-operation.ts";

const MOST_OPERATIONS = 1000;
/** Of the operations' texts and fields. Hive takes a report of up to 15 MB. */
const MOST_CHARACTERS = 2 << 20;
/** `APP~VERSION~HASH`. Hive refuses an operation that has another kind of id. */
const DOCUMENT_ID = /^[\w-]{1,64}~[\w.-]{1,64}~\w{1,128}$/;

/** One usage report for Hive Console, in version 2 of its format, as it fills. */
export class HiveReport {
  size = 0;
  readonly #keys = new Map<HiveOperation, string>();
  readonly #operations: object[] = [];
  readonly #subscriptionOperations: object[] = [];
  #characters = 0;

  get isFull(): boolean {
    return this.size >= MOST_OPERATIONS || this.#characters >= MOST_CHARACTERS;
  }

  add(operation: HiveOperation, { client, documentId }: OperationContext, result: Result, milliseconds: number): void {
    const { errorCount, events } = result;
    const execution = { ok: errorCount === 0, duration: Math.round(milliseconds * 1e6), errorsTotal: errorCount };
    (events ? this.#subscriptionOperations : this.#operations).push({
      operationMapKey: this.#keyOf(operation),
      timestamp: Date.now(),
      execution: events ? undefined : execution,
      // Hive needs a version with each name.
      metadata: client.name && { client: { name: client.name, version: client.version ?? "missing" } },
      persistedDocumentHash: documentId !== undefined && DOCUMENT_ID.test(documentId) ? documentId : undefined,
    });
    this.size++;
  }

  toJson(): string {
    return JSON.stringify({
      size: this.size,
      map: Object.fromEntries(Array.from(this.#keys, ([operation, key]) => [key, operation])),
      operations: this.#operations,
      subscriptionOperations: this.#subscriptionOperations,
    });
  }

  #keyOf(operation: HiveOperation): string {
    const known = this.#keys.get(operation);
    if (known) return known;
    const key = `k${this.#keys.size}`;
    this.#keys.set(operation, key);
    this.#characters += operation.fields.reduce((sum, { length }) => sum + length, operation.operation.length);
    return key;
  }
}
