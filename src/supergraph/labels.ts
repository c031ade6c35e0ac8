/** The labels of progressive overrides. */
import type { Supergraph } from "./model.ts";

/** Each label, with the names of the fields that it moves. */
export function labelsOf(supergraph: Supergraph): Map<string, Set<string>> {
  const labels = new Map<string, Set<string>>();
  for (const { types } of supergraph.locations.values()) {
    for (const { fields } of types.values()) {
      for (const [name, { label }] of fields) {
        if (label) labels.set(label.name, (labels.get(label.name) ?? new Set<string>()).add(name));
      }
    }
  }
  return labels;
}

const PERCENT = /^percent\((\d+(?:\.\d+)?)\)$/;

export const isPercent = (label: string): boolean => PERCENT.test(label);

/** The share of requests for which a label is on by chance. Any other than `percent(n)` is for a plugin to turn on. */
export function shareOf(label: string): number {
  return Number(PERCENT.exec(label)?.[1] ?? 0) / 100;
}
