import type { DiagnosticInit } from "../diagnostic.ts";
import type { SourceSchema } from "../source/source-schema.ts";

/** Only the stitch dialect reads `stitch` entries, and a setting should not do nothing in silence. */
export function* stitchEntriesIgnored({ name, input, dialect }: SourceSchema): Iterable<DiagnosticInit> {
  if (dialect.name === "stitch" || !input.stitch?.length) return;
  yield {
    code: "STITCH_ENTRIES_IGNORED",
    severity: "warning",
    message: `${name} speaks ${dialect.name}, so its stitch entries have no effect. Remove them, or set its dialect to stitch.`,
    sites: [{ location: name }],
  };
}
