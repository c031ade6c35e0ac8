/**
 * The planner. It is a pure function of the supergraph and a valid operation whose conditions are settled.
 *
 * 1. **Normalize** the operation into interned selections (`supergraph/selection.ts`).
 * 2. **Group** the root fields, if they have effects (`route/groups.ts`).
 * 3. **Route** each selection: which location, by which keys, in which wave (`route/route.ts`). A query with shared
 *    fields is routed again for as long as that saves a wave (`route/deadline.ts`).
 * 4. **Print** the joins as steps, and collect those of one location and wave into a fetch (`emit/steps.ts`).
 * 5. **Shape** the reply: say where each of the client's fields will lie (`emit/shapes.ts`).
 */
import { type GraphQLError, type GraphQLSchema, OperationTypeNode } from "graphql";
import { conditionsUnder } from "../operation/conditions.ts";
import { type CostLimits, costOf } from "../operation/cost.ts";
import type { ValidOperation } from "../operation/validate.ts";
import { rulesOn } from "../supergraph/access-rules.ts";
import type { GraphNode } from "../supergraph/graph-nodes.ts";
import type { Reach } from "../supergraph/reach.ts";
import { type Branch, type DocumentContext, type SelectedField, Selections } from "../supergraph/selection.ts";
import { markDeferred } from "./defer.ts";
import { Arguments } from "./emit/arguments.ts";
import { finishFetches, inOrder } from "./emit/fetches.ts";
import { ownNamesOf } from "./emit/own-names.ts";
import { Shapes } from "./emit/shapes.ts";
import { Steps } from "./emit/steps.ts";
import { Texts } from "./emit/texts.ts";
import { describeVariables } from "./emit/variables.ts";
import { passes, type VariantValues } from "./jobs.ts";
import type { Plan } from "./plan.ts";
import { keepCommonMembers } from "./route/common-members.ts";
import { groupsOf, type RootGroup } from "./route/groups.ts";
import { RootNames } from "./route/names.ts";
import { SiteRouter } from "./route/route.ts";
import { unreachable } from "./route/route-object.ts";
import { lastWaveOf, type RoutedSite, UNBOUNDED } from "./route/routed.ts";

/** What planning needs beside the operation. */
export interface PlannerContext {
  readonly reach: Reach;
  /** The schema that the operation was validated against. */
  readonly api: GraphQLSchema;
  /** Whether any field has the `commonMembers` mark. */
  readonly hasCommonMembers: boolean;
  readonly costLimits?: CostLimits | undefined;
}

interface Normalized {
  readonly selections: Selections;
  /** What locations are to be asked for. */
  readonly fetched: Branch;
  /** What the reply, or its first part, holds. */
  readonly shaped: Branch;
  readonly inParts: boolean;
}

interface Root {
  readonly branch: Branch;
  readonly site: RoutedSite;
  /** The wave of its root fields. */
  readonly wave: number;
}

/** Throws a GraphQLError where a field cannot be reached. */
export function buildPlan(context: PlannerContext, operation: ValidOperation, values: VariantValues): Plan {
  const { reach, api, costLimits } = context;
  const { node: definition } = operation;
  const root = reach.nodes.root(definition.operation);
  if (!root) throw new Error(`Validation let a ${definition.operation} through.`);
  const { selections, fetched, shaped, inParts } = normalize(context, operation, values, root);

  const router = new SiteRouter(reach, selections);
  const roots =
    definition.operation === OperationTypeNode.QUERY
      ? [{ branch: fetched, site: complete(router.routeQuery(fetched, root)), wave: 1 }]
      : routeInTurn(router, groupsOf(router, fetched, root), root);

  const variables = definition.variableDefinitions ?? [];
  const printer = new Arguments(reach.nodes.supergraph, api, variables);
  const sites = roots.map(({ site }) => site);
  const rootNames = new RootNames(sites);
  const texts = new Texts(printer, sites);
  const steps = new Steps(reach.nodes, rootNames, texts);
  const rootSites = sites.map((site) => steps.site(site));
  const fetches = inOrder(steps.fetches);

  const shapes = new Shapes(ownNamesOf(reach.nodes.supergraph), inParts ? fetches.map(({ key }) => key) : undefined);
  const shapeOf = (branch: Branch, from: readonly RoutedSite[]): number =>
    shapes.of(
      branch,
      from.map((site) => ({ slots: [], site })),
    );
  const shape = shapeOf(shaped, sites);
  const groups = roots.map(({ wave, branch, site }) => ({ wave, shape: () => shapeOf(branch, [site]) }));
  const planned = finishFetches(fetches, groups, definition, printer);
  const described = describeVariables(api, variables, operation.conditions, shapes.enums);

  return {
    operation: definition.operation,
    name: definition.name?.value,
    fetches: planned,
    steps: steps.steps,
    sites: steps.sites,
    shapes: shapes.list,
    roots: rootSites,
    shape,
    first: inParts ? shapes.after(shape) : undefined,
    cost: costLimits && costOf(reach.nodes.supergraph, definition, fetched, costLimits),
    declarations: printer.declarations,
    copies: printer.copies.length > 0 ? printer.copies : undefined,
    fragments: texts.fragments,
    variables: described.variables,
    inputTypes: described.inputTypes,
    enums: described.enums,
  };
}

function normalize(
  { reach, api, hasCommonMembers }: PlannerContext,
  operation: ValidOperation,
  values: VariantValues,
  root: GraphNode,
): Normalized {
  const { supergraph } = reach.nodes;
  const { node, fragments } = operation;
  const { includes, defers } = conditionsUnder(node, values.variables);
  const denies: DocumentContext["denies"] = supergraph.access.size
    ? (parent, field) => rulesOn(supergraph, parent, field).some((rule) => !passes(rule, values))
    : undefined;
  const selections = new Selections(api, { fragments, includes, denies });
  const whole = selections.collect(root.at.type, [node.selectionSet]);
  const inParts = operation.defers && values.incremental === true;
  const shaped = inParts
    ? new Selections(api, { fragments, includes, denies, defers }).collect(root.at.type, [node.selectionSet])
    : whole;
  const narrowed = hasCommonMembers ? keepCommonMembers(reach, selections, whole, root) : whole;
  return { selections, fetched: inParts ? markDeferred(selections, narrowed, shaped) : narrowed, shaped, inParts };
}

/** Each group starts in the wave after the last of the group before. */
function routeInTurn(router: SiteRouter, groups: readonly RootGroup[], root: GraphNode): Root[] {
  let wave = 0;
  return groups.map(({ branch, location }) => {
    const site = complete(router.route(branch, root, wave, UNBOUNDED, undefined, location));
    const first = wave + 1;
    wave = lastWaveOf(site.fetches, wave);
    return { branch, site, wave: first };
  });
}

function complete(site: RoutedSite): RoutedSite {
  if (site.leftovers) throw explain(site.leftovers);
  return site;
}

/** Names the first field of what was left over. */
function explain(leftovers: Branch): GraphQLError {
  const path: SelectedField[] = [];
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
