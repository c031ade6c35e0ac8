import type { DiagnosticInit } from "../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../source/source-schema.ts";

/** Neither an interface's field nor a subscription is shareable. Composite Schemas, "Invalid Shareable Usage". */
export function* invalidShareableUsage(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const element of [...source.typesWith("shareable"), ...source.fieldsWith("shareable")]) {
    const type = element.is === "type" ? element : element.parent;
    const isSubscription = type.name === source.roots.subscription;
    if (type.kind !== "interface" && !isSubscription) continue;
    yield {
      code: "INVALID_SHAREABLE_USAGE",
      message: isSubscription
        ? `${element.coordinate} cannot be @shareable, since a subscription's events come from one location. Remove @shareable.`
        : `${element.coordinate} cannot be @shareable, since an interface resolves nothing. Move @shareable to the objects that implement it.`,
      coordinate: element.coordinate,
      sites: [siteOf(element, directiveOf(element, "shareable"))],
    };
  }
}
