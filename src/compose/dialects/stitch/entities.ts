/** A stitch location that also has Federation's `_entities` has a list resolver for each `@key`. */
import { type DocumentNode, Kind } from "graphql";
import { parse } from "../../../base/graphql-versions.ts";
import { entitiesResolver } from "../../../supergraph/entities.ts";
import { parseFieldSet } from "../../../supergraph/field-set.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { LocationInput } from "../../input.ts";
import { queryFieldsOf } from "../../read/detect.ts";
import { argumentOf, directivesOf, type SourceSchema, siteOf, stringArgument } from "../../source/source-schema.ts";
import type { Declared } from "./declarations.ts";
import { parseKey, printKey } from "./key.ts";
import { InvalidSyntax } from "./syntax.ts";

export const ENTITIES_VOCABULARY = parse(
  `directive @key(fields: _FieldSet!, resolvable: Boolean = true) repeatable on OBJECT | INTERFACE
  scalar _FieldSet
  scalar _Any
  type _Service { sdl: String }`,
  { noLocation: true },
);

export function hasEntities(written: DocumentNode, input: LocationInput): boolean {
  return input.askedBy === "_service" || queryFieldsOf(written).some(({ name }) => name.value === "_entities");
}

export function omitEntitiesPlumbing(source: SourceSchema): void {
  const fields = source.types.get(source.roots.query)?.fields;
  for (const element of [fields?.get("_entities"), fields?.get("_service"), source.types.get("_Entity")]) {
    if (element) element.omitted = true;
  }
}

export function* entityResolvers(source: SourceSchema): Generator<DiagnosticInit, Declared[]> {
  const declared: Declared[] = [];
  for (const type of source.typesWith("key").filter(({ kind }) => kind === "object")) {
    for (const directive of directivesOf(type, "key")) {
      const resolvable = argumentOf(directive, "resolvable");
      if (resolvable?.kind === Kind.BOOLEAN && !resolvable.value) continue;
      const { coordinate } = type;
      const declaration = {
        coordinate,
        site: siteOf(type, directive),
        field: undefined,
        key: stringArgument(directive, "fields") ?? "",
      };
      const parsed = parseKey(declaration.key);
      if (parsed instanceof InvalidSyntax || parsed.argument) {
        const message = `A @key of ${coordinate} cannot be read. Write plain fields, as in "id owner { id }".`;
        yield { code: "KEY_INVALID_SYNTAX", message, coordinate, sites: [declaration.site] };
        continue;
      }
      const resolver = { ...entitiesResolver(parseFieldSet(printKey(parsed.key))), pieced: false };
      declared.push({ declaration, key: parsed.key, resolver, types: [type] });
    }
  }
  return declared;
}
