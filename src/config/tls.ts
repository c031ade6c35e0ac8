/** Reads the certificates for a location, and tries them, so that a wrong file is found at start and not by a client. */
import { X509Certificate } from "node:crypto";
import { resolve } from "node:path";
import { createSecureContext } from "node:tls";
import { ConfigError, reasonOf } from "../base/config-error.ts";
import { readText } from "../base/text-files.ts";
import type { TlsSettings } from "../location/http.ts";
import type { Config } from "./config.ts";

type Given = NonNullable<Config["defaults"]["tls"]>;

export function readTls({ file, folder }: Config, location: string, given: Given): TlsSettings {
  const fault = (text: string): ConfigError =>
    new ConfigError(`${file}: the tls of the location "${location}": ${text}`);
  const read = (path: string | undefined): string | undefined => {
    try {
      return path && readText(resolve(folder, path));
    } catch (error) {
      throw error instanceof ConfigError ? fault(error.message) : error;
    }
  };
  const [ca, cert, key] = [given.ca, given.cert, given.key].map(read);
  if ((cert === undefined) !== (key === undefined)) throw fault("cert and key go together. Set both, or neither.");
  for (const [path, text] of [
    [given.ca, ca],
    [given.cert, cert],
  ]) {
    if (text !== undefined && !isCertificate(text)) throw fault(`${path} holds no certificate in PEM.`);
  }
  const settings = { ca, cert, key, passphrase: given.passphrase, servername: given.serverName };
  try {
    if (key === "") throw new Error("it is empty");
    createSecureContext(settings);
  } catch (error) {
    throw fault(`${given.key} is not the key of ${given.cert} in PEM, or needs its passphrase (${reasonOf(error)}).`);
  }
  return settings;
}

function isCertificate(text: string): boolean {
  try {
    return Boolean(new X509Certificate(text));
  } catch {
    return false;
  }
}
