/** Reads a request in the GraphQL multipart request format: `operations`, a `map`, and the files that it names. */
import { Busboy } from "@fastify/busboy";
import { fromBytes, isRecord, parseJson, toBytes } from "../../base/bytes.ts";
import { badRequest, RequestError } from "../../base/errors.ts";
import type { File, Files } from "../../contracts/files.ts";

const MOST_PARTS = 1000;
const INTO_VARIABLES = /^(\d+\.)?variables\./;

/** Gives the JSON of `operations`, with the placeholders of `files` in it. Never rejects. */
export async function readForm(
  body: Buffer,
  contentType: string,
  files: Files,
): Promise<{ json: unknown } | RequestError> {
  const parts = await partsOf(body, contentType).catch((error: Error) =>
    badRequest(`The body is not a valid multipart form: ${error.message}.`),
  );
  if (parts instanceof RequestError) return parts;
  const [json, map] = [jsonOf(parts.get("operations")), jsonOf(parts.get("map"))];
  if (json === undefined) return badRequest('The form needs a field "operations", with the request as JSON.');
  if (!isRecord(map)) return badRequest('The form needs a field "map", such as {"0": ["variables.file"]}.');

  for (const [name, paths] of Object.entries(map)) {
    const file = parts.get(name);
    if (!file) return badRequest(`The map names the file "${shown(name)}", which the form lacks.`);
    if (!Array.isArray(paths)) return badRequest(`The map must have a list of paths for "${shown(name)}".`);
    const placeholder = files.add(file);
    for (const path of paths) {
      if (typeof path === "string" && INTO_VARIABLES.test(path) && put(json, path.split("."), placeholder)) continue;
      return badRequest(`A path of the file "${shown(name)}" does not lead to a null among the variables.`);
    }
  }
  return { json };
}

/** By their names, as `Bytes`. */
function partsOf(body: Buffer, contentType: string): Promise<Map<string, File>> {
  return new Promise((resolve, reject) => {
    const parts = new Map<string, File>();
    const headers = { "content-type": contentType };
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

function jsonOf(part: File | undefined): unknown {
  try {
    return part && parseJson(part.content, true);
  } catch {
    return undefined;
  }
}

/** Follows only what the JSON itself holds, so that no path reaches a prototype. */
function put(json: unknown, path: readonly string[], placeholder: unknown): boolean {
  let parent = json;
  for (const [index, key] of path.entries()) {
    if (typeof parent !== "object" || parent === null || !Object.hasOwn(parent, key)) return false;
    const value: unknown = Reflect.get(parent, key);
    if (index === path.length - 1) return value === null && Reflect.set(parent, key, placeholder);
    parent = value;
  }
  return false;
}

const shown = (name: string): string => fromBytes(name).slice(0, 100);
