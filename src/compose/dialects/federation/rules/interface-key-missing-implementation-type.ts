import { isInterfaceType } from "graphql";
import { type DiagnosticInit, listed } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import type { Merged } from "../../../merge/merged.ts";
import { directiveOf, siteOf } from "../../../source/source-schema.ts";

/** A location that resolves an interface by key has all of its objects, since it must tell the type of any. */
export function* interfaceKeyMissingImplementationType(
  merged: Merged,
  { own }: DialectScope,
): Iterable<DiagnosticInit> {
  for (const part of own.sources.flatMap((source) => source.typesWith("key"))) {
    if (!isInterfaceType(part.type) || part.resolvers.length === 0) continue;
    const here = new Set(part.source.schema.getPossibleTypes(part.type).map(String));
    const missing = [...merged.types.values()]
      .filter(({ name, kind, interfaces }) => kind === "object" && interfaces.includes(part.name) && !here.has(name))
      .map(({ name }) => name);
    if (missing.length === 0) continue;
    yield {
      code: "INTERFACE_KEY_MISSING_IMPLEMENTATION_TYPE",
      message: `${part.source.name} resolves the interface ${part.name} by key, but does not know that ${listed(missing)} can be one. Define each there as implementing it, or set resolvable: false.`,
      coordinate: part.coordinate,
      sites: [siteOf(part, directiveOf(part, "key"))],
    };
  }
}
