import type { DiagnosticInit } from "../../../diagnostic.ts";
import { OPERATIONS, USUAL_ROOTS } from "../../../read/roots.ts";
import { type SourceSchema, siteOf } from "../../../source/source-schema.ts";

/** Roots have their usual names. Composite Schemas, "Root Query Used", "Root Mutation Used", "Root Subscription Used". */
export function* rootTypeUsed({ ownRoots, roots, types }: SourceSchema): Iterable<DiagnosticInit> {
  for (const operation of OPERATIONS) {
    const name = ownRoots[operation];
    const root = types.get(roots[operation]);
    if (!root || !name || name === USUAL_ROOTS[operation]) continue;
    yield {
      code: `ROOT_${operation.toUpperCase()}_USED`,
      message: `The ${operation} root is named ${name}, which the composite dialect does not allow. Rename it to ${USUAL_ROOTS[operation]}.`,
      coordinate: name,
      sites: [siteOf(root)],
    };
  }
}
