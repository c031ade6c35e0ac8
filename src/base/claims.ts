/** Reads the claims of a verified token. */
import { toBytes } from "./bytes.ts";
import { isRecord, own } from "./records.ts";

export type Claims = Readonly<Record<string, unknown>>;

/** By its whole name, which is often a URL, or else by a path with dots. */
export function claimAt(claims: Claims, name: string): unknown {
  const follow = (value: unknown, step: string): unknown => (isRecord(value) ? own(value, step) : undefined);
  return own(claims, name) ?? name.split(".").reduce(follow, claims);
}

/** As a header's value: a string as it is, and as JSON all else, with the strings that a header would not keep whole. */
export function claimText(claims: Claims, name: string): string | undefined {
  const value = claimAt(claims, name);
  if (value === undefined || value === null) return undefined;
  const isPlain = typeof value === "string" && !/[\p{Cc}\p{Cs}]|^\s|\s$/u.test(value);
  return toBytes(isPlain ? value : JSON.stringify(value).replaceAll("\x7f", "\\u007f"));
}
