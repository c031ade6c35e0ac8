/** Guesses, from names alone, how services that know nothing of each other could be joined. */
import { getNamedType, isScalarType } from "graphql";
import { inferredArgument, locationResolving } from "../../compose/directives/relation/connect.ts";
import type { StitchEntry } from "../../compose/input.ts";
import type { Groups, TypeGroup } from "../../compose/source/groups.ts";
import { directiveOf, type FieldElement, type SourceSchema } from "../../compose/source/source-schema.ts";
import { listDepth, namedType } from "../../compose/source/type-nodes.ts";

export interface SuggestedRelation {
  readonly foreignKey: FieldElement;
  readonly name: string;
  readonly target: string;
  readonly key: string;
}

/** `userId`, `userID`, `user_id`, `toolCodes`: what it points at, and by which field. */
const FOREIGN_KEY = /^(\w*[a-z\d])(?:([A-Z][a-z]+|ID|IDs)|_([a-z]+))$/;

const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();

export function suggestRelations(source: SourceSchema, all: Groups): SuggestedRelation[] {
  const targets = targetsFor(source, all);
  const suggestions = new Map<string, SuggestedRelation>();
  for (const type of source.types.values()) {
    if (type.omitted || type.kind !== "object" || Object.values(all.roots).includes(type.name)) continue;
    for (const field of type.fields.values()) {
      const found = suggestionFor(field, targets);
      if (found && !all.types.get(type.name)?.fields.has(found.name))
        suggestions.set(`${type.name}.${found.name}`, found);
    }
  }
  return [...suggestions.values()];
}

/** The objects of other locations, by their own names and by those of the root fields that return one. */
function targetsFor(source: SourceSchema, all: Groups): Map<string, TypeGroup> {
  const byField = [...(all.types.get(all.roots.query)?.fields.values() ?? [])].map(
    ({ name, parts }) => [name, namedType(parts[0].node.type)] as const,
  );
  const byName = [...all.types.keys()].map((name) => [name, name] as const);
  const targets = new Map<string, TypeGroup>();
  for (const [word, name] of [...byField, ...byName]) {
    const type = all.types.get(name);
    if (type?.parts.some((part) => part.kind === "object" && part.source !== source)) targets.set(plain(word), type);
  }
  return targets;
}

function suggestionFor(
  foreignKey: FieldElement,
  targets: ReadonlyMap<string, TypeGroup>,
): SuggestedRelation | undefined {
  const [, stem, camel, snake] = FOREIGN_KEY.exec(foreignKey.name) ?? [];
  const depth = listDepth(foreignKey.node.type);
  const isPlain = !foreignKey.omitted && foreignKey.arguments.size === 0 && isScalarType(getNamedType(foreignKey.type));
  if (!stem || depth > 1 || !isPlain || directiveOf(foreignKey, "relation")) return undefined;
  const word = (camel ?? snake ?? "").toLowerCase();
  // In `createdByUserId`, only the end of the stem names the type.
  const words = stem.split(/_|(?=[A-Z])/);
  for (const target of words.flatMap((_, from) => targets.get(plain(words.slice(from).join(""))) ?? [])) {
    const key = [word, ...(depth > 0 ? [word.replace(/s$/, "")] : [])].find((name) => target.fields.has(name));
    if (!key || target.name === foreignKey.parent.name) continue;
    if (!locationResolving(target, key) && !target.parts.some((part) => inferredArgument(part, key))) continue;
    return { foreignKey, name: depth > 0 && !stem.endsWith("s") ? `${stem}s` : stem, target: target.name, key };
  }
  return undefined;
}

/** A stitch location needs a resolver for each type that it shares and adds to. */
export function suggestResolvers(source: SourceSchema, all: Groups): StitchEntry[] {
  if (source.dialect.name !== "stitch") return [];
  return [...source.types.values()].flatMap((type) => {
    const group = all.types.get(type.name);
    const addsFields = [...(group?.fields.values() ?? [])].some(
      ({ parts }) => parts.length === 1 && parts[0].source === source,
    );
    if (!group || group.parts.length < 2 || type.resolvers.length > 0 || !addsFields) return [];
    const keys = [...group.fields.values()].filter(({ parts }) => parts.length > 1).map(({ name }) => name);
    return keys.flatMap((key) => {
      const argument = inferredArgument(type, key);
      return argument ? { field: argument.parent.name, key } : [];
    });
  });
}
