/** Makes uWebSockets.js read and write headers as node:http does: a character for each byte, and repeated ones joined. */
import { toBytes } from "../../base/bytes.ts";
import { CLIENT_HEADERS } from "../../contracts/client-names.ts";
import type { UwsRequest } from "./uws-library.ts";

const NOT_ASCII = /[^\0-\x7f]/;
/** Of these the first counts, which spares an ordinary request the walk over all of its headers. */
const READ_ONCE = new Set([
  "accept",
  "accept-encoding",
  "authorization",
  "content-length",
  "content-type",
  "host",
  "traceparent",
  "user-agent",
  "x-request-id",
  ...CLIENT_HEADERS.flatMap(({ name, version }) => [name, version]),
]);

export function readHeader(request: UwsRequest, name: string): string | undefined {
  const first = request.getHeader(name);
  if (first === "") return undefined;
  if (READ_ONCE.has(name)) return first;
  const values: string[] = [];
  // Unlike `getHeader`, this decodes UTF-8.
  request.forEach((key, value) => void (key === name && values.push(values.length === 0 ? first : toBytes(value))));
  return values.join(name === "cookie" ? "; " : ", ");
}

export function readHeaderNames(request: UwsRequest): Set<string> {
  const names = new Set<string>();
  request.forEach((name) => void names.add(name));
  return names;
}

export function readHeaders(request: UwsRequest): Map<string, string> {
  return new Map([...readHeaderNames(request)].map((name) => [name, readHeader(request, name) ?? ""]));
}

/** The library would write a string as UTF-8. */
export const asWritten = (value: string): string | Buffer =>
  NOT_ASCII.test(value) ? Buffer.from(value, "latin1") : value;
