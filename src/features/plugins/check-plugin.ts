import { suggest } from "../../base/suggest.ts";
import { RETURNED_KEYS } from "./hook-caller.ts";

export const HOOKS = [...Object.keys(RETURNED_KEYS), "onStart", "onStop"];

/** Says what is wrong with a plugin, in words that follow "exports" or "has". */
export function checkPlugin(plugin: Readonly<Record<string, unknown>>): string | undefined {
  // A hook that is misspelt would let requests pass in silence.
  const unknown = namesOf(plugin).find((name) => /^on/i.test(name) && !HOOKS.includes(name));
  if (unknown) return `${unknown}, which is no hook. ${suggest(unknown, HOOKS)}`;
  const given = HOOKS.filter((name) => name in plugin);
  if (given.length === 0) return `none of ${HOOKS.join(", ")}.`;
  const odd = given.find((name) => typeof plugin[name] !== "function");
  if (odd) return `${odd}, which must be a function.`;
  const { headers = [] } = plugin;
  const isList = Array.isArray(headers) && headers.every((name) => typeof name === "string" && !/\*.*\*/.test(name));
  return isList ? undefined : "headers, which must be a list of names, each with at most one *.";
}

/** With the methods of its class, if it has one. */
function namesOf(object: object | null): string[] {
  return object ? [...Object.getOwnPropertyNames(object), ...namesOf(Object.getPrototypeOf(object))] : [];
}
