/** Readers of flags, for commander. */
import { validateHeaderName, validateHeaderValue } from "node:http";
import { InvalidArgumentError } from "commander";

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
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw new InvalidArgumentError('Write a header as "Name: value", on one line.');
  }
  return { ...earlier, [name.toLowerCase()]: value.trim() };
}
