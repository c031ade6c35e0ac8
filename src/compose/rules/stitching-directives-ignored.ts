import type { DiagnosticInit } from "../diagnostic.ts";
import { declaresStitchingDirectives, stitchingDirectivesUsedIn } from "../read/stitching-directives.ts";
import type { SourceSchema } from "../source/source-schema.ts";

const code = "STITCHING_DIRECTIVES_IGNORED";

/** A computed field that is taken for a plain one gives wrong data, and no error. So that never happens in silence. */
export function* stitchingDirectivesIgnored({ name, input, dialect, written }: SourceSchema): Iterable<DiagnosticInit> {
  const sites = [{ location: name }];
  if (input.askedBy === "introspection" && declaresStitchingDirectives(written)) {
    const used = stitchingDirectivesUsedIn(written);
    const message = `${name} declares graphql-tools' directives, but introspection does not show where @merge and @computed stand. Give the service a root field _sdl that returns its schema, or name its schema's file.`;
    if (used.size === 0) yield { code, severity: "warning", message, sites };
  }
  if (dialect.name !== "graphql-tools" && stitchingDirectivesUsedIn(written).has("computed")) {
    const message = `${name} speaks ${dialect.name}, so its @computed fields are not given what they are computed from. Set its dialect to graphql-tools.`;
    yield { code, severity: "warning", message, sites };
  }
}
