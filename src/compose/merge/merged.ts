/** The result of merging, before it is known to be a valid schema. Hidden elements are in it. */
import type { ConstDirectiveNode, ConstValueNode, DocumentNode, GraphQLSchema, TypeNode } from "graphql";
import type { RootTypeNames } from "../input.ts";
import type { ElementGroup } from "../source/groups.ts";
import type {
  DirectiveElement,
  Element,
  FieldElement,
  InputElement,
  TypeElement,
  TypeKind,
  ValueElement,
} from "../source/source-schema.ts";
import { walkElements } from "../source/walk-elements.ts";

export interface MergedElements {
  readonly roots: RootTypeNames;
  /** The description and directives of the schema itself. Missing if there is no location. */
  readonly definition: MergedElement | undefined;
  readonly types: ReadonlyMap<string, MergedType>;
  readonly directives: ReadonlyMap<string, MergedDirective>;
}

export interface Merged extends MergedElements {
  readonly document: DocumentNode;
  /** Built without validation. A type that is named but was omitted everywhere is a scalar here. */
  readonly schema: GraphQLSchema;
}

export interface MergedElement<Part extends Element = Element> extends ElementGroup<Part> {
  readonly description: string | undefined;
  /** The applied directives that are kept, `@deprecated` among them. */
  readonly directives: readonly ConstDirectiveNode[];
  /** Whether any part is. It says nothing of the element's parent. */
  readonly inaccessible: boolean;
}

export interface MergedType extends MergedElement<TypeElement> {
  readonly kind: TypeKind;
  readonly fields: ReadonlyMap<string, MergedField>;
  readonly inputFields: ReadonlyMap<string, MergedInput>;
  readonly values: ReadonlyMap<string, MergedElement<ValueElement>>;
  readonly interfaces: readonly string[];
  readonly members: readonly string[];
}

/** One that a type got from an interface object has that object's fields as its parts. */
export interface MergedField extends MergedElement<FieldElement> {
  readonly type: TypeNode;
  readonly arguments: ReadonlyMap<string, MergedInput>;
}

export interface MergedInput extends MergedElement<InputElement> {
  readonly type: TypeNode;
  readonly defaultValue: ConstValueNode | undefined;
}

export interface MergedDirective extends MergedElement<DirectiveElement> {
  readonly arguments: ReadonlyMap<string, MergedInput>;
  readonly on: readonly string[];
  readonly repeatable: boolean;
}

/** Every merged element, each before those below it. */
export const mergedElements = (merged: MergedElements): Iterable<MergedElement> => walkElements<MergedElement>(merged);

/** The elements that clients can see, in a map of merged ones. */
export function accessible<Item extends MergedElement>(items: ReadonlyMap<string, Item>): Item[] {
  return [...items.values()].filter((item) => !item.inaccessible);
}
