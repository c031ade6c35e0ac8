import { type Fault, locationsOf } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import { directiveOf, siteOf } from "../source.ts";

/** At most one location overrides a field. Composite Schemas, "Override Source Has Override". */
export function* overrideSourceHasOverride({ own }: Scope): Iterable<Fault> {
  for (const { coordinate, parts } of own.fields) {
    if (parts.length < 2) continue;
    const overriding = parts.filter((part) => directiveOf(part, "override"));
    if (overriding.length < 2) continue;
    yield {
      code: "OVERRIDE_SOURCE_HAS_OVERRIDE",
      message: `${coordinate} has @override in ${locationsOf(overriding)}, so it has no one owner. Keep @override only where the field is to live.`,
      coordinate,
      sites: overriding.map((part) => siteOf(part, directiveOf(part, "override"))),
    };
  }
}
