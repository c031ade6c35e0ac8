/** Holds the router's reply against one server's. Each function gives the first difference, in words. */
import { isDeepStrictEqual } from "node:util";
import { FLAKY, REQUIREMENT, type Values, type World } from "./graph/data.ts";
import { CONTEXT_VALUE, type PossibleError, type ResponsePath } from "./oracle.ts";

export interface Reply {
  readonly data?: unknown;
  readonly errors?: readonly ReplyError[];
}

interface ReplyError {
  readonly message: string;
  readonly path?: ResponsePath;
  readonly extensions?: Values;
}

/** Values and the order of fields. */
export function compareData(expected: unknown, actual: unknown, path = "data"): string | undefined {
  if (JSON.stringify(expected) === JSON.stringify(actual)) return undefined;
  if (!isObject(expected) || !isObject(actual)) {
    return `${path} is ${JSON.stringify(actual)}, and should be ${JSON.stringify(expected)}`;
  }
  const [wanted, given] = [Object.keys(expected), Object.keys(actual)];
  if (!isDeepStrictEqual(wanted, given)) return `${path} has [${given}], and should have [${wanted}]`;
  const inner = wanted.map((key) => compareData(expected[key], actual[key], `${path}.${key}`)).find(Boolean);
  return inner ?? `${path} is a list where it should be an object, or the reverse`;
}

/**
 * Below a null that bubbled, a server may report any of the errors that it met there. So the errors are right if:
 * 1. each is one that a server could meet, and stands once;
 * 2. a resolver's own error has kept its message and extensions;
 * 3. each null in the data that errors cause has one of its causes reported.
 * An error that does not bubble is the only cause of its null, so outside such nulls the paths are exactly one server's.
 *
 * A split graph differs in that it loses no error of a location. So one path may have several, from partial results or from the
 * fields that its field requires. And one whose field is gone with its object may come without its path, or for a
 * requirement or a context's value with a part of it. Such an error explains no null.
 */
export function compareErrors(reply: Reply, possible: readonly PossibleError[]): string | undefined {
  if (reply.errors?.length === 0) return "errors is an empty list";
  const byPath = new Map(possible.map((error) => [JSON.stringify(error.path), error]));
  const gone = possible.filter(({ path, extensions }) =>
    extensions.code === CONTEXT_VALUE
      ? !valueAt(reply.data, path.slice(0, -1))
      : valueAt(reply.data, path) === undefined,
  );
  const reported = new Map<PossibleError, ReplyError[]>();
  for (const error of reply.errors ?? []) {
    const { message, path, extensions } = error;
    const where = `"${message}" at ${path?.join(".") ?? "no path"}`;
    const match = byPath.get(JSON.stringify(path));
    if (!match && gone.some((one) => mayStray(one, message, path ?? []))) continue;
    if (!match) return `no server would report ${where}`;
    const earlier = reported.get(match) ?? [];
    const isRepeat = earlier.some((other) => other.message === message || isRouters(other) || isRouters(error));
    if (isRepeat) return `a second error, ${where}`;
    const isKept = message === match.message && extensions?.code === FLAKY;
    if (match.extensions.code === FLAKY && !isKept) return `${where} should be the resolver's "${match.message}"`;
    reported.set(match, [...earlier, error]);
  }
  const explained = new Set([...reported.keys()].map(({ nulls }) => nulls.join(".")));
  const missed = possible.find(({ nulls }) => valueAt(reply.data, nulls) === null && !explained.has(nulls.join(".")));
  return (
    missed &&
    `no error explains the null at ${["data", ...missed.nulls].join(".")}, such as one at ${missed.path.join(".")}`
  );
}

/**
 * The same mutations in the same order. Once `data` is null one server stops at once, while neighbours that went to
 * a location in one request have run by then.
 */
export function compareMutations(expected: World, actual: World, dataIsNull: boolean): string | undefined {
  const last = expected.mutations.at(-1)?.location;
  const isNeighbour = (index: number): boolean =>
    dataIsNull && index >= expected.mutations.length && actual.mutations[index]?.location === last;
  const wanted = expected.mutations.map(({ call }) => call);
  const ran = actual.mutations.filter((_, index) => !isNeighbour(index)).map(({ call }) => call);
  return isDeepStrictEqual(wanted, ran) ? undefined : `the mutations were [${ran}], and should be [${wanted}]`;
}

/** Locations give their errors no code but FLAKY. */
function isRouters({ extensions }: ReplyError): boolean {
  return (extensions?.code ?? FLAKY) !== FLAKY;
}

function mayStray({ path, message, extensions }: PossibleError, given: string, at: ResponsePath): boolean {
  const isAbove = at.every((step, index) => step === path[index]);
  if (extensions.code === REQUIREMENT) return isAbove;
  if (extensions.code === CONTEXT_VALUE) return isAbove && given === message;
  return at.length === 0 && (extensions.code === FLAKY ? given === message : given.startsWith("Cannot return null"));
}

export function valueAt(data: unknown, path: ResponsePath): unknown {
  return path.reduce((value, step) => (isObject(value) ? value[step] : undefined), data);
}

export function isObject(value: unknown): value is Values {
  return typeof value === "object" && value !== null;
}
