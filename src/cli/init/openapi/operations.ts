/** Makes a root field of an operation, with its connector. */
import { isHttpUrl } from "../../../base/http-url.ts";
import { type ApiDocument, asNode, asNodes, asText, resolved } from "./document.ts";
import {
  type ApiOperation,
  argumentsFor,
  JSON_MEDIA,
  type MadeArguments,
  UnconnectableOperation,
} from "./parameters.ts";
import { described, enclosed, indented, packed, quoted } from "./text.ts";
import type { MadeType, TypeMaker, TypeUse } from "./types.ts";

export const SOURCE = "api";

export interface MadeField {
  readonly sdl: string;
  readonly uses: readonly MadeType[];
}

export class FieldMaker {
  readonly #document: ApiDocument;
  readonly #types: TypeMaker;
  readonly #leftOut: string[];
  /** The types that a connector finds by a key. */
  readonly #entities = new Set<MadeType>();

  constructor(document: ApiDocument, types: TypeMaker, leftOut: string[]) {
    this.#document = document;
    this.#types = types;
    this.#leftOut = leftOut;
  }

  /** Throws an `UnconnectableOperation`. */
  field(operation: ApiOperation): MadeField {
    const { name, method, node, pathItem } = operation;
    const given = argumentsFor(operation, this.#document, this.#types, this.#leftOut);
    const result = this.#resultOf(operation);
    const [server, usual] = [node.servers ?? pathItem.servers, this.#document.root.servers].map((servers) =>
      serverOf(servers, this.#document.url)?.replace(/\/$/, ""),
    );
    const ownServer = server === usual ? undefined : server;
    const source = ownServer ? [] : [`source: "${SOURCE}"`];
    const urlWith = (fill: (key: string) => string): string =>
      `${method}: ${quoted((ownServer ?? "") + operation.path.replace(/\{([^}]*)\}/g, (_, key: string) => `{${fill(key)}}`))}`;
    const http = [
      urlWith((key) => given.path.get(key)?.value ?? unconnectable(`its path has {${key}}, which is no parameter`)),
      ...(given.queryParams.length > 0 ? [`queryParams: ${quoted(given.queryParams.join("\n"))}`] : []),
      ...(given.headers.length > 0 ? [`headers: ${enclosed("[", given.headers, "]")}`] : []),
      ...(given.body ? [`body: ${quoted(given.body)}`] : []),
    ];
    const selection = `selection: ${quoted(!result ? "$(true)" : result.items ? packed(result.items) : `$${result.methods}`)}`;
    const connect = (call: string[], ...more: string[]): string =>
      `@connect${enclosed("(", [...source, `http: ${enclosed("{", call, "}")}`, selection, ...more], ")")}`;

    const key = result?.type && !this.#entities.has(result.type) ? keyOf(operation, given, result) : undefined;
    // With `entity`, any other argument that is named like a field would be a part of the key.
    const isNamedAsKey = key !== undefined && given.required[0] === key && given.definitions.length === 1;
    if (key && result?.type) {
      this.#entities.add(result.type);
      if (!isNamedAsKey) result.type.directives.push(connect([urlWith(() => `$this.${key}`)]));
    }
    const signature = `${name}${given.definitions.length > 0 ? enclosed("(", given.definitions, ")") : ""}`;
    const directives = [
      ...(node.deprecated === true ? ["@deprecated"] : []),
      connect(http, ...(isNamedAsKey ? ["entity: true"] : [])),
    ];
    const description = [...new Set([asText(node.summary), asText(node.description)])].filter(Boolean).join("\n\n");
    return {
      sdl: described(description, `${signature}: ${result?.text ?? "Boolean"}\n${indented(directives.join("\n"))}`),
      uses: [...(result?.type ? [result.type] : []), ...given.uses],
    };
  }

  /** Undefined for an operation whose success has no body. */
  #resultOf({ name, node }: ApiOperation): TypeUse | undefined {
    const responses = asNode(node.responses);
    const successes = Object.keys(responses).filter((status) => status.startsWith("2"));
    const contents = (successes.length > 0 ? successes : ["default"]).flatMap((status) =>
      Object.entries(asNode(resolved(this.#document, responses[status]).content)),
    );
    const json = contents.find(([media]) => JSON_MEDIA.test(media));
    if (json) return this.#types.typeOf(asNode(json[1]).schema, "output", `${name} result`);
    if (contents.some(([media]) => /^text\/plain/i.test(media)))
      return this.#types.typeOf({ type: "string" }, "output", name);
    return contents[0] && unconnectable(`its reply is ${contents[0][0]}, and neither JSON nor plain text`);
  }
}

/** The field by which the operation finds one object, as `GET /sails/{sail_id}` finds a sail by its `id`. */
function keyOf({ method, path }: ApiOperation, given: MadeArguments, { text, type }: TypeUse): string | undefined {
  const [parameter, another] = given.path.values();
  const isPlain = method === "GET" && /\}\/?$/.test(path) && !another && given.required.length === 1;
  if (!isPlain || !parameter || parameter.value.includes("->") || type?.keyword !== "type" || text !== type.name)
    return undefined;
  const lastWord = parameter.name
    .split(/_|(?<=[a-z])(?=[A-Z])/)
    .at(-1)
    ?.toLowerCase();
  return [parameter.name, lastWord].find((name) => name !== undefined && type.scalars.includes(name));
}

/** The first server's URL, with the defaults of its variables, if that comes out absolute. */
export function serverOf(servers: unknown, documentUrl: string | undefined): string | undefined {
  const [server] = asNodes(servers);
  const url = asText(server?.url)?.replace(/\{([^}]*)\}/g, (_, name: string) =>
    String(asNode(asNode(server?.variables)[name]).default ?? ""),
  );
  const whole = url !== undefined && URL.canParse(url, documentUrl) ? new URL(url, documentUrl).href : "";
  return isHttpUrl(whole) ? whole : undefined;
}

function unconnectable(why: string): never {
  throw new UnconnectableOperation(why);
}
