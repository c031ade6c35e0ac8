/** Reads Apollo's supergraph, in versions 0.1 to 0.5 of its join specification. */
import {
  type DocumentNode,
  type GraphQLAbstractType,
  type GraphQLCompositeType,
  type GraphQLSchema,
  getNamedType,
  isAbstractType,
  isCompositeType,
  isUnionType,
} from "graphql";
import { havingAllMembers, membersAt } from "../alternatives.ts";
import { overrideMarks, selectedFields } from "../entities.ts";
import { damaged } from "../file/error.ts";
import type { DirectiveAt, FieldAt, Location, Supergraph } from "../model.ts";
import { IN_OPERATIONS } from "../syntax.ts";
import { namedTypeOf } from "../type-text.ts";
import { withoutCopiedRules } from "./access-and-cost.ts";
import { withAnyCacheTags } from "./cache-tags.ts";
import { withAnyConnectors } from "./connectors.ts";
import { contextArgumentsOf } from "./contexts.ts";
import { withValidDefaults } from "./defaults.ts";
import { type ApolloField, LocationDraft, type LocationDraftOf } from "./draft.ts";
import { placeFirstVersion } from "./first-version.ts";
import { JOIN, type JoinDirective, type Joined, takeJoins } from "./joins.ts";
import { linksOf } from "./links.ts";

/** Gives nothing for a document that does not link the join specification. */
export function readApolloFormat(file: DocumentNode): Supergraph | undefined {
  const links = linksOf(file);
  const join = links.find(({ identity }) => identity === JOIN);
  if (!join) return undefined;
  const joined = takeJoins(file, links, join);
  const { inaccessible } = joined;
  const { document, schema } = withValidDefaults(joined.document);
  const directives = executableDirectives(schema, inaccessible);
  const locations = new Map<string, Location>();
  for (const { name, url, types } of readLocations(schema, joined))
    locations.set(
      name,
      withAnyConnectors(withAnyCacheTags({ name, url, types, directives }, joined), schema, joined, links),
    );
  const accessAndCost = withoutCopiedRules(schema, joined.accessAndCost);
  return { document, schema, locations, entrypoints: new Map(), inaccessible, profiles: new Map(), ...accessAndCost };
}

function readLocations(schema: GraphQLSchema, joined: Joined): LocationDraft[] {
  const byGraph = new Map(
    [...joined.graphs].map(([graph, { name, url }]) => [graph, new LocationDraft(schema, name, url)]),
  );
  const drafts = [...byGraph.values()];
  const draftOf: LocationDraftOf = (join) => {
    const graph = join.required("graph");
    return byGraph.get(graph) ?? damaged(`${graph} is not one of the locations.`, join.node);
  };
  const types = Object.values(schema.getTypeMap())
    .filter(isCompositeType)
    .filter(({ astNode }) => astNode);

  for (const type of types) {
    const joins = joined.joins("type", type.name);
    if (joins.length === 0 && joined.version > 1) damaged(`No location has ${type.name}.`, type.astNode ?? undefined);
    for (const join of joins) draftOf(join).addType(type, join);
  }
  if (joined.version === 1) placeFirstVersion(schema, joined, drafts, draftOf);
  for (const type of types) {
    const having = drafts.filter((draft) => draft.types.has(type.name));
    if (isAbstractType(type)) for (const draft of having) placeMembers(schema, joined, type, draft, draftOf);
    for (const field of isUnionType(type) ? [] : Object.values(type.getFields())) {
      if (joined.version > 1) placeField(schema, joined, type, field, having, draftOf);
    }
  }
  for (const type of types) {
    for (const field of isUnionType(type) ? [] : Object.values(type.getFields()))
      if (isAbstractType(getNamedType(field.type))) markCommonMembers(schema, type, field, drafts);
  }
  for (const draft of drafts) dropIdleRequirements(schema, draft);
  return drafts;
}

function placeField(
  schema: GraphQLSchema,
  joined: Joined,
  parent: GraphQLCompositeType,
  field: ApolloField,
  having: LocationDraft[],
  draftOf: LocationDraftOf,
): void {
  const coordinate = `${parent.name}.${field.name}`;
  const all = joined.joins("field", coordinate);
  if (all.length === 0) for (const draft of having) draft.addField(parent.name, field);
  // One with no graph says that the field comes from an interface object.
  const joins = all.filter((join) => join.text("graph"));
  const isOverridden = (join: JoinDirective): boolean =>
    !join.flag("external") && joins.some((other) => other.text("override") === draftOf(join).name);
  for (const join of joins) {
    const draft = draftOf(join);
    const label = join.text("overrideLabel");
    const isKey = draft.keyFields.has(coordinate);
    let marks: Partial<FieldAt> = {};
    if (join.flag("usedOverridden") || isOverridden(join)) marks = overrideMarks("from", label, isKey);
    else if (join.text("override") && joins.some(isOverridden)) marks = overrideMarks("to", label, isKey);
    const fromContext = contextArgumentsOf(schema, joined, join);
    draft.addField(parent.name, field, join, fromContext.length > 0 ? { ...marks, fromContext } : marks);
  }
}

function placeMembers(
  schema: GraphQLSchema,
  joined: Joined,
  type: GraphQLAbstractType,
  draft: LocationDraft,
  draftOf: LocationDraftOf,
): void {
  const at = draft.types.get(type.name);
  if (!at || at.kind === "interfaceObject") return;
  const says = (joins: readonly JoinDirective[], argument: string, value: string): boolean =>
    joins.some((join) => draftOf(join) === draft && join.required(argument) === value);
  // Where a version has no word for it, a location has all the members that it defines.
  const isMember = (name: string): boolean => {
    if (!isUnionType(type))
      return joined.version === 1 || says(joined.joins("implements", name), "interface", type.name);
    const joins = joined.joins("unionMember", type.name);
    return joins.length === 0 || says(joins, "member", name);
  };
  for (const { name } of schema.getPossibleTypes(type))
    if (draft.types.has(name) && isMember(name)) at.members.push(name);
}

function markCommonMembers(
  schema: GraphQLSchema,
  parent: GraphQLCompositeType,
  { name, args }: ApolloField,
  drafts: readonly LocationDraft[],
): void {
  const resolving = drafts.flatMap((draft) => {
    const fields = draft.types.get(parent.name)?.fields;
    const field = fields?.get(name);
    return fields && field && !field.external
      ? [{ fields, field, result: draft.types.get(namedTypeOf(field.type)) }]
      : [];
  });
  if (resolving.length < 2) return;
  // Such a field is like Relay's `node(id:)`, and finds what only one of its locations has.
  const isLookUp = parent === schema.getQueryType() && args.length > 0;
  if (isLookUp && havingAllMembers(resolving, ({ result }) => result && membersAt(result)).length === 0) return;
  for (const { fields, field } of resolving) fields.set(name, { ...field, commonMembers: true });
}

/** Federation 1 let a field require only what its location has anyway, which asks nothing of the router. */
function dropIdleRequirements(schema: GraphQLSchema, { types }: LocationDraft): void {
  for (const [parent, { fields }] of types) {
    for (const [name, field] of fields) {
      if (!field.requires) continue;
      const { requires, ...rest } = field;
      const selected = [...selectedFields(schema, parent, requires.fields)];
      if (!selected.some(({ type, field }) => types.get(type)?.fields.get(field)?.external)) fields.set(name, rest);
    }
  }
}

/** Apollo's composer keeps only those that every location declares. */
function executableDirectives(schema: GraphQLSchema, hidden: ReadonlySet<string>): Map<string, DirectiveAt> {
  const directives = new Map<string, DirectiveAt>();
  for (const { name, locations, isRepeatable, astNode } of schema.getDirectives()) {
    const on = locations.filter((place) => IN_OPERATIONS.has(place));
    if (astNode && on.length > 0 && !hidden.has(`@${name}`)) directives.set(name, { on, repeatable: isRepeatable });
  }
  return directives;
}
