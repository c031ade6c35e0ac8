/** What the three views of a plan have in common. */
import type { CSSProperties } from "react";
import type { Explanation } from "../explanation.ts";

export interface ViewProps {
  readonly explanation: Explanation;
}

const HUES = [250, 150, 55, 305, 195, 15, 100, 345];

/** Gives an element its location's hue. */
export function hueOf({ fetches }: Explanation, index: number): CSSProperties {
  const locations = [...new Set(fetches.map(({ location }) => location))];
  const hue = HUES[locations.indexOf(fetches[index]?.location ?? "") % HUES.length];
  // React's type of styles has no custom properties.
  return { "--hue": hue } as CSSProperties;
}

export const milliseconds = (time: number): string => `${time.toFixed(time < 100 ? 1 : 0)} ms`;

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;
