/** Turns routed sites into a plan's sites, entity sources and steps. Joins that send the same text share a step. */
import type { GraphQLSchema } from "graphql";
import type { GraphNodes } from "../../supergraph/graph-nodes.ts";
import type { Member } from "../../supergraph/model.ts";
import { isFetched } from "../../supergraph/selection.ts";
import { isRequired, itemTypeOf, namedTypeOf } from "../../supergraph/type-text.ts";
import type { Call, EntitySource, Input, ObjectSite, Part, PlanSite, Step, Value } from "../plan.ts";
import type { RootNames } from "../route/names.ts";
import {
  type Case,
  type FetchKey,
  fetchKey,
  type JoinPart,
  type KeyEdge,
  type PlacedField,
  type Placement,
  type RoutedJoin,
  type RoutedSite,
  type WholeJoin,
} from "../route/routed.ts";
import { columnInput, type InputScope, mapInput, scopeOf } from "./inputs.ts";
import { found } from "./result-sites.ts";
import { distinct, SHORT, TextBuilder, type Texts } from "./texts.ts";

/** A fetch that steps are being added to. */
export interface OpenFetch {
  readonly location: string;
  readonly wave: number;
  readonly after: Set<FetchKey>;
  readonly steps: number[];
  exact: boolean;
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
  readonly fetches = new Map<FetchKey, OpenFetch>();
  readonly #nodes: GraphNodes;
  readonly #rootNames: RootNames;
  readonly #schema: GraphQLSchema;
  readonly #texts: Texts;
  readonly #siteIndices = new Map<RoutedSite, number>();
  readonly #stepIndices = new Map<string, number>();

  constructor(nodes: GraphNodes, rootNames: RootNames, texts: Texts) {
    this.#nodes = nodes;
    this.#rootNames = rootNames;
    this.#schema = nodes.supergraph.schema;
    this.#texts = texts;
  }

  site(routed: RoutedSite): number {
    let index = this.#siteIndices.get(routed);
    if (index === undefined) {
      const cases = [...routed.cases.values()].map((one) => [one.at.name, this.#objectSite(one)] as const);
      const active = cases.filter(([, { entitySources, below }]) => entitySources.length + below.length > 0);
      index =
        this.sites.push(
          routed.abstract ? { types: Object.fromEntries(active) } : (cases[0]?.[1] ?? { entitySources: [], below: [] }),
        ) - 1;
      this.#siteIndices.set(routed, index);
    }
    return index;
  }

  #objectSite({ at, here, joins }: Case): ObjectSite {
    return { entitySources: joins.map((join) => this.#entitySource(at.type, join)), below: this.#sitesBelow(here) };
  }

  #sitesBelow(placements: readonly Placement[]): ObjectSite["below"] {
    const sites: ObjectSite["below"][number][] = [];
    for (const { wire, below } of distinct(placements))
      if (below?.fetches.size) sites.push({ wire, site: this.site(below) });
    return sites;
  }

  #entitySource(type: string, join: RoutedJoin): EntitySource {
    const values = new Values();
    if ("site" in join) {
      if (join.foreignKey) this.#addForeignKey(values, join.edge, join.foreignKey);
      else this.#addKey(values, type, join.edge, join.edge.key);
      return this.#wholeSource(join, values);
    }
    const { edge, columns } = join;
    this.#addKey(
      values,
      type,
      edge,
      edge.key.map((column) => columns.get(column.field.name) ?? column),
    );
    const parts = join.parts.map((part) => this.#part(values, type, edge, part));
    const placed: Placement[] = [];
    for (const { placements } of join.parts) for (const placement of placements) placed.push(placement);
    const below = this.#sitesBelow(placed);
    const step = this.#step(join, values, parts, below.length > 0 ? { entitySources: [], below } : undefined);
    return { step, inputs: values.inputs, slots: join.parts.map(({ slot }) => slot) };
  }

  #wholeSource(join: WholeJoin, values: Values): EntitySource {
    const parts = [{ builder: this.#texts.site(join.site), wires: [], needs: [] }];
    const step = this.#step(join, values, parts, join.site.fetches.size > 0 ? this.site(join.site) : undefined);
    const [foreignKey] = join.foreignKey ? found([join.foreignKey]).reads : [];
    const { inputs } = values;
    return foreignKey ? { step, inputs, foreignKey, wire: join.slot } : { step, inputs, slots: [join.slot] };
  }

  #addKey(values: Values, type: string, edge: KeyEdge, key: readonly PlacedField[]): void {
    this.#addArguments(values, edge, scopeOf(type, edge.key));
    if (!representationOf(edge)) return;
    for (const column of key) this.#addColumn(values, edge, column, true);
  }

  /** The foreign key stands for the one field of the target's key. */
  #addForeignKey(values: Values, edge: KeyEdge, { source }: Placement): void {
    const itself: Input = { kind: "itself", type: namedTypeOf(source.field.type), location: source.at.location };
    this.#addArguments(values, edge, { type: edge.at.type, field: () => itself });
    if (!representationOf(edge)) return;
    for (const { name } of this.#nodes.select(edge.at.type, edge.resolver.key).fields.filter(isFetched)) {
      values.add({ name, type: "", into: "representation", key: true, required: true }, itself);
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

  #addColumn(values: Values, { at }: KeyEdge, column: PlacedField, key: boolean): number[] {
    const { name, definition } = column.field;
    if (name === "__typename") return [];
    const known = values.values.findIndex((value) => value.into === "representation" && value.name === name);
    if (known >= 0) return values.values[known]?.key ? [] : [known];
    const required = isRequired(at.fields.get(name)?.type ?? String(definition.type));
    return [values.add({ name, type: "", into: "representation", key, required }, columnInput(column))];
  }

  #part(values: Values, type: string, edge: KeyEdge, { placements }: JoinPart): OpenPart {
    const placedSelection = placements[0]?.required ?? [];
    const into = placements[0]?.source.field.requires?.into ?? [];
    const addMember = ({ name, type: into, value }: Member): readonly [string, number] => [
      name,
      values.add(
        { name, type: into, into: "field", key: false, required: isRequired(into) },
        mapInput(this.#schema, value, scopeOf(type, placedSelection), into),
      ),
    ];
    const members = into === "representation" ? [] : into.map(addMember);
    const columns =
      into === "representation"
        ? placedSelection.flatMap((column) => this.#addColumn(values, edge, column, false))
        : [];
    const builder = new TextBuilder();
    const fields = distinct(placements);
    for (const placement of fields) this.#texts.field(builder, type, placement, members);
    return {
      builder,
      wires: fields.map(({ wire }) => wire),
      needs: [...columns, ...members.map(([, value]) => value)],
    };
  }

  #step(
    { edge, wave, after }: RoutedJoin,
    { values }: Values,
    parts: readonly OpenPart[],
    site: number | ObjectSite | undefined,
  ): number {
    const { at, resolver } = edge;
    const key = fetchKey(wave, at.location);
    const fetch = this.fetches.get(key) ?? { location: at.location, wave, after: new Set(), steps: [], exact: false };
    this.fetches.set(key, fetch);
    for (const earlier of after) fetch.after.add(earlier);

    const sent = parts.map(({ builder, needs }) => [builder.pieces, needs]);
    const signature = JSON.stringify([key, at.type, resolver.path, resolver.constants, values, sent, site]);
    let index = this.#stepIndices.get(signature);
    if (index === undefined) {
      // A single resolver repeats its selection for each key.
      const repeated = resolver.path.length > 0 && !resolver.list;
      const printed = parts.map(({ builder, wires, needs }) => {
        const named = repeated && builder.pieces.length === 1 && builder.length > SHORT;
        return { text: (named ? builder.asFragment(at.name, this.#texts.fragments) : builder).text, wires, needs };
      });
      const call = resolver.path.length > 0 ? this.#call(edge, key) : undefined;
      index =
        this.steps.push({
          call,
          values,
          parts: printed,
          site: typeof site === "object" ? this.sites.push(site) - 1 : site,
        }) - 1;
      this.#stepIndices.set(signature, index);
      fetch.steps.push(index);
      fetch.exact ||= parts.some(({ builder }) => builder.exact);
    }
    return index;
  }

  #call(edge: KeyEdge, fetch: FetchKey): Call {
    const { at, resolver } = edge;
    const { path, list, constants } = resolver;
    const [root = ""] = path;
    const queryRoot = this.#nodes.typeAt(at.location, this.#schema.getQueryType()?.name ?? "");
    const returned = path.length === 1 ? queryRoot?.fields.get(root)?.type : undefined;
    const argument = representationOf(edge);
    return {
      wire: list ? this.#rootNames.of(fetch).fresh(root) : root,
      path,
      list,
      constants,
      on: returned && namedTypeOf(returned) === at.type ? undefined : at.name,
      representation: argument && { name: argument.name, type: argument.type, typename: at.name },
    };
  }
}

const representationOf = ({ resolver }: KeyEdge): Member | undefined =>
  resolver.arguments.find(({ value }) => value.kind === "representation");
