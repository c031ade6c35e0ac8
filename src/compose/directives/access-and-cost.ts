/** `@authenticated`, `@requiresScopes`, `@policy`, `@cost` and `@listSize`, which every dialect may use. */
import { type DefinitionNode, type DirectiveDefinitionNode, getNamedType, isInputObjectType, Kind } from "graphql";
import { parse } from "../../base/graphql-versions.ts";
import {
  ACCESS_DIRECTIVES,
  AccessAndCostBuilder,
  type AccessOrCostDirective,
  isAccessOrCostDirective,
} from "../../supergraph/access-and-cost.ts";
import type { AccessAndCost, ListSize } from "../../supergraph/model.ts";
import { valuesOf } from "../../supergraph/syntax.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import type { LocationInput } from "../input.ts";
import { type Merged, mergedElements } from "../merge/merged.ts";
import { renamedPath } from "../source/renamed.ts";
import {
  type AnyElement,
  directivesOf,
  type FieldElement,
  type SourceSchema,
  siteOf,
} from "../source/source-schema.ts";
import { listDepth, nameNode } from "../source/type-nodes.ts";

const ACCESS_RULE_PLACES = "FIELD_DEFINITION | OBJECT | INTERFACE | SCALAR | ENUM";

// They repeat, so that an overlay can add to what a service says.
const STANDARD = parse(
  `directive @authenticated repeatable on ${ACCESS_RULE_PLACES}
  directive @requiresScopes(scopes: [[String!]!]!) repeatable on ${ACCESS_RULE_PLACES}
  directive @policy(policies: [[String!]!]!) repeatable on ${ACCESS_RULE_PLACES}
  directive @cost(weight: Float!) repeatable
    on FIELD_DEFINITION | OBJECT | SCALAR | ENUM | ARGUMENT_DEFINITION | INPUT_FIELD_DEFINITION
  directive @listSize(
    assumedSize: Int, slicingArguments: [String!], sizedFields: [String!], requireOneSlicingArgument: Boolean = true
  ) repeatable on FIELD_DEFINITION`,
  { noLocation: true },
).definitions.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION);

const nameIn = (input: LocationInput, directive: AccessOrCostDirective): string =>
  input.directiveNames?.[directive] ?? directive;

/**
 * The declarations of those that a location has. One that it declares with other arguments or places is a directive of
 * its own. `prefix` is that of a dialect which tells the two apart by itself.
 */
export function accessAndCostDirectives(
  input: LocationInput,
  definitions: readonly DefinitionNode[],
  prefix: string | undefined,
): Map<AccessOrCostDirective, DirectiveDefinitionNode> {
  const declared = definitions.filter((node) => node.kind === Kind.DIRECTIVE_DEFINITION);
  return new Map(
    STANDARD.flatMap((standard) => {
      const directive = standard.name.value;
      if (!isAccessOrCostDirective(directive)) return [];
      const name = prefix ? prefix + directive : nameIn(input, directive);
      const own = declared.find((node) => node.name.value === name);
      const isOwn = own && (!fits(own, standard) || (directive === "policy" && isOwnPolicy(own, input)));
      return isOwn ? [] : [[directive, { ...standard, name: nameNode(name) }] as const];
    }),
  );
}

function fits(own: DirectiveDefinitionNode, standard: DirectiveDefinitionNode): boolean {
  const [given, known] = [own, standard].map((node) => (node.arguments ?? []).map(({ name }) => name.value));
  return (
    own.locations.every((place) => standard.locations.some(({ value }) => value === place.value)) &&
    (given?.length ? given.every((name) => known?.includes(name)) : known?.length === 0)
  );
}

/**
 * Services often have a `@policy` of their own that takes one list of names, and Federation's takes lists in a list.
 * A name in `directiveNames` settles whose it is.
 */
function isOwnPolicy(own: DirectiveDefinitionNode, input: LocationInput): boolean {
  return !input.directiveNames?.policy && (own.arguments ?? []).some(({ type }) => listDepth(type) !== 2);
}

function* usesIn(source: SourceSchema) {
  for (const [directive, name] of source.accessAndCostNames) {
    for (const element of source.elementsWith(name)) {
      for (const use of directivesOf(element, name)) yield { directive, element, use };
    }
  }
}

/** Their values fit, and a size names arguments and fields that are there. */
export function* accessAndCostValues(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const { directive, element, use } of usesIn(source)) {
    const { coordinate } = element;
    const draft = new AccessAndCostBuilder();
    const invalid = draft.read(directive, coordinate, valuesOf(use));
    const size = draft.accessAndCost.listSizes.get(coordinate);
    const reason = invalid ?? (size && element.is === "field" ? strayIn(size, element) : undefined);
    if (!reason) continue;
    const message = `@${directive} on ${coordinate} ${reason}`;
    yield { code: "INVALID_GRAPHQL", message, coordinate, sites: [siteOf(element, use)] };
  }
}

function strayIn({ slicing, sized }: ListSize, field: FieldElement): string | undefined {
  const argument = slicing.find((path) => {
    const [name = "", ...rest] = path.split(".");
    let type = field.arguments.get(name)?.type;
    for (const step of rest) {
      const named = getNamedType(type);
      type = isInputObjectType(named) ? named.getFields()[step]?.type : undefined;
    }
    return !type;
  });
  if (argument !== undefined) return `slices by "${argument}", which is not an argument of it. Correct the name.`;
  const stray = sized.find((path) => {
    let at: FieldElement | undefined = field;
    for (const step of path.split(".")) at = at && field.source.types.get(getNamedType(at.type).name)?.fields.get(step);
    return !at;
  });
  return stray && `sizes "${stray}", which is not a field of ${getNamedType(field.type)}. Correct the name.`;
}

/** Nobody should take a location's own directive for a rule that the router enforces. */
export function* accessRulesNotEnforced(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const directive of ACCESS_DIRECTIVES) {
    const name = nameIn(source.input, directive);
    if (source.accessAndCostNames.get(directive) === name) continue;
    for (const element of source.elementsWith(name)) {
      yield {
        code: "SECURITY_DIRECTIVE_NOT_ENFORCED",
        severity: "warning",
        message: `@${name} on ${element.coordinate} is this location's own directive, so the router does not enforce it. Make sure that ${source.name} does.`,
        coordinate: element.coordinate,
        sites: [siteOf(element, directivesOf(element, name)[0])],
      };
    }
  }
}

/** What a location says of an element holds even where another location is the one to serve it. */
export function accessAndCostOf(merged: Merged, sources: readonly SourceSchema[]): AccessAndCost {
  const draft = new AccessAndCostBuilder();
  const uses = sources.flatMap((source) => [...usesIn(source)]);
  if (uses.length === 0) return draft.accessAndCost;
  const coordinates = new Set(Array.from(mergedElements(merged), ({ coordinate }) => coordinate));
  for (const { directive, element, use } of uses) {
    const values = directive === "listSize" ? withRenamedPaths(valuesOf(use), element) : valuesOf(use);
    const isRule = ACCESS_DIRECTIVES.some((name) => name === directive);
    for (const { coordinate } of [element, ...((isRule && element.formerImplementations) || [])])
      if (coordinates.has(coordinate)) draft.read(directive, coordinate, values);
  }
  return draft.accessAndCost;
}

function withRenamedPaths(values: Record<string, unknown>, field: AnyElement): Record<string, unknown> {
  if (field.is !== "field") return values;
  const renamed = (paths: unknown, start: Parameters<typeof renamedPath>[0]): string[] =>
    [paths ?? []].flat().map((path) => renamedPath(start, String(path)));
  return {
    ...values,
    slicingArguments: renamed(values.slicingArguments, field.arguments),
    sizedFields: renamed(values.sizedFields, field.source.types.get(getNamedType(field.type).name)?.fields),
  };
}
