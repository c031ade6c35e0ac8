import { byLocation, type Fault } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import { KIND_NAMES } from "../read/kinds.ts";
import { mergedKind, sitesOf } from "../source.ts";

/** One name is one kind of type. */
export function* typeKindMismatch({ own }: Scope): Iterable<Fault> {
  for (const { coordinate, parts } of own.types.values()) {
    if (parts.every((part) => mergedKind(part) === mergedKind(parts[0]))) continue;
    yield {
      code: "TYPE_KIND_MISMATCH",
      message: `${coordinate} is ${byLocation(parts, (part) => KIND_NAMES[mergedKind(part)])}. Make it one kind, or rename one of them.`,
      coordinate,
      sites: sitesOf(parts),
    };
  }
}
