/** Merges the directives that locations apply to one element. */
import {
  type ConstArgumentNode,
  type ConstDirectiveNode,
  type ConstValueNode,
  DEFAULT_DEPRECATION_REASON,
  Kind,
} from "graphql";
import { append } from "../../base/append.ts";
import { print } from "../../base/graphql-versions.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import type { CompositionOptions } from "../input.ts";
import type { DirectiveGroup, ElementGroup, Groups } from "../source/groups.ts";
import { type AnyElement, mergedKind, type SchemaElement, siteOf, type TypeKind } from "../source/source-schema.ts";
import { nameNode } from "../source/type-nodes.ts";
import { common, type InputMerger } from "./inputs.ts";
import { firstValue } from "./values.ts";

export interface Merging {
  readonly all: Groups;
  readonly options: CompositionOptions;
  readonly inputs: InputMerger;
  readonly diagnostics: DiagnosticInit[];
}

export type Annotated = AnyElement | SchemaElement;

interface Use {
  readonly part: Annotated;
  readonly node: ConstDirectiveNode;
}

const BUILT_IN = new Set(["specifiedBy", "oneOf"]);
const TYPE_PLACES: Readonly<Record<TypeKind, string>> = {
  object: "OBJECT",
  interface: "INTERFACE",
  union: "UNION",
  enum: "ENUM",
  input: "INPUT_OBJECT",
  scalar: "SCALAR",
};
const OTHER_PLACES = {
  schema: "SCHEMA",
  field: "FIELD_DEFINITION",
  argument: "ARGUMENT_DEFINITION",
  inputField: "INPUT_FIELD_DEFINITION",
  value: "ENUM_VALUE",
  directive: "DIRECTIVE_DEFINITION",
} as const;

function isKept(part: Annotated, name: string): boolean {
  if (BUILT_IN.has(name)) return true;
  const definition = part.source.directives.get(name);
  if (!definition || (definition.omitted && !definition.superseded)) return false;
  return definition.on.includes(part.is === "type" ? TYPE_PLACES[mergedKind(part)] : OTHER_PLACES[part.is]);
}

/** A repeatable directive keeps each distinct use. The uses of any other become one. */
export function mergeAppliedDirectives(
  { parts, coordinate }: ElementGroup<Annotated>,
  merging: Merging,
): ConstDirectiveNode[] {
  let byName: Map<string, Use[]> | undefined;
  for (const part of parts) {
    for (const node of part.directives) {
      const name = node.name.value;
      if (!isKept(part, name)) continue;
      byName ??= new Map();
      append(byName, name, { part, node });
    }
  }
  if (!byName) return [];
  return [...byName].flatMap(([name, uses]) => {
    const definition = merging.all.directives.get(name);
    const sets = definition?.parts.some((part) => part.repeatable) ? uses.map((use) => [use]) : [uses];
    const nodes = sets.flatMap((set) => {
      const values = mergeArguments(name, set, coordinate, merging.options);
      if (!definition || trimToFit(values, definition, merging.inputs)) return [directiveNode(name, values)];
      merging.diagnostics.push({
        code: "APPLIED_DIRECTIVE_DROPPED",
        severity: "warning",
        message: `The arguments of @${name} on ${coordinate} do not fit the merged definition of @${name}, so that use is left out. Define @${name} alike in all locations.`,
        coordinate,
        sites: set.map(({ part, node }) => siteOf(part, node)),
      });
      return [];
    });
    return nodes.length > 1 ? [...new Map(nodes.map((node) => [print(node), node])).values()] : nodes;
  });
}

function mergeArguments(
  directive: string,
  uses: readonly Use[],
  coordinate: string,
  options: CompositionOptions,
): Map<string, ConstValueNode> {
  const given = new Map<string, Map<string, ConstValueNode>>();
  for (const { part, node } of uses) {
    for (const { name, value } of node.arguments ?? []) {
      given.set(name.value, (given.get(name.value) ?? new Map<string, ConstValueNode>()).set(part.source.name, value));
    }
  }
  const merged = new Map<string, ConstValueNode>();
  for (const [argument, values] of given) {
    const value = (options.mergers?.directiveArgument ?? firstValue)(values, { coordinate, directive, argument });
    if (value) merged.set(argument, value);
  }
  return merged;
}

/** Takes out the arguments that the merged definition lost, and tells whether the rest satisfy it. */
function trimToFit(values: Map<string, ConstValueNode>, definition: DirectiveGroup, inputs: InputMerger): boolean {
  const kept = common(definition, definition.arguments);
  for (const name of values.keys()) if (!kept.some((argument) => argument.name === name)) values.delete(name);
  return kept.every((argument) => {
    const value = values.get(argument.name);
    return value ? inputs.admits(value, inputs.typeOf(argument)) : !inputs.isRequired(argument);
  });
}

function directiveNode(name: string, values: Iterable<readonly [string, ConstValueNode]>): ConstDirectiveNode {
  const given = [...values].map(
    ([argument, value]): ConstArgumentNode => ({ kind: Kind.ARGUMENT, name: nameNode(argument), value }),
  );
  return { kind: Kind.DIRECTIVE, name: nameNode(name), arguments: given };
}

export function deprecatedNode(reason: string): ConstDirectiveNode {
  return directiveNode(
    "deprecated",
    reason === DEFAULT_DEPRECATION_REASON ? [] : [["reason", { kind: Kind.STRING, value: reason }]],
  );
}
