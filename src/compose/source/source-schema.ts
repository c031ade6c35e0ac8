/**
 * One location's schema, as rules and dialects see it. Root types already have the supergraph's names. The other
 * elements get theirs once the location is lowered (`../reshape`).
 *
 * An element's read-only properties say what was written. The others are its marks: a dialect lowers a location by
 * setting them, and merging reads nothing else of a dialect.
 */
import {
  type ASTNode,
  type ConstDirectiveNode,
  type ConstValueNode,
  type DirectiveDefinitionNode,
  type DocumentNode,
  type EnumValueDefinitionNode,
  type FieldDefinitionNode,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLOutputType,
  type GraphQLSchema,
  type InputValueDefinitionNode,
  Kind,
  type TypeDefinitionNode,
} from "graphql";
import type { AccessOrCostDirective } from "../../supergraph/access-and-cost.ts";
import type { RestService } from "../../supergraph/connectors/connector.ts";
import type { FieldAt, Resolver } from "../../supergraph/model.ts";
import { type Site, siteAt } from "../diagnostic.ts";
import type { LocationInput, RootTypeNames } from "../input.ts";
import type { DialectTraits } from "./dialect-traits.ts";
import { walkElements } from "./walk-elements.ts";

export interface SourceSchema {
  readonly name: string;
  readonly input: LocationInput;
  readonly dialect: DialectTraits;
  /** Whether nothing in its schema or settings names a dialect, so that it has one only by assumption. */
  readonly plain: boolean;
  /** Its files joined, before the dialect prepared them and the roots were renamed. */
  readonly written: DocumentNode;
  /** With the dialect's vocabulary, and a stand-in for each relation's target that the location does not define. */
  readonly schema: GraphQLSchema;
  /** The supergraph's root names, whether or not the location has those roots. */
  readonly roots: RootTypeNames;
  /** The location's own names for the roots that it has. */
  readonly ownRoots: Partial<RootTypeNames>;
  /** Its names for the directives of access and cost that the router reads in it. */
  readonly accessAndCostNames: ReadonlyMap<AccessOrCostDirective, string>;
  readonly definition: SchemaElement;
  /** The vocabulary's are here too, omitted. Built-in types and directives are here only if they were written. */
  readonly types: ReadonlyMap<string, TypeElement>;
  readonly directives: ReadonlyMap<string, DirectiveElement>;
  /** The elements that apply a directive, omitted ones too, in the order written. */
  elementsWith(directive: string): readonly AnyElement[];
  typesWith(directive: string): readonly TypeElement[];
  fieldsWith(directive: string): readonly FieldElement[];
  /** A mark: how to call it, if it is a REST service. It then resolves only what its root fields and resolvers give. */
  rest?: RestService;
}

export interface Element {
  readonly source: SourceSchema;
  readonly name: string;
  /** What its service calls it, if it has been renamed. */
  readonly ownName?: string;
  readonly coordinate: string;
  readonly node: ASTNode;
  /** As applied, by all files and extensions. */
  readonly directives: readonly ConstDirectiveNode[];
  /** Left out before merging, with all below it, as if the location lacked it. Resolvers may still use it. */
  omitted: boolean;
  /** Merged, and hidden from clients whatever other locations say. */
  inaccessible: boolean;
  /** The formats of the tags that its cached values get. */
  cacheTags?: readonly string[];
  /** For an interface or its field: those that reshaping has parted from it, which its access rules go on guarding. */
  formerImplementations?: readonly AnyElement[];
  description: string | undefined;
}

/** Its `schema` and every `extend schema`, as one. */
export interface SchemaElement extends Element {
  readonly is: "schema";
}

export type TypeKind = "object" | "interface" | "union" | "enum" | "input" | "scalar";

export interface TypeElement extends Element {
  readonly is: "type";
  /** Its definitions and extensions as one node. */
  readonly node: TypeDefinitionNode;
  readonly kind: TypeKind;
  readonly type: GraphQLNamedType;
  /** Whether it was written only with `extend`. */
  readonly extension: boolean;
  readonly fields: ReadonlyMap<string, FieldElement>;
  readonly inputFields: ReadonlyMap<string, InputElement>;
  readonly values: ReadonlyMap<string, ValueElement>;
  readonly interfaces: readonly string[];
  /** A union's. */
  readonly members: readonly string[];
  /** An `interfaceObject` merges as an interface, and its fields go to all of that interface's types. */
  role: "namespace" | "interfaceObject" | undefined;
  readonly resolvers: Resolver[];
}

/** The marks that go into the model as they are. */
type FieldMarks = { -readonly [Mark in Exclude<keyof FieldAt, "type" | "arguments">]?: FieldAt[Mark] };

/** A field of an object or interface. */
export interface FieldElement extends Element, FieldMarks {
  readonly is: "field";
  readonly node: FieldDefinitionNode;
  readonly parent: TypeElement;
  readonly type: GraphQLOutputType;
  readonly arguments: ReadonlyMap<string, InputElement>;
  deprecation: string | undefined;
  /** Merged, but never read at this location. */
  overridden: boolean;
  /** Whether this location should serve it, if it is a root field that several have. */
  preferred?: boolean;
}

/** An argument, or a field of an input object. */
export interface InputElement extends Element {
  readonly is: "argument" | "inputField";
  readonly node: InputValueDefinitionNode;
  readonly parent: TypeElement | FieldElement | DirectiveElement;
  readonly type: GraphQLInputType;
  deprecation: string | undefined;
  /** What it offers for merging. The location's own default stays `node.defaultValue`. */
  defaultValue: ConstValueNode | undefined;
}

export interface ValueElement extends Element {
  readonly is: "value";
  readonly node: EnumValueDefinitionNode;
  readonly parent: TypeElement;
  deprecation: string | undefined;
}

/** A directive's definition. Omitting it drops this location's uses of it too. */
export interface DirectiveElement extends Element {
  readonly is: "directive";
  readonly node: DirectiveDefinitionNode;
  readonly arguments: ReadonlyMap<string, InputElement>;
  /** Where it may stand. Uses at a place that is taken off this list are dropped. */
  on: readonly string[];
  repeatable: boolean;
  /** Omitted in favour of another location's definition, which then stands for this location's uses too. */
  superseded?: boolean;
}

export type AnyElement = TypeElement | FieldElement | InputElement | ValueElement | DirectiveElement;

/** Where an element was written, or a node within it, such as one of its directives. */
export function siteOf(element: Element, node?: ASTNode): Site {
  return siteAt(element.source.name, node?.loc ? node : element.node);
}

export function sitesOf(elements: readonly Element[]): Site[] {
  return elements.map((element) => siteOf(element));
}

export function directiveOf(element: Pick<Element, "directives">, name: string): ConstDirectiveNode | undefined {
  return element.directives.find((directive) => directive.name.value === name);
}

export function directivesOf(element: Pick<Element, "directives">, name: string): ConstDirectiveNode[] {
  return element.directives.filter((directive) => directive.name.value === name);
}

export function argumentOf(directive: ConstDirectiveNode | undefined, name: string): ConstValueNode | undefined {
  return directive?.arguments?.find((argument) => argument.name.value === name)?.value;
}

/** The argument's value if it is a string. */
export function stringArgument(directive: ConstDirectiveNode | undefined, name: string): string | undefined {
  const value = argumentOf(directive, name);
  return value?.kind === Kind.STRING ? value.value : undefined;
}

/** Every element of a location, omitted ones too, each before those below it. */
export const elementsOf = (source: SourceSchema): Iterable<AnyElement> => walkElements<AnyElement>(source);

export function mergedKind(type: TypeElement): TypeKind {
  return type.role === "interfaceObject" ? "interface" : type.kind;
}

/** Whether the location refuses a request that leaves it out. */
export function needsValue({ node }: InputElement): boolean {
  return node.type.kind === Kind.NON_NULL_TYPE && !node.defaultValue;
}
