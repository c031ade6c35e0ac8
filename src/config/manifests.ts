/** Reads the manifests of trusted documents: Apollo's, and the map from id to text of Relay and GraphQL Code Generator. */

import { resolve } from "node:path";
import { GraphQLError, Kind } from "graphql";
import { z } from "zod";
import { ConfigError, reasonOf } from "../base/config-error.ts";
import { parse } from "../base/graphql-versions.ts";
import { readText, shownPath } from "../base/text-files.ts";
import type { TrustedDocument } from "../features/persisted-documents/documents.ts";
import type { Config } from "./config.ts";

const manifest = z.union([
  z
    .object({ operations: z.array(z.object({ id: z.string(), body: z.string() })) })
    .transform(({ operations }) => operations.map(({ id, body }): [string, string] => [id, body])),
  z.record(z.string(), z.string()).transform((texts) => Object.entries(texts)),
]);

export function readManifests({ file, folder, persisted }: Config): TrustedDocument[] {
  if (persisted.only && persisted.manifests.length === 0) {
    throw new ConfigError(`${file}: persisted.only would refuse everything. Name a file in persisted.manifests.`);
  }
  const documents = new Map<string, TrustedDocument>();
  const paths = persisted.manifests.map((path) => resolve(folder, path));
  for (const document of paths.flatMap((path) => parseManifest(shownPath(path), readText(path)))) {
    const other = documents.get(document.id);
    if (other && other.text !== document.text) {
      throw new ConfigError(`The id "${document.id}" has one text in ${other.file} and another in ${document.file}.`);
    }
    documents.set(document.id, document);
  }
  return [...documents.values()];
}

export function parseManifest(file: string, json: string): TrustedDocument[] {
  const entries = manifest.safeParse(jsonOf(json, file)).data;
  if (!entries) {
    throw new ConfigError(
      `${file} is not a manifest. It must be {"ID": "TEXT", …} or {"operations": [{"id": "ID", "body": "TEXT"}, …]}.`,
    );
  }
  return entries.map(([id, text]) => {
    const operations = operationsOf(text, `${file}: the document "${id}"`);
    return { id, text, operations, operationName: operations.length === 1 ? operations[0] : undefined, file };
  });
}

function jsonOf(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new ConfigError(`${file} is not valid JSON: ${reasonOf(error)}.`);
  }
}

function operationsOf(text: string, place: string): (string | undefined)[] {
  try {
    const { definitions } = parse(text, { noLocation: true });
    return definitions.flatMap((one) => (one.kind === Kind.OPERATION_DEFINITION ? [one.name?.value] : []));
  } catch (error) {
    const line = error instanceof GraphQLError ? `, in its line ${error.locations?.[0]?.line}` : "";
    throw new ConfigError(`${place} is not GraphQL${line}. ${reasonOf(error)}`);
  }
}
