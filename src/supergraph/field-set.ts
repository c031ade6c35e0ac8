/** Field sets as text. */
import { Kind, stripIgnoredCharacters } from "graphql";
import { LRUCache } from "lru-cache";
import { parse, print } from "../base/graphql-versions.ts";
import type { FieldSet, ValueMap } from "./model.ts";

// A large graph has thousands of keys and requirements, but only a few different ones.
const parsed = new LRUCache<string, FieldSet>({ max: 1000, memoMethod: parseAnew });
const printed = new WeakMap<FieldSet, string>();

/** Parses a selection, with or without outer braces. Throws graphql's syntax error. */
export function parseFieldSet(text: string): FieldSet {
  return parsed.memo(text);
}

function parseAnew(text: string): FieldSet {
  const source = text.trimStart().startsWith("{") ? text : `{${text}\n}`;
  const [first, second] = parse(source, { noLocation: true }).definitions;
  if (second || first?.kind !== Kind.OPERATION_DEFINITION) throw new SyntaxError('Syntax Error: Unexpected "}".');
  return first.selectionSet;
}

/** One line, without outer braces. */
export function printFieldSet(fields: FieldSet): string {
  const text = printed.get(fields) ?? stripIgnoredCharacters(print(fields)).slice(1, -1);
  printed.set(fields, text);
  return text;
}

/** The fields that these maps read. */
export function fieldsReadBy(maps: readonly ValueMap[]): FieldSet {
  const text = maps.map(textReadBy).join(" ");
  return text.trim() ? parseFieldSet(text) : { kind: Kind.SELECTION_SET, selections: [] };
}

function textReadBy(map: ValueMap): string {
  const braced = (inner: ValueMap): string => `{ ${textReadBy(inner).trim() || "__typename"} }`;
  switch (map.kind) {
    case "field":
      return `${map.name}${map.arguments ? `(${map.arguments})` : ""}${map.below ? braced(map.below) : ""}`;
    case "object":
      return map.members.map((member) => textReadBy(member.value)).join(" ");
    case "on":
      return `... on ${map.type} ${braced(map.value)}`;
    case "first":
      return map.options.map(textReadBy).join(" ");
    default:
      return "";
  }
}
