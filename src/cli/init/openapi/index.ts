/** Writes the schema of a REST location from its OpenAPI document. */
import { ConfigError } from "../../../base/config-error.ts";
import { CONNECT_SPECIFICATION, HTTP_METHODS } from "../../../supergraph/connectors/connector.ts";
import { type ApiDocument, asNode, asNodes, asText, readDocument, resolved } from "./document.ts";
import { fieldName, NameScope } from "./names.ts";
import { FieldMaker, type MadeField, SOURCE, serverOf } from "./operations.ts";
import { type ApiOperation, UnconnectableOperation } from "./parameters.ts";
import { indented, quoted } from "./text.ts";
import { printTypes, TypeMaker } from "./types.ts";

export interface RestSchema {
  readonly sdl: string;
  readonly title: string | undefined;
  /** The name of its `@source`. */
  readonly source: string;
  /** Missing if the document does not say where the service runs. */
  readonly baseUrl: string | undefined;
  /** What the schema lacks, and why: a sentence for each. */
  readonly leftOut: readonly string[];
}

const OTHER_METHODS = ["HEAD", "OPTIONS", "TRACE", "QUERY"];

export async function schemaFromOpenApi(
  address: string,
  headers: Readonly<Record<string, string>>,
): Promise<RestSchema> {
  const document = await readDocument(address, headers);
  const leftOut = wholeSectionsLeftOut(document);
  const maker = new FieldMaker(document, new TypeMaker(document, leftOut), leftOut);
  const roots: Record<"Query" | "Mutation", MadeField[]> = { Query: [], Mutation: [] };
  for (const operation of operationsOf(document, leftOut)) {
    try {
      roots[operation.method === "GET" ? "Query" : "Mutation"].push(maker.field(operation));
    } catch (error) {
      if (!(error instanceof UnconnectableOperation)) throw error;
      leftOut.push(`${operation.label}, since ${error.message}.`);
    }
  }
  const fields = Object.values(roots).flat();
  if (fields.length === 0)
    throw new ConfigError([`${address} has no operation that can be connected.`, ...leftOut].join("\n  Left out: "));

  const { servers, info } = document.root;
  // With no server, the service is where its document is.
  const baseUrl = serverOf(asNodes(servers).length > 0 ? servers : [{ url: "/" }], document.url);
  const title = asText(asNode(info).title);
  const notes = leftOut.map((note) => note.replace(/\p{Cc}+/gu, " "));
  const sdl = [
    head(baseUrl ?? "http://localhost"),
    ...Object.entries(roots).flatMap(([name, own]) =>
      own.length > 0 ? `type ${name} {\n${indented(own.map((field) => field.sdl).join("\n\n"))}\n}` : [],
    ),
    ...printTypes(fields.flatMap(({ uses }) => uses)),
    ...(notes.length > 0 ? [["# Left out:", ...notes].join("\n# - ")] : []),
  ];
  return { sdl: `${sdl.join("\n\n")}\n`, title, source: SOURCE, baseUrl, leftOut: notes };
}

const head = (baseUrl: string): string => `# Written by \`serger init\` from an OpenAPI document, and yours to edit.
extend schema
  @link(url: "https://specs.apollo.dev/federation/v2.12", import: ["@key"])
  @link(url: "${CONNECT_SPECIFICATION}/v0.3", import: ["@source", "@connect"])
  @source(
    name: "${SOURCE}"
    http: { baseURL: ${quoted(baseUrl)} }
    errors: { message: "$($.message ?? $.error.message ?? $.detail ?? $.title)" }
  )`;

function wholeSectionsLeftOut({ root }: ApiDocument): string[] {
  const schemes = Object.keys(asNode(asNode(root.components).securitySchemes));
  return [
    ...(schemes.length > 0
      ? [`Credentials (${schemes.join(", ")}), since they belong in the location's headers or forwardHeaders.`]
      : []),
    ...(Object.keys(asNode(root.webhooks)).length > 0 ? ["The webhooks, since the service sends those itself."] : []),
  ];
}

/** One with no `operationId` is named by its method and path, as `getSailsById`. */
function operationsOf(document: ApiDocument, leftOut: string[]): ApiOperation[] {
  const paths = Object.entries(asNode(document.root.paths)).filter(([path]) => path.startsWith("/"));
  const found = paths.flatMap(([path, given]) => {
    const pathItem = resolved(document, given);
    const has = (method: string): boolean => method.toLowerCase() in pathItem;
    for (const method of OTHER_METHODS.filter(has))
      leftOut.push(`${method} ${path}, since connectors lack that method.`);
    return HTTP_METHODS.filter(has).map((method) => {
      return { label: `${method} ${path}`, method, path, pathItem, node: asNode(pathItem[method.toLowerCase()]) };
    });
  });
  const wanted = found.map(({ label, node }) => asText(node.operationId) ?? label.replaceAll("{", "by "));
  const names = new NameScope(["_service", "_entities"]).takeAll(wanted, fieldName);
  return found.map((operation, index) => ({ ...operation, name: names[index] ?? "" }));
}
