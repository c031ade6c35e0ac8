import { byLocation, type DiagnosticInit } from "../diagnostic.ts";
import type { DialectScope } from "../dialect.ts";
import { KIND_NAMES } from "../read/kinds.ts";
import { mergedKind, sitesOf } from "../source/source-schema.ts";

/** One name is one kind of type. */
export function* typeKindMismatch({ own }: DialectScope): Iterable<DiagnosticInit> {
  for (const { coordinate, parts } of own.types.values()) {
    if (parts.every((part) => mergedKind(part) === mergedKind(parts[0]))) continue;
    yield {
      code: "TYPE_KIND_MISMATCH",
      message: `${coordinate} is ${byLocation(parts, (part) => KIND_NAMES[mergedKind(part)])}. Make it one kind, or set them apart with a location's rename or prefix.`,
      coordinate,
      sites: sitesOf(parts),
    };
  }
}
