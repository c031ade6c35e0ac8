/** Finds the resolver that serves each relation, and infers one where none is declared. */
import { getNamedType, isLeafType, Kind } from "graphql";
import type { FieldSet } from "../../../supergraph/model.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { CompositionOptions } from "../../input.ts";
import type { Groups, TypeGroup } from "../../source/groups.ts";
import { byOwnName, fieldByOwnName, ownNameOf } from "../../source/renamed.ts";
import { resolverByField } from "../../source/resolvers.ts";
import {
  type FieldElement,
  type InputElement,
  needsValue,
  siteOf,
  type TypeElement,
} from "../../source/source-schema.ts";
import { listDepth, namedType } from "../../source/type-nodes.ts";
import { type RelationFault, relationByQuery } from "./query.ts";
import { type RelationNames, relationOf } from "./read.ts";

export function* connectRelations(all: Groups, options: CompositionOptions): Iterable<DiagnosticInit> {
  for (const field of all.sources.flatMap((source) => source.fieldsWith("relation"))) {
    if (field.omitted || field.parent.omitted) continue;
    const found = connect(field, all, options);
    if (!found) continue;
    const { coordinate } = field;
    yield {
      code: found.code,
      message: `The relation ${coordinate} ${found.reason}`,
      coordinate,
      sites: [siteOf(field)],
    };
  }
}

function connect(relation: FieldElement, all: Groups, options: CompositionOptions): RelationFault | undefined {
  const { parent, source } = relation;
  const written = relationOf(relation);
  const field = fieldByOwnName(source, parent.name, written.field)?.name ?? written.field;
  const key = fieldByOwnName(source, namedType(relation.node.type), written.key)?.name ?? written.key;
  if (parent.fields.get(field)?.omitted) {
    const reason = `reads ${field}, which is left out of the supergraph. Hide it with @visibility(profiles: []) instead.`;
    return { code: "RELATION_INVALID_FIELD", reason };
  }
  const names = { ...written, field, key };
  const marks =
    names.query === undefined ? relationByKey(relation, names, all) : relationByQuery(relation, names, all, options);
  if ("reason" in marks) return marks;
  if (parent.kind === "object") Object.assign(relation, marks);
  // The location may not know the field, so it is never selected on an interface there, only on each object.
  for (const face of parent.kind === "object" ? parent.interfaces : [parent.name, ...parent.interfaces]) {
    const promised = source.types.get(face)?.fields.get(relation.name);
    if (promised) promised.overridden = true;
  }
  return undefined;
}

function relationByKey(
  relation: FieldElement,
  { field, key }: RelationNames,
  all: Groups,
): Pick<FieldElement, "relation"> | RelationFault {
  const name = namedType(relation.node.type);
  const target = all.types.get(name);
  if (!target?.parts.some(({ kind, role }) => kind === "object" && !role)) {
    const reason = `returns ${name}, which no location defines as an object. Correct the name, or add the location that has it.`;
    return { code: "RELATION_INVALID_TARGET", reason };
  }
  if (!target.fields.get(key)?.parts.some(({ type }) => isLeafType(getNamedType(type)))) {
    const reason = `finds its ${name} by "${key}", which is no scalar or enum field of ${name}. Set key to the field that ${field} holds.`;
    return { code: "RELATION_INVALID_TARGET", reason };
  }
  const location = locationResolving(target, key) ?? infer(target, key);
  if (!location) {
    const example = `${name.charAt(0).toLowerCase()}${name.slice(1)}(${key}:)`;
    const reason = `needs a resolver of ${name} by ${key}. None is declared, and no single root field such as ${example} stands out. Declare one, as with a stitch entry in the configuration of ${target.parts[0].source.name}.`;
    return { code: "RELATION_NO_RESOLVER", reason };
  }
  return { relation: { field, key, location } };
}

/** The first location that has a resolver of the target by this one field. */
export function locationResolving(target: TypeGroup, key: string): string | undefined {
  const takesKey = (fields: FieldSet): boolean => {
    const names = new Set(namesIn(fields).filter((name) => name !== "__typename"));
    return names.size === 1 && names.has(key);
  };
  return target.parts.find(({ resolvers }) => resolvers.some((resolver) => takesKey(resolver.key)))?.source.name;
}

function namesIn({ selections }: FieldSet): string[] {
  return selections.flatMap((node) =>
    node.kind === Kind.INLINE_FRAGMENT ? namesIn(node.selectionSet) : node.name.value,
  );
}

function infer(target: TypeGroup, key: string): string | undefined {
  for (const type of target.parts) {
    const argument = inferredArgument(type, key);
    if (argument) type.resolvers.push(resolverByField(argument, key));
  }
  return locationResolving(target, key);
}

/** The argument that takes the key, if one root field of the type's location stands out as its resolver. */
export function inferredArgument(type: TypeElement, key: string): InputElement | undefined {
  const fitting = keyArguments(type, key);
  const named = fitting.filter(({ parent }) => ownNameOf(parent).toLowerCase() === ownNameOf(type).toLowerCase());
  const [argument, rival] = fitting.length > 1 ? named : fitting;
  return rival ? undefined : argument;
}

/** The argument named like the key, of each root field that returns one of this type and requires no other. */
function keyArguments({ source, name, fields }: TypeElement, key: string): InputElement[] {
  return [...(source.types.get(source.roots.query)?.fields.values() ?? [])].flatMap((field) => {
    const argument = field.arguments.get(key) ?? byOwnName(field.arguments, fields.get(key)?.ownName ?? key);
    if (!argument || namedType(field.node.type) !== name || listDepth(field.node.type) > 0) return [];
    const isPlain = listDepth(argument.node.type) === 0 && isLeafType(getNamedType(argument.type));
    const needsMore = [...field.arguments.values()].some((other) => other !== argument && needsValue(other));
    return isPlain && !needsMore && !field.external ? argument : [];
  });
}
