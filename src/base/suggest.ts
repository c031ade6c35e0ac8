import { closest, distance } from "fastest-levenshtein";

/** A sentence that leads from a wrong name to the right one. */
export function suggest(name: string, known: readonly string[]): string {
  const lowered = known.map((each) => each.toLowerCase());
  const nearest = closest(name.toLowerCase(), lowered);
  const guess = known[lowered.indexOf(nearest)];
  const isNear = distance(name.toLowerCase(), nearest) <= Math.max(2, name.length / 3);
  return isNear ? `Did you mean ${guess}?` : `The nearest is ${guess}, out of ${known.join(", ")}.`;
}
