/**
 * Composes locations into a supergraph. It is pure: equal inputs give equal results, in the same order.
 *
 * The phases run in turn. Each reports all of its faults, and the first with an error is the last.
 * 1. Source: join each location's files, detect its dialect, check it alone, and lower it.
 * 2. Pre-merge: let each dialect and `@relation` look across locations, and check that their elements can merge.
 * 3. Merge, and check the result.
 * 4. Satisfiability: check that the router can reach all that clients can select.
 */
import type { Supergraph } from "../supergraph/model.ts";
import { type Diagnostic, type Fault, isError, toDiagnostic } from "./diagnostic.ts";
import type { Dialect, Scope } from "./dialect.ts";
import { DIALECTS } from "./dialects/index.ts";
import { entrypointsOf } from "./entrypoints.ts";
import { type Groups, groupsOf } from "./groups.ts";
import { guardsOf } from "./guards.ts";
import type { ComposeOptions, LocationInput, RootNames } from "./input.ts";
import { locationOf } from "./locations.ts";
import { merge } from "./merge/merge.ts";
import { type Merged, mergedElements } from "./merge/merged.ts";
import { detectDialects, type Written } from "./read/detect.ts";
import { joinFiles } from "./read/join-files.ts";
import { readSource } from "./read/read-source.ts";
import { rootNamesOf } from "./read/roots.ts";
import { connectRelations } from "./relation/connect.ts";
import { POST_MERGE_RULES, PRE_MERGE_RULES, SOURCE_RULES } from "./rules/common.ts";
import { validApiSchema } from "./rules/valid-api-schema.ts";
import { satisfiability } from "./satisfiability.ts";
import type { Source } from "./source.ts";
import { profilesOf } from "./visibility.ts";

export type * from "./input.ts";

export interface Composition {
  /** Present unless a diagnostic is an error. */
  readonly supergraph?: Supergraph;
  readonly diagnostics: Diagnostic[];
}

export function compose(locations: readonly LocationInput[], options: ComposeOptions = {}): Composition {
  const faults: Fault[] = [];
  const supergraph = runPhases(locations, options, faults);
  return { supergraph, diagnostics: faults.map(toDiagnostic) };
}

function runPhases(
  locations: readonly LocationInput[],
  options: ComposeOptions,
  faults: Fault[],
): Supergraph | undefined {
  const roots = rootNamesOf(options, faults);
  if (faults.some(isError)) return undefined;
  const sources = readSources(locations, roots, faults);
  if (faults.some(isError)) return undefined;

  const { all, scopes } = connect(sources, roots, faults);
  const everyone = { own: all, all };
  for (const rule of PRE_MERGE_RULES) add(faults, rule(everyone));
  for (const [dialect, scope] of scopes) for (const rule of dialect.preMergeRules ?? []) add(faults, rule(scope));
  const entrypoints = entrypointsOf(all, options, faults);
  if (faults.some(isError)) return undefined;

  const merged = merge(all, options, faults);
  for (const rule of POST_MERGE_RULES) add(faults, rule(merged, everyone));
  for (const [dialect, scope] of scopes)
    for (const rule of dialect.postMergeRules ?? []) add(faults, rule(merged, scope));
  if (faults.some(isError)) return undefined;

  const supergraph = supergraphOf(merged, sources, entrypoints);
  add(faults, validApiSchema(supergraph, merged));
  if (faults.some(isError)) return undefined;

  add(faults, satisfiability(supergraph, sources));
  return faults.some(isError) ? undefined : supergraph;
}

function add(faults: Fault[], found: Iterable<Fault>): void {
  for (const fault of found) faults.push(fault);
}

/** The source phase. A location whose schema cannot be built is left out. */
export function readSources(locations: readonly LocationInput[], roots: RootNames, faults: Fault[]): Source[] {
  const written = locations.flatMap((input): Written[] => {
    const before = faults.length;
    const document = joinFiles(input, faults);
    return faults.length === before ? [{ input, document }] : [];
  });
  return detectDialects(written, faults).flatMap(({ input, document, dialect: name }) => {
    const dialect = DIALECTS.find((known) => known.name === name);
    if (!dialect) throw new Error(`${input.name} has the unknown dialect "${name}".`);
    const own: Fault[] = [];
    const source = readSource(input, document, dialect, roots, own);
    if (source) {
      for (const rule of SOURCE_RULES) add(own, rule(source));
      for (const rule of dialect.sourceRules ?? []) add(own, rule(source));
      if (!own.some(isError)) add(own, dialect.lower(source));
    }
    add(faults, own);
    return source ?? [];
  });
}

function connect(sources: readonly Source[], roots: RootNames, faults: Fault[]): Scopes {
  const lowered = scopesOf(sources, roots);
  for (const [dialect, scope] of lowered.scopes) add(faults, dialect.connect?.(scope) ?? []);
  // Connecting may have omitted more elements.
  const connected = [...lowered.scopes.keys()].some((dialect) => dialect.connect) ? scopesOf(sources, roots) : lowered;
  add(faults, connectRelations(connected.all));
  return connected;
}

interface Scopes {
  readonly all: Groups;
  readonly scopes: ReadonlyMap<Dialect, Scope>;
}

function scopesOf(sources: readonly Source[], roots: RootNames): Scopes {
  const all = groupsOf(sources, roots);
  const scopes = new Map<Dialect, Scope>();
  for (const dialect of DIALECTS) {
    const speakers = sources.filter((source) => source.dialect === dialect);
    if (speakers.length === 0) continue;
    scopes.set(dialect, { own: speakers.length === sources.length ? all : groupsOf(speakers, roots), all });
  }
  return { all, scopes };
}

function supergraphOf(merged: Merged, sources: readonly Source[], entrypoints: Supergraph["entrypoints"]): Supergraph {
  const inaccessible = new Set<string>();
  for (const element of mergedElements(merged)) if (element.inaccessible) inaccessible.add(element.coordinate);
  return {
    document: merged.document,
    schema: merged.schema,
    locations: new Map(sources.map((source) => [source.name, locationOf(source, merged)])),
    entrypoints,
    inaccessible,
    profiles: profilesOf(merged, sources),
    ...guardsOf(merged, sources),
  };
}
