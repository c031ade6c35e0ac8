/** Routes a branch at a node, one type at a time. It is memoized, so a fragment at a thousand paths is routed once. */

import { append } from "../../base/append.ts";
import { contextsOf } from "../../supergraph/contexts.ts";
import { type GraphNode, isOpaque, type Origin } from "../../supergraph/graph-nodes.ts";
import type { Reach } from "../../supergraph/reach.ts";
import {
  type Branch,
  type SelectedField,
  type Selection,
  type Selections,
  selectionFor,
  selectsAlike,
} from "../../supergraph/selection.ts";
import { Ancestries, type Ancestry, ObjectContexts } from "./ancestry.ts";
import { Deadline } from "./deadline.ts";
import { groupIntoJoins } from "./joins.ts";
import { Names } from "./names.ts";
import { ObjectRoute, type Placed } from "./route-object.ts";
import {
  type Case,
  type FetchKey,
  fetchKey,
  lastUndeferredWave,
  type Placement,
  type RoutedJoin,
  type RoutedSite,
  UNBOUNDED,
} from "./routed.ts";
import type { Routing } from "./sources.ts";

/** What one call of `route` is about. */
interface Task {
  readonly branch: Branch;
  readonly node: GraphNode;
  readonly wave: number;
  readonly bound: number;
  readonly ancestry: Ancestry | undefined;
  readonly only: string | undefined;
  readonly names: Names;
}

type Outline = Pick<RoutedSite, "cases" | "leftovers" | "serves" | "split" | "typed">;

// Ids only tell sites apart, and never reach a plan.
let lastId = 0;

export class SiteRouter implements Routing {
  readonly reach: Reach;
  readonly selections: Selections;
  readonly deadline: Deadline | undefined;
  /** The router with no deadline, which may be this one. */
  readonly #usual: SiteRouter;
  readonly #ancestries: Ancestries | undefined;
  readonly #sites = new Map<Branch, { readonly task: Task; readonly site: RoutedSite }[]>();
  #metSplittable = false;

  constructor(reach: Reach, selections: Selections, hurried?: { deadline: Deadline; usual: SiteRouter }) {
    this.reach = reach;
    this.selections = selections;
    this.deadline = hurried?.deadline;
    this.#usual = hurried?.usual ?? this;
    const contexts = contextsOf(reach);
    this.#ancestries = hurried ? hurried.usual.#ancestries : contexts && new Ancestries(contexts, reach.nodes);
  }

  /** Routes a query, and then again with ever earlier deadlines for as long as that saves a wave. */
  routeQuery(branch: Branch, root: GraphNode): RoutedSite {
    const { reach, selections } = this;
    let site = this.route(branch, root, 0, UNBOUNDED);
    while (this.#metSplittable && lastUndeferredWave(site, 0) > 1) {
      const deadline = new Deadline(lastUndeferredWave(site, 0) - 1, reach, selections, (part, node, wave) =>
        this.route(part, node, wave, UNBOUNDED),
      );
      const sooner = new SiteRouter(reach, selections, { deadline, usual: this }).route(branch, root, 0, UNBOUNDED);
      if (sooner.leftovers || !deadline.isMetBy(sooner)) break;
      site = sooner;
    }
    return site;
  }

  trial(branch: Branch, node: GraphNode, wave: number, bound: number, ancestry?: Ancestry): RoutedSite {
    return this.#usual.route(branch, node, wave, bound, ancestry);
  }

  noteSplittable(): void {
    this.#metSplittable = true;
  }

  /** `wave` is that of the fetch that brings the node's objects. `only` fixes the location of the branch's own fields. */
  route(branch: Branch, node: GraphNode, wave: number, bound: number, above?: Ancestry, only?: string): RoutedSite {
    const ancestry = above && this.#ancestries?.narrow(above, branch);
    if (this.deadline) {
      const usual = this.#usual.route(branch, node, wave, bound, ancestry, only);
      if (this.deadline.isMetBy(usual)) return usual;
    }
    for (const { task, site } of this.#sites.get(branch) ?? []) {
      if (task.node !== node || task.wave !== wave || task.bound !== bound) continue;
      if (task.ancestry === ancestry && task.only === only) return site;
    }
    const task = { branch, node, wave, bound, ancestry, only, names: new Names() };
    const opaque = isOpaque(node.at);
    const { cases, leftovers, serves, split, typed } = opaque ? this.#routeOpaque(task) : this.#routeTypes(task);
    const { local, fetches } = totalsOf(cases);
    const abstract = branch.abstract && !opaque;
    const inherits = ancestry !== undefined;
    const site = { id: ++lastId, node, abstract, cases, typed, leftovers, serves, split, local, fetches, inherits };
    append(this.#sites, branch, { task, site });
    return site;
  }

  #routeTypes(task: Task): Outline {
    const { branch, node } = task;
    const cases = new Map<string, Case>();
    const left: Selection[] = [];
    let serves = false;
    let missesType = false;
    // An interface that nothing implements still has to have its fields.
    const selections = branch.byType.size === 0 && branch.own ? [branch.own] : branch.byType.values();
    for (const selection of selections) {
      const origin = this.reach.nodes.originAt(node, selection.type);
      if (!origin) {
        if (branch.leftover) left.push(selection);
        continue;
      }
      const object = this.#objectAt(origin, task);
      const placed = object.place(selection.fields, task.bound, task.only);
      cases.set(selection.type, this.#close(object, origin, placed, task));
      if (placed.leftovers.length > 0) left.push(this.selections.selection(selection.type, placed.leftovers));
      if (servesAny(placed)) serves = true;
      else missesType ||= placed.leftovers.length > 0;
    }
    return { cases, typed: undefined, leftovers: this.#leftovers(branch, left), serves, split: serves && missesType };
  }

  /**
   * An interface object has no known type yet. Its site routes the interface's own selection. All that depends on the
   * type is routed from a location that resolves the interface by key.
   */
  #routeOpaque(task: Task): Outline {
    const { branch, node, bound } = task;
    const origin = { at: node.at, provided: node.provided && selectionFor(node.provided, node.at.type) };
    const types = [...branch.byType.values()];
    // If every type selects more below a field than the interface does, it is asked for once the type is known.
    const isRead = ({ key, below }: SelectedField): boolean =>
      types.some(({ fields }) => fields.some((field) => field.key === key && field.below === below));
    const own = (branch.own?.fields ?? []).filter((field) => types.length === 0 || isRead(field));
    // What all types select alike does not depend on the type, so it is asked for here.
    const alike = selectedAlike(branch).filter(
      ({ name, key, node: ast }) =>
        !ast.arguments?.length && this.reach.nodes.resolves(origin, name) && own.every((field) => field.key !== key),
    );
    const [typeSource, path] = this.reach.typeSourceOf(this.reach.table(origin)) ?? [];
    const findsType = typeSource !== undefined && path !== undefined && path.rank < bound;
    // The step that tells the type may be needed at once, so nothing here counts as deferred.
    const wanted = [...own, ...alike].map((field) => ({ ...field, deferred: false }));
    let object = this.#objectAt(origin, task);
    let placed = object.place(wanted, bound);
    // A field that cannot be finished here is asked for whole once the type is known, so a part of it would go unread.
    const finished = wanted.filter(({ key }) => placed.leftovers.every((left) => left.key !== key));
    if (findsType && types.length > 0 && finished.length < wanted.length) {
      object = this.#objectAt(origin, task);
      placed = object.place(finished, bound);
    }
    const without = (fields: readonly SelectedField[]): Selection[] => {
      const served = fields.filter(
        ({ key }) => placed.reads.has(key) && placed.leftovers.every((left) => left.key !== key),
      );
      const isOpen = (field: SelectedField): boolean =>
        served.every(({ key, below }) => field.key !== key || field.below !== below);
      return types.map(({ type, fields }) => this.selections.selection(type, fields.filter(isOpen)));
    };
    const open = without(own).filter(({ fields }) => fields.length > 0);
    // A type condition that adds no field may still change their order.
    const isReordered = types.some(({ fields }) => fields.some(({ key }, index) => key !== own[index]?.key));
    const typed =
      findsType && (open.length > 0 || isReordered)
        ? object.refetch(
            typeSource,
            this.selections.branch({ ...branch, own: undefined }, without([...own, ...alike])),
            bound,
          )
        : undefined;
    const cases = new Map([[node.at.type, this.#close(object, origin, placed, task)]]);
    // If nothing implements the interface, nothing is open: a field that cannot be reached is null.
    const leftovers = typed ? typed.site.leftovers : this.#leftovers(branch, open);
    return { cases, typed, leftovers, serves: servesAny(placed) || (typed?.site.serves ?? false), split: false };
  }

  #objectAt(origin: Origin, { wave, ancestry }: Task): ObjectRoute {
    const table = this.reach.table(origin);
    return new ObjectRoute(
      this,
      table,
      wave,
      this.#ancestries && new ObjectContexts(this.#ancestries, table, ancestry),
    );
  }

  #close(object: ObjectRoute, { at }: Origin, { reads }: Placed, { wave, names }: Task): Case {
    const here = object.placements.filter(({ edge }) => !edge);
    for (const placement of here) placement.wire = names.of(placement);
    const contexts = object.contexts?.placed;
    if (here.length === object.placements.length) return { at, here, joins: object.wholes, reads, contexts };
    const grouping = { after: fetchKey(wave, at.location), slot: () => object.slot() };
    const joins: RoutedJoin[] = groupIntoJoins(object.placements, grouping);
    for (const whole of object.wholes) joins.push(whole);
    return { at, here, joins, reads, contexts };
  }

  #leftovers(branch: Branch, left: readonly Selection[]): Branch | undefined {
    return left.length > 0 ? this.selections.branch({ ...branch, own: undefined, leftover: true }, left) : undefined;
  }
}

function selectedAlike({ byType }: Branch): readonly SelectedField[] {
  const [first, ...others] = byType.values();
  const has = ({ fields }: Selection, field: SelectedField): boolean =>
    fields.some((other) => selectsAlike(other, field));
  return first?.fields.filter((field) => others.every((other) => has(other, field))) ?? [];
}

function servesAny({ reads }: Placed): boolean {
  const serves = ({ below }: Placement): boolean => !below?.leftovers || below.serves;
  for (const partials of reads.values()) if (partials.some(serves)) return true;
  return false;
}

function totalsOf(cases: ReadonlyMap<string, Case>): Pick<RoutedSite, "local" | "fetches"> {
  const fetches = new Map<FetchKey, number>();
  const add = (wave: number, key: FetchKey): void => void fetches.set(key, wave);
  const include = (site: RoutedSite | undefined): void => site?.fetches.forEach(add);
  let local = 0;
  for (const { here, joins } of cases.values()) {
    for (const { field, below } of here) {
      if (!field.internal) local += 1 + (below?.local ?? 0);
      include(below);
    }
    for (const join of joins) {
      fetches.set(fetchKey(join.wave, join.edge.at.location), join.wave);
      if ("site" in join) include(join.site);
      else for (const { placements } of join.parts) for (const { below } of placements) include(below);
    }
  }
  return { local, fetches };
}
