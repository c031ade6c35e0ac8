/** Chooses one description, deprecation or other value from those that locations give. */

import type { CompositionOptions, ValueMerger } from "../input.ts";
import type { ElementGroup } from "../source/groups.ts";
import type { Element } from "../source/source-schema.ts";

const NOTHING: ReadonlyMap<string, never> = new Map<string, never>();

export function givenBy<Part extends Element, Value>(
  parts: readonly Part[],
  valueIn: (part: Part) => Value | undefined,
): ReadonlyMap<string, Value> {
  let given: Map<string, Value> | undefined;
  for (const part of parts) {
    const value = valueIn(part);
    if (value !== undefined) given = (given ?? new Map<string, Value>()).set(part.source.name, value);
  }
  return given ?? NOTHING;
}

export function firstValue<Value>(values: ReadonlyMap<string, Value>): Value | undefined {
  return values.values().next().value;
}

const DESCRIPTIONS: Readonly<Record<NonNullable<CompositionOptions["descriptions"]>, ValueMerger<string>>> = {
  first: firstValue,
  last: (values) => [...values.values()].at(-1),
  join: (values) => [...new Set(values.values())].join("\n\n"),
};

export function mergeDescriptions(
  { parts, coordinate }: ElementGroup<Element>,
  options: CompositionOptions,
): string | undefined {
  const given = givenBy(parts, (part) => part.description || undefined);
  if (given.size === 0) return undefined;
  return (options.mergers?.description ?? DESCRIPTIONS[options.descriptions ?? "first"])(given, { coordinate });
}

export function mergeDeprecations(
  { parts, coordinate }: ElementGroup<Element & { deprecation?: string }>,
  options: CompositionOptions,
): string | undefined {
  const given = givenBy(parts, (part) => part.deprecation);
  return given.size === 0 ? undefined : (options.mergers?.deprecation ?? firstValue)(given, { coordinate });
}
