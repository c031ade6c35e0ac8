import { getLocation, type SourceLocation, type StringValueNode } from "graphql";

const QUOTED_CHARACTER = /\\u\{\w+\}|\\u\w{4}|\\.|./gs;
const BLOCK_CHARACTER = /\\(?=""")./gs;

/** The line and column, in its file, of an offset into a string's value. */
export function positionInString({ loc, value, block }: StringValueNode, offset: number): SourceLocation | undefined {
  if (!loc) return undefined;
  const start = loc.start + (block ? 3 : 1);
  const written = loc.source.body.slice(start, loc.end - (block ? 3 : 1));
  return getLocation(loc.source, start + (block ? inBlock(written, value, offset) : inQuotes(written, offset)));
}

/** A block string loses only white space, and the backslash of `\"""`. So the other characters can be counted. */
function inBlock(written: string, value: string, offset: number): number {
  const visible = [...written.replace(BLOCK_CHARACTER, ' "').matchAll(/\S/g)];
  const before = value.slice(0, offset).replace(/\s/g, "").length;
  return visible[before]?.index ?? written.trimEnd().length;
}

function inQuotes(written: string, offset: number): number {
  let length = 0;
  for (const { 0: character, index } of written.matchAll(QUOTED_CHARACTER)) {
    if (length >= offset) return index;
    length += character.startsWith("\\u{") ? String.fromCodePoint(Number.parseInt(character.slice(3), 16)).length : 1;
  }
  return written.length;
}
