/** Works out what `prefix` and `rename` call each element, and checks that the result is a schema. */
import { specifiedScalarTypes } from "graphql";
import { lowerFirst } from "../../base/lower-first.ts";
import { isSchemaName } from "../../base/schema-name.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import { type AnyElement, elementsOf, type SourceSchema, siteOf } from "../source/source-schema.ts";
import { type Coordinates, isRoot, isWritten } from "./coordinates.ts";
import { onImplementations, onInterfaces } from "./interfaces.ts";

/** The elements whose names change. */
export type NewNames = ReadonlyMap<AnyElement, string>;

export function chooseNames(source: SourceSchema, coordinates: Coordinates, diagnostics: DiagnosticInit[]): NewNames {
  const report = (element: AnyElement | undefined, reason: string): void => {
    const sites = [element ? siteOf(element) : { location: source.name }];
    const message = `${source.name} cannot ${reason}`;
    diagnostics.push({ code: "RENAME_INVALID", message, coordinate: element?.coordinate, sites });
  };
  const { prefix, rename = {} } = source.input;
  const names = new Map<AnyElement, string>();
  if (prefix !== undefined && isSchemaName(prefix)) addPrefix(source, prefix, names);
  else if (prefix !== undefined) report(undefined, `have the prefix "${prefix}". Write a GraphQL name, such as Cms.`);

  const renamed = new Map<AnyElement, string>();
  for (const [coordinate, name] of Object.entries(rename)) {
    const element = coordinates.one("rename", coordinate);
    const reason = element && whyNot(element, name);
    if (reason) report(element, `rename ${coordinate} to "${name}". ${reason}`);
    else if (element) renamed.set(element, name);
  }
  for (const [element, name] of renamed) for (const same of onImplementations(element)) names.set(same, name);
  for (const [element, name] of renamed) names.set(element, name);
  for (const [element, name] of names) if (element.name === name) names.delete(element);

  for (const [element, promised] of apartFromInterfaces(source, names)) {
    const [name, other] = [element, promised].map((one) => names.get(one) ?? one.name);
    const reason = `call ${element.coordinate} "${name}" while ${promised.coordinate}, which it implements, is "${other}".`;
    report(element, `${reason} Rename it on the interface, which renames it on all of its types.`);
  }
  for (const [element, other] of clashes(source, names)) {
    const reason = `call both ${other.coordinate} and ${element.coordinate} "${names.get(element) ?? element.name}".`;
    report(element, `${reason} Give one another name, or omit it.`);
  }
  return names;
}

function addPrefix(source: SourceSchema, prefix: string, names: Map<AnyElement, string>): void {
  for (const type of source.types.values()) {
    if (!isWritten(type)) continue;
    if (!isRoot(type)) names.set(type, prefix + type.name);
    else for (const field of type.fields.values()) names.set(field, prefixedField(prefix, field.name));
  }
}

/** `page` becomes `cmsPage` under both `Cms` and `CMS`, and `cms_page` under `Cms_`. */
function prefixedField(prefix: string, name: string): string {
  return lowerFirst(prefix) + (prefix.endsWith("_") ? name : name.charAt(0).toUpperCase() + name.slice(1));
}

function whyNot(element: AnyElement, name: string): string | undefined {
  if (isRoot(element)) return "It is a root type, whose name compose.rootTypes sets.";
  if (element.coordinate.startsWith("@")) return "A directive and its arguments keep their names. Omit it instead.";
  if (!isSchemaName(name) || (element.is === "value" && /^(true|false|null)$/.test(name)))
    return "Write a name alone, and none that GraphQL reserves.";
  return undefined;
}

/** A root is let off, since a prefix cannot but set its fields apart: it then no longer implements the interface. */
function* apartFromInterfaces(source: SourceSchema, names: NewNames): Iterable<readonly [AnyElement, AnyElement]> {
  for (const element of elementsOf(source)) {
    if (element.omitted || (element.is === "field" && (element.parent.omitted || isRoot(element.parent)))) continue;
    const promised = onInterfaces(element).find((same) => !same.omitted && names.get(same) !== names.get(element));
    if (promised) yield [element, promised];
  }
}

/** Siblings that would have one name. No type may take that of a root or of a built-in scalar either. */
function* clashes(
  source: SourceSchema,
  names: NewNames,
): Iterable<readonly [AnyElement, Pick<AnyElement, "coordinate">]> {
  const reserved = [...Object.values(source.roots), ...specifiedScalarTypes.map(({ name }) => name)];
  const taken = new Map(reserved.map((name) => [` ${name}`, { coordinate: name }]));
  for (const element of elementsOf(source)) {
    if (element.omitted || element.is === "directive" || isRoot(element)) continue;
    const place = `${element.is === "type" ? "" : element.parent.coordinate} ${names.get(element) ?? element.name}`;
    const other = taken.get(place);
    if (other) yield [element, other];
    else taken.set(place, element);
  }
}
