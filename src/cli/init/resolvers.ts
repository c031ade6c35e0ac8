import { inferredArgument } from "../../compose/directives/relation/connect.ts";
import type { StitchEntry } from "../../compose/input.ts";
import type { Groups } from "../../compose/source/groups.ts";
import type { SourceSchema } from "../../compose/source/source-schema.ts";

/** A stitch location needs a resolver for each type that it shares and adds to. These are guesses from names. */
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
