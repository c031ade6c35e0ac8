import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import { directiveOf, type FieldElement, siteOf } from "../../../source/source-schema.ts";
import { inheritedFields } from "../interface-objects.ts";
import { linksBefore } from "../links.ts";
import { overridesOf } from "../overrides.ts";

const COLLISION = "OVERRIDE_COLLISION_WITH_ANOTHER_DIRECTIVE";
const LABEL = /^([a-zA-Z][\w\-:./]*|percent\((\d{1,2}(\.\d{1,8})?|100)\))$/;

/** Federation's `@override` takes a plain field of an object from a location that takes it from no other. */
export function* overrideUsage(scope: DialectScope): Iterable<DiagnosticInit> {
  for (const { field, from, label, former } of overridesOf(scope)) {
    const diagnostic = (code: string, reason: string, ...others: FieldElement[]): DiagnosticInit => ({
      code,
      message: `The @override of ${field.coordinate} in ${field.source.name} ${reason}`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "override")), ...others.map((other) => siteOf(other))],
    });
    if (label !== undefined && linksBefore(field.source, 7)) {
      yield diagnostic(
        "INVALID_GRAPHQL",
        "has a label, which came with Federation 2.7. Link that version or a later one.",
      );
    } else if (label !== undefined && former && !LABEL.test(label)) {
      const wayOut =
        'Write "percent(n)" with n from 0 to 100, or a name of letters, digits and _-:./ that starts with a letter.';
      yield diagnostic("OVERRIDE_LABEL_INVALID", `has the invalid label ${JSON.stringify(label)}. ${wayOut}`);
    }
    if (field.parent.role === "interfaceObject") {
      yield diagnostic(COLLISION, "is on an @interfaceObject, which cannot take fields over. Move it to the objects.");
    } else if (former && directiveOf(former, "override")) {
      yield diagnostic(
        "OVERRIDE_SOURCE_HAS_OVERRIDE",
        `names ${from}, which overrides the field too. Keep @override only where the field is to live.`,
        former,
      );
    } else if (former?.requires || former?.provides) {
      const directive = former.requires ? "@requires" : "@provides";
      yield diagnostic(
        COLLISION,
        `names ${from}, where the field has ${directive}. Remove the field there instead.`,
        former,
      );
    }
    for (const other of inheritedFields(scope.all, field.parent.name, field.name)) {
      if (other.source.name !== from) continue;
      yield diagnostic(
        COLLISION,
        `names ${from}, which has the field only on the @interfaceObject ${other.parent.name}. Remove it there instead.`,
        other,
      );
    }
  }
}
