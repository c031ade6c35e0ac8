/** Lays out SDL, and the mappings in it. */
import { Kind } from "graphql";
import { print } from "../../../base/graphql-versions.ts";
import { isSchemaName } from "../../../base/schema-name.ts";

const WIDTH = 100;

export const indented = (text: string): string => text.replace(/^(?=.)/gm, "  ");

/** A GraphQL string: a block where that reads better. */
export function quoted(value: string): string {
  const isBlock = /["\n\\]/.test(value) && !/[^\P{Cc}\n]/u.test(value);
  if (isBlock && value.includes("\n")) return `"""\n${value.replaceAll('"""', '\\"""')}\n"""`;
  return print({ kind: Kind.STRING, value, block: isBlock });
}

export function described(description: string | undefined, definition: string): string {
  if (!description) return definition;
  return `${quoted(
    description
      .replace(/\r\n?/g, "\n")
      .replaceAll("\t", "  ")
      .replace(/\p{Surrogate}/gu, ""),
  )}\n${definition}`;
}

/** On one line if they fit, and else each on its own. */
export function enclosed(open: string, items: readonly string[], close: string): string {
  const line = items.join(", ");
  const space = open === "{" ? " " : "";
  if (line.length <= WIDTH - 20 && !line.includes("\n")) return `${open}${space}${line}${space}${close}`;
  return `${open}\n${indented(items.join("\n"))}\n${close}`;
}

/** A mapping's items. Plain names share lines, and any other item has its own. */
export function packed(items: readonly string[]): string {
  const lines: string[] = [];
  let isOpen = false;
  for (const item of items) {
    const last = lines.at(-1) ?? "";
    if (isOpen && isSchemaName(item) && last.length + item.length < WIDTH) lines[lines.length - 1] = `${last} ${item}`;
    else lines.push(item);
    isOpen = isSchemaName(item);
  }
  return lines.join("\n");
}

export function block(items: readonly string[]): string {
  const text = packed(items);
  return text.includes("\n") ? `{\n${indented(text)}\n}` : `{ ${text} }`;
}

/** A string of the mapping language. */
export const mappingString = (text: string): string => `'${text.replace(/['\\]/g, "\\$&").replaceAll("\n", "\\n")}'`;

export const mappingKey = (key: string): string => (isSchemaName(key) ? key : mappingString(key));
