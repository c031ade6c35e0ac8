/** Turns routed sites into a plan's sites, entity sources and steps. Joins that would send the same become one step. */
import type { GraphQLSchema } from "graphql";
import type { Member } from "../../supergraph/model.ts";
import { isFetched } from "../../supergraph/selection.ts";
import { isRequired, itemTypeOf, namedTypeOf } from "../../supergraph/type-text.ts";
import type { Call, EntitySource, Input, ObjectSite, Part, PlanSite, Step, Value } from "../plan.ts";
import type { Router } from "../route/route.ts";
import {
  type Case,
  type Column,
  type Door,
  type FetchKey,
  fetchKey,
  type Join,
  type JoinPart,
  type Placement,
  type RoutedSite,
  type WholeJoin,
} from "../route/routed.ts";
import { found } from "./heads.ts";
import { columnInput, mapInput, type Scope, scopeOf } from "./inputs.ts";
import { Draft, distinct, SHORT, type Texts } from "./texts.ts";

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

interface DraftPart extends Omit<Part, "text"> {
  readonly draft: Draft;
}

export class Steps {
  readonly steps: Step[] = [];
  readonly sites: PlanSite[] = [];
  readonly fetches = new Map<FetchKey, OpenFetch>();
  readonly #router: Router;
  readonly #schema: GraphQLSchema;
  readonly #texts: Texts;
  readonly #siteIndices = new Map<RoutedSite, number>();
  readonly #stepIndices = new Map<string, number>();

  constructor(router: Router, texts: Texts) {
    this.#router = router;
    this.#schema = router.reach.spots.supergraph.schema;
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
    return { entitySources: joins.map((join) => this.#entitySource(at.type, join)), below: this.#edges(here) };
  }

  #edges(placements: readonly Placement[]): ObjectSite["below"] {
    const edges: ObjectSite["below"][number][] = [];
    for (const { wire, below } of distinct(placements))
      if (below?.fetches.size) edges.push({ wire, site: this.site(below) });
    return edges;
  }

  #entitySource(type: string, join: Join): EntitySource {
    const values = new Values();
    if ("site" in join) {
      if (join.foreignKey) this.#addForeignKey(values, join.door, join.foreignKey);
      else this.#addKey(values, type, join.door, join.door.key);
      return this.#wholeSource(join, values);
    }
    const { door, columns } = join;
    this.#addKey(
      values,
      type,
      door,
      door.key.map((column) => columns.get(column.field.name) ?? column),
    );
    const parts = join.parts.map((part) => this.#part(values, type, door, part));
    const placed: Placement[] = [];
    for (const { placements } of join.parts) for (const placement of placements) placed.push(placement);
    const below = this.#edges(placed);
    const step = this.#step(join, values, parts, below.length > 0 ? { entitySources: [], below } : undefined);
    return { step, inputs: values.inputs, slots: join.parts.map(({ slot }) => slot) };
  }

  #wholeSource(join: WholeJoin, values: Values): EntitySource {
    const parts = [{ draft: this.#texts.site(join.site), wires: [], needs: [] }];
    const step = this.#step(join, values, parts, join.site.fetches.size > 0 ? this.site(join.site) : undefined);
    const [foreignKey] = join.foreignKey ? found([join.foreignKey]).reads : [];
    const { inputs } = values;
    return foreignKey ? { step, inputs, foreignKey, wire: join.slot } : { step, inputs, slots: [join.slot] };
  }

  #addKey(values: Values, type: string, door: Door, key: readonly Column[]): void {
    this.#addArguments(values, door, scopeOf(type, door.key));
    if (!representationOf(door)) return;
    for (const column of key) this.#addColumn(values, door, column, true);
  }

  /** The foreign key stands for the one field of the target's key. */
  #addForeignKey(values: Values, door: Door, { source }: Placement): void {
    const itself: Input = { kind: "itself", type: namedTypeOf(source.field.type), location: source.at.location };
    this.#addArguments(values, door, { type: door.at.type, field: () => itself });
    if (!representationOf(door)) return;
    for (const { name } of this.#router.reach.spots.select(door.at.type, door.resolver.key).fields.filter(isFetched)) {
      values.add({ name, type: "", into: "representation", key: true, required: true }, itself);
    }
  }

  #addArguments(values: Values, { resolver }: Door, scope: Scope): void {
    for (const { name, type, value } of resolver.arguments) {
      if (value.kind === "representation") continue;
      const into = (resolver.list && itemTypeOf(type)) || type;
      values.add(
        { name, type, into: "resolver", key: true, required: isRequired(into) },
        mapInput(this.#schema, value, scope, into),
      );
    }
  }

  #addColumn(values: Values, { at }: Door, column: Column, key: boolean): number[] {
    const { name, definition } = column.field;
    if (name === "__typename") return [];
    const known = values.values.findIndex((value) => value.into === "representation" && value.name === name);
    if (known >= 0) return values.values[known]?.key ? [] : [known];
    const required = isRequired(at.fields.get(name)?.type ?? String(definition.type));
    return [values.add({ name, type: "", into: "representation", key, required }, columnInput(column))];
  }

  #part(values: Values, type: string, door: Door, { placements }: JoinPart): DraftPart {
    const reading = placements[0]?.required ?? [];
    const into = placements[0]?.source.field.requires?.into ?? [];
    const addMember = ({ name, type: into, value }: Member): readonly [string, number] => [
      name,
      values.add(
        { name, type: into, into: "field", key: false, required: isRequired(into) },
        mapInput(this.#schema, value, scopeOf(type, reading), into),
      ),
    ];
    const members = into === "representation" ? [] : into.map(addMember);
    const columns =
      into === "representation" ? reading.flatMap((column) => this.#addColumn(values, door, column, false)) : [];
    const draft = new Draft();
    const fields = distinct(placements);
    for (const placement of fields) this.#texts.field(draft, type, placement, members);
    return { draft, wires: fields.map(({ wire }) => wire), needs: [...columns, ...members.map(([, value]) => value)] };
  }

  #step(
    { door, wave, after }: Join,
    { values }: Values,
    parts: readonly DraftPart[],
    site: number | ObjectSite | undefined,
  ): number {
    const { at, resolver } = door;
    const key = fetchKey(wave, at.location);
    const fetch = this.fetches.get(key) ?? { location: at.location, wave, after: new Set(), steps: [], exact: false };
    this.fetches.set(key, fetch);
    for (const earlier of after) fetch.after.add(earlier);

    const sent = parts.map(({ draft, needs }) => [draft.pieces, needs]);
    const signature = JSON.stringify([key, at.type, resolver.path, resolver.constants, values, sent, site]);
    let index = this.#stepIndices.get(signature);
    if (index === undefined) {
      // A single resolver repeats its selection for each key.
      const repeated = resolver.path.length > 0 && !resolver.list;
      const printed = parts.map(({ draft, wires, needs }) => {
        const named = repeated && draft.pieces.length === 1 && draft.length > SHORT;
        return { text: (named ? draft.asFragment(at.name, this.#texts.fragments) : draft).text, wires, needs };
      });
      const call = resolver.path.length > 0 ? this.#call(door, key) : undefined;
      index =
        this.steps.push({
          call,
          values,
          parts: printed,
          site: typeof site === "object" ? this.sites.push(site) - 1 : site,
        }) - 1;
      this.#stepIndices.set(signature, index);
      fetch.steps.push(index);
      fetch.exact ||= parts.some(({ draft }) => draft.exact);
    }
    return index;
  }

  #call(door: Door, fetch: FetchKey): Call {
    const { at, resolver } = door;
    const { path, list, constants } = resolver;
    const [root = ""] = path;
    const queryRoot = this.#router.reach.spots.typeAt(at.location, this.#schema.getQueryType()?.name ?? "");
    const returned = path.length === 1 ? queryRoot?.fields.get(root)?.type : undefined;
    const argument = representationOf(door);
    return {
      wire: list ? this.#router.rootNames(fetch).fresh(root) : root,
      path,
      list,
      constants,
      on: returned && namedTypeOf(returned) === at.type ? undefined : at.name,
      representation: argument && { name: argument.name, type: argument.type, typename: at.name },
    };
  }
}

const representationOf = ({ resolver }: Door): Member | undefined =>
  resolver.arguments.find(({ value }) => value.kind === "representation");
