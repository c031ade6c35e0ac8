/**
 * A **context** is a value that a field takes from its nearest ancestor of some types. Whether it can be had depends on
 * the path to the field, which the table of reach knows nothing of. So the planner and satisfiability each carry the
 * contexts that are set along, and ask here.
 */
import { isAbstractType } from "graphql";
import { printFieldSet } from "./field-set.ts";
import { isOpaque } from "./graph-nodes.ts";
import type { ContextArgument, FieldAt } from "./model.ts";
import type { Reach, Table } from "./reach.ts";
import { isOfType, type Selection } from "./selection.ts";

/** Arguments that select the same from the same types have one context, whose id is such as `Guest{currency}`. */
export const contextIdOf = ({ on, fields }: ContextArgument): string => `${on.join("|")}{${printFieldSet(fields)}}`;

/** A context that an object sets for all below it, in place of any farther ancestor. */
export interface SetContext {
  readonly id: string;
  readonly argument: ContextArgument;
  /** What to fetch of the object, and the rank at which that is reached. Undefined where it cannot be. */
  readonly value: { readonly selection: Selection; readonly rank: number } | undefined;
}

export class Contexts {
  readonly #reach: Reach;
  readonly #all: ReadonlyMap<string, ContextArgument>;
  readonly #byTable = new Map<Table, readonly SetContext[]>();

  constructor(reach: Reach, all: ReadonlyMap<string, ContextArgument>) {
    this.#reach = reach;
    this.#all = all;
  }

  setBy(table: Table): readonly SetContext[] {
    const known = this.#byTable.get(table) ?? this.#findSetBy(table);
    this.#byTable.set(table, known);
    return known;
  }

  /** Whether an object of this type sets the context. An interface object may turn out to be of any of its types. */
  isSetBy(type: string, id: string): boolean {
    const { schema } = this.#reach.nodes.supergraph;
    const named = schema.getType(type);
    const types = isAbstractType(named) ? schema.getPossibleTypes(named).map(String) : [type];
    return this.#all.get(id)?.on.some((condition) => types.some((one) => isOfType(schema, one, condition))) ?? false;
  }

  #findSetBy(table: Table): SetContext[] {
    const { nodes } = this.#reach;
    const { at } = table.origin;
    // The value may depend on the object's type, so an interface object gives it only once that is known.
    const canGive = !isOpaque(at) && !nodes.hasEffects(at);
    return [...this.#all].flatMap(([id, argument]): SetContext | [] => {
      if (!this.isSetBy(at.type, id)) return [];
      if (!canGive) return { id, argument, value: undefined };
      const selection = nodes.select(at.type, argument.fields);
      const rank = this.#reach.rankOf(table, selection);
      return { id, argument, value: rank === undefined ? undefined : { selection, rank } };
    });
  }
}

const byReach = new WeakMap<Reach, Contexts | undefined>();

/** Undefined for a graph that has none. */
export function contextsOf(reach: Reach): Contexts | undefined {
  if (!byReach.has(reach)) {
    const all = new Map<string, ContextArgument>();
    for (const { types } of reach.nodes.supergraph.locations.values())
      for (const { fields } of types.values())
        for (const { fromContext } of fields.values())
          if (fromContext) for (const argument of fromContext) all.set(contextIdOf(argument), argument);
    byReach.set(reach, all.size > 0 ? new Contexts(reach, all) : undefined);
  }
  return byReach.get(reach);
}

/** Whether all contexts that the field takes are among those that are `set`. */
export function hasContexts({ fromContext }: FieldAt, set: { has(id: string): boolean } | undefined): boolean {
  return fromContext?.every((argument) => set?.has(contextIdOf(argument))) ?? true;
}
