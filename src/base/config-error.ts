/** Errors for the operator, and the words for what the operating system reports. */

/** A wrong call, or a configuration that cannot be used. Its message is for the user, and needs no stack trace. */
export class ConfigError extends Error {}

/** A service that had to be asked for a schema gave none. Unlike other faults of a configuration, it may pass. */
export class UnavailableError extends ConfigError {}

/** A registry has refused the router's key, and wants not to be asked again. */
export class KeyRefusedError extends ConfigError {}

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
