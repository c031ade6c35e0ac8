/**
 * A location that has other names or other defaults within a variable's type gets a copy of it that suits them. The
 * copies follow the client's own variables, so to a Source they are variables like any other.
 */
import { at } from "../base/at.ts";
import type { Bytes } from "../base/bytes.ts";
import { invalidOperation, RequestError } from "../base/errors.ts";
import type { JsonValue } from "../base/json/json-value.ts";
import { scanJson } from "../base/json/scan.ts";
import { own } from "../base/records.ts";
import type { Plan, Rewriting } from "../plan/plan.ts";
import type { CoerceVariables } from "./variables.ts";

/** Each `{}` of a list stands for all of its type's defaults, so this bounds the bytes that they may add. */
const MOST_GROWTH = 8 << 20;
const GROWS_TOO_MUCH = invalidOperation(
  "BAD_USER_INPUT",
  `The defaults of input fields would add more than ${MOST_GROWTH >> 20} MB to the variables. Send fewer objects at once.`,
);

interface PreparedRewriting extends Omit<Rewriting, "defaults"> {
  readonly defaults: readonly (readonly [name: string, value: JsonValue | undefined, size: number])[];
}

export function withCopies(coerce: CoerceVariables, { variables, copies }: Plan): CoerceVariables {
  if (!copies) return coerce;
  const prepared = copies.map(({ variable, rewritings }) => ({
    original: variables.findIndex(({ name }) => name === variable),
    rewritings: rewritings.map(prepareRewriting),
  }));
  return (given, literals) => {
    const values = coerce(given, literals);
    if (values instanceof RequestError) return values;
    const growth = { bytes: 0 };
    const copied = prepared.map(({ original, rewritings }) => {
      const json = values[original];
      const value = json === undefined ? undefined : scanJson(Buffer.from(json, "latin1"));
      return value ? rewrite(value, 0, rewritings, growth) : json;
    });
    return growth.bytes > MOST_GROWTH ? GROWS_TOO_MUCH : [...values, ...copied];
  };
}

function prepareRewriting({ names, defaults, below }: Rewriting): PreparedRewriting {
  const scanned = Object.entries(defaults).map(
    ([name, json]) => [name, scanJson(Buffer.from(json)), `"${name}":${json},`.length] as const,
  );
  return { names, defaults: scanned, below };
}

/** The value has been coerced, so it fits its type. Past the bound on growth, what this gives is not used. */
function rewrite(
  value: JsonValue,
  number: number,
  all: readonly PreparedRewriting[],
  growth: { bytes: number },
): Bytes {
  const { names, defaults, below } = at(all, number);
  const text = value.text();
  if (text !== undefined) return `"${own(names, text) ?? text}"`;
  const items = value.items();
  if (items) return `[${items.map((item) => rewrite(item, number, all, growth)).join()}]`;
  const members = value.members();
  if (!members || growth.bytes > MOST_GROWTH) return value.json();
  for (const [name, fallback, size] of defaults) {
    if (!fallback || members.has(name)) continue;
    members.set(name, fallback);
    growth.bytes += size;
  }
  const written = Array.from(members, ([name, member]) => {
    const inner = own(below, name);
    return `"${own(names, name) ?? name}":${inner === undefined ? member.json() : rewrite(member, inner, all, growth)}`;
  });
  return `{${written.join()}}`;
}
