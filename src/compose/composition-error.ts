import { type Diagnostic, isError } from "./diagnostic.ts";
import type { LocationInput } from "./input.ts";

/** The locations' schemas do not compose. */
export class CompositionError extends Error {
  readonly diagnostics: readonly Diagnostic[];
  readonly locations: readonly LocationInput[];

  constructor(diagnostics: readonly Diagnostic[], locations: readonly LocationInput[]) {
    super(diagnostics.filter(isError).map(summarize).join("\n"));
    this.diagnostics = diagnostics;
    this.locations = locations;
  }
}

/** A diagnostic on one line, for a log. */
export function summarize({ code, message, sites }: Diagnostic): string {
  const places = sites.map(({ location, file, line }) => (file ? `${file}:${line}` : location));
  return `${code}: ${message}${places.length > 0 ? ` (${places.join(", ")})` : ""}`;
}
