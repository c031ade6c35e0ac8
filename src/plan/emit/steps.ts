/** Turns routed sites into a plan's sites, entity sources and steps. Joins that send the same text share a step. */
import type { GraphQLSchema } from "graphql";
import { contextIdOf } from "../../supergraph/contexts.ts";
import { type GraphNodes, NOWHERE } from "../../supergraph/graph-nodes.ts";
import type { Member } from "../../supergraph/model.ts";
import { givesLists, sendsWholeList } from "../../supergraph/relation-lists.ts";
import { isFetched } from "../../supergraph/selection.ts";
import { isRequired, itemTypeOf, namedTypeOf } from "../../supergraph/type-text.ts";
import type { Call, EntitySource, Fetch, Input, ObjectSite, Part, PlanSite, Step, Value } from "../plan.ts";
import { byNextKey } from "../route/fallback-keys.ts";
import type { RootNames } from "../route/names.ts";
import {
  type Case,
  type FetchKey,
  fetchKey,
  isRootEdge,
  type JoinPart,
  type KeyEdge,
  type PlacedField,
  type PlacedSelection,
  type Placement,
  type RoutedJoin,
  type RoutedSite,
  type WholeJoin,
} from "../route/routed.ts";
import {
  ABSENT,
  columnInput,
  contextInput,
  conversionOf,
  type InputScope,
  mapInput,
  renamed,
  requiredItems,
  scopeOf,
} from "./inputs.ts";
import { type OwnNames, type OwnNamesAt, ownNamesOf } from "./own-names.ts";
import { found } from "./result-sites.ts";
import { distinct, distinctParents, SHORT, TextBuilder, type Texts } from "./texts.ts";

/** A fetch that steps are being added to. */
export interface OpenFetch {
  readonly key: FetchKey;
  readonly location: string;
  readonly wave: number;
  readonly kind: Fetch["kind"];
  readonly after: Set<FetchKey>;
  readonly steps: number[];
  readonly known: KnownSteps;
}

/** The steps of one fetch, by their signatures. Those are costly, so none is made while the fetch has one step. */
class KnownSteps {
  #first: { readonly signature: () => string; readonly index: number } | undefined;
  #indices: Map<string, number> | undefined;

  /** The index of the step that has this signature. A new one is noted under `next`. */
  find(signature: () => string, next: number): number {
    if (!this.#first) {
      this.#first = { signature, index: next };
      return next;
    }
    this.#indices ??= new Map([[this.#first.signature(), this.#first.index]]);
    const text = signature();
    const index = this.#indices.get(text) ?? next;
    this.#indices.set(text, index);
    return index;
  }
}

/** A step's values, and one entity source's inputs for them. */
class Values {
  readonly values: Value[] = [];
  readonly inputs: Input[] = [];

  add(value: Value, input: Input): number {
    this.inputs.push(input);
    return this.values.push(value) - 1;
  }
}

interface OpenPart extends Omit<Part, "text"> {
  readonly builder: TextBuilder;
}

export class Steps {
  readonly steps: Step[] = [];
  readonly sites: PlanSite[] = [];
  /** Mutations in a payload share no request with the joins of their wave, so two of these may have one `key`. */
  readonly fetches = new Map<string, OpenFetch>();
  readonly #nodes: GraphNodes;
  readonly #rootNames: RootNames;
  readonly #schema: GraphQLSchema;
  readonly #texts: Texts;
  readonly #namesAt: OwnNamesAt;
  readonly #siteIndices = new Map<RoutedSite, number>();

  constructor(nodes: GraphNodes, rootNames: RootNames, texts: Texts) {
    this.#nodes = nodes;
    this.#rootNames = rootNames;
    this.#schema = nodes.supergraph.schema;
    this.#texts = texts;
    this.#namesAt = ownNamesOf(nodes.supergraph);
  }

  site(routed: RoutedSite): number {
    let index = this.#siteIndices.get(routed);
    if (index === undefined) {
      index = this.sites.push(this.#planSite(routed)) - 1;
      this.#siteIndices.set(routed, index);
    }
    return index;
  }

  #namesFor({ at }: KeyEdge): OwnNames {
    return this.#namesAt(at.location);
  }

  #planSite({ abstract, cases }: RoutedSite): PlanSite {
    if (!abstract) {
      const only = cases.values().next().value;
      return only ? this.#objectSite(only) : { entitySources: [], below: [] };
    }
    const types = [...cases.values()].map((one) => [one.at.name, this.#objectSite(one)] as const);
    return { types: Object.fromEntries(types.filter(([, site]) => site.entitySources.length + site.below.length > 0)) };
  }

  #objectSite({ at, here, joins, contexts }: Case): ObjectSite {
    return {
      entitySources: joins.map((join) => this.#entitySource(at.type, join)),
      below: this.#sitesBelow(here),
      contexts: contexts?.length
        ? Object.fromEntries(
            contexts.map((context) => [context.id, contextInput(at.type, context, this.#namesAt(NOWHERE))]),
          )
        : undefined,
    };
  }

  #sitesBelow(placements: readonly Placement[]): ObjectSite["below"] {
    const sites: ObjectSite["below"][number][] = [];
    for (const { wire, below } of distinctParents(placements))
      if (below?.fetches.size) sites.push({ wire, site: this.site(below) });
    return sites;
  }

  #entitySource(type: string, join: RoutedJoin): EntitySource {
    const source = this.#sourceByKey(type, join);
    const next = join.edge.fallbacks && byNextKey(this.#nodes, type, join, source.step);
    return next ? { ...source, otherwise: this.#entitySource(type, next) } : source;
  }

  #sourceByKey(type: string, join: RoutedJoin): EntitySource {
    const values = new Values();
    if ("site" in join) {
      if (join.foreignKey) this.#addForeignKey(values, join, join.foreignKey);
      else this.#addKey(values, type, join.edge, join.edge.key, join.edge.key);
      return this.#wholeSource(type, join, values);
    }
    const { edge, columns } = join;
    this.#addKey(
      values,
      type,
      edge,
      edge.key.map((column) => columns.find(({ field }) => field.name === column.field.name) ?? column),
      join.resolverInput,
    );
    const parts = join.parts.map((part) => this.#part(values, type, edge, part));
    const placed: Placement[] = [];
    for (const { placements } of join.parts) for (const placement of placements) placed.push(placement);
    const below = this.#sitesBelow(placed);
    const step = this.#step(join, values, parts, below.length > 0 ? { entitySources: [], below } : undefined);
    return { step, inputs: values.inputs, slots: join.parts.map(({ slot }) => slot) };
  }

  #wholeSource(type: string, join: WholeJoin, values: Values): EntitySource {
    const { edge, relation, site } = join;
    const selection = site ? this.#texts.site(site) : new TextBuilder();
    const builder = relation ? new TextBuilder().include(selection) : selection;
    const constants = relation && this.#texts.passedOn(builder, type, relation);
    const sent = constants ? { ...join, edge: { ...edge, resolver: { ...edge.resolver, constants } } } : join;
    const parts = [{ builder, wires: [], needs: [] }];
    const step = this.#step(sent, values, parts, site?.fetches.size ? this.site(site) : undefined);
    const [foreignKey] = join.foreignKey ? found([join.foreignKey]).reads : [];
    const { inputs } = values;
    if (!foreignKey) return { step, inputs, slots: [join.slot] };
    return { step, inputs, foreignKey, whole: isWhole(join) || undefined, wire: join.slot };
  }

  /** `key` goes into a representation, and other arguments are made from `input`. */
  #addKey(values: Values, type: string, edge: KeyEdge, key: PlacedSelection, input: PlacedSelection): void {
    this.#addArguments(values, edge, scopeOf(type, input, this.#namesFor(edge)));
    if (!representationOf(edge)) return;
    for (const column of key) this.#addColumn(values, edge, column, true);
  }

  /** The foreign key stands for the one field of the resolver's key. */
  #addForeignKey(values: Values, join: WholeJoin, { source }: Placement): void {
    const { edge, relation } = join;
    const names = this.#namesFor(edge);
    const [type, location] = [namedTypeOf(source.field.type), source.at.location];
    const itself = (into: string | undefined): Input => {
      const required = isWhole(join) ? requiredItems(source.field.type, into) : [];
      return renamed(
        { kind: "itself", type, required, as: conversionOf(type, into), location },
        names.valuesFrom(location, type),
      );
    };
    const key = this.#nodes
      .select(relation ? source.at.type : edge.at.type, edge.resolver.key)
      .fields.filter(isFetched);
    const field: InputScope["field"] = (name, into) => (name === key[0]?.key ? itself(into) : ABSENT);
    this.#addArguments(values, edge, { type: edge.at.type, names, field });
    if (!representationOf(edge)) return;
    for (const { name } of key) {
      const member = names.member(edge.at.type, name);
      values.add(
        { name: member, type: "", into: "representation", key: true, required: true },
        itself(edge.at.fields.get(name)?.type),
      );
    }
  }

  #addArguments(values: Values, { resolver }: KeyEdge, scope: InputScope): void {
    for (const { name, type, value } of resolver.arguments) {
      if (value.kind === "representation") continue;
      const into = (resolver.list && itemTypeOf(type)) || type;
      values.add(
        { name, type, into: "resolver", key: true, required: isRequired(into) },
        mapInput(this.#schema, value, scope, into),
      );
    }
  }

  /** Returns the number of the value, unless the key or the call sends it anyway. */
  #addColumn(values: Values, { at }: KeyEdge, column: PlacedField, key: boolean): number | undefined {
    const { field } = column;
    if (field.name === "__typename") return undefined;
    const names = this.#namesAt(at.location);
    const name = names.member(at.type, field.name);
    const known = values.values.findIndex((value) => value.into === "representation" && value.name === name);
    if (known >= 0) return values.values[known]?.key ? undefined : known;
    const required = isRequired(at.fields.get(field.name)?.type ?? field.type.text);
    const input = columnInput(column, names, (type, declared) => this.#nodes.knownAs(at.location, type, declared));
    return values.add({ name, type: "", into: "representation", key, required }, input);
  }

  #part(values: Values, type: string, edge: KeyEdge, { placements }: JoinPart): OpenPart {
    const requirement = placements[0]?.required ?? [];
    const into = placements[0]?.source.field.requires?.into ?? [];
    const names = this.#namesFor(edge);
    const addMember = ({ name, type: into, value }: Member): readonly [string, number] => [
      name,
      values.add(
        { name, type: into, into: "field", key: false, required: isRequired(into) },
        mapInput(this.#schema, value, scopeOf(type, requirement, names), into),
      ),
    ];
    const members = typeof into === "string" ? [] : into.map(addMember);
    const needs =
      into === "representation"
        ? requirement
            .map((column) => this.#addColumn(values, edge, column, false))
            .filter((value) => value !== undefined)
        : members.map(([, value]) => value);
    for (const argument of placements[0]?.source.field.fromContext ?? []) {
      const { name, type } = argument;
      const value = values.add(
        { name, type, into: "field", key: false, required: isRequired(type) },
        renamed({ kind: "context", id: contextIdOf(argument) }, names.valuesInto(namedTypeOf(type))),
      );
      members.push([name, value]);
      needs.push(value);
    }
    const builder = new TextBuilder();
    const fields = distinct(placements);
    for (const placement of fields) this.#texts.field(builder, type, placement, members);
    return {
      builder,
      wires: fields.map(({ wire }) => wire),
      needs,
    };
  }

  #step(
    join: RoutedJoin,
    { values }: Values,
    parts: readonly OpenPart[],
    site: number | ObjectSite | undefined,
  ): number {
    const { edge, wave, after } = join;
    const { at, resolver } = edge;
    const key = fetchKey(wave, at.location);
    const kind = isRootEdge(edge) ? this.#nodes.operationOf(at.type) : "query";
    const request = kind === "query" ? key : `${key} ${kind}`;
    const fetch = this.fetches.get(request) ?? {
      key,
      location: at.location,
      wave,
      kind,
      after: new Set(),
      steps: [],
      known: new KnownSteps(),
    };
    this.fetches.set(request, fetch);
    for (const earlier of after) fetch.after.add(earlier);

    const signature = (): string => {
      const sent = parts.map(({ builder, needs }) => [builder.pieces, needs]);
      return JSON.stringify([
        at.type,
        resolver.path,
        resolver.constants,
        resolver.around,
        values,
        sent,
        site,
        join.follows,
      ]);
    };
    const index = fetch.known.find(signature, this.steps.length);
    if (index === this.steps.length) {
      // A single resolver repeats its selection for each key.
      const repeated = resolver.path.length > 0 && !resolver.list;
      const printed = parts.map(({ builder, wires, needs }) => {
        const named = repeated && builder.pieces.length === 1 && builder.length > SHORT;
        return { text: (named ? builder.asFragment(at.name, this.#texts.fragments) : builder).text, wires, needs };
      });
      const call = resolver.path.length > 0 ? this.#call(join, key) : undefined;
      this.steps.push({
        type: at.type,
        call,
        values,
        parts: printed,
        site: typeof site === "object" ? this.sites.push(site) - 1 : site,
        inherits: (site !== undefined && inherits(join)) || undefined,
      });
      fetch.steps.push(index);
    }
    return index;
  }

  #call(join: RoutedJoin, fetch: FetchKey): Call {
    const { edge } = join;
    const { at, resolver } = edge;
    const { path, list, constants, around } = resolver;
    const root = path[0] ?? "";
    const queryRoot = this.#nodes.typeAt(at.location, this.#schema.getQueryType()?.name ?? "");
    // The path is in the location's own names, and the root's fields go by the supergraph's.
    const returned = path.length === 1 && !this.#namesFor(edge).differ ? queryRoot?.fields.get(root)?.type : undefined;
    const argument = representationOf(edge);
    const gives = "site" in join ? givenBy(join) : undefined;
    const resolvers = this.#nodes.supergraph.locations.get(at.location)?.types.get(at.type)?.resolvers ?? [];
    return {
      resolver: resolvers.indexOf(resolver),
      wire: list ? this.#rootNames.of(fetch).fresh(root) : root,
      path,
      list,
      gives,
      constants,
      around,
      on: gives === "leaf" || (returned && namedTypeOf(returned) === at.type) ? undefined : at.name,
      representation: argument && { name: argument.name, type: argument.type, typename: at.name },
    };
  }
}

const isWhole = ({ relation, foreignKey }: WholeJoin): boolean =>
  relation !== undefined && foreignKey !== undefined && sendsWholeList(relation.source.field, foreignKey.source.field);

function givenBy({ site, relation, foreignKey }: WholeJoin): Call["gives"] {
  if (!site) return "leaf";
  return relation && foreignKey && givesLists(relation.source.field, foreignKey.source.field) ? "list" : undefined;
}

function inherits(join: RoutedJoin): boolean {
  if ("site" in join) return join.site?.inherits ?? false;
  return join.parts.some(({ placements }) => placements.some(({ below }) => below?.inherits));
}

const representationOf = ({ resolver }: KeyEdge): Member | undefined =>
  resolver.arguments.find(({ value }) => value.kind === "representation");
