import { closest, distance } from "fastest-levenshtein";

const MOST_LISTED = 40;

/** A sentence that leads from a wrong name to the right one. It guesses only where the two are near. */
export function suggest(name: string, known: readonly string[]): string {
  const lowered = known.map((each) => each.toLowerCase());
  const nearest = closest(name.toLowerCase(), lowered);
  // Two letters that have changed places are two edits, but in a short name two edits leave little.
  const mostEdits = Math.min(Math.max(2, name.length / 3), name.length / 2);
  if (distance(name.toLowerCase(), nearest) <= mostEdits) return `Did you mean ${known[lowered.indexOf(nearest)]}?`;
  return known.length <= MOST_LISTED ? `Choose from ${known.join(", ")}.` : "Check its spelling.";
}
