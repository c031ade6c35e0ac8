/** Reads a request in the GraphQL multipart request format: `operations`, a `map`, and the files that it names. */

import type { Busboy } from "@fastify/busboy";
import { type Bytes, fromBytes, toBytes } from "../../base/bytes.ts";
import { badRequest, RETRY_SOON, RequestError, requestError } from "../../base/errors.ts";
import type { JsonValue } from "../../base/json/json-value.ts";
import { scanJson } from "../../base/json/scan.ts";
import { NULL } from "../../base/json/tape.ts";
import { lazyPackage } from "../../base/lazy-package.ts";
import type { File, Files } from "../../contracts/files.ts";

const loadBusboy = lazyPackage<{ Busboy: typeof Busboy }>("@fastify/busboy");

const NO_FILES = requestError(503, "OVERLOADED", "The router has too many connections to read a form.", RETRY_SOON);
const MOST_PARTS = 1000;
const INTO_VARIABLES = /^(\d+\.)?variables\./;

/** Gives the JSON of `operations`, with the placeholders of `files` in it. Never rejects. */
export async function readForm(body: Buffer, contentType: string, files: Files): Promise<Buffer | RequestError> {
  const parts = await partsOf(body, contentType).catch((error: Error) =>
    "syscall" in error ? NO_FILES : badRequest(`The body is not a valid multipart form: ${error.message}.`),
  );
  if (parts instanceof RequestError) return parts;
  const [json, map] = [jsonOf(parts.get("operations")), jsonOf(parts.get("map"))?.members()];
  if (json === undefined) return badRequest('The form needs a field "operations", with the request as JSON.');
  if (!map) return badRequest('The form needs a field "map", such as {"0": ["variables.file"]}.');

  const find = finderIn(json);
  const placeholders = new Map<number, string>();
  for (const [name, given] of map) {
    const paths = given.items()?.map((path) => path.text() ?? "");
    const file = parts.get(name);
    if (!file) return badRequest(`The map names the file "${shown(name)}", which the form lacks.`);
    if (!paths) return badRequest(`The map must have a list of paths for "${shown(name)}".`);
    const placeholder = files.add(file);
    for (const path of paths) {
      const value = INTO_VARIABLES.test(path) ? find(path.split(".")) : undefined;
      if (value?.kind !== NULL || placeholders.has(value.at))
        return badRequest(`A path of the file "${shown(name)}" does not lead to a null among the variables.`);
      placeholders.set(value.at, placeholder);
    }
  }
  return replaced(json, placeholders);
}

/** By their names, as `Bytes`. */
function partsOf(body: Buffer, contentType: string): Promise<Map<string, File>> {
  return new Promise((resolve, reject) => {
    const parts = new Map<string, File>();
    const headers = { "content-type": contentType };
    const { Busboy } = loadBusboy();
    // A field that is read as a file keeps its bytes, whatever its size.
    new Busboy({ headers, isPartAFile: () => true, preservePath: true, limits: { parts: MOST_PARTS } })
      .on("file", (field = "", stream, name = "", _, type) => {
        const chunks: Buffer[] = [];
        stream.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
        stream.on("end", () => {
          if (parts.has(toBytes(field))) reject(new Error(`it has two parts named "${field.slice(0, 100)}"`));
          parts.set(toBytes(field), { name, type, content: Buffer.concat(chunks) });
        });
      })
      .on("partsLimit", () => reject(new Error(`it has more than ${MOST_PARTS} parts`)))
      .on("error", reject)
      .on("finish", () => resolve(parts))
      .end(body);
  });
}

const jsonOf = (part: File | undefined): JsonValue | undefined => part && scanJson(part.content);

/** Gives a function that finds the value at a path. It keeps what it has read, since a map may have many paths. */
function finderIn(root: JsonValue): (path: readonly Bytes[]) => JsonValue | undefined {
  const children = new Map<JsonValue, ReadonlyMap<Bytes, JsonValue>>();
  const childOf = (parent: JsonValue | undefined, key: Bytes): JsonValue | undefined => {
    if (!parent) return undefined;
    const known =
      children.get(parent) ?? parent.members() ?? new Map(parent.items()?.map((item, index) => [String(index), item]));
    children.set(parent, known);
    return known.get(key);
  };
  return (path) => path.reduce(childOf, root);
}

/** The text of the tape, with some of its values replaced. */
function replaced({ tape }: JsonValue, replacements: ReadonlyMap<number, string>): Buffer {
  const pieces: Buffer[] = [];
  let from = 0;
  for (const [at, json] of [...replacements].sort(([a], [b]) => a - b)) {
    pieces.push(tape.bytes.subarray(from, tape.start(at)), Buffer.from(json));
    from = tape.end(at);
  }
  return Buffer.concat([...pieces, tape.bytes.subarray(from)]);
}

const shown = (name: string): string => fromBytes(name).slice(0, 100);
