import type { Fault } from "../diagnostic.ts";
import type { Scope } from "../dialect.ts";
import { inheritedFields } from "../dialects/federation/interface-objects.ts";
import { linksBefore } from "../dialects/federation/links.ts";
import { overridesOf } from "../dialects/federation/overrides.ts";
import { directiveOf, type FieldElement, siteOf } from "../source.ts";

const COLLISION = "OVERRIDE_COLLISION_WITH_ANOTHER_DIRECTIVE";
const LABEL = /^([a-zA-Z][\w\-:./]*|percent\((\d{1,2}(\.\d{1,8})?|100)\))$/;

/** Federation's `@override` takes a plain field of an object from a location that takes it from no other. */
export function* overrideUsage(scope: Scope): Iterable<Fault> {
  for (const { field, from, label, former } of overridesOf(scope)) {
    const fault = (code: string, problem: string, ...others: FieldElement[]): Fault => ({
      code,
      message: `The @override of ${field.coordinate} in ${field.source.name} ${problem}`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "override")), ...others.map((other) => siteOf(other))],
    });
    if (label !== undefined && linksBefore(field.source, 7)) {
      yield fault("INVALID_GRAPHQL", "has a label, which came with Federation 2.7. Link that version or a later one.");
    } else if (label !== undefined && former && !LABEL.test(label)) {
      const wayOut =
        'Write "percent(n)" with n from 0 to 100, or a name of letters, digits and _-:./ that starts with a letter.';
      yield fault("OVERRIDE_LABEL_INVALID", `has the invalid label ${JSON.stringify(label)}. ${wayOut}`);
    }
    if (field.parent.role === "interfaceObject") {
      yield fault(COLLISION, "is on an @interfaceObject, which cannot take fields over. Move it to the objects.");
    } else if (former && directiveOf(former, "override")) {
      yield fault(
        "OVERRIDE_SOURCE_HAS_OVERRIDE",
        `names ${from}, which overrides the field too. Keep @override only where the field is to live.`,
        former,
      );
    } else if (former?.requires || former?.provides) {
      const directive = former.requires ? "@requires" : "@provides";
      yield fault(
        COLLISION,
        `names ${from}, where the field has ${directive}. Remove the field there instead.`,
        former,
      );
    }
    for (const other of inheritedFields(scope.all, field.parent.name, field.name)) {
      if (other.source.name !== from) continue;
      yield fault(
        COLLISION,
        `names ${from}, which has the field only on the @interfaceObject ${other.parent.name}. Remove it there instead.`,
        other,
      );
    }
  }
}
