/**
 * A plan is plain JSON: it crosses threads and replicas, and the executor needs no schema or AST to run it.
 * Parts refer to each other by index, so what the planner shared stays shared. Types are SDL text.
 */
import type { Cost } from "../operation/cost-terms.ts";
import type { OperationUsage } from "./usage.ts";

/** Goes up whenever this format changes, so that a plan that was stored in another is never run. */
export const PLAN_FORMAT = 8;

export interface Plan {
  readonly operation: "query" | "mutation" | "subscription";
  readonly name?: string | undefined;
  /** The client's variables, and the input types that they need. */
  readonly variables: readonly InputField[];
  readonly inputTypes: Readonly<Record<string, InputType>>;
  /** The values that a client may see, of the enums in its variables and in its reply. */
  readonly enums: Readonly<Record<string, readonly string[]>>;
  /** How requests declare the client's variables, and its lifted literals. Number n is `$vn` there. */
  readonly declarations: readonly PlanDeclaration[];
  /** Only where a location has other names for what a variable holds. */
  readonly copies?: readonly VariableCopy[] | undefined;
  /** Whole definitions of named fragments. */
  readonly fragments: readonly string[];
  readonly fetches: readonly Fetch[];
  readonly steps: readonly Step[];
  readonly sites: readonly PlanSite[];
  readonly shapes: readonly Shape[];
  /** The sites of the root object: one, or one for each group of a mutation. */
  readonly roots: readonly number[];
  /** The shape of `data`. */
  readonly shape: number;
  /** For a reply in parts: the fetches that its first part waits for. */
  readonly first?: readonly number[] | undefined;
  /** Only where there is a limit on it. */
  readonly cost?: Cost | undefined;
  /** Left out where there is nothing to count. */
  readonly usage?: OperationUsage | undefined;
}

export interface PlanDeclaration {
  readonly variable: string;
  readonly text: string;
  /** The copy that is sent in the variable's place. */
  readonly copy?: number | undefined;
}

/** A client's variable, in one location's own names and with the defaults that it is sent. */
export interface VariableCopy {
  readonly variable: string;
  /** The first is for the variable's type. */
  readonly rewritings: readonly Rewriting[];
}

/** How to rewrite the values of an enum or an input object, within any lists. */
export interface Rewriting {
  /** The new name of each value or field that has one. */
  readonly names: Readonly<Record<string, string>>;
  /** The JSON for each field that is to be added where it is missing. */
  readonly defaults: Readonly<Record<string, string>>;
  /** The rewriting of each field that holds an enum or an input object. */
  readonly below: Readonly<Record<string, number>>;
}

/** For each name that a location gives for an enum's value or for a type: the name to go on with, if that is another. */
export type ValueNames = Readonly<Record<string, string>>;

export interface InputField {
  readonly name: string;
  readonly type: string;
  /** Whether it has one. Locations apply it, from a request's declaration of the variable or from their own schemas. */
  readonly default?: true | undefined;
}

export interface InputType {
  readonly fields: readonly InputField[];
  readonly oneOf: boolean;
}

/** One location's steps of one wave: one request. */
export interface Fetch {
  readonly location: string;
  readonly wave: number;
  readonly kind: Plan["operation"];
  /** The fetches that must be done first. */
  readonly after: readonly number[];
  readonly steps: readonly number[];
  /** The operation's directives that the location declares. */
  readonly directives: Text;
  /** The shape of the mutation's group before this one. If that makes `data` null, nothing more is sent. */
  readonly guard?: number | undefined;
}

/** In GraphQL text, it stands on both sides of the number of a declaration that is for a lifted literal. */
export const LITERAL_MARK = "\x01";

/**
 * It stands on both sides of a **fragile** field's `fragileName`, at the place of that field's directives. Such a field
 * is non-null at its location, while its failure is no reason to null its object in the client's reply.
 */
export const FRAGILE_MARK = "\x02";

/** The depth is that below its step's object, by the shortest way. It keeps a field apart from its namesakes below it. */
export const fragileName = (wire: string, depth: number): string => `${wire}:${depth}`;

export const withoutFragileMarks = (text: string): string =>
  text
    .split(FRAGILE_MARK)
    .filter((_, index) => index % 2 === 0)
    .join("");

/** GraphQL text, with all that a request must declare and define for it. */
export interface Text {
  /** A number stands for the variable that holds that one of the step's values. */
  readonly pieces: readonly (string | number)[];
  readonly declarations: readonly number[];
  readonly fragments: readonly number[];
}

/** One selection at one location, for the objects of all its entity sources. */
export interface Step {
  /** Of its objects, by its name in the supergraph. */
  readonly type: string;
  /** Left out for fields of the location's root. */
  readonly call?: Call | undefined;
  /** What is sent for each object. */
  readonly values: readonly Value[];
  /** Fields are in one part if their requirements are equal, so that a missing value costs only that part. */
  readonly parts: readonly Part[];
  /** Where the entity sources that leave from its results are. */
  readonly site?: number | undefined;
  /** Whether fields below its results take a context from above them. Objects then cannot share a result. */
  readonly inherits?: true | undefined;
}

export interface Call {
  /** Which of the type's resolvers at the location it calls. */
  readonly resolver: number;
  /** The name on the wire of a list resolver's first call. */
  readonly wire: string;
  readonly path: readonly string[];
  readonly list: boolean;
  /** What it gives for each key, if not an object: a list of objects, or leaves, of which nothing is selected. */
  readonly gives?: "list" | "leaf" | undefined;
  readonly constants: string;
  /** As the resolver's: the text around its arguments' values, where it does not simply name them. */
  readonly around?: readonly string[] | undefined;
  /** The type condition for the selection, where the resolver returns an abstract type. */
  readonly on?: string | undefined;
  /** The argument that takes the values whose `into` is "representation". */
  readonly representation?: { readonly name: string; readonly type: string; readonly typename: string } | undefined;
}

export interface Value {
  readonly name: string;
  /** The type of its variable. In a list resolver's argument, the value is one item. */
  readonly type: string;
  /** An argument of the resolver, a member of its representation, or an argument of a field, which one call has once. */
  readonly into: "resolver" | "representation" | "field";
  readonly key: boolean;
  /** Whether null must not be sent. */
  readonly required: boolean;
}

export interface Part {
  readonly text: Text;
  /** Its fields' names on the wire. */
  readonly wires: readonly string[];
  /** The values that it needs beside the key. */
  readonly needs: readonly number[];
}

/** A place in a location's reply, with the steps that leave from its objects. */
export type PlanSite = ObjectSite | { readonly types: Readonly<Record<string, ObjectSite>> };

export interface ObjectSite {
  readonly entitySources: readonly EntitySource[];
  /** Only toward sites that lead to entity sources. */
  readonly below: readonly { readonly wire: string; readonly site: number }[];
  /** By the id of each context that its objects set: how to make its value from them. */
  readonly contexts?: Readonly<Record<string, Input>> | undefined;
}

export type EntitySource = JoinSource | RelationSource;

/** Links each object to its result. */
export interface JoinSource {
  readonly step: number;
  /** One for each of the step's values. */
  readonly inputs: readonly Input[];
  /** One for each of the step's parts: where the result is attached to the object. */
  readonly slots: readonly string[];
  /** Gets the objects whose key is null. Its step comes later in the same fetch. */
  readonly otherwise?: EntitySource | undefined;
}

/** Sends each foreign key. The result, null included, is the value of the field `wire`. */
export interface RelationSource extends Pick<JoinSource, "step" | "inputs"> {
  readonly foreignKey: Read;
  /** Whether a list of foreign keys is sent as one key, and not item by item. */
  readonly whole?: true | undefined;
  readonly wire: string;
}

/** Where a value lies: follow the slots from the object, then take the field. */
export interface Read {
  readonly slots: readonly string[];
  readonly wire: string;
  readonly location: string;
  /** A namespace is read as a partial result even alone, so that a failed fetch nulls only its fields. */
  readonly namespace?: true | undefined;
  /** For a root field that all of its locations are asked for: the one whose answer this is, or is a part of. */
  readonly alternative?: string | undefined;
  /** For a relation: where its foreign key lies, whose errors are the relation's. */
  readonly foreignKey?: Read | undefined;
}

/**
 * Where a field lies. Several reads are **partial results**: each has a part of the same value. They are zipped by
 * position into objects that have partial result n under the slot `partialSlot(n)`.
 */
export type Reads = readonly Read[];

export const arePartial = (reads: Reads): boolean => reads.length > 1 || reads[0]?.namespace === true;
export const partialSlot = (index: number): string => `#partial${index}`;
export const isPartialSlot = (slot: string): boolean => slot.startsWith("#partial");

/** Chooses by the first `__typename` that one of these slot paths has. */
export interface ByType<T> {
  readonly typename: readonly (readonly string[])[];
  /** For each path, where their locations differ in what they call a type. */
  readonly renamed?: readonly ValueNames[] | undefined;
  readonly types: Readonly<Record<string, T>>;
}

/** The scalars that a key of another type is converted to. */
export const KEY_SCALARS = ["Int", "Float", "String", "ID"] as const;
export type KeyScalar = (typeof KEY_SCALARS)[number];

/** How to make one value from an object. */
export type Input =
  | { readonly kind: "constant"; readonly json: string }
  /** What the nearest ancestor that sets this context has for it. */
  | { readonly kind: "context"; readonly id: string }
  /** The value at hand, which is a foreign key. */
  | {
      readonly kind: "itself";
      readonly required: readonly boolean[];
      readonly type: string;
      readonly as?: KeyScalar | undefined;
      readonly location: string;
    }
  | {
      readonly kind: "field";
      readonly reads: Reads;
      readonly type: string;
      readonly as?: KeyScalar | undefined;
      /** For each of the field's lists, outermost first: whether a null item makes it null. */
      readonly required: readonly boolean[];
      readonly below?: Input | undefined;
    }
  | ({ readonly kind: "byType"; readonly location: string } & ByType<Input>)
  | {
      readonly kind: "object";
      readonly members: readonly { readonly name: string; readonly required: boolean; readonly value: Input }[];
    }
  | { readonly kind: "first"; readonly options: readonly Input[] }
  /** An enum's value, or a list of them, that is sent under another name. */
  | { readonly kind: "renamed"; readonly value: Input; readonly names: ValueNames };

/** A piece of the client's reply. */
export type Shape = ObjectShape | ByType<number>;

export interface ObjectShape {
  readonly type: string;
  readonly fields: readonly ShapeField[];
  readonly deferred?: readonly DeferredShape[] | undefined;
}

/** A fragment that is sent later, once for each object that it applies to. */
export interface DeferredShape {
  readonly label?: string | undefined;
  readonly shape: number;
  /** The fetches that it waits for. */
  readonly after: readonly number[];
}

export interface ShapeField {
  readonly key: string;
  readonly name: string;
  readonly type: string;
  /** None for `__typename`, and for a field that is null without being asked for. */
  readonly reads: Reads;
  readonly below?: number | undefined;
  /** In place of `below`, where the reads are alternatives: the shape of each one's answer. */
  readonly alternatives?: readonly { readonly location: string; readonly below: number }[] | undefined;
  /** For an enum whose values have other names at the location. */
  readonly renamed?: ValueNames | undefined;
  /** The names of the arguments that the client gave, into which the path of a location's error may lead. */
  readonly arguments?: readonly string[] | undefined;
  /** The client may not read it: it is null, with an error. */
  readonly denied?: true | undefined;
}
