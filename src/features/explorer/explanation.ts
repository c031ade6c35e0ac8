/**
 * What the router tells the page about one run, under `extensions.explanation`. It names only locations and the
 * client's own fields. The requests to locations stay out, since keys and resolvers may be hidden from the client.
 */

/** A request with this header is explained, where the explorer is on. */
export const EXPLAIN_HEADER = "serger-explain";
/** With this as that header's value, an introspection query's explanation also has `locations`. */
export const EXPLAIN_SCHEMA = "schema";

/** By coordinate, the locations that resolve each field that the client can see. */
export type FieldLocations = Readonly<Record<string, readonly string[]>>;

export interface Explanation {
  /** Times are in milliseconds since the run began. */
  readonly planned: number;
  readonly total: number;
  readonly fetches: readonly ExplainedFetch[];
  readonly fields: readonly ExplainedField[];
  /** Whether the operation has more fields than are listed. */
  readonly truncated: boolean;
  readonly locations?: FieldLocations | undefined;
}

export interface ExplainedFetch {
  readonly location: string;
  /** The location's place among all, from 0. */
  readonly number: number;
  readonly wave: number;
  /** The indices of the fetches that it waited for. */
  readonly after: readonly number[];
  /** Left out if no object needed it. */
  readonly sent?: Sent | undefined;
}

export interface Sent {
  readonly start: number;
  readonly end: number;
  /** How many keys it held. Left out if some of them may be for hidden fields alone. */
  readonly keys?: number | undefined;
  /** The code of its failure, which may be that it brought errors and nothing else. */
  readonly failure?: string | undefined;
  readonly hasErrors: boolean;
  /** Set where the response cache is on. */
  readonly cache?: ExplainedCache | undefined;
}

export interface ExplainedCache {
  /** How much of the fetch the cache served. */
  readonly served: "all" | "some" | "none";
  readonly stale: boolean;
  /** Why some of the rest was not kept. It completes the sentence "It was not kept, since …". */
  readonly notKept?: string | undefined;
}

export interface ExplainedField {
  /** Its name in the reply. */
  readonly key: string;
  /** Its name in the schema. */
  readonly name: string;
  /** The indices of the fetches that bring it. None where the router answers by itself. */
  readonly fetches: readonly number[];
  readonly fields: readonly ExplainedField[];
}
