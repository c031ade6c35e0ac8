/** The marks that a location's own directives decide. */
import { entitiesResolver } from "../../../supergraph/entities.ts";
import type { FieldSet } from "../../../supergraph/model.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import { fieldSetUses, fieldsSelectedBy } from "../../source/field-set-uses.ts";
import { directivesOf, type FieldElement, type SourceSchema, stringArgument } from "../../source/source-schema.ts";
import { lowerContexts } from "./contexts.ts";
import { lowerDirectives } from "./directives.ts";
import { isResolvable, ownershipOf } from "./ownership.ts";
import { CACHE_TAG, SERVICE_FIELD } from "./vocabulary.ts";

export function lower(source: SourceSchema): Iterable<DiagnosticInit> {
  const service = source.types.get(source.roots.query)?.fields.get(SERVICE_FIELD);
  if (service) service.omitted = true;
  for (const element of source.elementsWith("inaccessible")) element.inaccessible = true;
  for (const type of source.typesWith("interfaceObject")) type.role = "interfaceObject";
  for (const field of ownershipOf(source).external) field.external = true;
  for (const use of fieldSetUses(source, "key")) {
    if (use.element.is === "type" && use.fields && isResolvable(use))
      use.element.resolvers.push(entitiesResolver(use.fields));
  }
  for (const [field, fields] of activeUses(source, "provides")) field.provides = fields;
  for (const [field, fields] of activeUses(source, "requires")) field.requires = { fields, into: "representation" };
  for (const element of source.elementsWith(CACHE_TAG))
    element.cacheTags = directivesOf(element, CACHE_TAG).flatMap((use) => stringArgument(use, "format") ?? []);
  lowerContexts(source);
  return lowerDirectives(source);
}

/** Federation 1 allowed uses that select only what the location has anyway, and so ask nothing of the router. */
function* activeUses(source: SourceSchema, name: "provides" | "requires"): Iterable<[FieldElement, FieldSet]> {
  for (const use of fieldSetUses(source, name)) {
    if (use.element.is !== "field" || !use.fields) continue;
    if ([...fieldsSelectedBy([use])].some((field) => field.external)) yield [use.element, use.fields];
  }
}
