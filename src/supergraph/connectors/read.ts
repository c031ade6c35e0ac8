/** Reads a location's `@source` and `@connect`, and checks each by itself: its arguments, its syntax and its variables. */
import {
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isInputObjectType,
  isInterfaceType,
  isLeafType,
  isNonNullType,
  isObjectType,
} from "graphql";
import { suggest } from "../../base/suggest.ts";
import type { ResultShape, VariableUses } from "../../mapping/shape.ts";
import { MappingError } from "../../mapping/syntax.ts";
import { literalAsJson } from "../literal.ts";
import { type Connector, type ConnectorInput, HTTP_METHODS, type RestService, type RestSource } from "./connector.ts";
import { argumentsOf, type ConnectArguments, type ConnectorFault, type DirectiveUse } from "./directives.ts";
import { mappingsOf, shapesOf, type WrittenMapping } from "./mappings.ts";
import { checkBaseUrl, type ReportFault, readCommon, readSource, reporterFor, unlessBlank } from "./read-source.ts";

export type SchemaField = GraphQLField<unknown, unknown>;

export interface WrittenConnectors {
  readonly schema: GraphQLSchema;
  /** The minor version that the location links. */
  readonly version: number;
  readonly sources: readonly DirectiveUse[];
  readonly connectors: readonly DirectiveUse[];
  /** Whether the location resolves the field itself, by some connector. */
  owns(type: string, field: string): boolean;
}

export interface ParsedMapping extends WrittenMapping {
  readonly shapes: readonly ResultShape[];
  readonly uses: VariableUses;
  /** Makes a fault at an offset into its text. */
  faultAt(at: number, code: string, message: string): ConnectorFault;
}

export interface ParsedConnector {
  readonly use: DirectiveUse;
  readonly given: ConnectArguments;
  readonly connector: Connector;
  readonly parent: GraphQLNamedType;
  readonly field: SchemaField | undefined;
  /** The type that its selection makes. */
  readonly result: GraphQLNamedType;
  readonly selection: ParsedMapping;
  /** Its source's too. */
  readonly mappings: readonly ParsedMapping[];
}

export interface ParsedService extends Omit<RestService, "connectors"> {
  readonly connectors: readonly ParsedConnector[];
  readonly faults: readonly ConnectorFault[];
}

const ALWAYS = ["config", "env", "context", "request"];
const OF_REPLY = ["response", "status"];

export function fieldsOf(type: GraphQLNamedType | null | undefined): Readonly<Record<string, SchemaField>> {
  return isObjectType(type) || isInterfaceType(type) ? type.getFields() : Object.create(null);
}

export function readConnectors(written: WrittenConnectors): ParsedService {
  const reader = new Reader(written);
  for (const use of written.sources) reader.addSource(use);
  const connectors = written.connectors.flatMap((use) => reader.connector(use) ?? []);
  return {
    version: written.version,
    sources: [...reader.sources.values()].map(({ source }) => source),
    connectors,
    inputs: inputObjectsOf(connectors.flatMap(({ field }) => field?.args ?? [])),
    faults: reader.faults,
  };
}

class Reader {
  readonly faults: ConnectorFault[] = [];
  readonly sources = new Map<string, { readonly source: RestSource; readonly mappings: readonly ParsedMapping[] }>();
  readonly #written: WrittenConnectors;
  readonly #ids = new Set<string>();
  /** How many connectors each type or field has so far. */
  readonly #counts = new Map<string, number>();

  constructor(written: WrittenConnectors) {
    this.#written = written;
  }

  addSource(use: DirectiveUse): void {
    const source = readSource(use, this.faults);
    if (!source) return;
    if (this.sources.has(source.name))
      reporterFor(use, this.faults)(`There are two sources named ${source.name}. Rename one.`, "name");
    this.sources.set(source.name, { source, mappings: this.#parse(source, use, ["args", "this", "batch"], 0) });
  }

  connector(use: DirectiveUse): ParsedConnector | undefined {
    const { schema } = this.#written;
    const given = argumentsOf("connect", use, this.faults);
    const parent = schema.getType(use.type ?? "");
    if (!given || !parent) return undefined;
    const report = reporterFor(use, this.faults);
    const field = fieldsOf(parent)[use.field ?? ""];
    const root =
      parent === schema.getQueryType() ? "query" : parent === schema.getMutationType() ? "mutation" : undefined;
    const place = field ? `${parent.name}.${field.name}` : parent.name;
    if (root && !field) return report(`${place} is a root type, so it cannot have a connector. Connect its fields.`);
    if (given.id !== undefined && this.#ids.has(given.id))
      report(`Two connectors have the id ${given.id}. Rename one.`, "id");
    if (given.id !== undefined) this.#ids.add(given.id);
    const target = this.#target(given, use, report, root === "mutation");
    if (!target) return undefined;

    const number = this.#counts.get(place) ?? 0;
    this.#counts.set(place, number + 1);
    const result = field ? getNamedType(field.type) : parent;
    const connector: Connector = {
      coordinate: `${place}@connect[${number}]`,
      field: field?.name,
      root,
      nonNull: (root && isNonNullType(field?.type)) || undefined,
      arguments: field?.args.length ? field.args.map(inputOf) : undefined,
      ...target,
      ...readCommon(given, report),
      body: unlessBlank(given.http?.body),
      selection: unlessBlank(given.selection) ?? this.#byOwnNames(result, use),
    };
    const variables = field ? (root ? ["args"] : ["args", "this"]) : ["this", "batch"];
    const own = this.#parse(connector, use, variables, given.source === undefined ? target.source.length : 0);
    const selection = own.find(({ path }) => path[0] === "selection");
    const mappings = [...(this.sources.get(target.source)?.mappings ?? []), ...own];
    return selection && { use, given, connector, parent, field, result, selection, mappings };
  }

  #target(
    { source, http }: ConnectArguments,
    use: DirectiveUse,
    report: ReportFault,
    isMutation: boolean,
  ): Pick<Connector, "source" | "method" | "url"> | undefined {
    const methods = HTTP_METHODS.filter((name) => http?.[name] !== undefined);
    // A mutation that only read its base URL would seem to succeed.
    if (http ? methods.length !== 1 : source === undefined || isMutation)
      return report(`A connector needs just one of ${HTTP_METHODS.join(", ")}, as in http: { GET: "/huts" }.`, "http");
    if (!http) this.#warn(use, `This connector has no http, so it GETs the base URL of ${source}. Add http to say so.`);
    const [method = "GET"] = methods;
    const url = http?.[method] ?? "";
    const [origin] = /^\s*(?:[a-z][\w+.-]*:\/\/|(?=\{))(?:\{[^}]*\}|[^/?{])*/i.exec(url) ?? [];
    if (source === undefined) {
      if (!origin)
        return report(
          `"${url}" is relative, so its connector needs a source. Name one, or write the whole URL.`,
          "http",
          method,
        );
      checkBaseUrl(origin, report, "http", method);
      this.sources.set(origin, { source: { name: origin, baseURL: origin.trim() }, mappings: [] });
      return { source: origin, method, url: url.slice(origin.length) };
    }
    if (!this.sources.has(source)) {
      const names = [...this.sources.keys()];
      return report(
        `There is no source ${source}. ${names.length > 0 ? suggest(source, names) : "Declare it with @source."}`,
        "source",
      );
    }
    if (!origin?.includes("://")) return { source, method, url };
    return report(`"${url}" is absolute, but its connector has a source. Write just the path.`, "http", method);
  }

  /** What an empty selection stands for. */
  #byOwnNames(type: GraphQLNamedType, use: DirectiveUse): string {
    const isConnected = (name: string): boolean =>
      this.#written.connectors.some((other) => other.type === type.name && other.field === name);
    const names = Object.values(fieldsOf(type))
      .filter((field) => isLeafType(getNamedType(field.type)))
      .map(({ name }) => name)
      .filter((name) => this.#written.owns(type.name, name) && !isConnected(name));
    const selection = names.join(" ") || "$";
    this.#warn(
      use,
      `This selection is empty, so it is read as "${selection}". Write that, or what is meant.`,
      "selection",
    );
    return selection;
  }

  #warn(use: DirectiveUse, message: string, ...path: string[]): void {
    this.faults.push({ code: "CONNECTOR_INVALID", severity: "warning", message, use, path });
  }

  /** `cut` is how much of a URL's start has gone to its source. */
  #parse(owner: RestSource | Connector, use: DirectiveUse, variables: string[], cut: number): ParsedMapping[] {
    return mappingsOf(owner).flatMap((mapping) => {
      const { path, isTemplate, seesReply } = mapping;
      const shift = isTemplate && path.length === 2 ? cut : 0;
      const faultAt: ParsedMapping["faultAt"] = (at, code, message) => ({ code, message, use, path, at: at + shift });
      const uses: VariableUses = new Map();
      try {
        const parsed = { ...mapping, shapes: shapesOf(mapping, this.#written.version, uses), uses, faultAt };
        this.faults.push(...strayVariables(parsed, [...variables, ...ALWAYS, ...(seesReply ? OF_REPLY : [])]));
        return parsed;
      } catch (error) {
        if (!(error instanceof MappingError)) throw error;
        this.faults.push(faultAt(error.at, "MAPPING_INVALID_SYNTAX", error.message));
        return [];
      }
    });
  }
}

function* strayVariables({ uses, faultAt }: ParsedMapping, known: readonly string[]): Iterable<ConnectorFault> {
  const code = "MAPPING_INVALID_VARIABLE";
  for (const [name, { at, below }] of uses) {
    if (!known.includes(name)) {
      yield faultAt(at, code, `There is no $${name} here. This mapping can read $${known.join(", $")}.`);
    } else if (name === "request" || name === "response") {
      for (const [key, part] of below) {
        if (key !== "headers") yield faultAt(part.at, code, `$${name} has no ${key}. It has only headers.`);
        for (const [header, { at }] of part.below) {
          if (header !== header.toLowerCase()) yield faultAt(at, code, `Write the header ${header} in lower case.`);
        }
      }
    }
  }
}

function inputOf({ name, type, astNode }: GraphQLArgument | GraphQLInputField): ConnectorInput {
  return { name, type: String(type), default: astNode?.defaultValue && literalAsJson(astNode.defaultValue) };
}

function inputObjectsOf(given: readonly GraphQLArgument[]): RestService["inputs"] {
  const types = new Set(given.map(({ type }) => getNamedType(type)));
  const inputs: RestService["inputs"][number][] = [];
  // The loop also meets the types that it adds.
  for (const type of types) {
    if (!isInputObjectType(type)) continue;
    const fields = Object.values(type.getFields());
    inputs.push({ name: type.name, fields: fields.map(inputOf) });
    for (const field of fields) types.add(getNamedType(field.type));
  }
  return inputs;
}
