/**
 * The planner. It is a pure function of the supergraph and a valid operation whose conditions are settled.
 *
 * 1. **Normalize** the operation into interned selections (`supergraph/selection.ts`).
 * 2. **Group** the root fields, if they have effects (`groups.ts`).
 * 3. **Route** each selection: which location, by which keys, in which wave (`route.ts`).
 * 4. **Print** the joins as steps, and collect those of one location and wave into a fetch (`steps.ts`).
 * 5. **Shape** the reply: say where each of the client's fields will lie (`shapes.ts`).
 */
import { GraphQLError, type GraphQLSchema } from "graphql";
import type { Reach } from "../supergraph/reach.ts";
import { type Branch, type Field, Selections } from "../supergraph/selection.ts";
import { Arguments } from "./arguments.ts";
import { keepCommonMembers } from "./common-members.ts";
import { type ConditionValues, includesUnder } from "./conditions.ts";
import { type Group, groupsOf } from "./groups.ts";
import type { ValidOperation } from "./operation.ts";
import type { Fetch, Plan } from "./plan.ts";
import { Router, UNBOUNDED } from "./route.ts";
import { unreachable } from "./route-object.ts";
import { lastWaveOf, type RoutedSite } from "./routed.ts";
import { Shapes } from "./shapes.ts";
import { Steps } from "./steps.ts";
import { Texts } from "./texts.ts";
import { describeVariables } from "./variables.ts";

export interface Setting {
  readonly reach: Reach;
  /** The schema that the operation was validated against. */
  readonly api: GraphQLSchema;
  /** Whether any field has the `commonMembers` mark. */
  readonly marked: boolean;
}

interface Root {
  readonly branch: Branch;
  readonly site: RoutedSite;
  /** The wave of its root fields. */
  readonly wave: number;
}

/** Throws a GraphQLError where a field cannot be reached. */
export function buildPlan(
  { reach, api, marked }: Setting,
  operation: ValidOperation,
  conditions: ConditionValues,
): Plan {
  const { node, fragments } = operation;
  const kind = node.operation;
  const spot = api.getRootType(kind) && reach.spots.root(kind);
  if (!spot)
    throw new GraphQLError(`This graph has no ${kind} root.`, {
      nodes: node,
      extensions: { code: "GRAPHQL_VALIDATION_FAILED" },
    });

  const selections = new Selections(api, { fragments, includes: includesUnder(node, conditions) });
  const asked = selections.collect(spot.at.type, [node.selectionSet]);
  const branch = marked ? keepCommonMembers(reach, selections, asked, spot) : asked;

  const router = new Router(reach, selections);
  const groups: readonly Group[] =
    kind === "query" ? [{ location: undefined, branch }] : groupsOf(router, branch, spot);
  let wave = 0;
  const roots = groups.map(({ location, branch }): Root => {
    const root = { branch, site: router.route(branch, spot, wave, UNBOUNDED, location), wave: wave + 1 };
    if (root.site.leftovers) throw explain(root.site.leftovers);
    wave = lastWaveOf(root.site.fetches, wave);
    return root;
  });

  const variables = node.variableDefinitions ?? [];
  const printer = new Arguments(reach.spots.supergraph, api, variables);
  const sites = roots.map(({ site }) => site);
  const texts = new Texts(printer, sites);
  const steps = new Steps(router, texts);
  const rootSites = sites.map((site) => steps.site(site));
  const shapes = new Shapes();
  const shapeOf = (selected: Branch, from: readonly RoutedSite[]): number =>
    shapes.of(
      selected,
      from.map((site) => ({ slots: [], site })),
    );
  const shape = shapeOf(asked, sites);

  const open = [...steps.fetches].sort(([, a], [, b]) => a.wave - b.wave);
  const fetches = open.map(([, { location, wave, after, steps, exact }]): Fetch => {
    const group = roots.findIndex((root) => root.wave === wave);
    const before = roots[group - 1];
    const sent = group >= 0 ? kind : "query";
    const used = new Set<number>();
    const directives = printer.ofDirectives(node.directives ?? [], location, sent.toUpperCase(), used);
    return {
      location,
      wave,
      kind: sent,
      after: open.flatMap(([key, other], index) => ((before ? other.wave < wave : after.has(key)) ? [index] : [])),
      steps,
      directives: { pieces: [directives], declarations: [...used], fragments: [] },
      exact,
      guard: before && shapeOf(before.branch, [before.site]),
    };
  });

  return {
    operation: kind,
    name: node.name?.value,
    ...describeVariables(api, variables, operation.conditions, shapes.enums),
    declarations: printer.declarations,
    fragments: texts.fragments,
    fetches,
    steps: steps.steps,
    sites: steps.sites,
    shapes: shapes.list,
    roots: rootSites,
    shape,
  };
}

/** Names the first field of what was left over. */
function explain(leftovers: Branch): GraphQLError {
  const path: Field[] = [];
  for (let branch: Branch | undefined = leftovers; branch?.leftover; branch = path.at(-1)?.below) {
    const [selection] = branch.byType.values();
    if (!selection?.fields[0]) break;
    path.push(selection.fields[0]);
  }
  const where = path.map(({ key }) => key).join(".");
  return unreachable(
    `No location that serves this path can reach the field at "${where}". Select it on another path.`,
    path.at(-1),
  );
}
