/** Guesses, from names alone, the relations between services that know nothing of each other, in both directions. */
import { getNamedType, getNullableType, isLeafType, isScalarType } from "graphql";
import { lowerFirst } from "../../base/lower-first.ts";
import { inferredArgument, locationResolving } from "../../compose/directives/relation/connect.ts";
import type { Groups, TypeGroup } from "../../compose/source/groups.ts";
import { byOwnName, ownNameOf } from "../../compose/source/renamed.ts";
import {
  directiveOf,
  type FieldElement,
  type InputElement,
  needsValue,
  type SourceSchema,
  type TypeElement,
} from "../../compose/source/source-schema.ts";
import { isNonNull, listDepth, namedType } from "../../compose/source/type-nodes.ts";
import { printLiteral } from "../../supergraph/literal.ts";
import { pluralOf } from "./names.ts";

/** For an overlay, which has its own service's names for what that defines, and the graph's for all else. */
export interface SuggestedRelation {
  /** The type that gets it. */
  readonly on: TypeElement;
  readonly name: string;
  /** The guess, as a sentence without its full stop. */
  readonly guess: string;
  /** The relation, as SDL. */
  readonly field: string;
  /** The foreign key, if clients then have no need of it. */
  readonly needless?: FieldElement;
}

/** A field that seems to hold the `key` of a `target`. */
interface ForeignKey {
  readonly field: FieldElement;
  /** Its name, less the key's. */
  readonly stem: string;
  readonly target: TypeGroup;
  readonly key: string;
}

/** `userId`, `userID`, `user_id`, `toolCodes`: what it points at, and by which field. */
const FOREIGN_KEY = /^(\w*[a-z\d])(?:([A-Z][a-z]+|ID|IDs)|_([a-z]+))$/;
/** Where a connection or a page has its items. */
const ITEMS = ["nodes", "edges", "node", "items", "results", "data"];

const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();

export function suggestRelations(all: Groups): SuggestedRelation[] {
  const suggestions = new Map<string, SuggestedRelation>();
  for (const foreignKey of all.sources.flatMap((source) => foreignKeysIn(source, all))) {
    for (const found of [toOne(foreignKey), toMany(foreignKey)]) {
      if (found && !all.types.get(found.on.name)?.fields.has(found.name))
        suggestions.set(`${found.on.name}.${found.name}`, found);
    }
  }
  return [...suggestions.values()];
}

function foreignKeysIn(source: SourceSchema, all: Groups): ForeignKey[] {
  const targets = targetsFor(source, all);
  return [...source.types.values()]
    .filter(({ omitted, kind, name }) => !omitted && kind === "object" && !Object.values(all.roots).includes(name))
    .flatMap(({ fields }) => [...fields.values()].flatMap((field) => asForeignKey(field, targets) ?? []));
}

/** The objects of other locations, by their own names and by those of the root fields that return one. */
function targetsFor(source: SourceSchema, all: Groups): Map<string, TypeGroup> {
  const byField = [...(all.types.get(all.roots.query)?.fields.values() ?? [])].map(
    ({ parts: [field] }) => [ownNameOf(field), namedType(field.node.type)] as const,
  );
  const byName = [...all.types.values()].map(({ name, parts }) => [ownNameOf(parts[0]), name] as const);
  const targets = new Map<string, TypeGroup>();
  for (const [word, name] of [...byField, ...byName]) {
    const type = all.types.get(name);
    const other = type?.parts.find((part) => part.kind === "object" && part.source !== source);
    // Where the service has another type of that name, its foreign key most likely means that one.
    if (type && other && (byOwnName(source.types, ownNameOf(other))?.name ?? name) === name)
      targets.set(plain(word), type);
  }
  return targets;
}

function asForeignKey(field: FieldElement, targets: ReadonlyMap<string, TypeGroup>): ForeignKey | undefined {
  const [, stem, camel, snake] = FOREIGN_KEY.exec(field.name) ?? [];
  const depth = listDepth(field.node.type);
  const isPlain = !field.omitted && field.arguments.size === 0 && isScalarType(getNamedType(field.type));
  if (!stem || depth > 1 || !isPlain || directiveOf(field, "relation")) return undefined;
  const word = (camel ?? snake ?? "").toLowerCase();
  // In `createdByUserId`, only the end of the stem names the type.
  const words = stem.split(/_|(?=[A-Z])/);
  for (const target of words.flatMap((_, from) => targets.get(plain(words.slice(from).join(""))) ?? [])) {
    const key = [word, ...(depth > 0 ? [word.replace(/s$/, "")] : [])].find((name) => target.fields.has(name));
    if (key && target.name !== field.parent.name) return { field, stem, target, key };
  }
  return undefined;
}

function toOne({ field, stem, target, key }: ForeignKey): SuggestedRelation | undefined {
  if (!locationResolving(target, key) && !target.parts.some((part) => inferredArgument(part, key))) return undefined;
  const isList = listDepth(field.node.type) > 0;
  const name = isList && !stem.endsWith("s") ? pluralOf(stem) : stem;
  const type = isList ? `[${target.name}]` : target.name;
  return {
    on: field.parent,
    name,
    guess: `${field.coordinate} may name a ${target.name}`,
    field: `${name}: ${type} @relation(field: "${field.name}"${key === "id" ? "" : `, key: "${key}"`})`,
    needless: field,
  };
}

/** The way back, by a root field that finds many of the foreign key's type by that key. */
function toMany({ field, stem, target, key }: ForeignKey): SuggestedRelation | undefined {
  const { source, parent } = field;
  const on = target.parts.find((part) => part.source !== source && part.fields.has(key));
  if (!on || listDepth(field.node.type) > 0) return undefined;
  // In an overlay, a name that its own service defines means that service's type.
  const isNameable = ({ node }: FieldElement | InputElement): boolean =>
    byOwnName(on.source.types, namedType(node.type))?.ownName === undefined;

  for (const root of source.types.get(source.roots.query)?.fields.values() ?? []) {
    const [path] = listsOf(root, parent) && isNameable(root) ? pathsTo(field.name, root) : [];
    const others = [...root.arguments.values()].filter(({ name }) => name !== path?.[0]);
    if (!path || others.some((other) => needsValue(other) && !isNameable(other))) continue;
    const passed = others.filter(isNameable).map((other) => `${other.name}: ${declared(other)}`);
    const plural = pluralOf(lowerFirst(ownNameOf(parent)));
    const name =
      plain(stem) === plain(ownNameOf(on))
        ? plural
        : `${plural}By${stem.replace(/^./, (first) => first.toUpperCase())}`;
    const relation = `@relation(field: "${key}", query: "${root.name}", argument: "${path.join(".")}")`;
    return {
      on,
      name,
      guess: `${root.coordinate} may find the ${name} of a ${on.name}`,
      field: `${name}${passed.length > 0 ? `(${passed.join(", ")})` : ""}: ${getNullableType(root.type)} ${relation}`,
    };
  }
  return undefined;
}

/** The service applies its own default where it is given nothing, so only a non-null argument needs that here. */
function declared({ type, node, defaultValue }: InputElement): string {
  return isNonNull(node.type) && defaultValue ? `${type} = ${printLiteral(defaultValue)}` : String(type);
}

/** Whether the field gives a list of the type, itself or as a connection. */
function listsOf(field: FieldElement, type: TypeElement, depth = 0, inList = false): boolean {
  const result = field.source.types.get(namedType(field.node.type));
  const isList = inList || listDepth(field.node.type) > 0;
  if (result === type) return isList;
  const inner = depth < 2 ? ITEMS.flatMap((name) => result?.fields.get(name) ?? []) : [];
  return inner.some((items) => listsOf(items, type, depth + 1, isList));
}

/** The argument of this name, and then each such field of an input object, as in `condition.userId`. */
function pathsTo(name: string, { source, arguments: inputs }: FieldElement): string[][] {
  const takesOne = (input: InputElement | undefined): boolean =>
    input !== undefined && isLeafType(getNamedType(input.type)) && listDepth(input.node.type) === 0;
  const holders = [...inputs.values()].filter(({ node }) => {
    const fields = listDepth(node.type) === 0 ? source.types.get(namedType(node.type))?.inputFields : undefined;
    return (
      takesOne(fields?.get(name)) && [...(fields?.values() ?? [])].every((one) => one.name === name || !needsValue(one))
    );
  });
  return [...(takesOne(inputs.get(name)) ? [[name]] : []), ...holders.map((holder) => [holder.name, name])];
}
