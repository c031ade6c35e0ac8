/** How a command tells what went wrong. */
import type { Diagnostic } from "../compose/diagnostic.ts";
import type { LocationInput } from "../compose/input.ts";
import { formatDiagnostics } from "../compose/report.ts";
import { CompositionError, ConfigError } from "../config/config-error.ts";

/** Prints a fault of the user's and returns its exit status. Our own bugs are thrown on, with their stack. */
export function reportFailure(error: unknown): 1 | 2 {
  if (error instanceof CompositionError) {
    reportDiagnostics(error.diagnostics, error.locations);
    return 1;
  }
  if (!(error instanceof ConfigError)) throw error;
  process.stderr.write(`${error.message}\n`);
  return 2;
}

/** For `--format json`, which prints one object whatever goes wrong. */
export function configurationDiagnostic({ message }: ConfigError): Diagnostic {
  return { code: "INVALID_CONFIGURATION", severity: "error", message, sites: [] };
}

export function reportDiagnostics(diagnostics: readonly Diagnostic[], locations: readonly LocationInput[]): void {
  const colour = process.stderr.isTTY && process.stderr.hasColors();
  process.stderr.write(formatDiagnostics(diagnostics, locations, { colour }));
}
