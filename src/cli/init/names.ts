/** Names for locations, and for what `init` suggests. */
import { isIP } from "node:net";

const SAYS_NOTHING =
  /^(graphql|gql|graph|query|api|fastapi|openapi|swagger|rest|the|www|localhost|me|viewer|nodes?|service|health|ping|version|v\d+|\d*)$/i;

/** The first that says something of: the last part of the path, the first of the host, and the schema's words. */
export function nameFor(address: string, schemaWords: readonly string[], taken: ReadonlySet<string>): string {
  const { hostname, pathname } = new URL(address);
  const labels = isIP(hostname.replace(/^\[|\]$/g, "")) ? [] : hostname.split(".");
  const words = [
    ...pathname.split("/").reverse(),
    ...(labels.length > 1 ? labels.slice(0, -1) : labels),
    ...schemaWords,
  ];
  return firstName(words, taken);
}

/** The first word that says something, with a number if that is taken. */
export function firstName(words: readonly string[], taken: ReadonlySet<string>): string {
  const word = words.find((each) => /^[A-Za-z][\w-]*$/.test(each) && !SAYS_NOTHING.test(each)) ?? "service";
  let name = word;
  for (let count = 2; taken.has(name); count++) name = `${word}${count}`;
  return name;
}

export function pluralOf(word: string): string {
  if (/[^aeiou]y$/.test(word)) return `${word.slice(0, -1)}ies`;
  return /(s|x|ch|sh)$/.test(word) ? `${word}es` : `${word}s`;
}
