import type { Fault } from "../diagnostic.ts";
import { ownershipOf } from "../dialects/federation/ownership.ts";
import { directiveOf, type Source, siteOf } from "../source.ts";

/** In Federation 2, an external field serves a key, a requirement, a provision or an interface. */
export function* externalWithoutUse(source: Source): Iterable<Fault> {
  for (const field of ownershipOf(source).unused) {
    yield {
      code: "EXTERNAL_UNUSED",
      message: `${field.coordinate} is @external, but no @key, @requires, @provides or interface of this location needs it. Remove the field, or remove @external.`,
      coordinate: field.coordinate,
      sites: [siteOf(field, directiveOf(field, "external"))],
    };
  }
}
