import { IN_OPERATIONS } from "../../supergraph/syntax.ts";
import type { SourceSchema } from "./source-schema.ts";

/** Of a location's own directives, omits what clients could not use in an operation. Hidden ones stay as they are. */
export function keepOperationDirectives(source: SourceSchema): void {
  for (const directive of source.directives.values()) {
    if (directive.omitted || directive.inaccessible) continue;
    directive.on = directive.on.filter((place) => IN_OPERATIONS.has(place));
    directive.omitted = directive.on.length === 0;
  }
}
