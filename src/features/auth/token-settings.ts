import type { JSONWebKeySet } from "jose";

/** Times are in milliseconds. */
export interface TokenSettings {
  /** A URL, or the keys themselves. */
  readonly jwks: string | JSONWebKeySet;
  readonly issuer?: string[] | undefined;
  readonly audience?: string[] | undefined;
  readonly algorithms: string[];
  readonly header: string;
  readonly scopesClaim: string;
  /** Whether a client without a token is refused. */
  readonly required: boolean;
  readonly clockTolerance: number;
  /** How long keys, and tokens that they verified, are trusted without another look. */
  readonly refresh: number;
}
