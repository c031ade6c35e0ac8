/** One step of one request: the distinct inputs of its objects, each with the link that its entity will go into. */
import { at } from "../base/at.ts";
import { ErrorValue, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import type { StepBatch } from "../contracts/source.ts";
import { InputWriter, type Loss } from "./inputs.ts";
import { read } from "./links.ts";
import type { PreparedEntitySource, PreparedStep } from "./prepare.ts";
import { Rows } from "./rows.ts";
import { attach, type Entity, isList, itemsOf, Link, listOf, override } from "./values.ts";

/** A relation's value before the entities are in. */
type Pending = Link | Loss | Pending[];

// A batch is written in one go, so all share these. `offsets` are those of the input that is being written.
const writer = new InputWriter();
const { out } = writer;
const offsets: number[] = [];

export class Batch implements StepBatch {
  readonly step: PreparedStep;
  readonly groups: Rows[] = [];
  readonly json: DataView;
  #whole: Rows | undefined;
  #relations: [Entity, string, Pending][] | undefined;

  /** `objects` has those of each of the plan's entity sources. */
  constructor(step: PreparedStep, objects: readonly (readonly Entity[] | undefined)[]) {
    this.step = step;
    out.length = 0;
    for (const source of step.entitySources) {
      const { relation } = source;
      for (const object of objects[source.index] ?? []) {
        if (!relation) this.#join(source, object);
        else {
          this.#relations ??= [];
          this.#relations.push([object, relation.wire, this.#relate(source, read(object, relation.foreignKey, true))]);
        }
      }
    }
    const { buffer, byteOffset, length } = out.take();
    this.json = new DataView(buffer, byteOffset, length);
  }

  /** Gives each relation its value, once the links have theirs. */
  finish(): void {
    if (this.#relations) for (const [object, wire, pending] of this.#relations) override(object, wire, settle(pending));
  }

  #join(source: PreparedEntitySource, object: Entity): void {
    const { step } = this;
    const lostKey = this.#writeKey(source, object);
    if (lostKey === null) return;
    if (lostKey) {
      for (const slot of source.slots) attach(object, slot, new Link(lostKey));
      return;
    }
    let missing: Map<number, Loss> | undefined;
    for (let index = step.keys; index < source.inputs.length; index++) {
      const loss = writeValue(source, index, object);
      if (loss || (loss === null && step.values[index]?.required)) missing = (missing ?? new Map()).set(index, loss);
    }
    if (missing) return void this.#joinPartly(source, object, missing);
    const link = this.#linkIn(this.#wholeGroup());
    for (const slot of source.slots) attach(object, slot, link);
  }

  /** A requirement that failed is not sent as null. It costs the parts that need it, and the rest is still asked for. */
  #joinPartly(source: PreparedEntitySource, object: Entity, missing: ReadonlyMap<number, Loss>): void {
    const all = this.step.parts;
    const parts = all.filter(({ needs }) => !needs.some((index) => missing.has(index)));
    let group = this.groups.find(
      (other) => other.parts.length === parts.length && other.parts.every((part) => parts.includes(part)),
    );
    if (!group && parts.length > 0) {
      group = new Rows(parts);
      this.groups.push(group);
    }
    const link = group && this.#linkIn(group);
    for (const [index, slot] of source.slots.entries()) {
      const part = all[index];
      const losses = part?.needs.flatMap((need) => missing.get(need) ?? []) ?? [];
      if (link && part && parts.includes(part)) attach(object, slot, link);
      else if (losses.length > 0)
        attach(
          object,
          slot,
          new Link(
            new ErrorValue(
              losses.flatMap(({ attached }) => attached),
              true,
            ),
          ),
        );
    }
  }

  #relate(source: PreparedEntitySource, given: ReplyValue): Pending {
    const foreignKey = unwrap(given);
    if (isList(foreignKey)) return itemsOf(foreignKey).map((item) => this.#relate(source, item));
    const lostKey = this.#writeKey(source, foreignKey);
    return lostKey === undefined ? this.#linkIn(this.#wholeGroup()) : lostKey;
  }

  /** Begins an input. A key is null if it is null where the resolver takes no null, or if all that it reads is. */
  #writeKey(source: PreparedEntitySource, subject: ReplyValue): Loss | undefined {
    const { keys, values } = this.step;
    offsets[0] = out.length;
    writer.leaves = 0;
    for (let index = 0; index < keys; index++) {
      const loss = writeValue(source, index, subject);
      if (loss || (loss === null && values[index]?.required)) return loss;
    }
    return source.fixed || writer.leaves > 0 ? undefined : null;
  }

  #linkIn(group: Rows): Link {
    return group.linkFor(out, offsets, this.step.values.length + 1);
  }

  #wholeGroup(): Rows {
    if (!this.#whole) {
      this.#whole = new Rows(this.step.parts);
      this.groups.unshift(this.#whole);
    }
    return this.#whole;
  }
}

function writeValue({ inputs }: PreparedEntitySource, index: number, subject: ReplyValue): Loss | undefined {
  const loss = writer.write(at(inputs, index), subject);
  out.byte(0x2c);
  offsets[index + 1] = out.length;
  return loss;
}

function settle(pending: Pending): ReplyValue {
  if (Array.isArray(pending)) return listOf(pending.map(settle));
  return pending instanceof Link ? pending.value : pending;
}
