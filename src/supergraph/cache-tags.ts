/** The format of a `@cacheTag`: text with placeholders such as `{$key.owner.id}` and `{$args.valley}`. */

export interface Placeholder {
  readonly of: "key" | "args";
  readonly path: readonly string[];
}

export type TagFormat = readonly (string | Placeholder)[];

const PLACEHOLDER = /\{\s*\$((?:key|args)(?:\.[_A-Za-z]\w*)+)\s*\}/;

/** Undefined where a brace belongs to no placeholder. */
export function parseTagFormat(format: string): TagFormat | undefined {
  const pieces = format.split(PLACEHOLDER).map((piece, index): string | Placeholder => {
    if (index % 2 === 0) return piece;
    const [of, ...path] = piece.split(".");
    return { of: of === "key" ? "key" : "args", path };
  });
  return pieces.some((piece) => typeof piece === "string" && /[{}]/.test(piece)) ? undefined : pieces;
}
