import type { DocumentNode } from "graphql";
import { parse } from "../../../base/graphql-versions.ts";
import { ON_ANY_ELEMENT } from "../../directives/vocabulary.ts";

/** These keep their prefix, since many a service has a `@context` or a `@cacheTag` of its own. */
export const CONTEXT = "federation__context";
export const FROM_CONTEXT = "federation__fromContext";
export const CACHE_TAG = "federation__cacheTag";

/** The directives that serger reads, under their own names whatever a location calls them. */
export const VOCABULARY: DocumentNode = parse(
  `
  scalar federation__FieldSet
  directive @key(fields: federation__FieldSet!, resolvable: Boolean = true) repeatable on OBJECT | INTERFACE
  directive @requires(fields: federation__FieldSet!) on FIELD_DEFINITION
  directive @provides(fields: federation__FieldSet!) on FIELD_DEFINITION
  directive @external(reason: String) on OBJECT | FIELD_DEFINITION
  directive @extends on OBJECT | INTERFACE
  directive @shareable repeatable on OBJECT | FIELD_DEFINITION
  directive @override(from: String!, label: String) on FIELD_DEFINITION
  directive @interfaceObject on OBJECT
  directive @inaccessible on ${ON_ANY_ELEMENT}
  directive @tag(name: String!) repeatable on SCHEMA | ${ON_ANY_ELEMENT}
  directive @composeDirective(name: String!) repeatable on SCHEMA
  directive @${CONTEXT}(name: String!) repeatable on OBJECT | INTERFACE | UNION
  directive @${FROM_CONTEXT}(field: String) on ARGUMENT_DEFINITION
  directive @${CACHE_TAG}(format: String!) repeatable on OBJECT | FIELD_DEFINITION
  `,
  { noLocation: true },
);

/** Each part of the specification, with the minor version of Federation 2 that brought it. */
export const PARTS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    0: "@key @requires @provides @external @extends @shareable @override @inaccessible @tag FieldSet",
    1: "@composeDirective",
    3: "@interfaceObject",
    5: "@authenticated @requiresScopes Scope",
    6: "@policy Policy",
    8: "@context @fromContext ContextFieldValue",
    9: "@cost @listSize",
    12: "@cacheTag",
  }).flatMap(([minor, parts]) => parts.split(" ").map((part) => [part, Number(minor)] as const)),
);

/** Stands on every query root, so that one with nothing but Federation's own fields is still a valid type. */
export const SERVICE_FIELD = "_service";
