import type { Fault } from "../diagnostic.ts";
import { directiveOf, type Source, siteOf } from "../source.ts";

/** No field of an interface is external. Composite Schemas, "External on Interface". */
export function* externalOnInterface(source: Source): Iterable<Fault> {
  for (const field of source.fieldsWith("external")) {
    if (field.parent.kind !== "interface") continue;
    yield {
      code: "EXTERNAL_ON_INTERFACE",
      message: `${field.coordinate} is a field of an interface, which resolves nothing. Move @external to the objects that implement it.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "external"))],
    };
  }
}
