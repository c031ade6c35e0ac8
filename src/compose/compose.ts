/**
 * Composes locations into a supergraph. It is pure: equal inputs give equal results, in the same order.
 *
 * The phases run in turn. Each reports all of its diagnostics, and the first with an error is the last.
 * 1. Source: join each location's files, detect its dialect, check it alone, lower it, and reshape it.
 * 2. Pre-merge: let each dialect and `@relation` look across locations, and check that their elements can merge.
 * 3. Merge, and check the result.
 * 4. Satisfiability: check that the router can reach all that clients can select.
 */
import type { Supergraph } from "../supergraph/model.ts";
import { type Diagnostic, type DiagnosticInit, isError, toDiagnostic } from "./diagnostic.ts";
import type { Dialect, DialectScope } from "./dialect.ts";
import { DIALECTS } from "./dialects/index.ts";
import { accessAndCostOf } from "./directives/access-and-cost.ts";
import { connectRelations } from "./directives/relation/connect.ts";
import { unmergedTagsOf } from "./directives/unmerged-tags.ts";
import { profilesOf } from "./directives/visibility.ts";
import type { CompositionOptions, LocationInput, RootTypeNames } from "./input.ts";
import { dropCollidingDirectives } from "./merge/colliding-directives.ts";
import { entrypointsOf } from "./merge/entrypoints.ts";
import { locationOf } from "./merge/locations.ts";
import { merge } from "./merge/merge.ts";
import { type Merged, mergedElements } from "./merge/merged.ts";
import { detectDialects, type Written } from "./read/detect.ts";
import { joinFiles } from "./read/join-files.ts";
import { readSource } from "./read/read-source.ts";
import { rootNamesOf } from "./read/roots.ts";
import { reshape } from "./reshape/index.ts";
import { POST_MERGE_RULES, PRE_MERGE_RULES, SOURCE_RULES } from "./rules/index.ts";
import { satisfiability } from "./rules/satisfiability.ts";
import { transitiveAccess } from "./rules/transitive-access.ts";
import { typeMergedByName } from "./rules/type-merged-by-name.ts";
import { validApiSchema } from "./rules/valid-api-schema.ts";
import { type Groups, groupsOf } from "./source/groups.ts";
import type { SourceSchema } from "./source/source-schema.ts";

export type * from "./input.ts";

export interface Composition {
  /** Present unless a diagnostic is an error. */
  readonly supergraph?: Supergraph;
  readonly diagnostics: Diagnostic[];
}

/** Adds access rules that stand in no schema. It must not change the graph in any other way. */
export type AddAccessRules = (supergraph: Supergraph) => Supergraph;

/** The supergraph lacks the rules of `addAccessRules`, which count only in judging whether it is safe. */
export function compose(
  locations: readonly LocationInput[],
  options: CompositionOptions = {},
  addAccessRules: AddAccessRules = (supergraph) => supergraph,
): Composition {
  const diagnostics: DiagnosticInit[] = [];
  const supergraph = runPhases(locations, options, addAccessRules, diagnostics);
  return { supergraph, diagnostics: diagnostics.map(toDiagnostic) };
}

function runPhases(
  locations: readonly LocationInput[],
  options: CompositionOptions,
  addAccessRules: AddAccessRules,
  diagnostics: DiagnosticInit[],
): Supergraph | undefined {
  const roots = rootNamesOf(options, diagnostics);
  if (diagnostics.some(isError)) return undefined;
  const sources = readSources(locations, roots, diagnostics);
  if (diagnostics.some(isError)) return undefined;

  const { all, scopes } = connect(sources, roots, options, diagnostics);
  const everyone = { own: all, all };
  for (const rule of PRE_MERGE_RULES) add(diagnostics, rule(everyone));
  for (const [dialect, scope] of scopes) for (const rule of dialect.preMergeRules ?? []) add(diagnostics, rule(scope));
  const entrypoints = entrypointsOf(all, options, diagnostics);
  if (diagnostics.some(isError)) return undefined;

  const merged = merge(all, options, diagnostics);
  for (const rule of POST_MERGE_RULES) add(diagnostics, rule(merged, everyone));
  for (const [dialect, scope] of scopes)
    for (const rule of dialect.postMergeRules ?? []) add(diagnostics, rule(merged, scope));
  if (diagnostics.some(isError)) return undefined;

  const supergraph = supergraphOf(merged, sources, entrypoints);
  add(diagnostics, validApiSchema(supergraph, merged));
  add(diagnostics, transitiveAccess(addAccessRules(supergraph), merged));
  if (diagnostics.some(isError)) return undefined;

  add(diagnostics, satisfiability(supergraph, sources));
  return diagnostics.some(isError) ? undefined : supergraph;
}

function add(diagnostics: DiagnosticInit[], found: Iterable<DiagnosticInit>): void {
  for (const diagnostic of found) diagnostics.push(diagnostic);
}

/** The source phase. A location whose schema cannot be built is left out. */
export function readSources(
  locations: readonly LocationInput[],
  roots: RootTypeNames,
  diagnostics: DiagnosticInit[],
): SourceSchema[] {
  const written = locations.flatMap((input): Written[] => {
    const before = diagnostics.length;
    const document = joinFiles(input, diagnostics);
    return diagnostics.length === before ? [{ input, document }] : [];
  });
  return detectDialects(written, diagnostics).flatMap((location) => {
    const { input, dialect: name } = location;
    const dialect = DIALECTS.find((known) => known.name === name);
    if (!dialect) throw new Error(`${input.name} has the unknown dialect "${name}".`);
    const own: DiagnosticInit[] = [];
    const source = readSource(location, dialect, roots, own);
    if (source) {
      for (const rule of SOURCE_RULES) add(own, rule(source));
      for (const rule of dialect.sourceRules ?? []) add(own, rule(source));
      if (!own.some(isError)) add(own, dialect.lower(source));
      if (!own.some(isError)) add(own, reshape(source));
    }
    add(diagnostics, own);
    return source ?? [];
  });
}

function connect(
  sources: readonly SourceSchema[],
  roots: RootTypeNames,
  options: CompositionOptions,
  diagnostics: DiagnosticInit[],
): Scopes {
  add(diagnostics, dropCollidingDirectives(sources));
  const lowered = scopesOf(sources, roots);
  for (const [dialect, scope] of lowered.scopes) add(diagnostics, dialect.connect?.(scope) ?? []);
  // Connecting may have omitted more elements.
  const connected = [...lowered.scopes.keys()].some((dialect) => dialect.connect) ? scopesOf(sources, roots) : lowered;
  // A resolver that is inferred for a relation would pass for a declared join.
  add(diagnostics, typeMergedByName(connected.all));
  add(diagnostics, connectRelations(connected.all, options));
  return connected;
}

interface Scopes {
  readonly all: Groups;
  readonly scopes: ReadonlyMap<Dialect, DialectScope>;
}

function scopesOf(sources: readonly SourceSchema[], roots: RootTypeNames): Scopes {
  const all = groupsOf(sources, roots);
  const scopes = new Map<Dialect, DialectScope>();
  for (const dialect of DIALECTS) {
    const speakers = sources.filter((source) => source.dialect === dialect);
    if (speakers.length === 0) continue;
    scopes.set(dialect, { own: speakers.length === sources.length ? all : groupsOf(speakers, roots), all });
  }
  return { all, scopes };
}

function supergraphOf(
  merged: Merged,
  sources: readonly SourceSchema[],
  entrypoints: Supergraph["entrypoints"],
): Supergraph {
  const inaccessible = new Set<string>();
  for (const element of mergedElements(merged)) if (element.inaccessible) inaccessible.add(element.coordinate);
  return {
    document: merged.document,
    schema: merged.schema,
    locations: new Map(sources.map((source) => [source.name, locationOf(source, merged)])),
    entrypoints,
    inaccessible,
    profiles: profilesOf(merged, sources),
    unmergedTags: unmergedTagsOf(merged, sources),
    ...accessAndCostOf(merged, sources),
  };
}
