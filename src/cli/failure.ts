/** How a command tells what went wrong. */

import { ConfigError } from "../base/config-error.ts";
import { CompositionError } from "../compose/composition-error.ts";
import type { Diagnostic } from "../compose/diagnostic.ts";
import type { LocationInput } from "../compose/input.ts";
import { formatDiagnostics } from "../compose/report.ts";
import { hasColour } from "./colour.ts";

/** What to print for a fault of the user's, and its exit status. Our own bugs are thrown on, with their stack. */
export function describeFailure(error: unknown, colour = hasColour()): { text: string; status: 1 | 2 } {
  if (error instanceof CompositionError)
    return { text: formatDiagnostics(error.diagnostics, error.locations, { colour }), status: 1 };
  if (!(error instanceof ConfigError)) throw error;
  return { text: `${error.message}\n`, status: 2 };
}

/** For `--format json`, which prints one object whatever goes wrong. */
export function configurationDiagnostic({ message }: ConfigError): Diagnostic {
  return { code: "INVALID_CONFIGURATION", severity: "error", message, sites: [] };
}

export function reportDiagnostics(diagnostics: readonly Diagnostic[], locations: readonly LocationInput[]): void {
  process.stderr.write(formatDiagnostics(diagnostics, locations, { colour: hasColour() }));
}
