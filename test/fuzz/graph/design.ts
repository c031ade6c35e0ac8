/** A generated graph: one schema, and where each part of it lives. */
import type { Dice } from "../dice.ts";
import type { Dialect, FieldGene } from "../genes.ts";

export interface Design {
  readonly locations: readonly Location[];
  readonly types: readonly Type[];
  readonly query: Type;
  readonly mutation: Type | undefined;
}

export interface Location {
  readonly name: string;
  readonly dice: Dice;
  /** `relation` is a plain service: its resolvers are configured or inferred. */
  readonly dialect: Dialect;
  readonly escapes: boolean;
  readonly renamesRoots: boolean;
  readonly abstractResolver: boolean;
  /** Of a composite location: whose habits it has. Hot Chocolate writes no `@key` beside a lookup. */
  readonly writer: "specification" | "Hot Chocolate" | "Grafbase" | undefined;
  /** Whether it writes the defaults of enums in quotes, which graphql-js ignores. */
  readonly quotesDefaults: boolean;
  /** Whether it has directives of its own that are named like serger's. */
  readonly ownDirectives: boolean;
}

export type Leaf = "String" | "Int" | "Float" | "Boolean" | "ID" | "Shade" | "Big";

export interface Type {
  readonly name: string;
  readonly dice: Dice;
  /** A `value` is whole in each of its locations. A `split` is a value type whose fields are spread over those of the one field above it. */
  readonly kind: "entity" | "value" | "split" | "interface" | "union" | "query" | "mutation" | "namespace";
  readonly fields: Field[];
  readonly at: Set<Location>;
  /** Of an interface or union: its object types, and those that each location knows as such. */
  readonly members: Type[];
  readonly membersAt: Map<Location, Set<Type>>;
  /** Of an entity: its keys in each location. Its home has them all, so every location leads to every other. */
  readonly keysAt: Map<Location, readonly Key[]>;
  home?: Location;
  /** A key that is null for every other object. */
  optionalKey?: Key;
  /** Whether its resolver is non-null, and fails for a key that dangles. */
  mustExist?: boolean;
  /** The location whose resolver does not know every object of this entity. */
  gapsAt?: Location;
  /** The location that has this interface as an `@interfaceObject`. Its `home` then resolves it by key. */
  objectAt?: Location;
}

export interface Key {
  readonly name: "id" | "code" | "serial" | "pair" | "spot";
  readonly dice: Dice;
  readonly selection: string;
  readonly leaves: readonly { readonly path: readonly string[]; readonly name: string; readonly type: Leaf }[];
}

export interface Field {
  readonly name: string;
  readonly dice: Dice;
  readonly type: Leaf | Type;
  /** For the field and then for each level of list: whether it is non-null. */
  readonly nonNull: boolean[];
  readonly arguments: readonly Argument[];
  /** The locations that resolve it. */
  readonly at: Set<Location>;
  readonly externalAt: Set<Location>;
  readonly role: FieldGene["role"] | "key" | "mutation";
  /** Whether it sometimes fails, or gives null against its type. */
  readonly flaky: boolean;
  /** Of a field with an abstract type: the types that its values really have. */
  readonly yields: readonly Type[];
  /** Whether an interface has it too, so that no location may change its type or arguments. */
  readonly inherited?: boolean;
  requires?: readonly Path[];
  /** The types of the ancestors whose context it takes. */
  context?: readonly Type[];
  provides?: { readonly at: Location; readonly path: Path };
  /** The sibling that holds its foreign key. */
  relation?: Field;
  foreignKey?: { readonly target: Type; readonly key: Key };
  /** A location that still has the field, and has lost it by `@override`. */
  overriddenAt?: Location;
  /** A location where it is non-null, though not in the others. */
  narrowerAt?: Location;
  /** A location where its first argument has another default. */
  otherDefaultAt?: Location;
}

/** A leaf, or an object field and a leaf of that. */
export type Path = readonly [Field] | readonly [Field, Field];

export interface Argument {
  readonly name: string;
  readonly type: string;
  readonly default?: { readonly literal: string; readonly value: unknown };
}

export function isAbstract(type: Leaf | Type): type is Type & { kind: "interface" | "union" } {
  return typeof type !== "string" && (type.kind === "interface" || type.kind === "union");
}

/** Whether a location may give an object of this type for the field. */
export function mayHold(field: Field, type: Type): boolean {
  return !field.relation && (field.type === type || field.yields.includes(type));
}

export function nameOf(type: Leaf | Type): string {
  return typeof type === "string" ? type : type.name;
}

/** A type as SDL: `wrap("Int", [true, false])` is `[Int]!`. */
export function wrap(name: string, [nonNull, ...items]: readonly boolean[]): string {
  return `${items.length > 0 ? `[${wrap(name, items)}]` : name}${nonNull ? "!" : ""}`;
}

export function newType(name: string, kind: Type["kind"], dice: Dice): Type {
  return { name, kind, dice, fields: [], at: new Set(), members: [], membersAt: new Map(), keysAt: new Map() };
}

export function newField(name: string, type: Leaf | Type, dice: Dice, more: Partial<Field> = {}): Field {
  const empty = { arguments: [], at: new Set<Location>(), externalAt: new Set<Location>(), yields: [] };
  return { name, type, dice, nonNull: [true], role: "plain", flaky: false, ...empty, ...more };
}
