/** The marks that a location's own directives decide. */
import { GraphQLError, getNamedType, isAbstractType, isCompositeType, visit } from "graphql";
import { fieldsReadBy } from "../../../supergraph/field-set.ts";
import type { FieldSet, Resolver } from "../../../supergraph/model.ts";
import { type DiagnosticInit, listed } from "../../diagnostic.ts";
import { directiveOf, type FieldElement, type SourceSchema, siteOf } from "../../source/source-schema.ts";
import { listDepth } from "../../source/type-nodes.ts";
import { expressionOf, stringsOf } from "./expression.ts";
import { omitPlumbing } from "./plumbing.ts";
import { resolverOf } from "./resolver.ts";
import { fieldsIn, keyFieldsOf, selectionSetOf } from "./selection-sets.ts";

export function* lower(source: SourceSchema): Iterable<DiagnosticInit> {
  omitPlumbing(source);
  for (const field of source.fieldsWith("merge")) {
    const { coordinate } = field;
    for (const reason of addResolvers(field)) {
      const message = `The @merge of ${coordinate} cannot be used. ${reason}`;
      yield { code: "MERGE_INVALID", message, coordinate, sites: [siteOf(field, directiveOf(field, "merge"))] };
    }
  }
  for (const field of source.fieldsWith("computed")) {
    const set = selectionSetOf(field, "computed");
    if (typeof set !== "object" || field.parent.kind !== "object") continue;
    const fields = visit(set, { Field: { leave: (node) => ({ ...node, alias: undefined }) } });
    field.requires = { fields, into: "resolver" };
    for (const resolver of field.parent.resolvers) yield* notPassed(field, fields, resolver);
  }
}

/** Gives a sentence for each thing that is wrong. */
function addResolvers(field: FieldElement): Iterable<string> {
  const { source, parent, node } = field;
  const result = getNamedType(field.type);
  if (parent.name !== source.roots.query) return ["Only a field of the query root can have it. Move it there."];
  if (!isCompositeType(result) || listDepth(node.type) > 1)
    return [`It returns ${field.type}. Return an object, an interface or a union, or one list of them.`];
  const possible = (isAbstractType(result) ? source.schema.getPossibleTypes(result) : [result]).map(String);
  const named = stringsOf(field, "types") ?? possible;
  const stray = named.find((name) => !possible.includes(name));
  if (stray) return [`It never returns ${stray}. In types, name only ${listed(possible, "or")}.`];

  const reasons = new Set<string>();
  try {
    const call = expressionOf(field);
    const types = named.flatMap((name) => source.types.get(name) ?? []);
    const keyed = types.filter((type) => keyFieldsOf(type).length > 0);
    for (const type of types) {
      // A union may hold types that are never merged, and so have no key.
      const own = keyed.length === 0 || keyed.includes(type) ? reasons : new Set<string>();
      const resolver = resolverOf(field, call, keyFieldsOf(type), own);
      if (own.size === 0) type.resolvers.push(resolver);
    }
  } catch (error) {
    if (error instanceof RangeError) return ["Its arguments nest too deeply."];
    if (error instanceof SyntaxError || error instanceof GraphQLError) return [error.message];
    throw error;
  }
  return reasons;
}

function* notPassed(field: FieldElement, needed: FieldSet, resolver: Resolver): Iterable<DiagnosticInit> {
  const namesIn = (set: FieldSet): string[] => fieldsIn(set, false).map(({ node }) => node.name.value);
  const passed = namesIn(fieldsReadBy(resolver.arguments.map(({ value }) => value)));
  const missing = namesIn(needed).filter((name) => name !== "__typename" && !passed.includes(name));
  if (missing.length === 0) return;
  const { coordinate, source } = field;
  yield {
    code: "COMPUTED_FIELDS_NOT_PASSED",
    severity: "warning",
    message: `${coordinate} is computed from ${listed(missing)}, which ${source.roots.query}.${resolver.path} is not given. Let its @merge pass the whole key, to an argument that has a place for that.`,
    coordinate,
    sites: [siteOf(field, directiveOf(field, "computed"))],
  };
}
