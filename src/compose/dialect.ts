/** What the composer needs of a dialect. The properties stand in the order in which it uses them. */
import type { DocumentNode } from "graphql";
import type { DiagnosticInit } from "./diagnostic.ts";
import type { LocationInput } from "./input.ts";
import type { Merged } from "./merge/merged.ts";
import type { DialectTraits } from "./source/dialect-traits.ts";
import type { Groups } from "./source/groups.ts";
import type { SourceSchema } from "./source/source-schema.ts";

export interface Dialect extends DialectTraits {
  /** Runs before a schema is built from `written`, which has one node for each type: an extension if all were. */
  prepare(written: DocumentNode, input: LocationInput): Prepared;
  /** Run on each location whose SDL is valid. */
  readonly sourceRules?: readonly SourceRule[];
  /** Sets the marks that one location decides. It runs only if no source rule found an error there. */
  lower(source: SourceSchema): Iterable<DiagnosticInit>;
  /** Sets the marks that depend on other locations, once all are lowered. It belongs to the pre-merge phase. */
  connect?(scope: DialectScope): Iterable<DiagnosticInit>;
  /** Run beside the rules that bind all locations, which `rules/index.ts` lists. */
  readonly preMergeRules?: readonly PreMergeRule[];
  readonly postMergeRules?: readonly PostMergeRule[];
}

export interface Prepared {
  /** What to build in place of `written`. */
  readonly document?: DocumentNode;
  /**
   * The dialect's directives and their types, parsed with `noLocation`. Each is added unless the location declares it,
   * and omitted either way. The dialect itself checks the values given to these directives.
   */
  readonly vocabulary: DocumentNode;
  /** What the names of `@authenticated` and its like start with in `document`, if the dialect has renamed them. */
  readonly accessAndCostPrefix?: string | undefined;
  /** With an error here, the location is read no further. */
  readonly diagnostics?: readonly DiagnosticInit[];
}

/** A dialect's rule binds the locations that speak it, and looks at all only to ask whether something exists. */
export interface DialectScope {
  readonly own: Groups;
  readonly all: Groups;
}

export type SourceRule = (source: SourceSchema) => Iterable<DiagnosticInit>;
export type PreMergeRule = (scope: DialectScope) => Iterable<DiagnosticInit>;
export type PostMergeRule = (merged: Merged, scope: DialectScope) => Iterable<DiagnosticInit>;
