/**
 * A reply in parts, in the format of incremental delivery of 2022-08-24. Each part is written once the fetches that it
 * reads are done. A deferred fragment is sent for each object that an earlier part really holds. All parts together
 * have the room of one reply.
 */

import { amended } from "../base/amended.ts";
import { toBytes } from "../base/bytes.ts";
import type { Output } from "../base/json/output.ts";
import { shortKey } from "../base/short-key.ts";
import type { ErrorPath } from "../contracts/reply-value.ts";
import { type Result, resultOf } from "../contracts/result.ts";
import { Errors } from "./errors.ts";
import { noRoomForPart, noRoomForReply } from "./no-room.ts";
import type { DeferredNode, ObjectNode } from "./nodes.ts";
import { type Execution, Run } from "./run.ts";
import { writeOrNull, writeWithin } from "./shape.ts";
import type { Entity } from "./values.ts";

interface Pending {
  readonly fragment: DeferredNode;
  readonly object: Entity;
  readonly path: ErrorPath;
}

/** The result has no `rest` where the first part is the whole reply. */
export async function executeInParts(execution: Execution, first: readonly number[]): Promise<Result> {
  const parts = new Parts(execution);
  await parts.until(() => parts.has(first));
  const result = parts.first();
  return result.hasNext ? amended(result, { rest: parts.rest() }) : result;
}

class Parts {
  readonly #execution: Execution;
  readonly #run: Run;
  readonly #errors: Errors;
  readonly #done = new Set<number>();
  /** Two parts may hold the same object, and its fragment is sent once. */
  readonly #seen = new Map<ObjectNode, Set<string>>();
  #pending: Pending[] = [];
  #failure: { readonly error: unknown } | undefined;
  /** What is left of `limits.replySize`. */
  #left: number;
  #wake = (): void => {};

  constructor(execution: Execution) {
    this.#execution = execution;
    this.#left = execution.plan.replySize;
    this.#run = new Run(execution, {
      fetched: (index) => {
        this.#done.add(index);
        this.#wake();
      },
      finished() {},
      failed: (error) => {
        this.#failure = { error };
        this.#wake();
      },
    });
    this.#errors = new Errors(this.#run);
    this.#run.start();
  }

  has(fetches: readonly number[]): boolean {
    return fetches.every((index) => this.#done.has(index));
  }

  async until(holds: () => boolean): Promise<void> {
    while (!this.#failure && !holds()) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (this.#failure) throw this.#failure.error;
  }

  first(): Result {
    const { plan } = this.#execution;
    const write = (out: Output): number => {
      this.#writeData(out, plan.shape, this.#run.root, []);
      const hasNext = this.#pending.length > 0;
      const errorCount = this.#errors.write(out, [], !hasNext);
      out.raw(hasNext ? ',"hasNext":true}' : "}");
      return errorCount;
    };
    return this.#part(write, (isMemoryFull) => noRoomForReply(plan, isMemoryFull));
  }

  async *rest(): AsyncIterable<Result> {
    while (this.#pending.length > 0) {
      const fragments = [...new Set(this.#pending.map(({ fragment }) => fragment))];
      await this.until(() => fragments.some(({ after }) => this.has(after)));
      const isReady = new Set(fragments.filter(({ after }) => this.has(after)));
      const ready = this.#pending.filter(({ fragment }) => isReady.has(fragment));
      this.#pending = this.#pending.filter(({ fragment }) => !isReady.has(fragment));
      yield this.#part((out) => this.#writeLater(out, ready), noRoomForPart);
    }
  }

  /** `write` gives the number of errors. A part that has no room is the last. */
  #part(write: (out: Output) => number, noRoom: (isMemoryFull: boolean) => Result): Result {
    const { memory } = this.#execution.context;
    const errors = this.#errors;
    const room = Math.min(this.#left, memory.room);
    errors.fragmentRoom = room;
    const known = this.#pending.length;
    const written = writeWithin(room, write);
    const size = (written?.body.length ?? 0) + room - errors.fragmentRoom;
    if (!written || size > room) {
      this.#pending = [];
      return noRoom(room < this.#left);
    }
    this.#left -= size;
    memory.add(size);
    const added = this.#pending.slice(known).map(({ path, fragment }) => ({ path, label: fragment.label }));
    return resultOf(written.body, written.errorCount, this.#pending.length > 0, added);
  }

  #writeLater(out: Output, ready: readonly Pending[]): number {
    let errorCount = 0;
    out.raw('{"incremental":[');
    for (const [index, { fragment, object, path }] of ready.entries()) {
      if (index > 0) out.byte(0x2c);
      this.#writeData(out, fragment.object, object, path);
      out.raw(`,"path":${JSON.stringify(path)}`);
      if (fragment.label !== undefined) out.raw(`,"label":${JSON.stringify(toBytes(fragment.label))}`);
      errorCount += this.#errors.write(out, path, false);
      out.byte(0x7d);
    }
    out.byte(0x5d);
    const hasNext = this.#pending.length > 0;
    if (!hasNext) errorCount += this.#errors.write(out, [], true);
    out.raw(`,"hasNext":${hasNext}}`);
    return errorCount;
  }

  /** Also adds the fragments of the objects that it wrote to those that are pending. */
  #writeData(out: Output, node: ObjectNode, root: Entity, above: ErrorPath): void {
    out.raw('{"data":');
    writeOrNull(node, root, this.#errors);
    for (const { fragment, object, path } of this.#errors.takeFragments(above)) {
      const seen = this.#seen.get(fragment.object) ?? new Set<string>();
      const place = shortKey(JSON.stringify([fragment.label, path]));
      if (!seen.has(place)) this.#pending.push({ fragment, object, path });
      this.#seen.set(fragment.object, seen.add(place));
    }
  }
}
