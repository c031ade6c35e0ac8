/**
 * Root fields that have effects are asked of one location each, in the order written. Neighbours with the same location
 * are a **group**, which ends after a field that needs a join, since the next may run only once that is complete.
 * Namespaces are flattened first, and their fields grouped like root fields.
 */
import { isNonNullType } from "graphql";
import { append } from "../../base/append.ts";
import type { GraphNode } from "../../supergraph/graph-nodes.ts";
import { type Branch, isFetched, type SelectedField, selectionFor } from "../../supergraph/selection.ts";
import { best } from "./choose.ts";
import type { SiteRouter } from "./route.ts";
import { UNBOUNDED } from "./routed.ts";

export interface RootGroup {
  readonly location: string | undefined;
  readonly branch: Branch;
}

/** A field, after the namespace fields that lead to it. */
type FieldPath = readonly SelectedField[];

export function groupsOf(router: SiteRouter, branch: Branch, root: GraphNode): RootGroup[] {
  const runs: { location: string | undefined; paths: FieldPath[] }[] = [];
  /** The location that may be sent one more field in the last run's request. */
  let open: string | undefined;
  for (const [path, locations] of flatten(router, branch, [], undefined)) {
    const tried = (location: string) =>
      router.route(rebuild(router, branch, [path]), root, 0, UNBOUNDED, undefined, location);
    const whole = locations.length > 1 ? best(locations, (location) => (tried(location).leftovers ? 0 : 1)) : locations;
    const continued = open !== undefined && whole.includes(open) ? runs.at(-1) : undefined;
    const run = continued ?? { location: best(whole, (location) => tried(location).local)[0], paths: [] };
    if (!continued) runs.push(run);
    run.paths.push(path);
    open = run.location !== undefined && tried(run.location).fetches.size <= 1 ? run.location : undefined;
  }
  return runs.map(({ location, paths }) => ({ location, branch: rebuild(router, branch, paths) }));
}

/** Each path, with the locations that have all of it. */
function* flatten(
  router: SiteRouter,
  branch: Branch,
  path: FieldPath,
  among: readonly string[] | undefined,
): Iterable<[FieldPath, readonly string[]]> {
  const { nodes } = router.reach;
  for (const field of fieldsOf(branch)) {
    const entrypoint = nodes.supergraph.entrypoints.get(`${branch.type}.${field.name}`);
    const owners = nodes
      .placesOf(branch.type)
      .filter((at) => nodes.owns(at, field.name) && (among?.includes(at.location) ?? true));
    const locations = owners.map(({ location }) => location);
    const { below } = field;
    const isNamespace = below && nodes.placesOf(below.type).some(({ kind }) => kind === "namespace");
    if (isNamespace && fieldsOf(below).length > 0) yield* flatten(router, below, [...path, field], locations);
    else yield [[...path, field], entrypoint && locations.includes(entrypoint) ? [entrypoint] : locations];
  }
}

function fieldsOf(branch: Branch): readonly SelectedField[] {
  const fields = selectionFor(branch, branch.type)?.fields ?? [];
  // One server runs nothing after a field whose null has to bubble.
  const last = fields.findIndex(({ denied, definition }) => denied && isNonNullType(definition.type));
  return (last < 0 ? fields : fields.slice(0, last)).filter(isFetched);
}

/** The part of a branch that holds these paths. */
function rebuild(router: SiteRouter, branch: Branch, paths: readonly FieldPath[]): Branch {
  const tails = new Map<SelectedField, FieldPath[]>();
  for (const [field, ...tail] of paths) if (field) append(tails, field, tail);
  const fields = [...tails].map(([field, below]) => ({
    ...field,
    // Mutation fields run in order even if the reply defers them.
    deferred: false,
    below: field.below && below[0]?.length ? rebuild(router, field.below, below) : field.below,
  }));
  return router.selections.branch(branch, [router.selections.selection(branch.type, fields)]);
}
