/** Reads a `@source`, and the arguments that a `@connect` shares with it. */
import { isHttpUrl } from "../../base/http-url.ts";
import { BASE_URL_PLACEHOLDER, type CallMappings, type HeaderMapping, type RestSource } from "./connector.ts";
import { argumentsOf, type CommonArguments, type ConnectorFault, type DirectiveUse } from "./directives.ts";

export type ReportFault = (message: string, ...path: ConnectorFault["path"]) => undefined;

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** They describe one connection, or how one body is sent. */
const RESERVED =
  /^(connection|keep-alive|proxy-authenticate|proxy-authorization|te|trailer|transfer-encoding|upgrade|expect|content-length|content-encoding|accept-encoding)$/;
const NEVER_COPIED = /^(content-type|accept|host)$/;

export function reporterFor(use: DirectiveUse, faults: ConnectorFault[]): ReportFault {
  return (message, ...path) => void faults.push({ code: "CONNECTOR_INVALID", message, use, path });
}

export function readSource(use: DirectiveUse, faults: ConnectorFault[]): RestSource | undefined {
  const given = argumentsOf("source", use, faults);
  if (!given) return undefined;
  const report = reporterFor(use, faults);
  const { name, http } = given;
  if (!/^[a-z][\w-]*$/i.test(name))
    report(`"${name}" cannot name a source. Start with a letter, and go on with letters, digits, _ and -.`, "name");
  checkBaseUrl(http.baseURL, report, "http", "baseURL");
  return { name, baseURL: http.baseURL.trim(), ...readCommon(given, report) };
}

export function checkBaseUrl(url: string, report: ReportFault, ...path: ConnectorFault["path"]): void {
  const fixed = url.replace(BASE_URL_PLACEHOLDER, "");
  if (/[{}]/.test(fixed)) {
    report(`Only {$config.name} and {$env.NAME} may stand in "${url}", since no client may choose the host.`, ...path);
  } else if (fixed === url && !isHttpUrl(url)) {
    report(`"${url}" is no http:// or https:// URL, or has a user or password in it. Those go under headers.`, ...path);
  }
}

export function readCommon({ http, errors, isSuccess }: CommonArguments, report: ReportFault): CallMappings {
  const headers = http?.headers?.map((header, index) =>
    readHeader(header, (message) => report(message, "http", "headers", index)),
  );
  for (const [index, { name }] of headers?.entries() ?? []) {
    if (headers?.findIndex((other) => other.name === name) !== index)
      report(`The header ${name} is set twice. Remove one.`, "http", "headers", index);
  }
  return {
    headers,
    path: unlessBlank(http?.path),
    queryParams: unlessBlank(http?.queryParams),
    isSuccess: unlessBlank(isSuccess),
    message: unlessBlank(errors?.message),
    extensions: unlessBlank(errors?.extensions),
  };
}

export const unlessBlank = (text: string | undefined): string | undefined => (text?.trim() ? text : undefined);

function readHeader(given: HeaderMapping, report: ReportFault): HeaderMapping {
  const { value } = given;
  const [name, from] = [given.name.toLowerCase(), given.from?.toLowerCase()];
  for (const one of [name, from ?? name]) {
    if (HEADER_NAME.test(one) && !RESERVED.test(one)) continue;
    report(`"${one}" is no header that a connector may send or read. Correct the name, or remove the entry.`);
    break;
  }
  if ((from === undefined) === (value === undefined)) report(`Give the header ${name} either "from" or "value".`);
  else if (from !== undefined && NEVER_COPIED.test(name))
    report(`The header ${name} cannot be copied from a client. Give it a "value".`);
  else if (name === "host" && value?.replace(BASE_URL_PLACEHOLDER, "").includes("{"))
    report("Only {$config.name} and {$env.NAME} may stand in the header host, since no client may choose it.");
  return { name, from, value };
}
