/** Field sets as text. */
import { Kind, parse, print, type SelectionNode, stripIgnoredCharacters } from "graphql";
import type { FieldSet, ValueMap } from "./model.ts";

/** Parses a selection, with or without outer braces. Throws graphql's syntax error. */
export function parseFieldSet(text: string): FieldSet {
  const source = text.trimStart().startsWith("{") ? text : `{${text}\n}`;
  const [first, second] = parse(source, { noLocation: true }).definitions;
  if (second || first?.kind !== Kind.OPERATION_DEFINITION) throw new SyntaxError('Syntax Error: Unexpected "}".');
  return first.selectionSet;
}

/** One line, without outer braces. */
export function printFieldSet(fields: FieldSet): string {
  return stripIgnoredCharacters(print(fields)).slice(1, -1);
}

/** The fields that these maps read. */
export function fieldsReadBy(maps: readonly ValueMap[]): FieldSet {
  return { kind: Kind.SELECTION_SET, selections: maps.flatMap(selectionsReadBy) };
}

function selectionsReadBy(map: ValueMap): readonly SelectionNode[] {
  const text = textReadBy(map);
  return text.trim() ? parseFieldSet(text).selections : [];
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
