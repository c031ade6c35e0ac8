import { ConfigError, reasonOf } from "../../base/config-error.ts";
import { isRecord } from "../../base/records.ts";
import { readText, shownPath } from "../../base/text-files.ts";
import type { SchemaFile } from "../../compose/input.ts";

/** Reads SDL, or an introspection result in JSON, which it turns into SDL. */
export async function readSchemaFile(path: string): Promise<SchemaFile> {
  const name = shownPath(path);
  const text = readText(path);
  // No schema in SDL starts with a brace.
  if (!/^\s*\{\s*"/.test(text)) return { name, text };
  const { introspectionToSdl } = await import("./introspection.ts");
  try {
    const json: unknown = JSON.parse(text);
    return { name, text: introspectionToSdl(isRecord(json) && "data" in json ? json.data : json) };
  } catch (error) {
    throw new ConfigError(`${name} looks like JSON, and cannot be read as an introspection result: ${reasonOf(error)}`);
  }
}
