/** What a location can resolve by itself, on one path. */
import { isInterfaceType, isObjectType, Kind, type OperationTypeNode } from "graphql";
import { append } from "../base/append.ts";
import { parseFieldSet } from "./field-set.ts";
import { introspectionLocation } from "./introspection.ts";
import type { FieldAt, FieldSet, Location, Resolver, Supergraph, TypeAt } from "./model.ts";
import { type Branch, type Selection, Selections, selectionFor } from "./selection.ts";
import { namedTypeOf } from "./type-text.ts";

/** Where a value was found: its type as the location returned it, with what `@provides` adds on this path. */
export interface Spot {
  readonly id: number;
  readonly at: TypeAt;
  readonly provided: Branch | undefined;
}

/** An object at hand: its type at the location, with the fields that its path provides. */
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

export class Spots {
  readonly supergraph: Supergraph;
  readonly #locations: ReadonlyMap<string, Location>;
  readonly #labels: ReadonlySet<string>;
  readonly #internal: Selections;
  readonly #typesByName = new Map<string, TypeAt[]>();
  readonly #places = new Map<string, readonly TypeAt[]>();
  readonly #spots = new Map<TypeAt, Map<Branch | undefined, Spot>>();
  readonly #roots = new Map<string, Spot>();
  #count = 0;

  /** `labels` are the override labels that are on. */
  constructor(supergraph: Supergraph, labels: ReadonlySet<string>) {
    const introspection = introspectionLocation(supergraph.schema.getQueryType()?.name ?? "Query");
    this.supergraph = supergraph;
    this.#locations = new Map([...supergraph.locations, [introspection.name, introspection]]);
    this.#labels = labels;
    this.#internal = new Selections(supergraph.schema);
    for (const { types } of this.#locations.values()) {
      for (const at of types.values()) append(this.#typesByName, at.type, at);
    }
  }

  typeAt(location: string, type: string): TypeAt | undefined {
    return this.#locations.get(location)?.types.get(type);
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

  /** The ways into a place, for an object that was found at `from`. */
  resolversOf(place: TypeAt, from: TypeAt): readonly Resolver[] {
    const isRoot = from.location === NOWHERE || place.type === this.supergraph.schema.getQueryType()?.name;
    return isRoot ? [ROOT_RESOLVER] : place.resolvers;
  }

  /** The router's own selection of these field sets, on objects that are known to be of this type. */
  select(type: string, ...sets: FieldSet[]): Selection {
    return selectionFor(this.#internal.collect(type, sets), type) ?? this.#internal.selection(type, []);
  }

  root(operation: OperationTypeNode): Spot | undefined {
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
      this.#roots.set(type, this.spot(at));
    }
    return this.#roots.get(type ?? "");
  }

  spot(at: TypeAt, provided?: Branch): Spot {
    const spots = this.#spots.get(at) ?? new Map<Branch | undefined, Spot>();
    const spot = spots.get(provided) ?? { id: ++this.#count, at, provided };
    this.#spots.set(at, spots.set(provided, spot));
    return spot;
  }

  /** Where the value of a field is found. Undefined for a leaf. */
  below({ at, provided }: Origin, name: string, field: FieldAt): Spot | undefined {
    const type = this.typeAt(field.relation?.location ?? at.location, namedTypeOf(field.type));
    if (!type) return undefined;
    const sets = provided?.fields.flatMap((given) => (given.name === name ? given.sets : [])) ?? [];
    if (field.provides) sets.push(field.provides);
    return this.spot(type, sets.length > 0 ? this.#internal.collect(type.type, sets) : undefined);
  }

  /** A value found at the spot, as an object of this type. Undefined where it cannot be one. */
  originAt({ at, provided }: Spot, type: string): Origin | undefined {
    const concrete = at.type === type ? at : at.members.includes(type) ? this.typeAt(at.location, type) : undefined;
    return concrete && { at: concrete, provided: provided && selectionFor(provided, type) };
  }

  /** Whether the location has the field as its own, whatever it requires for it. */
  owns(at: TypeAt, name: string): boolean {
    const field = at.fields.get(name);
    if (!field || field.external || (field.label && this.#labels.has(field.label.name) !== field.label.on))
      return false;
    // Through an interface, a field is asked of whichever type the object turns out to have.
    return at.members.every((member) => {
      const concrete = this.typeAt(at.location, member);
      return concrete && this.resolves({ at: concrete }, name);
    });
  }

  /** Whether the location gives the field with nothing fetched first. */
  resolves({ at, provided }: Origin, name: string): boolean {
    const field = at.fields.get(name);
    if (!field || field.relation) return false;
    return (!field.requires && this.owns(at, name)) || (provided?.fields.some((given) => given.name === name) ?? false);
  }

  /** What must be fetched before a field: its requirement, or a foreign key that its location does not simply give. */
  needsOf(at: TypeAt, { requires, relation }: FieldAt): FieldSet | undefined {
    if (!relation) return requires?.fields;
    return this.resolves({ at }, relation.field) ? undefined : parseFieldSet(relation.field);
  }

  /** Whether this is the root of a mutation or subscription, whose fields are never fetched for another's sake. */
  hasEffects({ location, type }: TypeAt): boolean {
    return location === NOWHERE && type !== this.supergraph.schema.getQueryType()?.name;
  }

  /** Whether the location gives the whole selection with nothing fetched first. */
  holds(origin: Origin, selection: Selection): boolean {
    return selection.fields.every(({ name, below }) => {
      if (name === "__typename") return true;
      const field = origin.at.fields.get(name);
      if (!field || !this.resolves(origin, name)) return false;
      const spot = below && this.below(origin, name, field);
      if (!spot) return true;
      return typesAt(spot).every((type) => {
        const [inner, fields] = [this.originAt(spot, type), selectionFor(below, type)];
        return !inner || !fields || this.holds(inner, fields);
      });
    });
  }
}

/** Whether objects from here have no known type yet. */
export const isOpaque = (at: TypeAt): boolean => at.kind === "interfaceObject";

/** The types that a value from this spot is routed as. An interface with no members there stands for itself. */
function typesAt({ at }: Spot): readonly string[] {
  return at.members.length > 0 || at.kind === "union" ? at.members : [at.type];
}
