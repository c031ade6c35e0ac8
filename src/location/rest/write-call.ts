/** Makes a connector's call from its variables. Whatever a client gives stays text, in a path, a query, a header and a body. */
import { toBytes } from "../../base/bytes.ts";
import { USER_AGENT } from "../../base/version.ts";
import type { HeaderValues } from "../../contracts/operation-context.ts";
import type { RestCall } from "../../contracts/send.ts";
import { isObject, type Json, textOf, writeJson } from "../../mapping/json.ts";
import { parseMapping, parseTemplate } from "../../mapping/parse.ts";
import { type Mapping, type MappingVariables, prepareMapping } from "../../mapping/prepare.ts";
import type { Connector, HeaderMapping, RestSource } from "../../supergraph/connectors/connector.ts";
import { NOT_HEADER_TEXT } from "../headers.ts";

export interface WrittenCall {
  readonly rest: RestCall;
  readonly body: Buffer;
}

/** Throws an `UnsendableValue`. */
export type WriteCall = (base: URL, variables: MappingVariables, clientHeaders: HeaderValues) => WrittenCall;

/** Its message completes the sentence `The location "name" was not asked, since …`, and never holds the value. */
export class UnsendableValue extends Error {}

type PreparedTemplate = readonly (string | Mapping)[];

const NO_BODY = Buffer.alloc(0);
const FORM = /^\s*application\/x-www-form-urlencoded/i;
/** All but RFC 3986's unreserved characters. */
const IN_VALUE = /[^\w.~-]+/g;
/** What a template's own text may not hold. */
const IN_TEMPLATE = /[^\w.~!$&'()*+,;=:@/?%[\]-]+/g;
const DOT_SEGMENT = /(^|\/)(\.|%2e){1,2}(\/|$)/i;
/** A POST may be a search. These change something even below a mutation's namespace, where the field is no root's. */
const CHANGING_METHODS = ["PUT", "PATCH", "DELETE"];
const EMPTY_SEGMENT = "a segment of its path would be empty";

export function prepareCall(
  connector: Connector,
  source: RestSource,
  version: number,
  replyHeaders: string[],
): WriteCall {
  const mappingOf = (text: string | undefined): Mapping | undefined =>
    text === undefined ? undefined : prepareMapping(parseMapping(text, version));
  const templateOf = (text: string): PreparedTemplate =>
    parseTemplate(text, version).map((piece) => (typeof piece === "string" ? piece : prepareMapping(piece)));
  const url = templateOf(connector.url.trim()).map((piece) =>
    typeof piece === "string" ? encoded(piece.replace(/\s*[\n\r]\s*/g, ""), IN_TEMPLATE) : piece,
  );
  const [sourcePath, ownPath, sourceQuery, ownQuery, bodyOf] = [
    source.path,
    connector.path,
    source.queryParams,
    connector.queryParams,
    connector.body,
  ].map(mappingOf);
  const usual: HeaderMapping[] = [
    { name: "user-agent", value: USER_AGENT["user-agent"] },
    { name: "accept", value: "application/json, */*;q=0.5" },
    ...(bodyOf ? [{ name: "content-type", value: "application/json" }] : []),
  ];
  const byName = new Map(
    [...usual, ...(source.headers ?? []), ...(connector.headers ?? [])].map((one) => [one.name, one]),
  );
  const headerRules = [...byName.values()].map(({ name, from, value }) => ({
    name,
    from,
    value: templateOf(value ?? ""),
  }));
  const [route = ""] = outlineOf(url).split("?");
  // With a null id, a query reads all boats, which its schema may intend. A mutation would delete them.
  const isChange = connector.root === "mutation" || CHANGING_METHODS.includes(connector.method);
  const routeSegments = route.split("/");
  const urlPieces = url.map((piece, index) => {
    const encode = isSegment(url, index) ? inSegment : inUrl;
    return (variables: MappingVariables) => (typeof piece === "string" ? piece : encode(piece({}, variables)));
  });

  return (base, variables, clientHeaders) => {
    const filled = urlPieces.map((piece) => piece(variables)).join("");
    const mark = filled.includes("?") ? filled.indexOf("?") : filled.length;
    const filledRoute = filled.slice(0, mark);
    if (isChange && filledRoute.split("/").some((segment, index) => segment === "" && routeSegments[index] !== ""))
      throw new UnsendableValue(EMPTY_SEGMENT);
    const path = joinPaths(
      base.pathname,
      segmentsOf(sourcePath, variables, isChange),
      filledRoute,
      segmentsOf(ownPath, variables, isChange),
    );
    if (DOT_SEGMENT.test(path)) throw new UnsendableValue('a segment of its path would be "." or ".."');
    const query = [
      base.search.slice(1),
      queryOf(sourceQuery, variables),
      filled.slice(mark + 1),
      queryOf(ownQuery, variables),
    ]
      .filter((part) => part !== "")
      .join("&");

    const headers: string[] = [];
    let isForm = false;
    for (const { name, from, value } of headerRules) {
      const text = from === undefined ? inHeader(name, value, variables) : clientHeaders[from];
      if (typeof text === "string") headers.push(name, text);
      if (name === "content-type") isForm = FORM.test(text ?? "");
    }
    const value = bodyOf?.({}, variables);
    return {
      rest: {
        method: connector.method,
        origin: base.origin,
        path: query ? `${path}?${query}` : path,
        route: joinPaths(base.pathname, route),
        headers,
        replyHeaders,
      },
      body: value === undefined ? NO_BODY : Buffer.from(isForm ? formOf(value) : writeJson(value)),
    };
  };
}

function encoded(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (run) => Buffer.from(run).toString("hex").toUpperCase().replace(/../g, "%$&"));
}

function inUrl(value: Json | undefined): string {
  const text = textOf(value);
  if (text === undefined) throw new UnsendableValue("its URL would hold a list or an object");
  return encoded(text, IN_VALUE);
}

/** An empty one would turn `/boats/{id}` into the path of all boats. */
function inSegment(value: Json | undefined): string {
  if (value === "") throw new UnsendableValue(EMPTY_SEGMENT);
  return inUrl(value);
}

const outlineOf = (url: PreparedTemplate): string =>
  url.map((piece) => (typeof piece === "string" ? piece : "{}")).join("");

/** Whether this piece of the URL is a whole segment of its path. */
const isSegment = (url: PreparedTemplate, index: number): boolean =>
  /^([^?]*\/)?$/.test(outlineOf(url.slice(0, index))) && /^([/?]|$)/.test(outlineOf(url.slice(index + 1)));

/** With one slash between each two. */
function joinPaths(...paths: string[]): string {
  return paths.reduce((all, path) => (path === "" ? all : `${all.replace(/\/$/, "")}/${path.replace(/^\//, "")}`));
}

function segmentsOf(mapping: Mapping | undefined, variables: MappingVariables, refusesNull: boolean): string {
  if (!mapping) return "";
  const value = mapping({}, variables);
  const segments = (Array.isArray(value) ? value : [value]).map(inSegment);
  if (refusesNull && segments.includes("")) throw new UnsendableValue(EMPTY_SEGMENT);
  return segments.join("/");
}

/** Nulls are left out, and a list repeats its name. */
function queryOf(mapping: Mapping | undefined, variables: MappingVariables): string {
  const parameters = mapping?.({}, variables) ?? {};
  if (!isObject(parameters)) throw new UnsendableValue("its queryParams gave no object");
  const pairs: string[] = [];
  for (const [name, value = null] of Object.entries(parameters)) {
    const start = `${inUrl(name)}=`;
    for (const item of Array.isArray(value) ? value : [value]) if (item !== null) pairs.push(start + inUrl(item));
  }
  return pairs.join("&");
}

/** A header that is one placeholder is left out if that has no value. */
function inHeader(name: string, template: PreparedTemplate, variables: MappingVariables): string | undefined {
  const values = template.map((piece) => (typeof piece === "string" ? piece : (piece({}, variables) ?? null)));
  if (values.length === 1 && values[0] === null) return undefined;
  const texts = values.map(textOf);
  const bytes = toBytes(texts.join(""));
  if (texts.includes(undefined) || NOT_HEADER_TEXT.test(bytes))
    throw new UnsendableValue(`its header ${name} would hold a list, an object or a control character`);
  return bytes;
}

/** As `a[b][0]=1`. */
function formOf(body: Json): string {
  if (!isObject(body)) throw new UnsendableValue("its form would be no object");
  const form = new URLSearchParams();
  const add = (name: string, value: Json | undefined): void => {
    const text = textOf(value);
    if (text !== undefined) form.append(name, text);
    else for (const [key, member] of Object.entries<Json | undefined>(Object(value))) add(`${name}[${key}]`, member);
  };
  for (const [name, value] of Object.entries(body)) add(name, value);
  return form.toString();
}
