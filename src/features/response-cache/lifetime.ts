/** How long a location's reply may be used, by its `Cache-Control`, `Age` and `Vary` (RFC 9111 and RFC 5861). */
import type { NotKept } from "../../contracts/cache-use.ts";
import type { LocationReply } from "../../contracts/send.ts";

/** In milliseconds. */
export interface LifetimeSettings {
  /** For a reply that names no lifetime. */
  readonly ttl: number;
  readonly staleIfError: number;
}

/** Times are by `performance.now()`. */
export interface Lifetime {
  readonly freshUntil: number;
  /** Until then it is served while it is fetched anew. */
  readonly revalidateUntil: number;
  /** Until then it is served if fetching it fails. */
  readonly errorUntil: number;
  /** As the location said, if it did. */
  readonly scope: "public" | "private" | undefined;
  /** The request's headers that the location says it depends on. */
  readonly vary: readonly string[];
}

const NONE: readonly string[] = [];
const DIRECTIVE = /([^\s,="]+)\s*(?:=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;
/** RFC 9111 takes any greater number of seconds for this one. */
const MOST_SECONDS = 2 ** 31;

export function lifetimeOf(headers: LocationReply["headers"], settings: LifetimeSettings): Lifetime | NotKept {
  const directives = directivesOf(headerOf(headers, "cache-control"));
  if (directives.has("no-store") || directives.has("no-cache")) return "no-store";
  const vary = itemsIn(headerOf(headers, "vary"));
  if (vary.includes("*")) return "vary";
  const named = directives.get("s-maxage") ?? directives.get("max-age");
  if (named === undefined && settings.ttl === 0) return "no-lifetime";
  const left = (named ?? settings.ttl) - millisecondsOf(itemsIn(headerOf(headers, "age"))[0]);
  if (left <= 0) return "expired";

  const freshUntil = performance.now() + left;
  const mayBeStale = !directives.has("must-revalidate") && !directives.has("proxy-revalidate");
  const staleUntil = (directive: string, least = 0): number =>
    freshUntil + (mayBeStale ? Math.max(directives.get(directive) ?? 0, least) : 0);
  return {
    freshUntil,
    revalidateUntil: staleUntil("stale-while-revalidate"),
    errorUntil: staleUntil("stale-if-error", settings.staleIfError),
    scope: directives.has("private") ? "private" : directives.has("public") ? "public" : undefined,
    vary,
  };
}

/** Of something that was made from two replies. */
export function stricterOf(one: Lifetime | NotKept, other: Lifetime | NotKept): Lifetime | NotKept {
  if (typeof one === "string") return one;
  if (typeof other === "string") return other;
  return {
    freshUntil: Math.min(one.freshUntil, other.freshUntil),
    revalidateUntil: Math.min(one.revalidateUntil, other.revalidateUntil),
    errorUntil: Math.min(one.errorUntil, other.errorUntil),
    scope: stricterScope(one.scope, other.scope),
    vary: [...new Set([...one.vary, ...other.vary])],
  };
}

export function stricterScope(one: Lifetime["scope"], other: Lifetime["scope"]): Lifetime["scope"] {
  if (one === "private" || other === "private") return "private";
  return one && other;
}

/** From then on it is of no use. */
export const endOf = ({ revalidateUntil, errorUntil }: Lifetime): number => Math.max(revalidateUntil, errorUntil);

/** Each directive with its time in milliseconds: the least if it is repeated, and 0 if it has none that can be read. */
export function directivesOf(header: string): Map<string, number> {
  const directives = new Map<string, number>();
  if (header === "") return directives;
  for (const [, name = "", quoted, bare] of header.toLowerCase().matchAll(DIRECTIVE))
    directives.set(name, Math.min(millisecondsOf(quoted ?? bare), directives.get(name) ?? Number.POSITIVE_INFINITY));
  return directives;
}

function itemsIn(list: string): readonly string[] {
  return (list !== "" && list.toLowerCase().match(/[^\s,]+/g)) || NONE;
}

function millisecondsOf(seconds: string | undefined): number {
  return seconds && /^\d+$/.test(seconds) ? Math.min(Number(seconds), MOST_SECONDS) * 1000 : 0;
}

/** All of its lines as one list. */
function headerOf(headers: LocationReply["headers"] = [], name: string): string {
  let list = "";
  for (const header of headers) if (header[0] === name) list += list === "" ? header[1] : `,${header[1]}`;
  return list;
}
