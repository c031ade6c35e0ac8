/** The elements of several locations, gathered by coordinate. Omitted elements are in no group. */
import { append } from "../../base/append.ts";
import type { RootTypeNames } from "../input.ts";
import type {
  AnyElement,
  DirectiveElement,
  Element,
  FieldElement,
  InputElement,
  SourceSchema,
  TypeElement,
  ValueElement,
} from "./source-schema.ts";

export interface ElementGroup<Part extends Element> {
  readonly name: string;
  readonly coordinate: string;
  /** One for each location that has it, in the locations' order. */
  readonly parts: readonly [Part, ...Part[]];
}

export interface TypeGroup extends ElementGroup<TypeElement> {
  readonly fields: ReadonlyMap<string, FieldElementGroup>;
  readonly inputFields: ReadonlyMap<string, ElementGroup<InputElement>>;
  readonly values: ReadonlyMap<string, ElementGroup<ValueElement>>;
}

export interface GroupWithArguments<Part extends Element> extends ElementGroup<Part> {
  readonly arguments: ReadonlyMap<string, ElementGroup<InputElement>>;
}

export type FieldElementGroup = GroupWithArguments<FieldElement>;
export type DirectiveGroup = GroupWithArguments<DirectiveElement>;

export interface Groups {
  readonly sources: readonly SourceSchema[];
  readonly roots: RootTypeNames;
  readonly types: ReadonlyMap<string, TypeGroup>;
  readonly directives: ReadonlyMap<string, DirectiveGroup>;
  /** The fields of all `types`. */
  readonly fields: readonly FieldElementGroup[];
}

export function groupsOf(sources: readonly SourceSchema[], roots: RootTypeNames): Groups {
  const types = gather(sources, (source) => source.types, typeGroup);
  const directives = directiveGroupsOf(sources);
  return {
    sources,
    roots,
    types,
    directives,
    fields: [...types.values()].flatMap((type) => [...type.fields.values()]),
  };
}

export function directiveGroupsOf(sources: readonly SourceSchema[]): ReadonlyMap<string, DirectiveGroup> {
  return gather(sources, (source) => source.directives, withArguments);
}

/** The parts of `whole` whose locations lack `member`. */
export function lacking<Part extends Element>(whole: ElementGroup<Part>, member: ElementGroup<Element>): Part[] {
  if (whole.parts.length === member.parts.length) return [];
  const having = new Set(member.parts.map((part) => part.source));
  return whole.parts.filter((part) => !having.has(part.source));
}

/** Whether any of these locations marks the type, field or input field `@inaccessible`, or the type that has it. */
export function isHidden(element: AnyElement, { types }: Groups): boolean {
  const type = types.get(
    element.is === "field" || element.is === "inputField" ? element.parent.name : element.coordinate,
  );
  const member =
    element.is === "type" ? undefined : (type?.fields.get(element.name) ?? type?.inputFields.get(element.name));
  return [type, member].some((group) => group?.parts.some((part) => part.inaccessible));
}

/** Whether the element is hidden, and the dialects of all its parts then let them differ in their inputs. */
export function mayDiffer({ parts }: ElementGroup<AnyElement>, groups: Groups): boolean {
  return parts.every(({ source }) => source.dialect.hiddenInputsMayDiffer) && isHidden(parts[0], groups);
}

const NONE: ReadonlyMap<string, never> = new Map<string, never>();

type Parts<Part> = [Part, ...Part[]];

function plainGroup<Part extends Element>(parts: Parts<Part>): ElementGroup<Part> {
  return { name: parts[0].name, coordinate: parts[0].coordinate, parts };
}

function typeGroup(parts: Parts<TypeElement>): TypeGroup {
  return {
    name: parts[0].name,
    coordinate: parts[0].coordinate,
    parts,
    fields: gather(parts, (type) => type.fields, withArguments),
    inputFields: gather(parts, (type) => type.inputFields, plainGroup),
    values: gather(parts, (type) => type.values, plainGroup),
  };
}

function withArguments<Part extends FieldElement | DirectiveElement>(parts: Parts<Part>): GroupWithArguments<Part> {
  return {
    name: parts[0].name,
    coordinate: parts[0].coordinate,
    parts,
    arguments: gather(parts, argumentsOf, plainGroup),
  };
}

const argumentsOf = (part: FieldElement | DirectiveElement): ReadonlyMap<string, InputElement> => part.arguments;

function gather<Parent, Part extends Element, Result>(
  parents: readonly Parent[],
  partsOf: (parent: Parent) => ReadonlyMap<string, Part>,
  finish: (parts: Parts<Part>) => Result,
): ReadonlyMap<string, Result> {
  let byName: Map<string, Parts<Part>> | undefined;
  for (const parent of parents) {
    const members = partsOf(parent);
    if (members.size === 0) continue;
    for (const part of members.values()) {
      if (part.omitted) continue;
      byName ??= new Map();
      append(byName, part.name, part);
    }
  }
  if (!byName) return NONE;
  const groups = new Map<string, Result>();
  for (const parts of byName.values()) groups.set(parts[0].name, finish(parts));
  return groups;
}
