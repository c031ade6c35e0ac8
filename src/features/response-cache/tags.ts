/** The tags by which entries are invalidated. Two that are spelled alike by chance only invalidate too much. */
import type { Bytes } from "../../base/bytes.ts";
import type { JsonValue } from "../../base/json/json-value.ts";
import { DECIMAL, EXPONENT, NULL } from "../../base/json/tape.ts";

/** What to remove. */
export interface Invalidation {
  /** Their fetches that are under way will store nothing. */
  readonly locations: readonly string[];
  readonly tags: readonly string[];
}

export const locationTag = (location: string): string => `location ${location}`;

export const typeTag = (location: string, type: string): string => `type ${location} ${type}`;

/** Of the entities that were fetched by the key with these fields. */
export function keyTag(location: string, type: string, fields: readonly { readonly path: string }[]): string {
  return `key ${location} ${type} ${fields.map(({ path }) => path).join()}`;
}

/** Of one of them. Its identity is the texts of those fields. */
export const entityTag = (ofKey: string, identity: Bytes): string => `${ofKey} = ${identity}`;

/** Adds the text of one more field to an identity, which starts empty. */
export function withKeyField(identity: Bytes | undefined, text: Bytes | undefined): Bytes | undefined {
  return identity === undefined || text === undefined ? undefined : identity === "" ? text : `${identity}\n${text}`;
}

/** One that a location gave, by `@cacheTag` or in its reply. */
export const givenTag = (location: string, text: Bytes): string => `tag ${location} ${text}`;

/** Of an entry whose given tags could not all be told. Any of the location's tags invalidates it. */
export const anyTag = (location: string): string => `any tag ${location}`;

/**
 * The value at a path, as tags spell it: `7` and `"7"` alike, and null as nothing. A path leads through lists.
 * Undefined where it leads nowhere.
 */
export function textAt(value: JsonValue | undefined, path: readonly string[]): Bytes | undefined {
  if (!value || value.kind === NULL) return value && "";
  const items = value.items()?.map((item) => textAt(item, path));
  if (items) return items.includes(undefined) ? undefined : `[${items.join()}]`;
  const members = value.members();
  const [name, ...rest] = path;
  if (name !== undefined) return textAt(members?.get(name), rest);
  if (members) return `{${Array.from(members, ([key, member]) => `${key}:${textAt(member, [])}`).sort()}}`;
  if (value.kind === DECIMAL || value.kind === EXPONENT) return String(Number(value.json()));
  return value.text() ?? value.json();
}
