/**
 * A reply in parts, in the format of incremental delivery of 2022-08-24. Each part is written once the fetches that it
 * reads are done. A deferred fragment is sent for each object that an earlier part really holds.
 */

import { amended } from "../base/amended.ts";
import { type Bytes, isRecord, toBytes } from "../base/bytes.ts";
import type { FieldError } from "../base/errors.ts";
import { type ErrorPath, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import { type Result, resultOf } from "../contracts/result.ts";
import { Errors, printError } from "./errors.ts";
import { byTypename, readAll, typenameOf } from "./links.ts";
import type { DeferredNode, ObjectNode, ValueNode } from "./nodes.ts";
import { type Execution, Run } from "./run.ts";
import { shapeData } from "./shape.ts";
import { type Entity, isEntity, isList, itemsOf } from "./values.ts";

interface Pending {
  readonly fragment: DeferredNode;
  readonly object: Entity;
  readonly path: ErrorPath;
}

/** About what a deferred fragment takes beside its data. */
const PART_BYTES = 256;

/** The result has no `rest` where the first part is the whole reply. */
export async function executeInParts(execution: Execution, first: readonly number[]): Promise<Result> {
  const parts = new Parts(execution);
  await parts.until(() => parts.has(first));
  const { members, errors } = parts.write(execution.plan.shape, parts.run.root, []);
  if (parts.pending.length > 0) {
    const result = resultOf(bytes(`{${members}${errorsOf(errors)},"hasNext":true}`), errors.length, true);
    return amended(result, { rest: parts.rest() });
  }
  const all = [...errors, ...parts.strays()];
  return resultOf(bytes(`{${members}${errorsOf(all)}}`), all.length);
}

class Parts {
  readonly run: Run;
  pending: Pending[] = [];
  readonly #done = new Set<number>();
  readonly #reported = new Set<FieldError>();
  readonly #seen = new Map<DeferredNode["object"], Set<string>>();
  #failure: { readonly error: unknown } | undefined;
  #room: number;
  #wake = (): void => {};

  constructor(execution: Execution) {
    this.#room = execution.plan.replySize;
    this.run = new Run(execution, {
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
    this.run.start();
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

  async *rest(): AsyncIterable<Result> {
    const isReady = ({ fragment }: Pending): boolean => this.has(fragment.after);
    while (this.pending.length > 0) {
      await this.until(() => this.pending.some(isReady));
      const ready = this.pending.filter(isReady);
      this.pending = this.pending.filter((one) => !isReady(one));
      let errorCount = 0;
      const items = ready.map(({ fragment: { object: node, label }, object, path }) => {
        const { members, errors } = this.write(node, object, path);
        errorCount += errors.length;
        return `{${members},"path":${JSON.stringify(path)}${label === undefined ? "" : `,"label":${JSON.stringify(toBytes(label))}`}${errorsOf(errors)}}`;
      });
      const hasNext = this.pending.length > 0;
      const strays = hasNext ? [] : this.strays();
      const body = bytes(`{"incremental":[${items.join()}]${errorsOf(strays)},"hasNext":${hasNext}}`);
      yield resultOf(body, errorCount + strays.length, hasNext);
    }
  }

  write(node: ObjectNode, object: Entity, path: ErrorPath): { members: Bytes; errors: Bytes[] } {
    const errors = new Errors(this.run.locationErrors.filter((error) => !this.#reported.has(error)));
    const data = shapeData(node, object, errors, this.#room).toString("latin1");
    this.#room -= data.length + PART_BYTES;
    const printed = errors.placed.map(({ error, reversed }) => {
      this.#reported.add(error);
      return printError(error, [...path, ...reversed.toReversed()]);
    });
    this.#findInObject(node, object, JSON.parse(data), path);
    return { members: `"data":${data}`, errors: [...new Set(printed)] };
  }

  /** The errors of locations that no part has met. */
  strays(): Bytes[] {
    return this.run.locationErrors.filter((error) => !this.#reported.has(error)).map((error) => printError(error, []));
  }

  /** `written` is what the part holds for this object, which tells where a null has bubbled. */
  #findInObject(node: ObjectNode, object: Entity, written: unknown, path: ErrorPath): void {
    if (!isRecord(written)) return;
    for (const fragment of node.deferred) {
      const seen = this.#seen.get(fragment.object) ?? new Set<string>();
      const place = JSON.stringify([fragment.label, path]);
      if (!seen.has(place)) this.pending.push({ fragment, object, path });
      this.#seen.set(fragment.object, seen.add(place));
    }
    for (const { slots, fields } of node.groups) {
      for (const { key, wire, reads, value } of fields) {
        if (typeof written[key] !== "object") continue;
        const found = readAll(object, reads ?? [{ slots, wire, location: value.location }], false);
        this.#findInValue(value, found, written[key], [...path, key]);
      }
    }
  }

  #findInValue(node: ValueNode, given: ReplyValue, written: unknown, path: ErrorPath): void {
    const value = unwrap(given);
    if (node.item && isList(value) && Array.isArray(written)) {
      for (const [index, item] of itemsOf(value).entries())
        this.#findInValue(node.item, item, written[index], [...path, index]);
    } else if (isEntity(value)) {
      const object = node.object ?? byTypename(node.types, typenameOf(value, node.typename));
      if (object) this.#findInObject(object, value, written, path);
    }
  }
}

const bytes = (json: Bytes): Buffer => Buffer.from(json, "latin1");

const errorsOf = (errors: readonly Bytes[]): Bytes => (errors.length > 0 ? `,"errors":[${errors.join()}]` : "");
