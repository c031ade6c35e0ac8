/** The key by which a connector finds entities: the paths that it reads of `$this`, `$batch` or, with `entity`, `$args`. */
import {
  type GraphQLNamedType,
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  isRequiredArgument,
} from "graphql";
import { suggest } from "../../base/suggest.ts";
import type { VariableUses } from "../../mapping/shape.ts";
import type { ConnectorFault } from "./directives.ts";
import { fieldsOf, type ParsedConnector, type ParsedMapping } from "./read.ts";

export interface ConnectorKey {
  readonly variable: "args" | "this" | "batch";
  /** Each path, as field names. */
  readonly paths: readonly (readonly string[])[];
}

const CODE = "CONNECTOR_INVALID_KEY";

/** Gives nothing for a connector that finds no entities. */
export function keyOf(parsed: ParsedConnector, faults: ConnectorFault[]): ConnectorKey | undefined {
  const { use, given, connector, parent, field, result, mappings } = parsed;
  const report = (message: string, severity?: "warning"): undefined =>
    void faults.push({ code: CODE, message, severity, use, path: [] });
  const reads = (variable: string): boolean => mappings.some(({ uses }) => uses.has(variable));
  if (given.entity && (connector.root !== "query" || isLeafType(result) || isListType(getNullableType(field?.type))))
    return report("entity: true is for a field of the query root that returns one object. Remove it here.");
  if (connector.root && !given.entity) return undefined;
  if (!field && reads("this") && reads("batch"))
    return report(`This connector of ${parent.name} reads both $this and $batch. Use one of them.`);

  const variable = connector.root ? "args" : !field && reads("batch") ? "batch" : "this";
  const type = connector.root ? result : parent;
  const paths = mappings.flatMap((mapping) => {
    const read = mapping.uses.get(variable);
    if (!read) return [];
    if (variable !== "args") return pathsIn(read.below, type, mapping, faults);
    // `$args` alone reads them all. One that the type lacks is no part of the key, if it may be left out.
    const named = read.below.size > 0 ? [...read.below] : (field?.args ?? []).map(({ name }) => [name, read] as const);
    const isKey = (name: string): boolean =>
      name in fieldsOf(type) || field?.args.some((one) => one.name === name && isRequiredArgument(one)) === true;
    return pathsIn(new Map(named.filter(([name]) => isKey(name))), type, mapping, faults);
  });
  if (paths.length > 0 || (field && !connector.root)) return { variable, paths };
  const example = connector.root ? "$args.id" : "$this.id or $batch.id";
  return report(
    `This connector reads no field of ${type.name}, so it can find none. Read its key, as in ${example}.`,
    "warning",
  );
}

function pathsIn(
  uses: VariableUses,
  type: GraphQLNamedType,
  mapping: ParsedMapping,
  faults: ConnectorFault[],
): string[][] {
  const fields = fieldsOf(type);
  return [...uses].flatMap(([name, { at, below }]) => {
    if (name === "__typename") return [];
    const field = fields[name];
    const named = field && getNamedType(field.type);
    if (named && isLeafType(named)) return [[name]];
    if (named && below.size > 0) return pathsIn(below, named, mapping, faults).map((path) => [name, ...path]);
    const message = named
      ? `${type.name}.${name} is an object, so a key must name its fields, as in ${name}.id or ${name} { id }.`
      : `${type.name} has no field ${name} to find it by. ${suggest(name, Object.keys(fields))}`;
    faults.push(mapping.faultAt(at, CODE, message));
    return [];
  });
}

/** As a field set. With no path it is `__typename`, by which all objects are one. */
export function printPaths(paths: ConnectorKey["paths"]): string {
  const names = [...new Set(paths.map(([name]) => name))];
  const fields = names.map((name) => {
    const below = paths.filter((path) => path[0] === name && path.length > 1).map((path) => path.slice(1));
    return below.length > 0 ? `${name} { ${printPaths(below)} }` : name;
  });
  return fields.join(" ") || "__typename";
}
