/** The requests that `serger compare` sends: whole ones from JSON, and the operations of GraphQL files, scripts and manifests. */
import { Kind } from "graphql";
import { fromBytes } from "../../base/bytes.ts";
import { ConfigError } from "../../base/config-error.ts";
import { findFiles } from "../../base/find-files.ts";
import { print } from "../../base/graphql-versions.ts";
import type { JsonMembers } from "../../base/json/json-value.ts";
import { isRecord } from "../../base/records.ts";
import { readText } from "../../base/text-files.ts";
import {
  type ClientOperation,
  describePlace,
  documentOf,
  readOperationFiles,
} from "../operations/client-operations.ts";
import { readVariables, requestsIn } from "../operations/requests.ts";

export interface Sample {
  readonly name: string;
  /** The request's JSON. */
  readonly body: string;
  /** Why it is not sent. */
  readonly skipped?: string | undefined;
}

interface SampleFlags {
  readonly variables?: string;
  readonly allowMutations?: boolean;
}

export function readSamples(patterns: readonly string[], flags: SampleFlags): Sample[] {
  const variables = readVariables(flags.variables);
  const paths = findFiles(patterns, process.cwd());
  const ofRequests = paths.filter(holdsRequests);
  const { operations, unreadable } = readOperationFiles(paths.filter((path) => !ofRequests.includes(path)));
  if (unreadable.length > 0) throw new ConfigError(unreadable.join("\n"));
  const samples = [
    ...operations.map((operation) => sampleOf(operation, variables?.members(), flags)),
    ...ofRequests
      .flatMap((path) => requestsIn(path, variables))
      .map(({ name, place, type, body }) => ({
        name: place.startsWith(name) ? place : `${name} in ${place}`,
        body,
        skipped: whyNotSent(type, flags),
      })),
  ];
  if (samples.length === 0) throw new ConfigError(`There is no operation in ${patterns.join(", ")}.`);
  return samples;
}

/** A manifest is JSON too, but is no list and has no `query`. */
function holdsRequests(path: string): boolean {
  if (!/\.json$/i.test(path)) return /\.(?:jsonl|ndjson)$/i.test(path);
  try {
    const json: unknown = JSON.parse(readText(path));
    return !isRecord(json) || "query" in json;
  } catch {
    // Either reader says what is wrong.
    return true;
  }
}

function sampleOf(operation: ClientOperation, given: JsonMembers | undefined, flags: SampleFlags): Sample {
  const { node, place } = operation;
  const declared = node.variableDefinitions ?? [];
  const values = declared.flatMap(({ variable: { name } }) => {
    const value = given?.get(name.value);
    return value ? `"${name.value}":${fromBytes(value.json())}` : [];
  });
  const missing = declared.find(
    ({ type, defaultValue, variable }) =>
      type.kind === Kind.NON_NULL_TYPE && !defaultValue && !given?.has(variable.name.value),
  );
  const query = JSON.stringify(print(documentOf(operation)));
  return {
    name: describePlace(place),
    body: `{"query":${query},"operationName":${JSON.stringify(place.name)},"variables":{${values}}}`,
    skipped:
      whyNotSent(node.operation, flags) ?? (missing && `it needs $${missing.variable.name.value} in --variables`),
  };
}

function whyNotSent(type: string, { allowMutations }: SampleFlags): string | undefined {
  if (type === "subscription") return "it is a subscription";
  return type === "mutation" && !allowMutations ? "it is a mutation, which needs --allow-mutations" : undefined;
}
