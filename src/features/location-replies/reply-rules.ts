/** What of a location's replies reaches clients, beside its data. */
export interface ReplyRules {
  /** Whether its errors are masked, but for those whose code is in `keep`. */
  readonly mask: boolean;
  readonly keep: readonly string[];
  /** The HTTP statuses that the router then answers with too. */
  readonly status: readonly number[];
  /** The members of its `extensions` that clients get. */
  readonly extensions: readonly string[];
}

/** By the names of the locations. */
export type RulesByLocation = ReadonlyMap<string, ReplyRules>;
