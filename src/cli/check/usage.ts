/** What the usage records say of a change. */
import type { Diagnostic } from "../../compose/diagnostic.ts";
import { type ClientUse, clientKey, type UsageTotals } from "../usage/totals.ts";
import { coverageOf, doubtsAbout } from "../usage/wording.ts";

/**
 * The clients that have used all of these coordinates. Records do not say whether one operation did, so a count is the
 * most that it can be. A change that names no coordinate touches every client.
 */
export function clientsUsing(coordinates: readonly string[], { uses }: UsageTotals): ClientUse[] {
  const byClient = (some: readonly ClientUse[]): Map<string, ClientUse> =>
    new Map(some.toSorted((a, b) => a.count - b.count).map((use) => [clientKey(use), use]));
  const lists = coordinates.length > 0 ? coordinates.map((one) => uses.get(one) ?? []) : [[...uses.values()].flat()];
  const [first = new Map<string, ClientUse>(), ...others] = lists.map(byClient);
  const rarest = [...first].flatMap(([key, use]) => {
    const all = others.flatMap((other) => other.get(key) ?? []);
    return all.length < others.length ? [] : all.reduce((least, one) => (one.count < least.count ? one : least), use);
  });
  return rarest.sort((a, b) => b.count - a.count);
}

/** With no records, or without one of them, any change would seem unused. */
export function usageDiagnostics(totals: UsageTotals): Diagnostic[] {
  const of = (code: string, severity: Diagnostic["severity"], messages: readonly string[]): Diagnostic[] =>
    messages.map((message) => ({ code, severity, message, sites: [] }));
  const none = `${coverageOf(totals)} Point usage at what the routers write, or leave out --usage.`;
  return [
    ...of("USAGE_UNREADABLE", "error", totals.unreadable),
    ...of("USAGE_MISSING", "error", totals.days.length + totals.unreadable.length === 0 ? [none] : []),
    ...of("USAGE_INCOMPLETE", "warning", doubtsAbout(totals)),
  ];
}
