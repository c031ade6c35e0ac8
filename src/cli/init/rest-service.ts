/** What `init` does for a REST service, which it knows by its OpenAPI document. */
import { existsSync } from "node:fs";
import { basename, extname } from "node:path";
import { isHttpUrl } from "../../base/http-url.ts";
import type { RestSchema } from "./openapi/index.ts";

const DOCUMENT_PATH = /\.(json|ya?ml)$|openapi|swagger|api-docs/i;
const MOST_SHOWN = 8;

export const schemaFileName = (location: string): string => `${location}.graphql`;

/** Whether an address is surely no GraphQL endpoint. */
export function isDocument(address: string): boolean {
  return isHttpUrl(address) ? DOCUMENT_PATH.test(new URL(address).pathname) : existsSync(address);
}

export async function restSchemaAt(address: string, headers: Readonly<Record<string, string>>): Promise<RestSchema> {
  return (await import("./openapi/index.ts")).schemaFromOpenApi(address, headers);
}

/** The words that might name its location: those of its title, and then of its file. */
export function wordsFor(address: string, { title = "" }: RestSchema): string[] {
  return [...title.toLowerCase().split(/[^\w-]+/), basename(address, extname(address))];
}

/** Lines for the user, which name the schema's `file`. */
export function describeRest(name: string, { baseUrl, source, leftOut }: RestSchema, file: string): string[] {
  const more = leftOut.length - MOST_SHOWN;
  return [
    baseUrl
      ? `  ${name}: REST, at ${baseUrl}`
      : `  ${name}: REST. Its document names no server, so set locations.${name}.sources.${source}.url`,
    ...leftOut.slice(0, MOST_SHOWN).map((note) => `    Left out: ${note}`),
    ...(more > 0 ? [`    And ${more} more, which the end of ${file} lists.`] : []),
  ];
}
