/** What the views of a plan have in common. */
import type { CSSProperties } from "react";
import type { Explanation } from "../explanation.ts";

export interface ViewProps {
  readonly explanation: Explanation;
}

/** From yellow to purple. Red and its neighbours are kept for what has failed. */
const HUES = { first: 85, range: 230 };
/** Steps of this share never repeat, and leave neighbours far apart. */
const GOLDEN_STEP = 0.618034;

/** Gives an element its location's hue, which is the same in every plan. */
export function hueOf({ fetches }: Explanation, index: number): CSSProperties {
  const hue = HUES.first + Math.round(HUES.range * ((0.72 + (fetches[index]?.number ?? 0) * GOLDEN_STEP) % 1));
  // React's type of styles has no custom properties.
  return { "--hue": hue } as CSSProperties;
}

export const milliseconds = (time: number): string => `${time.toFixed(time < 100 ? 1 : 0)} ms`;

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;
