import type { DiagnosticInit } from "../../diagnostic.ts";
import type { DialectScope } from "../../dialect.ts";
import { needsValue, sitesOf } from "../../source/source-schema.ts";
import { contextUses } from "./contexts.ts";

/** No client can give an argument that one location takes from a context, so the others must do without it. */
export function* omitContextArguments({ own, all }: DialectScope): Iterable<DiagnosticInit> {
  for (const { argument } of own.sources.flatMap(contextUses)) {
    const { parent: field, name, coordinate, source } = argument;
    if (field.is !== "field") continue;
    for (const other of all.types.get(field.parent.name)?.fields.get(field.name)?.arguments.get(name)?.parts ?? []) {
      if (other.omitted) continue;
      other.omitted = true;
      const needed = needsValue(other);
      const wayOut = needed ? "Make it nullable there, give it a default," : "Remove it there,";
      yield {
        code: "CONTEXTUAL_ARGUMENT_NOT_CONTEXTUAL_IN_ALL_SUBGRAPHS",
        severity: needed ? "error" : "warning",
        message: `${coordinate} comes from a context in ${source.name}, so clients cannot give it to ${other.source.name}. ${wayOut} or use @fromContext there too.`,
        coordinate,
        sites: sitesOf([other, argument]),
      };
    }
  }
}
