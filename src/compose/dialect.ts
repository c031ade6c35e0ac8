/** What the composer needs of a dialect. The properties stand in the order in which it uses them. */
import type { DocumentNode } from "graphql";
import type { Fault } from "./diagnostic.ts";
import type { Groups } from "./groups.ts";
import type { DialectName, LocationInput } from "./input.ts";
import type { Merged } from "./merge/merged.ts";
import type { Source } from "./source.ts";

export interface Dialect {
  readonly name: DialectName;
  /** Runs before a schema is built from `written`, which has one node for each type: an extension if all were. */
  prepare(written: DocumentNode, input: LocationInput): Prepared;
  /** Run on each location whose SDL is valid. */
  readonly sourceRules?: readonly SourceRule[];
  /** Sets the marks that one location decides. It runs only if no source rule found an error there. */
  lower(source: Source): Iterable<Fault>;
  /** Sets the marks that depend on other locations, once all are lowered. Its faults are of the pre-merge phase. */
  connect?(scope: Scope): Iterable<Fault>;
  /** Run beside the rules that bind all locations, which `rules/common.ts` lists. */
  readonly preMergeRules?: readonly PreMergeRule[];
  /** Whether its locations may give one field different types, of which one is an interface or union over the rest. */
  readonly mergesToSupertype?: boolean;
  /** Whether its locations may disagree on the arguments of a hidden field, and on which hidden input fields exist. */
  readonly hiddenInputsMayDiffer?: boolean;
  /** Whether a non-null input field must be accessible even if it has a default. */
  readonly showsNonNullInputFields?: boolean;
  /** Whether a root field that several locations have goes to the last that speaks it. Else the planner chooses. */
  readonly lastServesRootField?: boolean;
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
  readonly guardPrefix?: string | undefined;
  /** With an error here, the location is read no further. */
  readonly faults?: readonly Fault[];
}

/** A dialect's rule binds the locations that speak it, and looks at all only to ask whether something exists. */
export interface Scope {
  readonly own: Groups;
  readonly all: Groups;
}

export type SourceRule = (source: Source) => Iterable<Fault>;
export type PreMergeRule = (scope: Scope) => Iterable<Fault>;
export type PostMergeRule = (merged: Merged, scope: Scope) => Iterable<Fault>;
