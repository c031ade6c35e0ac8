/**
 * The one model that every dialect is lowered to. Nothing that reads it knows which dialect a location spoke.
 *
 * Types go by their names in the supergraph unless a comment says "there", which means in the location's own schema.
 * A coordinate is `Type`, `Type.member`, `Type.field(argument:)`, `@directive` or `@directive(argument:)`.
 */
import type { DocumentNode, GraphQLSchema, SelectionSetNode } from "graphql";
import type { RestService } from "./connectors/connector.ts";

/** The name of the location that answers `__schema` and `__type`. No configured location can have it. */
export const INTROSPECTION = "(introspection)";

export interface Supergraph extends AccessAndCost {
  /** The merged definitions, hidden ones too, with applied custom directives and without any dialect's plumbing. */
  readonly document: DocumentNode;
  /** `document`, built. Every field that a key, requirement or provision selects is in it. */
  readonly schema: GraphQLSchema;
  /** In the order of the configuration, which breaks ties. */
  readonly locations: ReadonlyMap<string, Location>;
  /** The location that must serve a root field, by coordinate. The planner chooses for the others. */
  readonly entrypoints: ReadonlyMap<string, string>;
  /** Coordinates that joins may use and no client ever sees. */
  readonly inaccessible: ReadonlySet<string>;
  /** The profiles that see a coordinate. One that is not listed is in every profile. */
  readonly profiles: ReadonlyMap<string, readonly string[]>;
  /** By coordinate, the names that locations give by `@tag` and that `document` lacks. Profiles by tag need them all. */
  readonly unmergedTags?: ReadonlyMap<string, readonly string[]> | undefined;
}

/** The access rules and costs that an operation is checked against before it runs, by coordinate. */
export interface AccessAndCost {
  /** Who may read a type or field: a client must pass all of its rules. One that is not listed is open to all. */
  readonly access: ReadonlyMap<string, readonly AccessRule[]>;
  /** What one value of a type, field, argument or input field costs. */
  readonly weights: ReadonlyMap<string, number>;
  readonly listSizes: ReadonlyMap<string, ListSize>;
}

/** How many items a field returns. Its paths are names with dots between. */
export interface ListSize {
  readonly assumed?: number | undefined;
  /** Paths to the arguments whose value is the size. */
  readonly slicing: readonly string[];
  /** Paths to the lists below the field that have this size. */
  readonly sized: readonly string[];
  /** Whether an operation must give just one of `slicing`. */
  readonly requireOne: boolean;
}

/** A client passes if it has all names of one of the sets. */
export interface AccessRule {
  /** Only an authenticated client has scopes, so `[[]]` asks for a token. Plugins grant policies, to any client. */
  readonly needs: "scopes" | "policies";
  readonly anyOf: readonly (readonly string[])[];
}

export interface Location {
  readonly name: string;
  readonly url: string;
  /** Its objects, interfaces and unions. */
  readonly types: ReadonlyMap<string, TypeAt>;
  /** The directives that it declares for operations, by name. */
  readonly directives: ReadonlyMap<string, DirectiveAt>;
  /** The input fields and directives' arguments for which it lacks the supergraph's default, or has another. */
  readonly otherDefaults?: ReadonlySet<string>;
  /** What it calls the elements that the supergraph has renamed, by their coordinates in the supergraph. */
  readonly renamed?: ReadonlyMap<string, string>;
  /** The formats of its `@cacheTag`s, by the coordinate of an entity or a root field. Their paths are in its own names. */
  readonly cacheTags?: ReadonlyMap<string, readonly string[]>;
  /** Set for a REST service, which has no use for `url`. Only its Source reads this. */
  readonly rest?: RestService;
}

export interface DirectiveAt {
  /** Where it may stand there: `QUERY`, `FIELD` and so on. */
  readonly on: readonly string[];
  readonly repeatable: boolean;
}

/** A type as one location has it. */
export interface TypeAt {
  readonly location: string;
  readonly type: string;
  /** Its name there, which differs for a renamed type or root. */
  readonly name: string;
  /**
   * A `namespace` is an object that only groups root fields. An `interfaceObject` is an object there that stands for
   * an interface of the supergraph: it serves its fields to all of that interface's types, and cannot tell them apart.
   */
  readonly kind: "object" | "namespace" | "interface" | "union" | "interfaceObject";
  /** Only fields that the supergraph has too. */
  readonly fields: ReadonlyMap<string, FieldAt>;
  /** For an interface or union: the object types that it can be there. Empty for the other kinds. */
  readonly members: readonly string[];
  /** The location may lack this member of an interface, so it is named there only if its own fields are selected. */
  readonly uncertain?: boolean;
  /**
   * How to fetch it there by a key. A resolver that returns an abstract type stands on each object type that it serves.
   * It stands on an interface only if it finds an object, and tells its type, without being told that type.
   * The query root needs none.
   */
  readonly resolvers: readonly Resolver[];
}

export interface FieldAt {
  /** Its type there, as SDL with the supergraph's names: `[Book!]`. It may be narrower than the supergraph's. */
  readonly type: string;
  /** The arguments that it takes there, each with its default there as a GraphQL literal, if it has one. */
  readonly arguments: ReadonlyMap<string, string | undefined>;
  /** Readable only on a path that provides it. */
  readonly external?: boolean;
  /** More fields of its value that the location resolves on this path. */
  readonly provides?: FieldSet;
  readonly requires?: Requirement;
  readonly fromContext?: readonly ContextArgument[];
  readonly relation?: Relation;
  /** The location resolves the field only while this label is on, or only while it is off. `percent(n)` is on at random. */
  readonly label?: { readonly name: string; readonly on: boolean };
  /**
   * For a field of an abstract type that several locations share. Where several with this mark could serve a path,
   * only the members that all of them have are selected on, and one location must serve something of each member.
   */
  readonly commonMembers?: boolean;
}

/** A selection of fields, with constant arguments and inline fragments. It has no aliases, variables or directives. */
export type FieldSet = SelectionSetNode;

/** What must be fetched before a field can be asked for, and where those values go. */
export interface Requirement {
  /** Selects at least all that `into` reads. */
  readonly fields: FieldSet;
  /**
   * Beside the key in the resolver's representation, wherever the resolver's `arguments` read them, or into the field's
   * own arguments (with a single resolver).
   */
  readonly into: "representation" | "resolver" | readonly Member[];
}

/** A requirement whose value lies at an ancestor in the reply, and goes into one of the field's arguments. */
export interface ContextArgument extends Pick<Member, "name" | "type"> {
  /** The nearest ancestor of one of these types has the value. The field's own object does not count. */
  readonly on: readonly string[];
  /** Selects one leaf of that ancestor, or one under each of some type conditions. */
  readonly fields: FieldSet;
}

/** A field that its location does not serve: the router feeds a foreign key to a resolver of the field's type. */
export type Relation = RelationByKey | RelationByQuery;

export interface RelationByKey {
  /** The sibling that holds the foreign key. */
  readonly field: string;
  /** The target's field that the foreign key names. */
  readonly key: string;
  /** The location whose resolver for that key is asked. */
  readonly location: string;
}

export interface RelationByQuery extends Omit<RelationByKey, "key"> {
  /** One of its own, whose key is the foreign key. It gets the relation's arguments too, and may return lists. */
  readonly resolver: Resolver;
  /** What the resolver calls those of the relation's arguments that it has other names for. */
  readonly renamed: ReadonlyMap<string, string>;
}

export interface Resolver {
  /** Field names from the query root there: `["_entities"]`, `["lookups", "boat"]`. Only the last takes arguments. */
  readonly path: readonly string[];
  /** Whether one call takes many keys, and item n of its result answers key n. */
  readonly list: boolean;
  /** Selects all that `arguments` must read. A member that reads more is sent only with a field that requires that. */
  readonly key: FieldSet;
  /** Whether the key may be pieced together from several locations. */
  readonly pieced: boolean;
  /** The arguments that depend on the key. In a list resolver each has a list type, and its value makes one item. */
  readonly arguments: readonly Member[];
  /** The other arguments, as GraphQL text (`stock: ALL, zone: "north"`), or the empty string. */
  readonly constants: string;
  /**
   * For lists of keys that lie inside input objects: the GraphQL text before, between and after the values of
   * `arguments`, such as `input: {keys: ` and `}`. It takes the place of their names and of `constants`.
   */
  readonly around?: readonly string[];
  /** All that it gives, where that is not what the location has of the type. These fields are external there. */
  readonly gives?: FieldSet;
}

/** An argument, or a field of an input object. */
export interface Member {
  readonly name: string;
  /**
   * Its type there, as SDL. A null where it has `!` makes the enclosing list or object null, and a call or field whose
   * non-null argument is null is not sent. Inside a custom scalar it is that scalar's name.
   */
  readonly type: string;
  readonly value: ValueMap;
}

/** How to make an input value from an object. Argument templates and FieldSelectionMap both lower to this. */
export type ValueMap =
  /**
   * A field's value, or `below` applied to it, item by item through any lists. `__typename` is the concrete type.
   * `arguments` is GraphQL text without the parentheses: `unit: KILO`.
   */
  | { readonly kind: "field"; readonly name: string; readonly arguments?: string; readonly below?: ValueMap }
  | { readonly kind: "object"; readonly members: readonly Member[] }
  /** `value` if the object is of this type, and else null. */
  | { readonly kind: "on"; readonly type: string; readonly value: ValueMap }
  /** The first option that is not null. An object whose members are all null counts as null here. */
  | { readonly kind: "first"; readonly options: readonly ValueMap[] }
  | { readonly kind: "constant"; readonly json: string }
  /** `__typename` as the location names the type, the key's fields, and the fields that are required into it. */
  | { readonly kind: "representation" };
