import { accessLeaks, leakDiagnostic } from "../../supergraph/access-leaks.ts";
import type { Supergraph } from "../../supergraph/model.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import type { Merged } from "../merge/merged.ts";
import { type FieldElement, sitesOf } from "../source/source-schema.ts";

/** Whoever may read a field may also read all that the router fetches for it. */
export function* transitiveAccess(supergraph: Supergraph, { types }: Merged): Iterable<DiagnosticInit> {
  const partsOf = (coordinate: string): readonly FieldElement[] => {
    const [type = "", field = ""] = coordinate.split(".");
    return types.get(type)?.fields.get(field)?.parts ?? [];
  };
  for (const leak of accessLeaks(supergraph)) {
    const needing = partsOf(leak.coordinate).filter(({ source }) => source.name === leak.location);
    yield {
      ...leakDiagnostic(leak),
      severity: leak.hidden ? "warning" : "error",
      sites: sitesOf([...needing, ...partsOf(leak.guarded).filter(({ external }) => !external)]),
    };
  }
}
