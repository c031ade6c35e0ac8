/** The ways in which the router can call a lookup. The specification has one, with all arguments. Grafbase may have more. */
import { getNamedType, getNullableType, isListType } from "graphql";
import { memoized } from "../../../base/memoized.ts";
import { type FieldElement, type InputElement, needsValue } from "../../source/source-schema.ts";
import { keyArguments } from "./grafbase/key-arguments.ts";
import { grafbaseLinkOf } from "./grafbase/link.ts";
import type { SelectedValue } from "./selection-map/parse.ts";
import { type MapUse, mapUse } from "./selection-map/uses.ts";

/** The arguments of one call, each with its map. */
export type LookupSignature = readonly MapUse[];

/** Whether the lookup takes a list of keys, and item n of its result answers key n. Only Grafbase has that. */
export function findsMany({ source, type }: FieldElement): boolean {
  return isListType(getNullableType(type)) && grafbaseLinkOf(source.written) !== undefined;
}

/** The maps are in the service's own names, since they are first asked for as it is lowered. */
export const signaturesOf = memoized(readSignatures);

function readSignatures(lookup: FieldElement): LookupSignature[] {
  const { source } = lookup;
  const all = [...lookup.arguments.values()].map(
    (argument) => mapUse(lookup, argument, "is") ?? byName(lookup, argument),
  );
  const entity = source.types.get(getNamedType(lookup.type).name);
  if (!entity || !grafbaseLinkOf(source.written)) return [all];

  const isExplicit = all.some(({ directive }) => directive);
  const keyed = isExplicit ? [] : keyArguments(lookup, entity, findsMany(lookup));
  if (keyed.length > 0) {
    return keyed.map((members) =>
      all.flatMap((use) => {
        const member = members.find(({ name }) => name === use.argument.name);
        return member ? { ...use, map: member.value } : [];
      }),
    );
  }
  const taken = all.filter(
    ({ argument, directive }) => directive || needsValue(argument) || (!isExplicit && entity.fields.has(argument.name)),
  );
  // With none left, the arguments are judged as they stand, which says what is wrong with each.
  return [taken.length > 0 ? taken : all];
}

function byName(lookup: FieldElement, argument: InputElement): MapUse {
  const item: SelectedValue = { kind: "field", at: 0, name: argument.name, arguments: [] };
  return { field: lookup, argument, map: findsMany(lookup) ? { kind: "list", at: 0, item } : item };
}
