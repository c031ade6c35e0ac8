/** A relation that names the root field which serves it. That field's result, of any shape, is the relation's value. */
import { getNamedType, getNullableType, isLeafType, Kind, type TypeNode } from "graphql";
import { suggest } from "../../../base/suggest.ts";
import { parseFieldSet } from "../../../supergraph/field-set.ts";
import type { Member, Resolver } from "../../../supergraph/model.ts";
import type { CompositionOptions } from "../../input.ts";
import { entrypointAmong } from "../../merge/entrypoints.ts";
import type { Groups } from "../../source/groups.ts";
import { byOwnName, ownNameOf, ownTypeOf } from "../../source/renamed.ts";
import { type FieldElement, type InputElement, needsValue } from "../../source/source-schema.ts";
import { listDepth, namedType } from "../../source/type-nodes.ts";
import type { RelationNames } from "./read.ts";

/** `reason` goes on from "The relation User.orders". */
export interface RelationFault {
  readonly code: string;
  readonly reason: string;
}

const invalid = (reason: string): RelationFault => ({ code: "RELATION_INVALID_QUERY", reason });

/**
 * The root field may be left out of the supergraph, so that clients reach it only by the relation. It and its
 * argument go by their names in the supergraph, or by their service's own.
 */
export function relationByQuery(
  relation: FieldElement,
  { field, query = "", argument = "" }: RelationNames,
  { sources, roots }: Groups,
  options: CompositionOptions,
): Pick<FieldElement, "relation" | "provides"> | RelationFault {
  const served = sources
    .flatMap(({ types }) => [...(types.get(roots.query)?.fields.values() ?? [])])
    .filter(({ external, overridden, requires }) => !external && !overridden && !requires);
  const named = [...served.filter(({ name }) => name === query), ...served.filter(({ ownName }) => ownName === query)];
  const fitting = named.filter(({ node }) => namedType(node.type) === namedType(relation.node.type));
  const root = servingClients(fitting, options) ?? named[0];
  if (!root) {
    const hint = suggest(query, [...new Set(served.map(({ name }) => name))]);
    return invalid(`is served by "${query}", which is no field of ${roots.query} in any location. ${hint}`);
  }
  const inputs = inputsOn(argument.split("."), root);
  if (!Array.isArray(inputs)) return inputs;
  const foreignKey = relation.parent.fields.get(field);
  const reason =
    (foreignKey && whyMismatched(relation, foreignKey, root, inputs)) ?? whyArgumentsDiffer(relation, root, inputs[0]);
  if (reason) return invalid(reason);
  const resolver: Resolver = {
    path: [ownNameOf(root)],
    list: false,
    key: parseFieldSet(field),
    pieced: false,
    arguments: [memberOf(inputs, field)],
    constants: "",
  };
  const renamed = new Map<string, string>();
  for (const given of relation.arguments.values()) {
    const taken = passedTo(given, root);
    if (taken && ownNameOf(taken) !== given.name) renamed.set(given.name, ownNameOf(taken));
  }
  return { relation: { field, location: root.source.name, resolver, renamed }, provides: root.provides };
}

/** Of several locations that have the root field, the one that would answer a client. */
function servingClients(fields: readonly FieldElement[], options: CompositionOptions): FieldElement | undefined {
  const [first] = fields;
  const rivals = fields.filter(({ name, omitted }) => name === first?.name && !omitted);
  const entrypoint = first && entrypointAmong(rivals, first.coordinate, options);
  return rivals.find(({ source }) => source.name === entrypoint) ?? first;
}

/** An argument is passed on by the name that it was written with, whatever either of the two is renamed to. */
function passedTo(given: InputElement, root: FieldElement): InputElement | undefined {
  const written = ownNameOf(given);
  const inGraph = given.source === root.source ? undefined : root.arguments.get(written);
  return inGraph ?? byOwnName(root.arguments, written) ?? root.arguments.get(given.name);
}

type InputPath = [InputElement, ...InputElement[]];

/** The argument, and the input fields below it that lead to where the foreign key goes. */
function inputsOn(
  [name = "", ...rest]: readonly string[],
  owner: FieldElement | InputElement,
): InputPath | RelationFault {
  const inputs = owner.is === "field" ? owner.arguments : inputFieldsOf(owner);
  const input = inputs?.get(name) ?? byOwnName(inputs, name);
  const gives = `gives its foreign key to "${name}" of ${owner.coordinate}`;
  if (!input)
    return invalid(
      `${gives}, which has no such input. ${inputs?.size ? suggest(name, [...inputs.keys()]) : "Correct the argument."}`,
    );
  const needed =
    owner.is === "field"
      ? undefined
      : [...(inputs?.values() ?? [])].find((other) => other !== input && needsValue(other));
  if (needed)
    return invalid(`${gives}, but nothing to ${needed.coordinate}, which needs a value. Give that a default.`);
  if (rest.length === 0) {
    if (isLeafType(getNamedType(input.type))) return [input];
    return invalid(`${gives}, which is an input object. Name the field in it, as in "${name}.id".`);
  }
  const below = inputsOn(rest, input);
  return Array.isArray(below) ? [input, ...below] : below;
}

function inputFieldsOf({ source, node }: InputElement): ReadonlyMap<string, InputElement> | undefined {
  return listDepth(node.type) === 0 ? source.types.get(namedType(node.type))?.inputFields : undefined;
}

function memberOf([input, next, ...rest]: InputPath, field: string): Member {
  const value: Member["value"] = next
    ? { kind: "object", members: [memberOf([next, ...rest], field)] }
    : { kind: "field", name: field };
  return { name: ownNameOf(input), type: ownTypeOf(input), value };
}

function whyMismatched(
  relation: FieldElement,
  foreignKey: FieldElement,
  root: FieldElement,
  inputs: InputPath,
): string | undefined {
  const input = inputs.at(-1) ?? inputs[0];
  const [given, taken] = [listDepth(foreignKey.node.type), listDepth(input.node.type)];
  if (given > 0 && taken > 0 && given !== taken)
    return `gives ${foreignKey.name}: ${foreignKey.type} to ${input.coordinate}, which is ${input.type}. Name an input with as many lists, or with none.`;
  // A list of foreign keys makes a list of results, unless the root field takes that list whole.
  const around = taken > 0 ? 0 : given;
  const { type } = root.node;
  const fits =
    namedType(type) === namedType(relation.node.type) && around + listDepth(type) === listDepth(relation.node.type);
  const wanted = `${"[".repeat(around)}${getNullableType(root.type)}${"]".repeat(around)}`;
  return fits ? undefined : `is ${relation.type}, but ${root.coordinate} makes it ${wanted}. Declare it so.`;
}

function whyArgumentsDiffer(relation: FieldElement, root: FieldElement, key: InputElement): string | undefined {
  const filled = new Set([key]);
  for (const given of relation.arguments.values()) {
    const { name, node, type } = given;
    const taken = passedTo(given, root);
    if (!taken) return `has the argument ${name}, which ${root.coordinate} lacks. Remove it, or correct its name.`;
    if (taken === key) return `has the argument ${name}, which its foreign key goes to. Remove it.`;
    if (filled.has(taken)) return `has two arguments for ${taken.coordinate}. Remove one.`;
    if (!given.omitted) filled.add(taken);
    if (!canGo(node.type, taken.node.type))
      return `has ${name}: ${type}, but ${root.coordinate} takes ${taken.type}. Declare it so.`;
  }
  const missing = [...root.arguments.values()].find((taken) => needsValue(taken) && !filled.has(taken));
  return missing && `gives nothing to ${missing.coordinate}. Add the argument ${missing.name}: ${missing.type} to it.`;
}

/** Whether a variable of one type may stand where the other is taken. */
function canGo(given: TypeNode, taken: TypeNode): boolean {
  if (given.kind === Kind.NON_NULL_TYPE) return canGo(given.type, taken.kind === given.kind ? taken.type : taken);
  if (given.kind === Kind.LIST_TYPE) return taken.kind === given.kind && canGo(given.type, taken.type);
  return taken.kind === given.kind && taken.name.value === given.name.value;
}
