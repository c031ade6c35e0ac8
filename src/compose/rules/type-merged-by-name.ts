import { lowerFirst } from "../../base/lower-first.ts";
import { type DiagnosticInit, locationsOf } from "../diagnostic.ts";
import type { Groups, TypeGroup } from "../source/groups.ts";
import { ownNameOf } from "../source/renamed.ts";
import { sitesOf, type TypeElement } from "../source/source-schema.ts";

/**
 * Plain services know nothing of each other, so two of their types may share a name by chance. Nothing is said where a
 * location declares a resolver for the type, or where it is the same value in all, as `PageInfo` is.
 */
export function* typeMergedByName(all: Groups): Iterable<DiagnosticInit> {
  for (const type of all.types.values()) {
    const { name } = type;
    const parts = mergedByChance(type, all);
    const last = parts.at(-1);
    if (!last) continue;
    const { name: location } = last.source;
    const prefix = prefixFor(location);
    const together =
      last.kind === "object"
        ? `If they are the same objects, declare how to find one, as in locations.${location}.stitch: [{ field: ${lowerFirst(name)}, key: id }].`
        : "If they are the same, give them the same members.";
    yield {
      code: "TYPE_MERGED_BY_NAME",
      severity: "warning",
      message: `${locationsOf(parts)} each have a type ${name}, and these become one type only because of that name. ${together} If not, set them apart with locations.${location}.rename: { ${ownNameOf(last)}: ${prefix}${name} }, or with prefix: ${prefix}.`,
      coordinate: name,
      sites: sitesOf(parts),
    };
  }
}

/** `cms-api` gives `CmsApi`. */
export function prefixFor(location: string): string {
  return location.replace(/(?:^[\W_\d]*|[\W_]+)(\w?)/g, (_, letter: string) => letter.toUpperCase()) || "Other";
}

/** The parts that may have met by chance, or none. Whoever renames a type to another's name means them to merge. */
function mergedByChance({ name, parts }: TypeGroup, { roots }: Groups): TypeElement[] {
  if (parts.length < 2 || Object.values(roots).includes(name)) return [];
  const plain = parts.filter(({ source, ownName }) => (source.plain || source.dialect.sharesByNameAlone) && !ownName);
  if (plain.length < 2 || parts.some(({ resolvers, kind }) => resolvers.length > 0 || kind !== parts[0].kind))
    return [];
  const members = plain.map(membersOf);
  const count = new Set(members.flat()).size;
  const { kind } = parts[0];
  if (kind === "object") return members.some((own) => own.length < count || own.includes("id")) ? plain : [];
  // An enum or an input may be ahead in one service, so only those that have grown apart count.
  return kind !== "interface" && members.every((own) => own.length < count) ? plain : [];
}

function membersOf({ fields, inputFields, values }: TypeElement): string[] {
  const all = [...fields.values(), ...inputFields.values(), ...values.values()];
  return all.filter(({ omitted }) => !omitted).map(({ name }) => name);
}
