import { writeText } from "../base/text-files.ts";
import { configJsonSchema } from "../config/json-schema.ts";

export function configSchema({ out }: { readonly out?: string }): void {
  const text = `${JSON.stringify(configJsonSchema(), null, 2)}\n`;
  if (out === undefined) process.stdout.write(text);
  else writeText(out, text);
}
