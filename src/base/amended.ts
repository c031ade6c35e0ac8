/**
 * A copy with changes, for what is on a request's path. With `{ ...original, more }` V8 gives each copy a layout of its
 * own, and a few of those slow down all code that reads such objects, for every request from then on.
 */
export function amended<T extends object>(original: T, changes: Partial<T>): T {
  return Object.assign({}, original, changes);
}
