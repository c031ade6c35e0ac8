/** Adds up a reply in parts as a client does, and holds the sum against the undeferred reply. */
import { isDeepStrictEqual } from "node:util";
import { isObject, type Reply, valueAt } from "./compare.ts";
import { CONTEXT_VALUE, type PossibleError, type ResponsePath } from "./oracle.ts";

export interface Part extends Reply {
  readonly hasNext?: boolean;
  readonly incremental?: readonly (Reply & { readonly path: ResponsePath })[];
}

/**
 * A null cannot bubble out of a deferred fragment into what was already sent. So where one did in the undeferred reply,
 * the sum may hold more. Elsewhere it is the same, but for the order of fields, and has errors at the same paths.
 */
export function compareParts(
  expected: unknown,
  parts: readonly Part[],
  possible: readonly PossibleError[],
): string | undefined {
  const [first, ...later] = parts;
  if (later.length > 0 && parts.some(({ hasNext }, index) => hasNext !== index < later.length))
    return "hasNext is wrong";
  const bubbled = possible.filter(({ path, nulls }) => nulls.length < path.length).map(({ nulls }) => nulls);
  const isGone = (path: ResponsePath): boolean =>
    bubbled.some((nulls) => nulls.every((step, index) => step === path[index]));

  const items = later.flatMap(({ incremental = [] }) => incremental);
  for (const { path, data } of items) {
    const target = valueAt(first?.data, path);
    if (isObject(target)) merge(target, data);
    else if (!isGone(path)) return `a fragment came for ${path.join(".")}, which no earlier part holds`;
  }
  const paths = [...parts, ...items].flatMap(({ errors = [] }) => errors.flatMap(({ path }) => (path ? [path] : [])));
  const outside = (all: readonly ResponsePath[]): string[] =>
    [...new Set(all.filter((path) => !isGone(path)).map((path) => path.join(".")))].sort();
  const ofFields = possible.filter(({ extensions }) => extensions.code !== CONTEXT_VALUE);
  const [wanted, given] = [outside(ofFields.map(({ path }) => path)), outside(paths)];
  if (!isDeepStrictEqual(wanted, given))
    return `the parts have errors at [${given}], and should have them at [${wanted}]`;
  return compareSum(expected, first?.data, [], isGone);
}

function merge(target: Record<string, unknown>, source: unknown): void {
  for (const [key, value] of isObject(source) ? Object.entries(source) : []) {
    const known = Object.hasOwn(target, key) ? target[key] : undefined;
    if (isObject(known)) merge(known, value);
    else if (known === undefined) Object.defineProperty(target, key, { value, enumerable: true });
  }
}

function compareSum(
  expected: unknown,
  sum: unknown,
  path: ResponsePath,
  isGone: (path: ResponsePath) => boolean,
): string | undefined {
  if (expected === sum || isGone(path)) return undefined;
  const sameKeys =
    isObject(expected) && isObject(sum) && isDeepStrictEqual(Object.keys(expected).sort(), Object.keys(sum).sort());
  if (!sameKeys)
    return `the parts add up to ${JSON.stringify(sum)} at data.${path.join(".")}, and should to ${JSON.stringify(expected)}`;
  return Object.keys(expected)
    .map((key) => compareSum(expected[key], sum[key], [...path, Array.isArray(expected) ? Number(key) : key], isGone))
    .find(Boolean);
}
