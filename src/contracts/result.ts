/** What a client is sent: a whole reply, a part of one, or an event of a subscription. */
export interface Result {
  /** Its JSON, as UTF-8. Empty for the result that only carries `events`. */
  readonly body: Buffer;
  /** How many errors the body holds, or held before a plugin changed it. */
  readonly errorCount: number;
  /** Set where the body has errors and no `data`: the operation was refused, or its subscription has failed. */
  readonly code: string | undefined;
  /** Whether another part of the same reply follows. */
  readonly hasNext: boolean;
  /** The deferred fragments that this part has objects for, and that later parts will bring. */
  readonly pending: readonly PendingFragment[];
  /** The HTTP status that a refusal asks for. */
  readonly status: number | undefined;
  /** For HTTP, over all others: lower-case names and values in turn. Only those of a reply's first result count. */
  readonly headers: readonly string[];
  /** A plugin's own HTTP body, which is no GraphQL result. Where a protocol needs one, it sends `body`. */
  readonly verbatim?: Buffer | undefined;
  /** On the first part of a reply with `@defer`: the later parts. It never throws. */
  readonly rest: AsyncIterable<Result> | undefined;
  /**
   * On the result of a subscription: its events. The location is subscribed to when the first is asked for, and until
   * the operation is cancelled. It never throws.
   */
  readonly events: AsyncIterable<Result> | undefined;
}

export interface PendingFragment {
  readonly path: readonly (string | number)[];
  readonly label: string | undefined;
}

const NONE: readonly never[] = [];

export function resultOf(body: Buffer, errorCount: number, hasNext = false, pending: Result["pending"] = NONE): Result {
  return {
    body,
    errorCount,
    code: undefined,
    hasNext,
    pending,
    status: undefined,
    headers: NONE,
    rest: undefined,
    events: undefined,
  };
}

export const EMPTY_RESULT = resultOf(Buffer.alloc(0), 0);
