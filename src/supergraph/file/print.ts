/** Writes serger's supergraph file: the merged definitions, marked with how each location differs from them. */
import { isDeepStrictEqual } from "node:util";
import { type FieldDefinitionNode, type GraphQLNamedType, Kind } from "graphql";
import { append } from "../../base/append.ts";
import { entitiesResolver } from "../entities.ts";
import { printFieldSet } from "../field-set.ts";
import { sharedDefaults } from "../input-defaults.ts";
import type { FieldAt, Member, Resolver, Supergraph, TypeAt, ValueMap } from "../model.ts";
import {
  type Marks,
  type MemberMark,
  PREFIX,
  plainField,
  plainMembers,
  type ValueMark,
  VERSION_2_MARKS,
  vocabularyOf,
} from "./format.ts";
import { layOut, type MarksOf } from "./layout.ts";

type Difference<Name extends "type" | "field"> = Omit<Marks[Name], "in">;

const NONE: readonly string[] = [];

export function printSupergraph(supergraph: Supergraph): string {
  const typesAt = new Map<string, TypeAt[]>();
  for (const location of supergraph.locations.values()) {
    for (const [name, at] of location.types) append(typesAt, name, at);
  }
  const settings = settingMarks(supergraph);
  const header = [...headerMarks(supergraph)];
  const used = new Set(header.map(nameOf));
  const marksOf: MarksOf = (node, coordinate, parent) => {
    let marks = NONE;
    if (node.kind === Kind.FIELD_DEFINITION) marks = fieldMarks(node, typesAt.get(parent) ?? []);
    const type = !parent && supergraph.schema.getType(coordinate);
    if (type) marks = typeMarks(supergraph, type, typesAt.get(coordinate) ?? []);
    const more = settings.size > 0 && settings.get(coordinate);
    if (more) marks = [...marks, ...more];
    for (const text of marks) used.add(nameOf(text));
    return marks;
  };
  const definitions = layOut(supergraph.document, marksOf);
  const version = Object.keys(VERSION_2_MARKS).some((name) => used.has(name)) ? 2 : 1;
  // Its definition says that a default without the mark is the same everywhere. Older routers pass over it.
  if (sharedDefaults(supergraph.locations.values(), supergraph.schema).length > 0) used.add("otherDefault");
  const added = Object.keys(VERSION_2_MARKS).filter((name) => used.has(name));
  return [
    "# A supergraph, written by `serger compose`. Change the locations' schemas, not this file.",
    ["extend schema", mark("supergraph", { version }), ...header].join("\n  "),
    "",
    definitions,
    "",
    "# The vocabulary of this file.",
    vocabularyOf(added),
  ].join("\n");
}

function* headerMarks(supergraph: Supergraph): Iterable<string> {
  for (const { name: location, url, directives } of supergraph.locations.values()) {
    yield mark("location", { name: location, url });
    for (const [name, { on, repeatable }] of directives) {
      yield mark("directive", { in: location, name, on, repeatable: repeatable || undefined });
    }
  }
  for (const { name, rest } of supergraph.locations.values()) {
    if (!rest) continue;
    yield mark("rest", { in: name, version: rest.version, sources: rest.sources, inputs: rest.inputs });
    for (const connector of rest.connectors) yield mark("connector", { in: name, ...connector });
  }
  // SDL has no place for a directive on a directive's definition.
  for (const definition of supergraph.document.definitions) {
    if (definition.kind !== Kind.DIRECTIVE_DEFINITION) continue;
    yield* visibilityMarks(supergraph, `@${definition.name.value}`, definition.name.value);
  }
}

/** The marks that few elements have, by coordinate, so that the many others are spared the search. */
function settingMarks(supergraph: Supergraph): Map<string, string[]> {
  const { entrypoints, inaccessible, profiles, access, weights, listSizes } = supergraph;
  const marks = new Map<string, string[]>();
  for (const marked of [entrypoints, inaccessible, profiles, access, weights, listSizes]) {
    for (const coordinate of marked.keys()) {
      const entrypoint = entrypoints.get(coordinate);
      marks.set(coordinate, [
        ...(entrypoint === undefined ? [] : [mark("entrypoint", { in: entrypoint })]),
        ...visibilityMarks(supergraph, coordinate),
        ...accessAndCostMarks(supergraph, coordinate),
      ]);
    }
  }
  for (const [coordinate, names] of supergraph.unmergedTags ?? [])
    for (const name of names) append(marks, coordinate, mark("tag", { name }));
  for (const { name, renamed = [], otherDefaults = [], cacheTags = [] } of supergraph.locations.values()) {
    for (const [coordinate, from] of renamed) append(marks, coordinate, mark("renamed", { in: name, from }));
    for (const [coordinate, formats] of cacheTags)
      for (const format of formats) append(marks, coordinate, mark("cacheTag", { in: name, format }));
    for (const coordinate of otherDefaults) append(marks, coordinate, mark("otherDefault", { in: name }));
  }
  return marks;
}

function* visibilityMarks(supergraph: Supergraph, coordinate: string, directive?: string): Iterable<string> {
  if (supergraph.inaccessible.has(coordinate)) yield mark("inaccessible", { directive });
  const names = supergraph.profiles.get(coordinate);
  if (names) yield mark("profiles", { directive, names });
}

function* accessAndCostMarks({ access, weights, listSizes }: Supergraph, coordinate: string): Iterable<string> {
  for (const { needs, anyOf } of access.get(coordinate) ?? [])
    yield needs === "scopes" ? mark("access", { scopes: anyOf }) : mark("policy", { policies: anyOf });
  const [weight, size] = [weights.get(coordinate), listSizes.get(coordinate)];
  if (weight !== undefined) yield mark("cost", { weight });
  if (!size) return;
  const [slicing, sized] = [size.slicing, size.sized].map((paths) => (paths.length > 0 ? paths : undefined));
  yield mark("listSize", { assumed: size.assumed, slicing, sized, requireOne: size.requireOne ? undefined : false });
}

function typeMarks({ schema, locations }: Supergraph, type: GraphQLNamedType, everywhere: readonly TypeAt[]): string[] {
  const byDifference = new Map<string, string[]>();
  for (const { location, name, kind, members } of everywhere) {
    const plain = plainMembers(schema, type, kind, (member) => locations.get(location)?.types.has(member) === true);
    const difference: Difference<"type"> = {
      name: name === (locations.get(location)?.renamed?.get(type.name) ?? type.name) ? undefined : name,
      kind: kind === "namespace" || kind === "interfaceObject" ? kind : undefined,
      members: members.join() === plain.join() ? undefined : members,
    };
    append(byDifference, pairs(difference), location);
  }
  const marks = marksFor("type", byDifference);
  for (const { location, resolvers, uncertain } of everywhere) {
    if (uncertain) marks.push(mark("uncertain", { in: location }));
    for (const resolver of resolvers) {
      const { path, gives } = resolver;
      marks.push(resolverMark(location, resolver));
      if (gives) marks.push(mark("gives", { in: location, path, fields: printFieldSet(gives) }));
    }
  }
  return marks;
}

function resolverMark(location: string, resolver: Resolver): string {
  const key = printFieldSet(resolver.key);
  if (resolver.list && isDeepStrictEqual(resolver, entitiesResolver(resolver.key)))
    return mark("entities", { in: location, key });
  const { path, list, pieced, constants, around } = resolver;
  const call = { pieced: pieced || undefined, arguments: resolver.arguments.map(memberMark) };
  if (around) return mark("nestedResolver", { in: location, key, path, ...call, around });
  const rest = { list: list || undefined, ...call, constants: constants || undefined };
  return mark("resolver", { in: location, key, path, ...rest });
}

/** None for a field that every location of its type has just as the supergraph does. */
function fieldMarks(node: FieldDefinitionNode, everywhere: readonly TypeAt[]): readonly string[] {
  const plain = plainField(node);
  const byDifference = new Map<string, string[]>();
  let added = NONE;
  for (const { location, fields } of everywhere) {
    const field = fields.get(node.name.value);
    if (!field) continue;
    const differs = !isPlain(field, plain);
    append(byDifference, differs ? pairs(fieldDifference(field, plain)) : "", location);
    if (differs) added = [...added, ...addedMarks(location, field)];
  }
  if (byDifference.size === 0) return [mark("field", { in: [] })];
  return byDifference.get("")?.length === everywhere.length ? added : [...marksFor("field", byDifference), ...added];
}

/** What version 2 says of a field, in marks of its own. */
function addedMarks(location: string, { requires, relation, fromContext = [] }: FieldAt): string[] {
  const marks = fromContext.map(({ name, type, on, fields }) =>
    mark("fromContext", { in: location, name, type, on, fields: printFieldSet(fields) }),
  );
  if (relation && "resolver" in relation) {
    const { path, arguments: members } = relation.resolver;
    const { field, location: target } = relation;
    const renamed =
      relation.renamed.size > 0 ? Array.from(relation.renamed, ([name, as]) => ({ name, as })) : undefined;
    marks.push(
      mark("relation", { in: location, field, location: target, path, arguments: members.map(memberMark), renamed }),
    );
  }
  if (requires?.into === "resolver") marks.push(mark("computed", { in: location }));
  return marks;
}

/** Nearly every field is, and is spared the search for differences. */
function isPlain(field: FieldAt, plain: FieldAt): boolean {
  for (const property in field) if (!(property in plain)) return false;
  return field.type === plain.type && hasArgumentsOf(field, plain);
}

function hasArgumentsOf({ arguments: own }: FieldAt, { arguments: other }: FieldAt): boolean {
  if (own.size !== other.size) return false;
  return own.size === 0 || [...own].every(([name, value]) => other.has(name) && other.get(name) === value);
}

function fieldDifference(field: FieldAt, plain: FieldAt): Difference<"field"> {
  const { requires, provides, relation, label } = field;
  return {
    type: field.type === plain.type ? undefined : field.type,
    arguments: hasArgumentsOf(field, plain)
      ? undefined
      : [...field.arguments].map(([name, value]) => ({ name, default: value })),
    external: field.external || undefined,
    provides: provides && printFieldSet(provides),
    requires: requires && printFieldSet(requires.fields),
    into: requires && typeof requires.into !== "string" ? requires.into.map(memberMark) : undefined,
    relation:
      relation && "key" in relation
        ? { field: relation.field, key: relation.key, location: relation.location }
        : undefined,
    label: label && { name: label.name, on: label.on },
    commonMembers: field.commonMembers || undefined,
  };
}

/** One mark for all the locations that differ in the same way. */
function marksFor(name: "type" | "field", byDifference: ReadonlyMap<string, readonly string[]>): string[] {
  const marks: string[] = [];
  byDifference.forEach((locations, difference) => {
    marks.push(`@${PREFIX}${name}(in: ${literal(locations)}${difference && `, ${difference}`})`);
  });
  return marks;
}

function memberMark({ name, type, value }: Member): MemberMark {
  return { name, type, value: valueMark(value) };
}

function valueMark(map: ValueMap): ValueMark {
  switch (map.kind) {
    case "field":
      return { field: map.name, arguments: map.arguments, below: map.below && valueMark(map.below) };
    case "object":
      return { object: map.members.map(memberMark) };
    case "on":
      return { on: map.type, value: valueMark(map.value) };
    case "first":
      return { first: map.options.map(valueMark) };
    case "constant":
      return { constant: map.json };
    case "representation":
      return { representation: true };
  }
}

function mark<Name extends keyof Marks>(name: Name, values: Marks[Name]): string {
  const text = pairs(values);
  return `@${PREFIX}${name}${text && `(${text})`}`;
}

function nameOf(markText: string): string {
  const end = markText.indexOf("(");
  return markText.slice(PREFIX.length + 1, end < 0 ? undefined : end);
}

function pairs<Values extends object>(values: Values): string {
  let text = "";
  for (const name in values) {
    const value = values[name];
    if (value !== undefined) text += `${text && ", "}${name}: ${name === "kind" ? value : literal(value)}`;
  }
  return text;
}

function literal(value: unknown, inList = false): string {
  if (Array.isArray(value)) {
    // GraphQL reads a lone value as a list of one. In a list of lists, that would change what belongs together.
    const isLone = value.length === 1 && !inList && !Array.isArray(value[0]);
    return isLone ? literal(value[0]) : `[${value.map((item) => literal(item, true)).join(", ")}]`;
  }
  return typeof value === "object" && value ? `{ ${pairs(value)} }` : JSON.stringify(value);
}
