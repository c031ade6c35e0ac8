/**
 * A location that has other names for a variable's input fields or enum values gets a copy of it in those names. The
 * copies follow the client's own variables, so to a Source they are variables like any other.
 */
import { at } from "../base/at.ts";
import { type Bytes, own } from "../base/bytes.ts";
import { RequestError } from "../base/errors.ts";
import type { JsonValue } from "../base/json/json-value.ts";
import { scanJson } from "../base/json/scan.ts";
import type { Plan, Renaming } from "../plan/plan.ts";
import type { CoerceVariables } from "./variables.ts";

export function withRenamedCopies(coerce: CoerceVariables, { variables, copies }: Plan): CoerceVariables {
  if (!copies) return coerce;
  const originals = copies.map(({ variable }) => variables.findIndex(({ name }) => name === variable));
  return (given, literals) => {
    const values = coerce(given, literals);
    if (values instanceof RequestError) return values;
    const renamed = copies.map(({ renamings }, index) => {
      const json = values[at(originals, index)];
      const value = json === undefined ? undefined : scanJson(Buffer.from(json, "latin1"));
      return value ? rewrite(value, at(renamings, 0), renamings) : json;
    });
    return [...values, ...renamed];
  };
}

/** The value has been coerced, so it fits its type. */
function rewrite(value: JsonValue, renaming: Renaming, all: readonly Renaming[]): Bytes {
  const { names, below } = renaming;
  const text = value.text();
  if (text !== undefined) return `"${own(names, text) ?? text}"`;
  const [items, members] = [value.items(), value.members()];
  const parts: Bytes[] = [];
  for (const item of items ?? []) parts.push(rewrite(item, renaming, all));
  for (const [name, member] of members ?? []) {
    const inner = own(below, name);
    parts.push(
      `"${own(names, name) ?? name}":${inner === undefined ? member.json() : rewrite(member, at(all, inner), all)}`,
    );
  }
  return items ? `[${parts.join()}]` : members ? `{${parts.join()}}` : value.json();
}
