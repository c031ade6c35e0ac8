/** One step of one request: the distinct inputs of its objects, each of which is linked to the row of its input. */
import { JsonValue } from "../base/json/json-value.ts";
import { type ViewedBytes, viewOf } from "../base/json/tape.ts";
import { ErrorValue, type ReplyValue, unwrap } from "../contracts/reply-value.ts";
import type { StepBatch } from "../contracts/source.ts";
import type { Part } from "../plan/plan.ts";
import type { LinkedValue } from "./entities.ts";
import { type Ancestor, InputWriter, type Loss, type WriteInput } from "./inputs.ts";
import { read } from "./links.ts";
import { Objects } from "./objects.ts";
import type { PreparedEntitySource, PreparedStep } from "./prepare.ts";
import { Rows } from "./rows.ts";
import { attach, attachValue, type Entity, isList, itemsOf, listOf, override } from "./values.ts";

/** A relation's value before the entities are in. A number is a row. */
type Pending = number | Loss | Pending[];

/** Gives an object that has this ancestor a copy of an entity for itself. */
export type Inherit = (entity: LinkedValue, ancestor: Ancestor | undefined) => LinkedValue;

/** An object that waits for its copy of a row's entity. */
interface Heir {
  readonly object: Entity;
  readonly ancestor: Ancestor | undefined;
  readonly slots: readonly string[];
  readonly group: Rows;
  readonly row: number;
}

// A batch is written in one go, so all share these. `offsets` are those of the input that is being written.
const writer = new InputWriter();
const { out } = writer;
const offsets: number[] = [];

const viewed = (bytes: Buffer): ViewedBytes => ({ bytes, view: viewOf(bytes) });
const NO_JSON = viewed(Buffer.alloc(0));

export class Batch implements StepBatch {
  readonly step: PreparedStep;
  readonly groups: Rows[] = [];
  readonly json: ViewedBytes;
  readonly #objects: (Objects | undefined)[];
  #whole: Rows | undefined;
  /** The other groups, by their parts and the values that their rows agree in. */
  #others: Map<string, Rows> | undefined;
  #relations: [Entity, string, Pending, Ancestor | undefined][] | undefined;
  #heirs: Heir[] | undefined;
  /** How many objects it has. */
  #expected = 0;

  /** `objects` has those of each of the plan's entity sources. An object whose key is null is added to its fallback's. */
  constructor(step: PreparedStep, objects: (Objects | undefined)[]) {
    this.step = step;
    this.#objects = objects;
    out.length = 0;
    for (const { index } of step.entitySources) this.#expected += objects[index]?.places.length ?? 0;
    for (const source of step.entitySources) {
      const own = objects[source.index];
      if (own) this.#addAll(source, own);
    }
    writer.ancestor = undefined;
    this.json = out.length === 0 ? NO_JSON : viewed(out.take());
  }

  /** Gives each relation and each heir its value, once the rows have their entities. `inherit` is for a step that inherits. */
  finish(inherit: Inherit | undefined): void {
    if (this.#relations) {
      for (const [object, wire, pending, ancestor] of this.#relations)
        override(object, wire, this.#settle(pending, inherit, ancestor));
    }
    if (this.#heirs && inherit) {
      for (const { object, ancestor, slots, group, row } of this.#heirs)
        attachValue(object, slots, inherit(group.entities.get(row), ancestor));
    }
  }

  #settle(pending: Pending, inherit: Inherit | undefined, ancestor: Ancestor | undefined): ReplyValue {
    if (Array.isArray(pending)) return listOf(pending.map((item) => this.#settle(item, inherit, ancestor)));
    if (typeof pending !== "number") return pending;
    const entity = this.#wholeGroup().entities.get(pending);
    return inherit ? inherit(entity, ancestor) : entity;
  }

  #addAll(source: PreparedEntitySource, { stretches, places, ancestors }: Objects): void {
    const { relation } = source;
    for (const { tape, start, end } of stretches) {
      for (let index = start; index < end; index++) {
        const object = new JsonValue(tape, places.at(index));
        if (ancestors) writer.ancestor = ancestors[index];
        if (!relation) this.#join(source, object);
        else {
          this.#relations ??= [];
          const pending = this.#relate(source, read(object, relation.foreignKey, true));
          this.#relations.push([object, relation.wire, pending, writer.ancestor]);
        }
      }
    }
  }

  #join(source: PreparedEntitySource, object: Entity): void {
    const { step } = this;
    const lostKey = this.#writeKey(source, object);
    if (lostKey === null) return void this.#passOn(source, object);
    if (lostKey) return void attachValue(object, source.slots, lostKey);
    let missing: Map<number, Loss> | undefined;
    for (let index = step.keys; index < source.inputs.length; index++) {
      const loss = writeValue(source, index, object);
      if (loss || (loss === null && step.values[index]?.required)) missing = (missing ?? new Map()).set(index, loss);
    }
    if (missing) this.#joinPartly(source, object, missing);
    else this.#link(object, source.slots, step.groupedBy.length > 0 ? this.#groupOf(step.parts) : this.#wholeGroup());
  }

  #link(object: Entity, slots: readonly string[], group: Rows): void {
    const row = group.rowFor(out, offsets);
    if (!this.step.inherits) return void attach(object.tape, object.at, slots, group.entities, row);
    this.#heirs ??= [];
    this.#heirs.push({ object, ancestor: writer.ancestor, slots, group, row });
  }

  #passOn({ otherwise }: PreparedEntitySource, { tape, at }: Entity): void {
    if (otherwise === undefined) return;
    this.#objects[otherwise] ??= new Objects();
    this.#objects[otherwise].add(tape, at, writer.ancestor);
  }

  /** A requirement that failed is not sent as null. It costs the parts that need it, and the rest is still asked for. */
  #joinPartly(source: PreparedEntitySource, object: Entity, missing: ReadonlyMap<number, Loss>): void {
    const all = this.step.parts;
    const parts = all.filter(({ needs }) => !needs.some((index) => missing.has(index)));
    const asked: string[] = [];
    for (const [index, slot] of source.slots.entries()) {
      const part = all[index];
      const attached = part?.needs.flatMap((need) => missing.get(need)?.attached ?? []) ?? [];
      if (part && parts.includes(part)) asked.push(slot);
      else if (part?.needs.some((need) => missing.get(need)))
        attachValue(object, [slot], new ErrorValue(attached, true));
    }
    if (parts.length > 0) this.#link(object, asked, this.#groupOf(parts));
  }

  #relate(source: PreparedEntitySource, given: ReplyValue): Pending {
    const foreignKey = unwrap(given);
    if (isList(foreignKey) && !source.relation?.whole)
      return itemsOf(foreignKey).map((item) => this.#relate(source, item));
    const lostKey = this.#writeKey(source, foreignKey);
    return lostKey === undefined ? this.#wholeGroup().rowFor(out, offsets) : lostKey;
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

  /** The group of the input that was written last, if it is asked for these parts. */
  #groupOf(parts: readonly Part[]): Rows {
    const { parts: all, groupedBy, values } = this.step;
    let key = `${parts.map((part) => all.indexOf(part))} `;
    for (const index of groupedBy) key += out.bytes.toString("latin1", offsets[index], offsets[index + 1]);
    this.#others ??= new Map();
    let group = this.#others.get(key);
    if (!group) {
      group = new Rows(parts, values.length, 1);
      this.#others.set(key, group);
      this.groups.push(group);
    }
    return group;
  }

  #wholeGroup(): Rows {
    if (!this.#whole) {
      this.#whole = new Rows(this.step.parts, this.step.values.length, this.#expected);
      this.groups.unshift(this.#whole);
    }
    return this.#whole;
  }
}

function writeValue({ inputs }: PreparedEntitySource, index: number, subject: ReplyValue): Loss | undefined {
  // Each of the step's values has an input.
  const loss = writer.write(inputs[index] as WriteInput, subject);
  out.byte(0x2c);
  offsets[index + 1] = out.length;
  return loss;
}
