/** What the composer is given. It does no I/O: callers read the files and ask the services. */

import type { ConstValueNode } from "graphql";
import type { AccessOrCostDirective } from "../supergraph/access-and-cost.ts";

export type DialectName = "stitch" | "federation" | "composite" | "bramble" | "graphql-tools";

export interface SchemaFile {
  /** As diagnostics should show it. */
  readonly name: string;
  readonly text: string;
  /** Whether only the router knows it, and not the service. */
  readonly isOverlay?: boolean;
}

/** Means the same as `@stitch` on the query root's `field`. */
export interface StitchEntry {
  readonly field: string;
  readonly key: string;
  readonly arguments?: string;
  readonly typeName?: string;
}

export interface LocationInput {
  readonly name: string;
  readonly url: string;
  /** Together they make one schema. Overlays come last. */
  readonly files: readonly SchemaFile[];
  /** Detected if left out. */
  readonly dialect?: DialectName;
  /** For when detection cannot be sure. */
  readonly defaultDialect?: DialectName;
  /** The field that the schema came from, if the service was asked. The SDL that `_service` gives does not show it. */
  readonly askedBy?: "_service" | "_sdl" | "service" | "introspection";
  readonly stitch?: readonly StitchEntry[];
  readonly directiveNames?: { readonly [Name in "stitch" | "visibility" | AccessOrCostDirective]?: string };
  /** The key field of Bramble's boundary types: `id` if left out. */
  readonly boundaryKey?: string;
  /** Goes before the name of each of its types and root fields. */
  readonly prefix?: string;
  /** New names, by the service's own coordinates. They win over `prefix`. */
  readonly rename?: Readonly<Record<string, string>>;
  /** The service's own coordinates of what to leave out. A `*` stands for any part of one name. */
  readonly omit?: readonly string[];
}

export type RootOperation = "query" | "mutation" | "subscription";
export type RootTypeNames = Readonly<Record<RootOperation, string>>;

/** Gets the values that are given, by location and in the locations' order. Returning `undefined` leaves none. */
export type ValueMerger<Value, About = unknown> = (
  values: ReadonlyMap<string, Value>,
  about: { readonly coordinate: string } & About,
) => Value | undefined;

export interface ValueMergers {
  readonly description?: ValueMerger<string>;
  /** Merges the reasons. */
  readonly deprecation?: ValueMerger<string>;
  readonly defaultValue?: ValueMerger<ConstValueNode>;
  readonly directiveArgument?: ValueMerger<ConstValueNode, { readonly directive: string; readonly argument: string }>;
  /** Chooses among the locations that have a root field, unless `entrypoints` does. `undefined` leaves the choice. */
  readonly rootField?: (locations: readonly string[], about: { readonly coordinate: string }) => string | undefined;
}

export interface CompositionOptions {
  /** The root types' names in the API schema. */
  readonly rootTypes?: Partial<RootTypeNames>;
  /** The location that serves a root field, by coordinate. */
  readonly entrypoints?: Readonly<Record<string, string>>;
  readonly descriptions?: "first" | "last" | "join";
  readonly mergers?: ValueMergers;
}
