/** The `fields` argument of `@key`, `@provides` and `@requires`, parsed and laid against its location's schema. */
import {
  type ConstDirectiveNode,
  type ConstValueNode,
  doTypesOverlap,
  type FieldNode,
  type GraphQLSchema,
  getNamedType,
  isCompositeType,
  isInterfaceType,
  Kind,
} from "graphql";
import { memoized } from "../../base/memoized.ts";
import { parseFieldSet } from "../../supergraph/field-set.ts";
import type { FieldSet } from "../../supergraph/model.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import {
  argumentOf,
  directiveOf,
  directivesOf,
  type FieldElement,
  type SourceSchema,
  siteOf,
  type TypeElement,
} from "./source-schema.ts";

export type FieldSetDirective = "key" | "provides" | "requires";

export interface FieldSetUse {
  readonly element: TypeElement | FieldElement;
  readonly directive: ConstDirectiveNode;
  readonly value: ConstValueNode | undefined;
  /** Missing if the value is no string, or does not parse. */
  readonly fields?: FieldSet;
  readonly syntaxError?: string;
  /** The selected fields that exist, at any depth, each before those below it. */
  readonly selected: readonly FieldSetField[];
  /** A sentence for each selection that does not fit the schema. */
  readonly invalidSelections: readonly string[];
  /**
   * The fragments of `@requires` on a type that their parent cannot be in this location. What is required comes from
   * other locations, so only the merged schema can tell whether they are wrong.
   */
  readonly foreignConditions: readonly FieldSetFragment[] | undefined;
  /** The names of the directives that are applied within it. */
  readonly applied: readonly string[];
}

export interface FieldSetField {
  readonly node: FieldNode;
  readonly field: FieldElement;
  readonly above: FieldSetField | undefined;
}

export interface FieldSetFragment {
  readonly parent: string;
  readonly condition: string;
}

const cache = new WeakMap<SourceSchema, Partial<Record<FieldSetDirective, readonly FieldSetUse[]>>>();

/** Every use of the directive in a location. Many rules ask, so each is read once. */
export function fieldSetUses(source: SourceSchema, name: FieldSetDirective): readonly FieldSetUse[] {
  const known = cache.get(source) ?? {};
  cache.set(source, known);
  known[name] ??= readUses(source, name);
  return known[name];
}

/** A diagnostic that points at the directive's argument. `reason` goes on from "The @key of Boat". */
export function fieldSetDiagnostic(
  code: string,
  { element, directive, value }: FieldSetUse,
  reason: string,
): DiagnosticInit {
  return {
    code,
    message: `The @${directive.name.value} of ${element.coordinate} ${reason}`,
    coordinate: element.coordinate,
    sites: [siteOf(element, value ?? directive)],
  };
}

/** The fields that these uses select, with those that implement a selected field of an interface. */
export function fieldsSelectedBy(uses: readonly FieldSetUse[]): Set<FieldElement> {
  return new Set(uses.flatMap((use) => use.selected.flatMap(({ field }) => withImplementations(field))));
}

/** The fields that a location's `@key` directives select, at any depth and through interfaces. */
export const keyFields = memoized(
  (source: SourceSchema): ReadonlySet<FieldElement> => fieldsSelectedBy(fieldSetUses(source, "key")),
);

export function withImplementations(field: FieldElement): FieldElement[] {
  const { schema, types } = field.source;
  if (!isInterfaceType(field.parent.type)) return [field];
  const objects = schema.getPossibleTypes(field.parent.type);
  return [field, ...objects.flatMap(({ name }) => types.get(name)?.fields.get(field.name) ?? [])];
}

/** Whether `@external` is written on the field or on its type. */
export function isWrittenExternal(field: FieldElement): boolean {
  return directiveOf(field, "external") !== undefined || directiveOf(field.parent, "external") !== undefined;
}

function readUses(source: SourceSchema, name: FieldSetDirective): FieldSetUse[] {
  const elements: readonly (TypeElement | FieldElement)[] =
    name === "key" ? source.typesWith(name) : source.fieldsWith(name);
  return [...new Set(elements)].flatMap((element) =>
    directivesOf(element, name).map((directive): FieldSetUse => {
      const value = argumentOf(directive, "fields");
      const foreignConditions = name === "requires" ? [] : undefined;
      const found: Found = { selected: [], invalidSelections: [], foreignConditions, applied: [] };
      if (value?.kind !== Kind.STRING) return { element, directive, value, ...found };
      const fields = parseOrExplain(value.value);
      if (typeof fields === "string") return { element, directive, value, syntaxError: fields, ...found };
      const root = rootOf(element, name);
      if (root) walk(fields, root, undefined, found);
      return { element, directive, value, fields, ...found };
    }),
  );
}

export function parseOrExplain(text: string): FieldSet | string {
  try {
    return parseFieldSet(text);
  } catch (error) {
    if (error instanceof RangeError) return "It nests too deeply.";
    if (!(error instanceof Error)) throw error;
    return error.message.replace("Syntax Error: ", "");
  }
}

function rootOf(element: TypeElement | FieldElement, name: FieldSetDirective): TypeElement | undefined {
  if (element.is === "type") return element;
  return name === "requires" ? element.parent : compositeTypeOf(element);
}

function compositeTypeOf(field: FieldElement): TypeElement | undefined {
  const type = getNamedType(field.type);
  return isCompositeType(type) ? field.source.types.get(type.name) : undefined;
}

interface Found {
  readonly selected: FieldSetField[];
  readonly invalidSelections: string[];
  readonly foreignConditions: FieldSetFragment[] | undefined;
  readonly applied: string[];
}

function walk(fields: FieldSet, parent: TypeElement, above: FieldSetField | undefined, found: Found): void {
  for (const node of fields.selections) {
    for (const { name } of node.directives ?? []) found.applied.push(name.value);
    if (node.kind === Kind.FIELD) {
      walkField(node, parent, above, found);
    } else if (node.kind === Kind.FRAGMENT_SPREAD) {
      found.invalidSelections.push(`spreads the fragment ${node.name.value}. Write its fields in place.`);
    } else {
      const condition = node.typeCondition?.name.value ?? parent.name;
      const type = parent.source.types.get(condition);
      const fragment = { parent: parent.name, condition };
      if (type && canBe(parent.source.schema, fragment)) walk(node.selectionSet, type, above, found);
      else if (type && isCompositeType(type.type) && found.foreignConditions) {
        found.foreignConditions.push(fragment);
        walk(node.selectionSet, type, above, found);
      } else found.invalidSelections.push(neverMatches(fragment));
    }
  }
}

export function canBe(schema: GraphQLSchema, { parent, condition }: FieldSetFragment): boolean {
  const [type, other] = [schema.getType(parent), schema.getType(condition)];
  return isCompositeType(type) && isCompositeType(other) && doTypesOverlap(schema, type, other);
}

export function neverMatches({ parent, condition }: FieldSetFragment): string {
  return `selects on ${condition}, which ${parent} can never be. Remove that fragment.`;
}

function walkField(node: FieldNode, parent: TypeElement, above: FieldSetField | undefined, found: Found): void {
  const name = node.name.value;
  if (node.alias) found.invalidSelections.push(`gives ${name} the alias ${node.alias.value}. Remove the alias.`);
  if (name === "__typename" && !node.selectionSet && !node.arguments?.length) return;
  const field = parent.fields.get(name);
  if (!field) {
    found.invalidSelections.push(
      `selects ${name}, which ${parent.name} lacks in this location. Add the field, or correct the name.`,
    );
    return;
  }
  const selected = { node, field, above };
  found.selected.push(selected);
  const type = compositeTypeOf(field);
  if (type && node.selectionSet) walk(node.selectionSet, type, selected, found);
  else if (type)
    found.invalidSelections.push(`ends at ${field.coordinate}, which is no leaf. Select its fields: ${name} { … }.`);
  else if (node.selectionSet)
    found.invalidSelections.push(`selects below the leaf ${field.coordinate}. Remove the braces.`);
}
