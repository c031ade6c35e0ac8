/** Takes the linked specifications off Apollo's supergraph, and gathers what the join specification said. */
import { type ConstDirectiveNode, type DocumentNode, Kind, visit } from "graphql";
import { append } from "../../base/append.ts";
import { isRecord } from "../../base/records.ts";
import { AccessAndCostBuilder } from "../access-and-cost.ts";
import { CONNECT_SPECIFICATION } from "../connectors/connector.ts";
import { type ElementNode, mapElements } from "../elements.ts";
import { damaged, Unsupported } from "../file/error.ts";
import type { AccessAndCost } from "../model.ts";
import { valuesOf } from "../syntax.ts";
import { accessAndCostNames, isAccessOrCostLink } from "./access-and-cost.ts";
import { APOLLO, belongsTo, isLinking, localName, type SchemaLink } from "./links.ts";
import { whyLinkUnsupported } from "./unsupported.ts";

/** One use of a directive of the join specification. */
export class JoinDirective {
  readonly node: ConstDirectiveNode;
  readonly #values: Record<string, unknown>;

  constructor(node: ConstDirectiveNode, values = valuesOf(node)) {
    this.node = node;
    this.#values = values;
  }

  text(name: string): string | undefined {
    const value = this.#values[name] ?? undefined;
    return value === undefined || typeof value === "string" ? value : this.#invalidValue(name);
  }

  required(name: string): string {
    return this.text(name) ?? this.#invalidValue(name);
  }

  flag(name: string): boolean | undefined {
    const value = this.#values[name] ?? undefined;
    return value === undefined || typeof value === "boolean" ? value : this.#invalidValue(name);
  }

  /** A list of input objects, each to be read in the same way. */
  objects(name: string): JoinDirective[] {
    const items = [this.#values[name] ?? []].flat();
    return items.map((item) => (isRecord(item) ? new JoinDirective(this.node, item) : this.#invalidValue(name)));
  }

  #invalidValue(name: string): never {
    return damaged(`@${this.node.name.value} has no proper "${name}".`, this.node);
  }
}

/** The arguments of each directive, in all versions. */
const ARGUMENTS = {
  graph: ["name", "url"],
  type: ["graph", "key", "extension", "resolvable", "isInterfaceObject"],
  field: [
    "graph",
    "requires",
    "provides",
    "type",
    "external",
    "override",
    "usedOverridden",
    "overrideLabel",
    "contextArguments",
  ],
  owner: ["graph"],
  implements: ["graph", "interface"],
  unionMember: ["graph", "member"],
  enumValue: ["graph"],
  directive: ["graphs", "name", "args"],
};

export interface Joined {
  readonly document: DocumentNode;
  readonly inaccessible: ReadonlySet<string>;
  readonly accessAndCost: AccessAndCost;
  /** The types that set each context. */
  readonly contexts: ReadonlyMap<string, readonly string[]>;
  /** The minor version of the join specification. */
  readonly version: number;
  /** The locations, by the enum value that stands for each. */
  readonly graphs: ReadonlyMap<string, { readonly name: string; readonly url: string }>;
  /** Every `@join__directive`. */
  readonly applied: readonly { readonly coordinate: string; readonly join: JoinDirective }[];
  joins(directive: keyof typeof ARGUMENTS, coordinate: string): readonly JoinDirective[];
}

export const JOIN = `${APOLLO}join`;
const CACHE_TAG = `${APOLLO}cacheTag`;
const INACCESSIBLE = `${APOLLO}inaccessible`;
const CONTEXT = `${APOLLO}context`;

export function takeJoins(file: DocumentNode, links: readonly SchemaLink[], join: SchemaLink): Joined {
  const plumbing = links.filter(isImplemented);
  const others = links.filter((link) => !isImplemented(link));
  for (const link of others) refuseLink(link);
  const hiding = links.find(({ identity }) => identity === INACCESSIBLE);
  const hide = hiding ? localName(hiding, "@inaccessible") : unlinkedHiding(file);
  const context = links.find(({ identity }) => identity === CONTEXT);
  const setsContext = context && localName(context, "@context");
  const parts = new Map(Object.entries(ARGUMENTS).map((entry) => [localName(join, `@${entry[0]}`), entry]));
  const accessAndCostDirectives = accessAndCostNames(links);
  const isPlumbing = (name: string): boolean =>
    name === hide || accessAndCostDirectives.has(name) || plumbing.some((link) => belongsTo(link, name));
  const isLinked = (name: string): boolean => others.some((link) => belongsTo(link, name));

  const found = new Map<string, JoinDirective[]>();
  const applied: Joined["applied"][number][] = [];
  const inaccessible = new Set<string>();
  const contexts = new Map<string, string[]>();
  const draft = new AccessAndCostBuilder();
  const stays = (use: ConstDirectiveNode, coordinate: string): boolean => {
    const name = `@${use.name.value}`;
    const part = parts.get(name);
    if (part) {
      const read = readJoin(use, part[1]);
      append(found, `${part[0]} ${coordinate}`, read);
      if (part[0] === "directive") applied.push({ coordinate, join: read });
      return false;
    }
    if (belongsTo(join, name)) damaged(`${name} is not part of the join specification.`, use);
    if (name === hide) inaccessible.add(coordinate);
    if (name === setsContext) append(contexts, new JoinDirective(use).required("name"), coordinate);
    const directive = accessAndCostDirectives.get(name);
    const invalid = directive && draft.read(directive, coordinate, valuesOf(use));
    if (invalid) damaged(`${name} ${invalid}`, use);
    return !isPlumbing(name);
  };
  const document = mapElements(file, (node, coordinate): ElementNode | undefined => {
    if (isDefinition(coordinate)) {
      if (isPlumbing(coordinate)) return undefined;
      // As in Apollo's API schema, clients see nothing of a linked specification, such as @tag.
      if (isLinked(coordinate)) inaccessible.add(coordinate);
    }
    if (!("directives" in node) || !node.directives?.length) return node;
    const directives = node.directives.filter((use) => stays(use, coordinate));
    const isEmpty = node.kind === Kind.SCHEMA_EXTENSION && directives.length === 0 && !node.operationTypes?.length;
    return isEmpty ? undefined : { ...node, directives };
  });
  return {
    document,
    inaccessible,
    accessAndCost: draft.accessAndCost,
    contexts,
    version: join.version?.minor ?? 0,
    graphs: graphsOf(file, join),
    applied,
    joins: (directive, coordinate) => found.get(`${directive} ${coordinate}`) ?? [],
  };
}

/** An `@inaccessible` whose link was lost still hides. One that hides nothing is a directive like any other. */
function unlinkedHiding(file: DocumentNode): string | undefined {
  const isDeclared = file.definitions.some(
    (node) => node.kind === Kind.DIRECTIVE_DEFINITION && node.name.value === "inaccessible",
  );
  const used = new Set<string>();
  if (isDeclared) visit(file, { Directive: ({ name }) => void used.add(name.value) });
  return isDeclared && !used.has("inaccessible") ? undefined : "@inaccessible";
}

function isDefinition(coordinate: string): boolean {
  return /^@?\w+$/.test(coordinate);
}

/** The latest minor version that serger implements, or 0. */
function newestOf(link: SchemaLink): number {
  if (link.identity === CONTEXT || link.identity === CACHE_TAG || isAccessOrCostLink(link)) return 1;
  return link.identity === JOIN ? 5 : link.identity === INACCESSIBLE ? 2 : 0;
}

function isImplemented(link: SchemaLink): boolean {
  // Its version is judged for each location that links it.
  if (link.identity === CONNECT_SPECIFICATION) return true;
  const newest = newestOf(link);
  return isLinking(link) || (link.version?.major === 0 && link.version.minor >= 1 && link.version.minor <= newest);
}

function refuseLink(link: SchemaLink): void {
  if (newestOf(link) > 0) {
    refuse(
      `serger does not know ${link.url}. Upgrade serger, or compose for an earlier version of Federation.`,
      link.node,
    );
  }
  refuse(whyLinkUnsupported(link), link.node);
}

function refuse(reason: string | undefined, site: ConstDirectiveNode): void {
  if (reason) throw new Unsupported(reason, { nodes: site });
}

function readJoin(use: ConstDirectiveNode, known: readonly string[]): JoinDirective {
  for (const { name } of use.arguments ?? []) {
    if (!known.includes(name.value)) damaged(`@${use.name.value} has no argument "${name.value}".`, use);
  }
  return new JoinDirective(use);
}

function graphsOf(file: DocumentNode, join: SchemaLink): Joined["graphs"] {
  const [type, directive] = [localName(join, "Graph"), localName(join, "@graph")];
  const definition = file.definitions
    .filter((node) => node.kind === Kind.ENUM_TYPE_DEFINITION)
    .find(({ name }) => name.value === type);
  if (!definition) damaged(`The enum ${type}, which lists the locations, is missing.`, join.node);
  const graphs = new Map<string, { name: string; url: string }>();
  for (const value of definition.values ?? []) {
    const use = value.directives?.find(({ name }) => `@${name.value}` === directive);
    const graph = new JoinDirective(use ?? damaged(`${type}.${value.name.value} lacks ${directive}.`, value));
    const name = graph.required("name");
    if (graphs.has(value.name.value) || [...graphs.values()].some((other) => other.name === name)) {
      damaged(`The location "${name}" is declared twice.`, value);
    }
    graphs.set(value.name.value, { name, url: graph.required("url") });
  }
  return graphs;
}
