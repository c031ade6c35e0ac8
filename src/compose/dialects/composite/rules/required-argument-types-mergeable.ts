import { byLocation, type DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { mergeInputTypes } from "../../../merge/type-references.ts";
import { isHidden } from "../../../source/groups.ts";
import { sitesOf } from "../../../source/source-schema.ts";

/**
 * An argument with `@require` is not merged, and so escapes the common rule, but still has the type that its name has
 * in other locations. Composite Schemas, "Field Argument Types Mergeable".
 */
export function* requiredArgumentTypesMergeable({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const { parts } of own.fields) {
    if (parts.length < 2 || !parts.some((part) => part.requires) || isHidden(parts[0], own)) continue;
    const all = parts.flatMap((part) => [...part.arguments.values()]);
    for (const coordinate of new Set(all.filter(({ omitted }) => omitted).map((argument) => argument.coordinate))) {
      const named = all.filter((argument) => argument.coordinate === coordinate);
      if (mergeInputTypes(named)) continue;
      yield {
        code: "FIELD_ARGUMENT_TYPES_NOT_MERGEABLE",
        message: `${coordinate} is ${byLocation(named, ({ type }) => String(type))}. Give it one named type and list depth, or rename the one with @require.`,
        coordinate,
        sites: sitesOf(named),
      };
    }
  }
}
