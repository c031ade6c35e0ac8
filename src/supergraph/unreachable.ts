/**
 * Finds the fields that a client could select and the router cannot reach. It walks (type, the spots that can serve
 * this path), each once, so it never lists paths. A field is reachable if the table reaches it from any of the spots.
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
import { labelsOf } from "./labels.ts";
import type { Supergraph, TypeAt } from "./model.ts";
import { type Reached, reachedAt, reachedBy } from "./paths.ts";
import { Reach, type Source } from "./reach.ts";
import { isOpaque } from "./spots.ts";

export interface Unreachable {
  readonly reach: Reach;
  readonly operation: OperationTypeNode;
  /** From the root to the field itself. */
  readonly path: readonly PathStep[];
  readonly type: string;
  readonly field: string;
  /** The object's type at each location where the path finds it. */
  readonly found: readonly TypeAt[];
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
  readonly from?: { readonly visit: Visit; readonly step: PathStep };
}

/** Each field once, by a shortest path. Override labels are tried all off, all on, and each alone. */
export function unreachableFields(supergraph: Supergraph): Unreachable[] {
  const labels = [...labelsOf(supergraph).keys()];
  const settings = [[], ...labels.map((label) => [label]), ...(labels.length > 1 ? [labels] : [])];
  const faults = new Map<string, Unreachable>();
  for (const on of settings) {
    for (const fault of new Walk(new Reach(supergraph, new Set(on))).faults()) {
      const coordinate = `${fault.type}.${fault.field}`;
      if (!faults.has(coordinate)) faults.set(coordinate, fault);
    }
  }
  return [...faults.values()];
}

class Walk {
  readonly #reach: Reach;
  readonly #supergraph: Supergraph;
  #seen = new Set<string>();

  constructor(reach: Reach) {
    this.#reach = reach;
    this.#supergraph = reach.spots.supergraph;
  }

  faults(): Unreachable[] {
    return Object.values(OperationTypeNode).flatMap((operation) => {
      const root = this.#reach.spots.root(operation);
      return root ? this.#from({ operation, type: root.at.type, reached: reachedAt([root]) }) : [];
    });
  }

  #from(start: Visit): Unreachable[] {
    const faults: Unreachable[] = [];
    const queue = [start];
    for (const visit of queue) {
      const key = `${visit.type} ${visit.reached.key}`;
      if (this.#seen.has(key)) continue;
      this.#seen.add(key);
      const { schema, inaccessible } = this.#supergraph;
      const named = assertCompositeType(schema.getType(visit.type));
      const types = isAbstractType(named) ? schema.getPossibleTypes(named) : [named];
      const shown = types.filter(({ name }) => !inaccessible.has(name) && (visit.reached.members?.has(name) ?? true));
      if (shown.length > 0 && this.#isUntyped(visit)) faults.push(this.#fault(visit, visit.type, undefined));
      for (const type of shown) this.#object(visit, type, queue, faults);
    }
    return faults;
  }

  #object(visit: Visit, type: GraphQLObjectType, queue: Visit[], faults: Unreachable[]): void {
    const reach = this.#reach;
    const { inaccessible } = this.#supergraph;
    const heads = visit.reached.spots.flatMap((spot) => reach.headsAt(spot, type.name));
    if (heads.length === 0) return;
    for (const field of Object.values(type.getFields())) {
      if (inaccessible.size > 0 && inaccessible.has(`${type.name}.${field.name}`)) continue;
      if (!heads.some(({ table }) => reach.serves(table, field.name))) {
        faults.push(this.#fault(visit, type.name, field));
        continue;
      }
      const named = getNamedType(field.type);
      if (isLeafType(named)) continue;
      const sources = heads.flatMap(({ table }) => reach.sourcesOf(table, field.name));
      const next = (among: readonly Source[]): Visit => ({
        operation: visit.operation,
        type: named.name,
        reached: reachedBy(among),
        from: { visit, step: stepTo(visit, type.name, field) },
      });
      if (!sources[0]?.below) continue;
      if (visit.from || visit.operation === OperationTypeNode.QUERY || sources[0].below.at.kind === "namespace")
        queue.push(next(sources));
      else
        faults.push(
          ...this.#fromOneOf(
            this.#entrypointsAmong(sources, `${type.name}.${field.name}`).map((source) => next([source])),
          ),
        );
    }
  }

  #entrypointsAmong(sources: readonly Source[], coordinate: string): readonly Source[] {
    const entrypoint = this.#supergraph.entrypoints.get(coordinate);
    return entrypoint ? sources.filter(({ at }) => at.location === entrypoint) : sources;
  }

  /** A root field with effects never has a twin, so one of its locations has to do alone. */
  #fromOneOf(visits: readonly Visit[]): Unreachable[] {
    const seen = this.#seen;
    let faults: Unreachable[] = [];
    for (const visit of visits) {
      this.#seen = visits.length > 1 ? new Set(seen) : seen;
      faults = this.#from(visit);
      if (faults.length === 0) break;
    }
    return faults;
  }

  #isUntyped({ reached }: Visit): boolean {
    return reached.spots.every(({ at }) => isOpaque(at) && !this.#reach.typerOf(this.#reach.table({ at })));
  }

  #fault(visit: Visit, type: string, field: PathStep["field"]): Unreachable {
    const path = [stepTo(visit, type, field)];
    for (let { from } = visit; from; { from } = from.visit) path.unshift(from.step);
    const found = visit.reached.spots.flatMap(
      (spot) => this.#reach.spots.originAt(spot, isOpaque(spot.at) ? spot.at.type : type)?.at ?? [],
    );
    return { reach: this.#reach, operation: visit.operation, path, type, field: field?.name ?? "__typename", found };
  }
}

const stepTo = (visit: Visit, type: string, field: PathStep["field"]): PathStep => ({
  on: type === visit.type ? undefined : type,
  field,
});
