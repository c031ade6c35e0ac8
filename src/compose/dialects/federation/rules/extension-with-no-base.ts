import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { directiveOf, sitesOf, type TypeElement } from "../../../source/source-schema.ts";
import { isVersion1 } from "../links.ts";

/** An entity that is extended is also defined. Any other `extend` with no definition is the definition. */
export function* extensionWithNoBase({ own, all }: DialectScope): Iterable<DiagnosticInit> {
  for (const { name, parts } of own.types.values()) {
    // Libraries with no `extend` write `@extends` everywhere, and one such type is then the base of the others.
    if (parts.filter(({ extension }) => !extension).length > 1) continue;
    if (!parts.every(isExtension) || !parts.some((part) => directiveOf(part, "key"))) continue;
    if (all.types.get(name)?.parts.length !== parts.length) continue;
    yield {
      code: "EXTENSION_WITH_NO_BASE",
      message: `The entity ${name} is extended, but no location defines it. Add the location that does, or make one extension the definition.`,
      coordinate: name,
      sites: sitesOf(parts),
    };
  }
}

function isExtension(type: TypeElement): boolean {
  return type.extension || (isVersion1(type.source) && directiveOf(type, "extends") !== undefined);
}
