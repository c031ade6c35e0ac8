/** Makes a field's arguments of an operation's parameters and body. */
import { type ApiDocument, type ApiNode, asNode, asNodes, asText, resolved } from "./document.ts";
import { fieldName, NameScope } from "./names.ts";
import { described, mappingKey, quoted } from "./text.ts";
import { type MadeType, suffixOf, type TypeMaker, type TypeUse } from "./types.ts";

/** Says why a whole operation cannot be connected. */
export class UnconnectableOperation extends Error {}

export interface MadeArguments {
  /** As SDL. */
  readonly definitions: string[];
  readonly uses: MadeType[];
  /** The names of those that a client must give. */
  readonly required: string[];
  /** The name and the mapping of each parameter of the path, by the document's name for it. */
  readonly path: Map<string, { readonly name: string; readonly value: string }>;
  readonly queryParams: string[];
  readonly headers: string[];
  body: string | undefined;
}

export interface ApiOperation {
  /** As `GET /sails/{id}`. */
  readonly label: string;
  /** Its field's. */
  readonly name: string;
  readonly method: string;
  readonly path: string;
  readonly node: ApiNode;
  readonly pathItem: ApiNode;
}

/** OpenAPI has tools pass over the first three, and the rest describe a connection. */
const NO_ARGUMENT =
  /^(accept|content-type|authorization|host|content-length|content-encoding|accept-encoding|connection|te|expect|upgrade|transfer-encoding)$/i;
const SEPARATORS = new Map([
  ["spaceDelimited", " "],
  ["pipeDelimited", "|"],
]);
export const JSON_MEDIA = /^(application\/([\w.-]+\+)?json|\*\/\*)\s*(;|$)/i;
const FORM_MEDIA = /^application\/x-www-form-urlencoded/i;

export function argumentsFor(
  operation: ApiOperation,
  document: ApiDocument,
  types: TypeMaker,
  leftOut: string[],
): MadeArguments {
  const made: MadeArguments = {
    definitions: [],
    uses: [],
    required: [],
    path: new Map(),
    queryParams: [],
    headers: [],
    body: undefined,
  };
  const names = new NameScope();
  const leaveOut = (what: string, why: string, isRequired: boolean): void => {
    if (isRequired) throw new UnconnectableOperation(`its ${what} ${why}`);
    leftOut.push(`The ${what} of ${operation.label}, since it ${why}.`);
  };
  const add = (name: string, use: TypeUse, isRequired: boolean, { description, schema }: ApiNode): void => {
    const fallback = isRequired ? "!" : defaultOf(use, asNode(schema).default);
    made.definitions.push(described(asText(description), `${name}: ${use.text}${fallback}`));
    if (isRequired) made.required.push(name);
    if (use.type) made.uses.push(use.type);
  };

  const parameters = parametersOf(operation, document);
  const argumentNames = names.takeAll(
    parameters.map(({ name }) => String(name)),
    fieldName,
  );
  for (const [index, parameter] of parameters.entries()) {
    const [key, name = key] = [String(parameter.name), argumentNames[index]];
    const isRequired = parameter.required === true || parameter.in === "path";
    const use = types.typeOf(parameter.schema, "input", `${operation.name}(${name}:)`);
    const isObject = use.type?.keyword === "input" || resolved(document, parameter.schema).type === "object";
    const isFlat = !isObject && !use.text.startsWith("[[") && !parameter.content;
    if (parameter.in === "cookie" || !isFlat) {
      leaveOut(`parameter ${key}`, isFlat ? "is a cookie" : "holds an object or nested lists", isRequired);
      continue;
    }
    add(name, use, isRequired, parameter);
    const value = `$args.${name}${use.methods}${use.text.startsWith("[") ? joining(parameter) : ""}`;
    if (parameter.in === "path") made.path.set(key, { name, value });
    else if (parameter.in === "header") made.headers.push(header(key, `{${value}}`));
    else made.queryParams.push(`${mappingKey(key)}: ${value}`);
  }

  const body = resolved(document, operation.method === "GET" ? undefined : operation.node.requestBody);
  const content = asNode(body.content);
  const offered = Object.keys(content);
  const media = offered.find((one) => JSON_MEDIA.test(one)) ?? offered.find((one) => FORM_MEDIA.test(one));
  if (media) {
    const name = names.take("input");
    const use = types.typeOf(asNode(content[media]).schema, "input", `${operation.name}(${name}:)`);
    add(name, use, body.required === true, body);
    made.body = `$args.${name}${suffixOf(use)}`;
    if (!/^(application\/json|\*)/i.test(media)) made.headers.push(header("content-type", media));
  } else if (offered.length > 0)
    leaveOut("body", `is ${offered.join(" or ")}, and neither JSON nor a form`, body.required === true);
  return made;
}

/** An operation's own replace those of its path. */
function parametersOf({ node, pathItem }: ApiOperation, document: ApiDocument): ApiNode[] {
  const all = [...asNodes(pathItem.parameters), ...asNodes(node.parameters)].map((one) => resolved(document, one));
  const distinct = new Map(
    all.map((one) => [`${one.in} ${one.in === "header" ? String(one.name).toLowerCase() : one.name}`, one]),
  );
  return [...distinct.values()].filter((one) => one.in !== "header" || !NO_ARGUMENT.test(String(one.name)));
}

/** In a query a list repeats its name, unless its style says otherwise. */
function joining({ in: place, style = "form", explode = style === "form" }: ApiNode): string {
  if (place === "query" && (explode || style === "deepObject")) return "";
  return `?->joinNotNull('${SEPARATORS.get(String(style)) ?? ","}')`;
}

function defaultOf({ text, type }: TypeUse, value: unknown): string {
  if (type?.keyword === "enum") return text === type.name && type.members.includes(String(value)) ? ` = ${value}` : "";
  const fits = {
    String: typeof value === "string",
    Boolean: typeof value === "boolean",
    Float: Number.isFinite(value),
    Int: value === (Number(value) | 0),
  }[text];
  return fits ? ` = ${JSON.stringify(value)}` : "";
}

const header = (name: string, value: string): string => `{ name: ${quoted(name)}, value: ${quoted(value)} }`;
