/** A header's lower-case name, in which one `*` may stand for any text. */

export const isPattern = (name: string): boolean => name.includes("*");

/** Tells whether a header has one of these names, or fits one of these patterns. */
export function headerMatcher(patterns: readonly string[]): (name: string) => boolean {
  const ends = patterns.map((pattern) => pattern.split("*"));
  return (name) =>
    ends.some(([start = "", end]) =>
      end === undefined ? name === start : name.startsWith(start) && name.slice(start.length).endsWith(end),
    );
}
