import type { DiagnosticInit } from "../../../diagnostic.ts";
import { directiveOf, type SourceSchema, siteOf } from "../../../source/source-schema.ts";

/**
 * `@policy` is not on an interface, an interface object or a field of an interface, as with Apollo's composer. The older
 * access rules may be, since graphs that have them there must go on composing.
 */
export function* policyOnInterface(source: SourceSchema): Iterable<DiagnosticInit> {
  const name = source.accessAndCostNames.get("policy") ?? "";
  for (const element of source.elementsWith(name)) {
    const isOnInterface =
      element.is === "type"
        ? element.kind === "interface" || directiveOf(element, "interfaceObject")
        : element.is === "field" && element.parent.kind === "interface";
    if (!isOnInterface) continue;
    yield {
      code: "AUTH_REQUIREMENTS_APPLIED_ON_INTERFACE",
      message: `@policy is on ${element.coordinate}, and Federation allows none on an interface. Move it to the types that implement it, or to their fields.`,
      coordinate: element.coordinate,
      sites: [siteOf(element, directiveOf(element, name))],
    };
  }
}
