/** Most hooks return at once, and a promise for each of their steps would cost more than they do. */

export type Awaitable<Value> = Value | Promise<Value>;

export function andThen<Value, Next>(
  value: Awaitable<Value>,
  next: (value: Value) => Awaitable<Next>,
): Awaitable<Next> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** For what a hook returns, which may be another library's promise. */
export const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof value === "object" && value !== null && "then" in value && typeof value.then === "function";
