import { type GraphQLSchema, getNamedType, isAbstractType, isCompositeType } from "graphql";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import type { Merged } from "../../../merge/merged.ts";
import { directiveOf, type FieldElement, siteOf } from "../../../source/source-schema.ts";
import { mapErrors } from "../selection-map/check.ts";
import { hasTooManyKeys, MAX_KEYS } from "../selection-map/keys.ts";
import { type MapUse, mapDiagnostic } from "../selection-map/uses.ts";
import { findsMany, signaturesOf } from "../signatures.ts";

const code = "IS_INVALID_FIELDS";

/**
 * Each argument of a lookup maps to fields, of any location, of each type that the lookup can return.
 * Composite Schemas, "Is Invalid Fields", and "@lookup" in section 2.
 */
export function* isInvalidFields({ schema }: Merged, { own }: DialectScope): Iterable<DiagnosticInit> {
  for (const lookup of own.sources.flatMap((source) => source.fieldsWith("lookup")))
    yield* lookupDiagnostics(lookup, schema);
}

function* lookupDiagnostics(lookup: FieldElement, schema: GraphQLSchema): Iterable<DiagnosticInit> {
  const { coordinate, source } = lookup;
  const returned = getNamedType(lookup.type);
  const own = source.types.get(returned.name);
  // The location's `omit` has left out the type, and its lookups with it.
  if (own?.omitted && own.node.loc && !directiveOf(own, "internal")) return;
  const type = schema.getType(returned.name);
  if (!isCompositeType(type)) {
    const what = isCompositeType(returned) ? "is @internal" : "has no fields";
    const message = `${coordinate} is a lookup, but ${returned} ${what}, so it has no key. Return an entity, or remove @lookup.`;
    return yield { code, message, coordinate, sites: [siteOf(lookup)] };
  }
  const objects = isAbstractType(returned) ? source.schema.getPossibleTypes(returned) : [];
  const each = objects.map(({ name }) => schema.getType(name)).filter(isCompositeType);
  const scope = { type, ...(each.length > 0 && { each }), many: findsMany(lookup) };
  const signatures = signaturesOf(lookup);
  for (const use of signatures.flat()) {
    if (!use.map) continue;
    // The specification wants equal types of a map that is written.
    const errors = mapErrors(use.map, scope, use.argument.type, { source, schema, converts: !use.directive });
    for (const { message, at } of errors) yield mapDiagnostic(code, use, `${opening(use)} ${message}`, at);
  }
  if (signatures.some(hasTooManyKeys)) {
    const message = `The alternatives of ${coordinate} combine into more than ${MAX_KEYS} keys. Split it into several lookups.`;
    yield { code, message, coordinate, sites: [siteOf(lookup)] };
  }
}

function opening({ argument, directive }: MapUse): string {
  return directive
    ? `The @is of ${argument.coordinate} does not fit.`
    : `${argument.coordinate} is a lookup's argument, and takes the field of its own name unless @is names another.`;
}
