/**
 * Finds the fields that a client could select and the router cannot reach. It walks (type, the nodes that can serve
 * this path), each once, so it never lists paths. A field is reachable if the table reaches it from any of the nodes.
 */
import {
  assertCompositeType,
  type GraphQLField,
  type GraphQLObjectType,
  getNamedType,
  isAbstractType,
  isLeafType,
  OperationTypeNode,
} from "graphql";
import { type Contexts, contextsOf, hasContexts } from "./contexts.ts";
import { isOpaque } from "./graph-nodes.ts";
import { labelsOf } from "./labels.ts";
import type { Supergraph, TypeAt } from "./model.ts";
import { type Reached, reachedAt, reachedBy } from "./paths.ts";
import { type FieldSource, type RankedTable, Reach } from "./reach.ts";

export interface Unreachable {
  readonly reach: Reach;
  readonly operation: OperationTypeNode;
  /** From the root to the field itself. */
  readonly path: readonly PathStep[];
  readonly type: string;
  readonly field: string;
  /** The object's type at each location where the path finds it. */
  readonly found: readonly TypeAt[];
  /** The ids of the contexts that the path sets. */
  readonly contexts: ReadonlySet<string>;
  /** Set where it is the field's value that is out of reach: these types at its locations have no member in common. */
  readonly disjoint?: readonly TypeAt[];
}

export interface PathStep {
  /** Set where the field is selected under a type condition. */
  readonly on: string | undefined;
  readonly field: GraphQLField<unknown, unknown> | undefined;
}

interface Visit {
  readonly operation: OperationTypeNode;
  readonly type: string;
  readonly reached: Reached;
  readonly contexts: ReadonlySet<string>;
  readonly from?: { readonly visit: Visit; readonly step: PathStep };
}

const NO_CONTEXTS: ReadonlySet<string> = new Set();

/** Each field once, by a shortest path. Override labels are tried all off, all on, and each alone. */
export function unreachableFields(supergraph: Supergraph): Unreachable[] {
  const labels = [...labelsOf(supergraph).keys()];
  const settings = [[], ...labels.map((label) => [label]), ...(labels.length > 1 ? [labels] : [])];
  const unreachable = new Map<string, Unreachable>();
  for (const on of settings) {
    for (const found of new Walk(new Reach(supergraph, new Set(on))).unreachable()) {
      const coordinate = `${found.type}.${found.field}`;
      if (!unreachable.has(coordinate)) unreachable.set(coordinate, found);
    }
  }
  return [...unreachable.values()];
}

class Walk {
  readonly #reach: Reach;
  readonly #supergraph: Supergraph;
  readonly #contexts: Contexts | undefined;
  /** The contexts that each visit has been made with. One with more of them could find nothing new. */
  #seen = new Map<string, readonly ReadonlySet<string>[]>();

  constructor(reach: Reach) {
    this.#reach = reach;
    this.#supergraph = reach.nodes.supergraph;
    this.#contexts = contextsOf(reach);
  }

  unreachable(): Unreachable[] {
    return Object.values(OperationTypeNode).flatMap((operation) => {
      const root = this.#reach.nodes.root(operation);
      return root
        ? this.#from({ operation, type: root.at.type, reached: reachedAt([root]), contexts: NO_CONTEXTS })
        : [];
    });
  }

  #from(start: Visit): Unreachable[] {
    const unreachable: Unreachable[] = [];
    const queue = [start];
    for (const visit of queue) {
      const key = `${visit.type} ${visit.reached.key}`;
      const earlier = this.#seen.get(key) ?? [];
      if (earlier.some((contexts) => [...contexts].every((id) => visit.contexts.has(id)))) continue;
      this.#seen.set(key, [...earlier, visit.contexts]);
      const { from, reached } = visit;
      if (
        from &&
        reached.members?.size === 0 &&
        reached.nodes.some(({ at }) => at.kind === "object" || at.members.length > 0)
      ) {
        const field = this.#report(from.visit, from.step.on ?? from.visit.type, from.step.field);
        unreachable.push({ ...field, disjoint: reached.nodes.map(({ at }) => at) });
      }
      const { schema, inaccessible } = this.#supergraph;
      const named = assertCompositeType(schema.getType(visit.type));
      const types = isAbstractType(named) ? schema.getPossibleTypes(named) : [named];
      const shown = types.filter(({ name }) => !inaccessible.has(name) && (visit.reached.members?.has(name) ?? true));
      if (shown.length > 0 && this.#isUntyped(visit)) unreachable.push(this.#report(visit, visit.type, undefined));
      for (const type of shown) this.#object(visit, type, queue, unreachable);
    }
    return unreachable;
  }

  #object(visit: Visit, type: GraphQLObjectType, queue: Visit[], unreachable: Unreachable[]): void {
    const reach = this.#reach;
    const { inaccessible } = this.#supergraph;
    const tables = visit.reached.nodes.flatMap((node) => reach.tablesAt(node, type.name));
    if (tables.length === 0) return;
    const contexts = this.#contextsBelow(visit, tables);
    const sourcesOf = (name: string): FieldSource[] =>
      tables
        .flatMap(({ table }) => reach.sourcesOf(table, name))
        .filter(({ field }) => hasContexts(field, visit.contexts));
    for (const field of Object.values(type.getFields())) {
      if (inaccessible.size > 0 && inaccessible.has(`${type.name}.${field.name}`)) continue;
      const isServed = this.#contexts
        ? sourcesOf(field.name).length > 0
        : tables.some(({ table }) => reach.serves(table, field.name));
      if (!isServed) {
        unreachable.push(this.#report(visit, type.name, field));
        continue;
      }
      const named = getNamedType(field.type);
      if (isLeafType(named)) continue;
      const sources = sourcesOf(field.name);
      const next = (among: readonly FieldSource[]): Visit => ({
        operation: visit.operation,
        type: named.name,
        reached: reachedBy(among),
        contexts,
        from: { visit, step: stepTo(visit, type.name, field) },
      });
      if (!sources[0]?.below) continue;
      if (visit.from || visit.operation === OperationTypeNode.QUERY || sources[0].below.at.kind === "namespace")
        queue.push(next(sources));
      else
        unreachable.push(
          ...this.#fromOneOf(
            this.#entrypointsAmong(sources, `${type.name}.${field.name}`).map((source) => next([source])),
          ),
        );
    }
  }

  #contextsBelow({ contexts }: Visit, tables: readonly RankedTable[]): ReadonlySet<string> {
    if (!this.#contexts) return contexts;
    // What depends on an interface object's type is routed from where that is known.
    const typed = tables.filter(({ table }) => !isOpaque(table.origin.at));
    const own = (typed.length > 0 ? typed : tables).flatMap(({ table }) => this.#contexts?.setBy(table) ?? []);
    const below = new Set(contexts);
    for (const { id } of own) below.delete(id);
    for (const { id, value } of own) if (value) below.add(id);
    return below;
  }

  #entrypointsAmong(sources: readonly FieldSource[], coordinate: string): readonly FieldSource[] {
    const entrypoint = this.#supergraph.entrypoints.get(coordinate);
    return entrypoint ? sources.filter(({ at }) => at.location === entrypoint) : sources;
  }

  /** A root field with effects is asked of one location only, so one of its locations must reach everything below it. */
  #fromOneOf(visits: readonly Visit[]): Unreachable[] {
    const seen = this.#seen;
    let unreachable: Unreachable[] = [];
    for (const visit of visits) {
      this.#seen = visits.length > 1 ? new Map(seen) : seen;
      unreachable = this.#from(visit);
      if (unreachable.length === 0) break;
    }
    return unreachable;
  }

  #isUntyped({ reached }: Visit): boolean {
    return reached.nodes.every(({ at }) => isOpaque(at) && !this.#reach.typeSourceOf(this.#reach.table({ at })));
  }

  #report(visit: Visit, type: string, field: PathStep["field"]): Unreachable {
    const path = [stepTo(visit, type, field)];
    for (let { from } = visit; from; { from } = from.visit) path.unshift(from.step);
    const found = visit.reached.nodes.flatMap(
      (node) => this.#reach.nodes.originAt(node, isOpaque(node.at) ? node.at.type : type)?.at ?? [],
    );
    const { operation, contexts } = visit;
    return { reach: this.#reach, operation, path, type, field: field?.name ?? "__typename", found, contexts };
  }
}

const stepTo = (visit: Visit, type: string, field: PathStep["field"]): PathStep => ({
  on: type === visit.type ? undefined : type,
  field,
});
