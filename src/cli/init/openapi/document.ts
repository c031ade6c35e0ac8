/** Reads an OpenAPI document, in JSON or YAML, with the documents that it refers to. */
import { resolve } from "node:path";
import { $RefParser, type FileInfo } from "@apidevtools/json-schema-ref-parser";
import { ConfigError, reasonOf } from "../../../base/config-error.ts";
import { isHttpUrl } from "../../../base/http-url.ts";
import { isRecord } from "../../../base/records.ts";
import { decodeText, readText } from "../../../base/text-files.ts";
import { USER_AGENT } from "../../../base/version.ts";

/** Any object of a document. Real ones stray from the specification, so each value is checked where it is read. */
export type ApiNode = Readonly<Record<string, unknown>>;

export interface ApiDocument {
  readonly root: ApiNode;
  /** Where it was read from, if that is a URL. */
  readonly url: string | undefined;
  /** What a `$ref` points at. */
  follow(reference: string): ApiNode;
}

const TIMEOUT = 30_000;

export const asNode = (value: unknown): ApiNode => (isRecord(value) ? value : {});
export const asNodes = (value: unknown): ApiNode[] => (Array.isArray(value) ? value.filter(isRecord) : []);
export const asText = (value: unknown): string | undefined => (typeof value === "string" && value.trim()) || undefined;

/** The node itself, or where its references end. */
export function resolved(document: ApiDocument, value: unknown): ApiNode {
  const seen = new Set<ApiNode>();
  let node = asNode(value);
  for (; typeof node.$ref === "string" && !seen.has(node); node = document.follow(node.$ref)) seen.add(node);
  return node;
}

/** A document may come from anyone, so one at a URL refers only to its own origin, and a file only to files. */
export async function readDocument(address: string, headers: Readonly<Record<string, string>>): Promise<ApiDocument> {
  const url = isHttpUrl(address) ? new URL(address) : undefined;
  let refusal: unknown;

  /** The parser gives a file's path percent-encoded. */
  async function read({ url: wanted }: FileInfo): Promise<string> {
    const isAtHome = url ? new URL(wanted, url).origin === url.origin : !/^\w+:\/\//.test(wanted);
    if (!isAtHome)
      throw new ConfigError(`${address} refers to ${wanted}, which lies elsewhere. Bundle the two into one file.`);
    if (!url) return readText(decodeURIComponent(wanted));
    const signal = AbortSignal.timeout(TIMEOUT);
    const reply = await fetch(wanted, { headers: { ...USER_AGENT, ...headers }, signal, redirect: "manual" });
    const moved = reply.headers.get("location");
    if (!reply.ok) throw new Error(`it answered with status ${reply.status}${moved ? `, and points to ${moved}` : ""}`);
    return decodeText(Buffer.from(await reply.arrayBuffer()));
  }

  // The parser would hide the cause behind an error of its own.
  const noting = (file: FileInfo): Promise<string> =>
    read(file).catch((error) => {
      refusal ??= error;
      throw error;
    });
  const parser = new $RefParser();
  const options = { resolve: { file: false, http: false, own: { order: 1, canRead: true, read: noting } } } as const;
  const root = asNode(
    await parser.bundle(url?.href ?? resolve(address), options).catch((error) => {
      if (refusal instanceof ConfigError) throw refusal;
      throw new ConfigError(`${address} cannot be read as an OpenAPI document: ${inPlainWords(refusal ?? error)}`);
    }),
  );
  if (!/^3\b/.test(String(root.openapi))) {
    const what = root.swagger
      ? "is of Swagger 2. Convert it to OpenAPI 3"
      : 'has no "openapi: 3.x", so it is no OpenAPI 3 document';
    throw new ConfigError(`${address} ${what}.`);
  }
  return { root, url: url?.href, follow: (reference) => pointedAt(root, reference) };
}

/** The parser speaks of JSON Schema, and its first line may be followed by the text that is at fault. */
function inPlainWords(error: unknown): string {
  const reason = reasonOf(error).replace(/^".*" is not a valid JSON Schema$/, "it holds no object in JSON or YAML");
  return reason.replace(/\.?$/m, ".");
}

/** Bundling has made every reference a pointer into the one document. */
function pointedAt(root: ApiNode, reference: string): ApiNode {
  return asNode(keysOf(reference).reduce<unknown>((node, key) => Object(node)[key], root));
}

export function keysOf(reference: string): string[] {
  const keys = reference.split("/").slice(1);
  return keys.map((key) => decodeURIComponent(key).replaceAll("~1", "/").replaceAll("~0", "~"));
}
