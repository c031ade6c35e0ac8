/** The requests that `serger bench` and `serger compare` send, read from the user's files. */
import { type DocumentNode, GraphQLError, getOperationAST, Kind, separateOperations } from "graphql";
import { fromBytes } from "../../base/bytes.ts";
import { ConfigError, reasonOf } from "../../base/config-error.ts";
import { findFiles } from "../../base/find-files.ts";
import { parse, print } from "../../base/graphql-versions.ts";
import type { JsonMembers, JsonValue } from "../../base/json/json-value.ts";
import { scanJson, whyNotJson } from "../../base/json/scan.ts";
import { readText, shownPath } from "../../base/text-files.ts";

export interface GraphqlRequest {
  /** The operation's name, or else its file's. Requests with one name are counted together. */
  readonly name: string;
  /** Where it was written. */
  readonly place: string;
  readonly type: "query" | "mutation" | "subscription";
  /** The request's JSON. */
  readonly body: string;
}

export function readRequests(patterns: readonly string[], variablesJson: string | undefined): GraphqlRequest[] {
  const variables = readVariables(variablesJson);
  return findFiles(patterns, process.cwd()).flatMap((path) => requestsIn(path, variables));
}

export function readVariables(json: string | undefined): JsonValue | undefined {
  const variables = json === undefined ? undefined : readJson(json, "--variables");
  if (!variables || variables.members()) return variables;
  throw new ConfigError(`--variables must be a JSON object, such as '{"id": 1}'.`);
}

/** A file holds GraphQL or, by its ending, JSON: a request, a list of them, or one on each line. */
export function requestsIn(path: string, variables: JsonValue | undefined): GraphqlRequest[] {
  const [file, text] = [shownPath(path), readText(path)];
  const bodies = /\.(?:jsonl?|ndjson)$/i.test(path) ? jsonBodies(text, file) : operationBodies(text, file);
  if (bodies.length === 0) throw new ConfigError(`${file} holds no operation.`);
  return bodies.map(([place, body]) => {
    const members = new Map(body.members());
    if (variables && !members.has("variables")) members.set("variables", variables);
    return toRequest(members, file, place);
  });
}

/** A request, after where it was written. */
type Placed = readonly [place: string, body: JsonValue];

function operationBodies(text: string, file: string): Placed[] {
  const document = parseAt(text, file);
  const operations = document.definitions.filter(({ kind }) => kind === Kind.OPERATION_DEFINITION);
  const separate = Object.entries(separateOperations(document));
  if (separate.length < operations.length) throw new ConfigError(`${file} needs a name of its own for each operation.`);
  return separate.map(([name, operation]) => [
    file,
    readJson(JSON.stringify({ query: print(operation), operationName: name || undefined }), file),
  ]);
}

function jsonBodies(text: string, file: string): Placed[] {
  if (/\.json$/i.test(file)) {
    const json = readJson(text, file);
    return (json.items() ?? [json]).map((body, index) => [`${file}, request ${index + 1}`, body]);
  }
  return text.split("\n").flatMap((line, index): Placed[] => {
    const place = `${file}, line ${index + 1}`;
    return line.trim() ? [[place, readJson(line, place)]] : [];
  });
}

function toRequest(body: JsonMembers, file: string, place: string): GraphqlRequest {
  const query = body.get("query")?.text();
  if (query === undefined) throw new ConfigError(`${place} must be an object with a "query" string.`);
  const wanted = body.get("operationName")?.text();
  const operation = getOperationAST(parseAt(fromBytes(query), place), wanted);
  if (!operation) throw new ConfigError(`${place} needs an "operationName" that names one of its operations.`);
  return {
    name: operation.name?.value ?? file,
    place,
    type: operation.operation,
    body: fromBytes(`{${Array.from(body, ([name, value]) => `${JSON.stringify(name)}:${value.json()}`)}}`),
  };
}

function parseAt(text: string, place: string): DocumentNode {
  try {
    return parse(text);
  } catch (error) {
    const at = error instanceof GraphQLError ? error.locations?.[0] : undefined;
    throw new ConfigError(`${place}${at ? `:${at.line}:${at.column}` : ""}: ${reasonOf(error)}`);
  }
}

/** As the router reads it, so that numbers keep their digits. */
function readJson(text: string, place: string): JsonValue {
  const bytes = Buffer.from(text);
  const json = scanJson(bytes);
  if (!json) throw new ConfigError(`${place} ${whyNotJson(bytes)}.`);
  return json;
}
