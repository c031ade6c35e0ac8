/** Readers of flags, for commander. */

import { InvalidArgumentError } from "commander";
import { nodeHttp } from "../base/node-http.ts";

export function wholeNumber(least: number, most = 2 ** 31 - 1): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** Adds `Name: value` to the headers of earlier flags. */
export function header(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, name = "", value = ""] = /^([^:]*):(.*)$/s.exec(text) ?? [];
  try {
    nodeHttp.validateHeaderName(name);
    nodeHttp.validateHeaderValue(name, value);
  } catch {
    throw new InvalidArgumentError('Write a header as "Name: value", on one line.');
  }
  return { ...earlier, [name.toLowerCase()]: value.trim() };
}

const HOURS: Readonly<Record<string, number>> = { h: 1, d: 24, w: 168 };

/** A time in the past, in milliseconds since 1970. */
export function since(text: string): number {
  const [, amount, unit = ""] = /^(\d{1,4})([hdw])$/.exec(text.trim().toLowerCase()) ?? [];
  const time = /^\d{4}-\d\d-\d\d$/.test(text)
    ? Date.parse(text)
    : Date.now() - Number(amount) * (HOURS[unit] ?? 0) * 3_600_000;
  if (Number.isNaN(time))
    throw new InvalidArgumentError("Give a time such as 12h, 30d or 4w, or a day such as 2026-12-24.");
  return Math.max(time, 0);
}
