import type { Fault } from "../diagnostic.ts";
import { linksBefore } from "../dialects/federation/links.ts";
import { fieldSetFault, fieldSetUses } from "../field-set-uses.ts";
import type { Source } from "../source.ts";

/** No field of an interface has `@requires` or `@provides`, and an interface has `@key` only from Federation 2.3 on. */
export function* unsupportedOnInterface(source: Source): Iterable<Fault> {
  for (const name of ["requires", "provides"] as const) {
    for (const use of fieldSetUses(source, name)) {
      if (use.element.is !== "field" || use.element.parent.kind !== "interface") continue;
      const problem = "is on an interface, which resolves nothing. Move it to the objects that implement the field.";
      yield fieldSetFault(`${name.toUpperCase()}_UNSUPPORTED_ON_INTERFACE`, use, problem);
    }
  }
  for (const use of linksBefore(source, 3) ? fieldSetUses(source, "key") : []) {
    if (use.element.is !== "type" || use.element.kind !== "interface") continue;
    const problem = "is on an interface, which came with Federation 2.3. Link that version or a later one.";
    yield fieldSetFault("KEY_UNSUPPORTED_ON_INTERFACE", use, problem);
  }
}
