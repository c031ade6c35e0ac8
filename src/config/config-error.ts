/** Why a configuration gives no supergraph. */
import { type Diagnostic, isError } from "../compose/diagnostic.ts";
import type { LocationInput } from "../compose/input.ts";

/** A wrong call, or a configuration that cannot be used. Its message is for the user, and needs no stack trace. */
export class ConfigError extends Error {}

/** A service that had to be asked for a schema gave none. Unlike other faults of a configuration, it may pass. */
export class UnavailableError extends ConfigError {}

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

const SYSTEM_REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EADDRINUSE: "the port is in use",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "the host name is not known",
};

/** Why a call of the operating system or of a library failed, in words that can follow a colon. */
export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const code = "code" in error ? String(error.code) : "";
  // Failing to connect to each address of a host gives an error with a code and no message.
  return SYSTEM_REASONS[code] ?? (error.message || code);
}
