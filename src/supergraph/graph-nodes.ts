/**
 * The nodes of the graph that the planner searches, and what a location resolves at each with nothing fetched first.
 * A **place** is one location's part of a type, a `TypeAt`.
 */
import { isInterfaceType, isObjectType, Kind, type OperationTypeNode } from "graphql";
import { append } from "../base/append.ts";
import { parseFieldSet } from "./field-set.ts";
import { placesIn } from "./given-fields.ts";
import { introspectionLocation } from "./introspection.ts";
import type { FieldAt, FieldSet, Relation, Resolver, Supergraph, TypeAt } from "./model.ts";
import { type Branch, isFetched, type Selection, Selections, selectionFor } from "./selection.ts";
import { namedTypeOf } from "./type-text.ts";

/** A type at the location that returned a value of it, with the fields that `@provides` adds on the way there. */
export interface GraphNode {
  readonly id: number;
  readonly at: TypeAt;
  readonly provided: Branch | undefined;
}

/** An object that has been fetched: its concrete type at that location, with the fields that are provided on it. */
export interface Origin {
  readonly at: TypeAt;
  readonly provided?: Selection | undefined;
}

/** Any location's root can be asked without a key. */
const ROOT_RESOLVER: Resolver = {
  path: [],
  list: false,
  key: { kind: Kind.SELECTION_SET, selections: [] },
  pieced: false,
  arguments: [],
  constants: "",
};

/** The location of an operation's root, before any has been asked. */
export const NOWHERE = "";

export class GraphNodes {
  readonly supergraph: Supergraph;
  /** The first place of each type, by location. */
  readonly #locations = new Map<string, Map<string, TypeAt>>();
  readonly #labels: ReadonlySet<string>;
  readonly #internal: Selections;
  readonly #typesByName = new Map<string, TypeAt[]>();
  readonly #places = new Map<string, readonly TypeAt[]>();
  readonly #nodes = new Map<TypeAt, Map<Branch | undefined, GraphNode>>();
  readonly #roots = new Map<string, GraphNode>();
  #count = 0;

  /** `labels` are the override labels that are on. */
  constructor(supergraph: Supergraph, labels: ReadonlySet<string>) {
    const introspection = introspectionLocation(supergraph.schema.getQueryType()?.name ?? "Query");
    this.supergraph = supergraph;
    this.#labels = labels;
    this.#internal = new Selections(supergraph.schema);
    for (const { name, types } of [...supergraph.locations.values(), introspection]) {
      const first = new Map<string, TypeAt>();
      this.#locations.set(name, first);
      for (const at of types.values()) {
        const places = placesIn(at);
        first.set(at.type, places[0]);
        for (const place of places) append(this.#typesByName, at.type, place);
      }
    }
  }

  typeAt(location: string, type: string): TypeAt | undefined {
    return this.#locations.get(location)?.get(type);
  }

  /** Every location's part of a type, in the locations' order. An interface object is a part of each of its types. */
  placesOf(type: string): readonly TypeAt[] {
    let places = this.#places.get(type);
    if (!places) {
      const named = this.supergraph.schema.getType(type);
      const interfaces = isObjectType(named) || isInterfaceType(named) ? named.getInterfaces() : [];
      const inherited = interfaces.flatMap(({ name }) => this.#typesByName.get(name) ?? []).filter(isOpaque);
      const all = [...(this.#typesByName.get(type) ?? []), ...inherited];
      const order = inherited.length > 0 ? [...this.#locations.keys()] : [];
      places = all.sort((a, b) => order.indexOf(a.location) - order.indexOf(b.location));
      this.#places.set(type, places);
    }
    return places;
  }

  /** The type as which a location knows an object in a field of the type `declared`: its own, or an interface object. */
  knownAs(location: string, type: string, declared: string): string {
    const there = this.placesOf(type).filter((at) => at.location === location);
    return (there.find((at) => at.type === declared) ?? there[0])?.type ?? type;
  }

  /** The resolvers of a place, for an object that was found at `from`. */
  resolversOf(place: TypeAt, from: TypeAt): readonly Resolver[] {
    const { schema } = this.supergraph;
    // A field may return the query root or the mutation root, whose fields any location can then be asked for.
    const isRoot =
      from.location === NOWHERE ||
      place.type === schema.getQueryType()?.name ||
      place.type === schema.getMutationType()?.name;
    if (isRoot) return [ROOT_RESOLVER];
    // An interface that nothing implements there has no object to find, and could not even be selected on.
    return place.kind === "interface" && place.members.length === 0 ? [] : place.resolvers;
  }

  /** The router's own selection of these field sets, on objects that are known to be of this type. */
  select(type: string, ...sets: FieldSet[]): Selection {
    return selectionFor(this.#internal.collect(type, sets), type) ?? this.#internal.selection(type, []);
  }

  root(operation: OperationTypeNode): GraphNode | undefined {
    const type = this.supergraph.schema.getRootType(operation)?.name;
    if (type && !this.#roots.has(type)) {
      const at: TypeAt = {
        location: NOWHERE,
        type,
        name: type,
        kind: "namespace",
        fields: new Map(),
        members: [],
        resolvers: [],
      };
      this.#roots.set(type, this.node(at));
    }
    return this.#roots.get(type ?? "");
  }

  node(at: TypeAt, provided?: Branch): GraphNode {
    const nodes = this.#nodes.get(at) ?? new Map<Branch | undefined, GraphNode>();
    const node = nodes.get(provided) ?? { id: ++this.#count, at, provided };
    this.#nodes.set(at, nodes.set(provided, node));
    return node;
  }

  /** Where the value of a field is found. Undefined for a leaf. */
  below({ at, provided }: Origin, name: string, field: FieldAt): GraphNode | undefined {
    const named = namedTypeOf(field.type);
    const type = field.relation ? this.#targetOf(field.relation, named) : this.typeAt(at.location, named);
    if (!type) return undefined;
    const sets = provided?.fields.flatMap((given) => (given.name === name ? given.sets : [])) ?? [];
    if (field.provides) sets.push(field.provides);
    return this.node(type, sets.length > 0 ? this.#internal.collect(type.type, sets) : undefined);
  }

  /** The resolver of a place that finds a relation's target. */
  resolverFor(relation: Relation, { type, resolvers }: TypeAt): Resolver | undefined {
    if ("resolver" in relation) return relation.resolver;
    return resolvers.find(({ key }) => {
      const fields = this.select(type, key).fields.filter(isFetched);
      return fields.length === 1 && fields[0]?.key === relation.key;
    });
  }

  #targetOf(relation: Relation, type: string): TypeAt | undefined {
    const places = this.#typesByName.get(type)?.filter(({ location }) => location === relation.location);
    return (places?.[1] && places.find((place) => this.resolverFor(relation, place))) ?? places?.[0];
  }

  /** A value found at the node, as an object of this type. Undefined where it cannot be one. */
  originAt({ at, provided }: GraphNode, type: string): Origin | undefined {
    const concrete = at.type === type ? at : at.members.includes(type) ? this.typeAt(at.location, type) : undefined;
    return concrete && { at: concrete, provided: provided && selectionFor(provided, type) };
  }

  /** Whether the location has the field as its own, whatever it requires for it. */
  owns(at: TypeAt, name: string): boolean {
    const field = at.fields.get(name);
    if (!field || field.external || this.#isOff(field)) return false;
    // Through an interface, a field is asked of whichever type the object turns out to have.
    return at.members.every((member) => {
      const concrete = this.typeAt(at.location, member);
      return concrete && this.resolves({ at: concrete }, name);
    });
  }

  #isOff({ label }: FieldAt): boolean {
    return label !== undefined && this.#labels.has(label.name) !== label.on;
  }

  /** Whether the location gives the field with nothing fetched first. */
  resolves({ at, provided }: Origin, name: string): boolean {
    const field = at.fields.get(name);
    if (!field || field.relation || field.fromContext || (field.external && this.#isOff(field))) return false;
    return (!field.requires && this.owns(at, name)) || (provided?.fields.some((given) => given.name === name) ?? false);
  }

  /** What must be fetched before a field: its requirement, or a foreign key that its location does not simply give. */
  needsOf(at: TypeAt, { requires, relation }: FieldAt): FieldSet | undefined {
    if (!relation) return requires?.fields;
    return this.resolves({ at }, relation.field) ? undefined : parseFieldSet(relation.field);
  }

  /** Whether this is the root of a mutation or subscription, whose fields are never fetched for another's sake. */
  hasEffects({ type }: TypeAt): boolean {
    return this.operationOf(type) !== "query";
  }

  /** The kind of request that asks for a type's fields from the top. */
  operationOf(type: string): "query" | "mutation" | "subscription" {
    const { schema } = this.supergraph;
    if (type === schema.getQueryType()?.name) return "query";
    if (type === schema.getMutationType()?.name) return "mutation";
    return type === schema.getSubscriptionType()?.name ? "subscription" : "query";
  }

  /** Whether the location gives the whole selection with nothing fetched first. */
  holds(origin: Origin, selection: Selection): boolean {
    return selection.fields.every(({ name, below }) => {
      if (name === "__typename") return true;
      const field = origin.at.fields.get(name);
      if (!field || !this.resolves(origin, name)) return false;
      const node = below && this.below(origin, name, field);
      if (!node) return true;
      return typesAt(node).every((type) => {
        const [inner, fields] = [this.originAt(node, type), selectionFor(below, type)];
        return !inner || !fields || this.holds(inner, fields);
      });
    });
  }
}

/** Whether objects from here have no known type yet. */
export const isOpaque = (at: TypeAt): boolean => at.kind === "interfaceObject";

/** The types that a value from this node is routed as. An interface with no members there stands for itself. */
function typesAt({ at }: GraphNode): readonly string[] {
  return at.members.length > 0 || at.kind === "union" ? at.members : [at.type];
}
