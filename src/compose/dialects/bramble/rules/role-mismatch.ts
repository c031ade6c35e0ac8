import { byLocation, type DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { sitesOf, type TypeElement } from "../../../source/source-schema.ts";
import { isBoundary } from "../boundaries.ts";
import { isNamespace } from "../namespaces.ts";

/** An object is a boundary type, a namespace or a value type, and the same in every location. */
export function* roleMismatch({ own }: DialectScope): Iterable<DiagnosticInit> {
  const roleOf = (type: TypeElement): string =>
    isBoundary(type) ? "a boundary type" : isNamespace(type) ? "a namespace" : "a value type";
  for (const { coordinate, parts } of own.types.values()) {
    const objects = parts.filter(({ kind }) => kind === "object");
    if (new Set(objects.map(roleOf)).size < 2) continue;
    yield {
      code: "TYPE_KIND_MISMATCH",
      message: `${coordinate} is ${byLocation(objects, roleOf)}. Give it the same directive everywhere, or rename one of them.`,
      coordinate,
      sites: sitesOf(objects),
    };
  }
}
