/**
 * Which location serves which of an object's fields, so that few are asked:
 * 1. a field that only one location has goes there;
 * 2. a field goes to a location that is asked anyway;
 * 3. a field goes to the location that has most of the remaining fields, the first on a tie.
 */
import type { TypeAt } from "../../supergraph/model.ts";
import type { FieldSource } from "../../supergraph/reach.ts";

/** For each of an object's fields, the sources that it may go to. */
export type Options = readonly (readonly FieldSource[])[];

/** Picks one of each field's options, if it has any, and adds the places that it picks to `asked`. */
export function choose(options: Options, places: readonly TypeAt[], asked: TypeAt[]): (FieldSource | undefined)[] {
  const chosen = options.map((sources) => (sources.length === 1 ? sources[0] : undefined));
  for (const source of chosen) if (source && !source.here && !asked.includes(source.at)) asked.push(source.at);
  if (!chosen.includes(undefined)) return chosen;
  for (;;) {
    const counts = new Map<TypeAt, number>();
    options.forEach((sources, index) => {
      chosen[index] ??= sources.find(({ at }) => asked.includes(at));
      if (!chosen[index]) for (const { at } of sources) counts.set(at, (counts.get(at) ?? 0) + 1);
    });
    if (counts.size === 0) return chosen;
    asked.push(places.reduce((best, at) => ((counts.get(at) ?? 0) > (counts.get(best) ?? 0) ? at : best)));
  }
}

/** Those with the highest score. */
export function best<T>(options: readonly T[], score: (option: T) => number): readonly T[] {
  if (options.length < 2) return options;
  const scores = options.map(score);
  const highest = Math.max(...scores);
  return options.filter((_, index) => scores[index] === highest);
}
