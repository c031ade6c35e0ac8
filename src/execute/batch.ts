/** One step of one request: the distinct inputs of its objects, each with the link that its result will go into. */

import { at } from "../base/at.ts";
import type { Bytes } from "../base/bytes.ts";
import type { RowGroup, StepBatch } from "../contracts/source.ts";
import type { Read } from "../plan/plan.ts";
import { ErrorValue, unwrap } from "./error-values.ts";
import type { LeafCount } from "./inputs.ts";
import { type Entity, Link, read } from "./links.ts";
import type { PreparedEntitySource, PreparedStep } from "./prepare.ts";

interface Row {
  /** The JSON of each of the step's values. */
  readonly values: readonly Bytes[];
  readonly link: Link;
}

interface Group extends RowGroup {
  readonly rows: Row[];
  /** The rows by their input. It stays empty for as long as each row's key alone showed that it was new. */
  readonly byInput: Map<Bytes, Row>;
}

/** A relation's value before the results are in: a link, an error value, null, or a list of these. */
type Pending = Link | ErrorValue | null | Pending[];

type Missing = Map<number, ErrorValue | null>;

/** Up to so many objects, a second map costs more than it saves. */
const FEW = 2;

// Inputs are read in one go, so one count serves all.
const count: LeafCount = { leaves: 0 };

export class Batch implements StepBatch {
  readonly step: PreparedStep;
  readonly groups: Group[] = [];
  #whole: Group | undefined;
  #relations: [Entity, string, Pending][] | undefined;

  constructor(step: PreparedStep) {
    this.step = step;
  }

  add(entitySource: PreparedEntitySource, objects: readonly Entity[]): void {
    const { relation } = entitySource;
    if (!relation) {
      if (entitySource.leaves && objects.length > FEW) this.#joinByLeaves(entitySource, entitySource.leaves, objects);
      else for (const object of objects) this.#join(entitySource, object);
      return;
    }
    this.#relations ??= [];
    for (const object of objects)
      this.#relations.push([
        object,
        relation.wire,
        this.#relate(entitySource, read(object, relation.foreignKey, true)),
      ]);
  }

  /** Gives each relation its value, once the links have theirs. */
  finish(): void {
    if (this.#relations) for (const [object, wire, pending] of this.#relations) object[wire] = settle(pending);
  }

  /** Knows an entity again by its leaves as they lie, which saves printing and hashing its input each time. */
  #joinByLeaves(entitySource: PreparedEntitySource, leaves: readonly Read[], objects: readonly Entity[]): void {
    const first = at(leaves, 0);
    const firstSlot = at(entitySource.slots, 0);
    const isOnlySource = this.step.entitySources.length === 1;
    const seen = new Map<unknown, Entity>();
    for (const object of objects) {
      const key = read(object, first, true);
      const known = seen.get(key);
      const link = known?.[firstSlot];
      if (known && link instanceof Link && haveSame(leaves, known, object)) {
        link.shared = true;
        for (const slot of entitySource.slots) object[slot] = link;
      } else if (this.#join(entitySource, object, isOnlySource && !known && typeof key === "string") && !known)
        seen.set(key, object);
    }
  }

  /** Tells whether all parts are asked for. `isNew` says that no object before it had its key. */
  #join(entitySource: PreparedEntitySource, object: Entity, isNew = false): boolean {
    const { step } = this;
    const values = this.#keyOf(entitySource, object);
    if (values === null) return false;
    if (values instanceof ErrorValue) {
      for (const slot of entitySource.slots) object[slot] = new Link(values);
      return false;
    }
    let missing: Missing | undefined;
    for (let index = step.keys; index < entitySource.inputs.length; index++) {
      const json = entitySource.inputs[index]?.(object, count) ?? null;
      values[index] = typeof json === "string" ? json : "null";
      if (json instanceof ErrorValue || (json === null && step.values[index]?.required)) {
        missing ??= new Map();
        missing.set(index, json);
      }
    }
    if (missing) {
      this.#joinPartly(entitySource, object, values, missing);
      return false;
    }
    const group = this.#wholeGroup();
    const link = isNew && group.byInput.size === 0 ? addRow(group, values).link : this.#linkFor(group, values);
    for (const slot of entitySource.slots) object[slot] = link;
    return true;
  }

  /** A requirement that failed is not sent as null. It costs the parts that need it, and the rest is still asked for. */
  #joinPartly(entitySource: PreparedEntitySource, object: Entity, values: readonly Bytes[], missing: Missing): void {
    const all = this.step.parts;
    const parts = all.filter(({ needs }) => !needs.some((index) => missing.has(index)));
    let group = this.groups.find(
      (other) => other.parts.length === parts.length && other.parts.every((part) => parts.includes(part)),
    );
    if (!group && parts.length > 0) {
      group = { parts, rows: [], byInput: new Map() };
      this.groups.push(group);
    }
    const link = group && this.#linkFor(group, values);
    for (const [index, slot] of entitySource.slots.entries()) {
      const part = all[index];
      const errorValues = part?.needs.flatMap((need) => missing.get(need) ?? []) ?? [];
      const attached = errorValues.flatMap((errorValue) => errorValue.attached);
      if (part && parts.includes(part)) object[slot] = link;
      else if (errorValues.length > 0) object[slot] = new Link(new ErrorValue(attached, true));
    }
  }

  #relate(entitySource: PreparedEntitySource, given: unknown): Pending {
    const foreignKey = unwrap(given);
    if (Array.isArray(foreignKey)) return foreignKey.map((item) => this.#relate(entitySource, item));
    const values = this.#keyOf(entitySource, foreignKey);
    return Array.isArray(values) ? this.#linkFor(this.#wholeGroup(), values) : values;
  }

  /** A key is null if it is null where the resolver takes no null, or if all that it reads is. */
  #keyOf({ inputs, fixed }: PreparedEntitySource, subject: unknown): Bytes[] | ErrorValue | null {
    const { step } = this;
    // An array that grows by `push` takes room for seventeen.
    const values = new Array<Bytes>(inputs.length);
    count.leaves = 0;
    for (let index = 0; index < step.keys; index++) {
      const json = inputs[index]?.(subject, count) ?? null;
      if (typeof json !== "string" && (json !== null || step.values[index]?.required)) return json;
      values[index] = json ?? "null";
    }
    return fixed || count.leaves > 0 ? values : null;
  }

  #wholeGroup(): Group {
    if (!this.#whole) {
      this.#whole = { parts: this.step.parts, rows: [], byInput: new Map() };
      this.groups.unshift(this.#whole);
    }
    return this.#whole;
  }

  #linkFor(group: Group, values: readonly Bytes[]): Link {
    if (group.byInput.size === 0) for (const row of group.rows) group.byInput.set(inputOf(row.values), row);
    const input = inputOf(values);
    const known = group.byInput.get(input);
    if (known) {
      known.link.shared = true;
      return known.link;
    }
    const row = addRow(group, values);
    group.byInput.set(input, row);
    return row.link;
  }
}

const inputOf = (values: readonly Bytes[]): Bytes => (values.length === 1 ? (values[0] ?? "") : values.join());

function addRow({ rows }: Group, values: readonly Bytes[]): Row {
  const row = { values, link: new Link(null) };
  rows.push(row);
  return row;
}

/** The first leaf is known to be the same. */
function haveSame(leaves: readonly Read[], one: Entity, other: Entity): boolean {
  for (let index = 1; index < leaves.length; index++) {
    const leaf = at(leaves, index);
    if (read(one, leaf, true) !== read(other, leaf, true)) return false;
  }
  return true;
}

function settle(pending: Pending): unknown {
  if (Array.isArray(pending)) return pending.map(settle);
  return pending instanceof Link ? pending.value : pending;
}
