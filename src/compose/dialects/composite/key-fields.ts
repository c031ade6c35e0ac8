/**
 * A location's keys are those of `@key`, and those that its lookups take. Hot Chocolate writes only the second. They are
 * never checked as a `@key` is: the rules for lookups say what is wrong with one.
 */
import { getNamedType, isAbstractType } from "graphql";
import { memoized } from "../../../base/memoized.ts";
import { keyFields, withImplementations } from "../../source/field-set-uses.ts";
import { byOwnName } from "../../source/renamed.ts";
import type { FieldElement, SourceSchema, TypeElement } from "../../source/source-schema.ts";
import { listDepth } from "../../source/type-nodes.ts";
import type { SelectedValue } from "./selection-map/parse.ts";
import { findsMany, signaturesOf } from "./signatures.ts";

const lookupKeyFields = memoized((source: SourceSchema) => new Set(source.fieldsWith("lookup").flatMap(fieldsTakenBy)));

/** Whether a key of the field's location selects it, at any depth. */
export function isKeyField(field: FieldElement): boolean {
  const inferred = lookupKeyFields(field.source);
  return keyFields(field.source).has(field) || inferred.has(field);
}

function fieldsTakenBy(lookup: FieldElement): FieldElement[] {
  const uses = signaturesOf(lookup).flat();
  if (listDepth(lookup.node.type) > (findsMany(lookup) ? 1 : 0) || uses.some(({ map }) => !map)) return [];
  return uses.flatMap(({ map }) => fieldsIn(map, typesOf(lookup)));
}

/** The type that a field returns, and the objects that this can be. */
function typesOf({ source, type }: FieldElement): TypeElement[] {
  const named = getNamedType(type);
  const objects = isAbstractType(named) ? source.schema.getPossibleTypes(named) : [];
  return [named, ...objects].flatMap(({ name }) => source.types.get(name) ?? []);
}

/** A map may also read fields that only other locations have. */
function fieldsIn(map: SelectedValue | undefined, parents: readonly TypeElement[]): FieldElement[] {
  switch (map?.kind) {
    case "field": {
      const fields = parents.flatMap((parent) => byOwnName(parent.fields, map.name) ?? []).flatMap(withImplementations);
      return [...fields, ...fieldsIn(map.below, [...new Set(fields.flatMap(typesOf))])];
    }
    case "on":
      return fieldsIn(map.value, [byOwnName(parents[0]?.source.types, map.type) ?? []].flat());
    case "list":
      return fieldsIn(map.item, parents);
    case "object":
      return map.members.flatMap(({ value }) => fieldsIn(value, parents));
    case "choice":
      return map.options.flatMap((option) => fieldsIn(option, parents));
    default:
      return [];
  }
}
