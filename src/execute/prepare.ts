/** What is done once for each plan: its texts are escaped, its inputs compiled, and its indices resolved. */

import { at } from "../base/at.ts";
import { type Bytes, toBytes } from "../base/bytes.ts";
import { NameMap } from "../base/json/name-map.ts";
import type { SourceFetch, SourceStep, VariableDeclaration } from "../contracts/source.ts";
import { readLiteralVariable } from "../operation/template.ts";
import type { EntitySource, ObjectSite, Plan, PlanSite, RelationSource, Step, Text } from "../plan/plan.ts";
import { FRAGILE_MARK, LITERAL_MARK } from "../plan/plan.ts";
import { type CheckCost, costCheck } from "./cost.ts";
import { isFixed, prepareInput, type WriteInput } from "./inputs.ts";
import { type ObjectNode, prepareShapes } from "./nodes.ts";
import { withCopies } from "./variable-copies.ts";
import { type CoerceVariables, prepareVariables } from "./variables.ts";

export interface PreparedPlan {
  readonly operation: Plan["operation"];
  /** Whether it has effects. A query has them if it selects a mutation below a field that returns that root. */
  readonly mutates: boolean;
  readonly name: string | undefined;
  readonly usage: Plan["usage"];
  readonly coerce: CoerceVariables;
  /** Set where `limits.cost` is. */
  readonly checkCost: CheckCost | undefined;
  readonly fetches: readonly PreparedFetch[];
  readonly roots: readonly PreparedSite[];
  readonly shape: ObjectNode;
  readonly first: Plan["first"];
  /** The most bytes that its reply may have. */
  readonly replySize: number;
}

export interface PreparedFetch extends SourceFetch {
  readonly steps: readonly PreparedStep[];
  /** How many fetches it waits for, and those that wait for it. */
  readonly waits: number;
  readonly next: PreparedFetch[];
  readonly guard: ObjectNode | undefined;
}

export interface PreparedStep extends SourceStep {
  /** How many of the values are the key. They come first. */
  readonly keys: number;
  /** The values that one call of a list resolver has only once, so that its rows must agree in them. */
  readonly groupedBy: readonly number[];
  readonly inherits: boolean;
  readonly entitySources: PreparedEntitySource[];
  site: PreparedSite | undefined;
}

export interface PreparedEntitySource {
  readonly index: number;
  readonly inputs: readonly WriteInput[];
  /** Whether its key is the same for all objects, and so never null. */
  readonly fixed: boolean;
  readonly slots: readonly string[];
  /** The index of the entity source that gets the objects whose key is null. */
  readonly otherwise: number | undefined;
  readonly relation: Pick<RelationSource, "foreignKey" | "whole" | "wire"> | undefined;
}

export interface PreparedSite {
  readonly types: NameMap<PreparedSite> | undefined;
  /** The indices of its entity sources. */
  readonly entitySources: readonly number[];
  readonly below: readonly { readonly wire: string; readonly site: PreparedSite }[];
  readonly contexts: ReadonlyMap<string, WriteInput> | undefined;
}

/** GraphQL text, as it stands inside a JSON string. */
function escaped(text: string): Bytes {
  if (text.includes(LITERAL_MARK)) return text.split(LITERAL_MARK).map(escaped).join(LITERAL_MARK);
  if (text.includes(FRAGILE_MARK)) return text.split(FRAGILE_MARK).map(escaped).join(FRAGILE_MARK);
  return toBytes(JSON.stringify(text).slice(1, -1));
}

const escapedText = (text: Text): Text => ({
  pieces: text.pieces.map((piece) => (typeof piece === "string" ? escaped(piece) : piece)),
  declarations: text.declarations,
  fragments: text.fragments,
});

const DEFAULT_REPLY_SIZE = 128 << 20;

export function preparePlan(plan: Plan, replySize = DEFAULT_REPLY_SIZE): PreparedPlan {
  const steps = plan.steps.map(prepareStep);
  const sites = new Map<PlanSite, PreparedSite>();
  let entitySources = 0;

  function prepareEntitySource(entitySource: EntitySource): number {
    const step = at(steps, entitySource.step);
    const fallback = "otherwise" in entitySource ? entitySource.otherwise : undefined;
    const otherwise = fallback && prepareEntitySource(fallback);
    step.entitySources.push({
      index: entitySources,
      inputs: entitySource.inputs.map(prepareInput),
      fixed: entitySource.inputs.slice(0, step.keys).every(isFixed),
      slots: "slots" in entitySource ? entitySource.slots : [],
      otherwise,
      relation: "slots" in entitySource ? undefined : entitySource,
    });
    return entitySources++;
  }

  function prepareObjectSite({ entitySources, below, contexts }: ObjectSite): PreparedSite {
    return {
      types: undefined,
      entitySources: entitySources.map(prepareEntitySource),
      below: below.map(({ wire, site }) => ({ wire, site: siteAt(site) })),
      contexts: contexts && new Map(Object.entries(contexts).map(([id, input]) => [id, prepareInput(input)])),
    };
  }

  function siteAt(index: number): PreparedSite {
    const site = at(plan.sites, index);
    const prepared =
      sites.get(site) ??
      ("types" in site
        ? {
            types: new NameMap(Object.entries(site.types).map(([name, one]) => [name, prepareObjectSite(one)])),
            entitySources: [],
            below: [],
            contexts: undefined,
          }
        : prepareObjectSite(site));
    sites.set(site, prepared);
    return prepared;
  }

  for (const [index, { site }] of plan.steps.entries()) if (site !== undefined) at(steps, index).site = siteAt(site);
  const shapeAt = prepareShapes(plan);
  const numbers = new Map(plan.variables.map(({ name }, number) => [name, number]));
  const declarations = plan.declarations.map(({ variable, text, copy }, number): VariableDeclaration => {
    const literal = readLiteralVariable(variable);
    const type = literal ? literal.type && `${literal.type}!` : escaped(text);
    const index = copy === undefined ? (numbers.get(variable) ?? -1) : plan.variables.length + copy;
    return { variable: index, literal, text: `$v${number}: ${type}`, key: `"v${number}":` };
  });
  const fragments = plan.fragments.map((text) => ` ${escaped(text)}`);
  const fetches = plan.fetches.map(
    ({ location, wave, kind, directives, steps: own, after, guard }, index): PreparedFetch => ({
      index,
      location,
      wave,
      kind,
      name: plan.name && `${plan.name}_${index + 1}`,
      directives: escapedText(directives),
      declarations,
      fragments,
      kept: undefined,
      steps: own.map((step) => at(steps, step)),
      waits: after.length,
      next: [],
      guard: guard === undefined ? undefined : shapeAt(guard),
    }),
  );
  for (const [index, { after }] of plan.fetches.entries())
    for (const earlier of after) at(fetches, earlier).next.push(at(fetches, index));

  return {
    operation: plan.operation,
    mutates: plan.operation === "mutation" || fetches.some(({ kind }) => kind === "mutation"),
    name: plan.name,
    usage: plan.usage,
    coerce: withCopies(prepareVariables(plan), plan),
    checkCost: plan.cost && costCheck(plan.cost),
    fetches,
    roots: plan.roots.map(siteAt),
    shape: shapeAt(plan.shape),
    first: plan.first,
    replySize,
  };
}

function prepareStep({ type, call, values, parts, inherits }: Step): PreparedStep {
  const groupedBy: number[] = [];
  if (call?.list) for (const [index, { into }] of values.entries()) if (into === "field") groupedBy.push(index);
  return {
    type,
    call: call && {
      resolver: call.resolver,
      wire: call.wire,
      path: call.path,
      list: call.list,
      gives: call.gives,
      constants: escaped(call.constants),
      around: call.around?.map(escaped),
      on: call.on,
      representation: call.representation,
    },
    values,
    keys: values.filter(({ key }) => key).length,
    groupedBy,
    inherits: inherits === true,
    parts: parts.map(({ text, wires, needs }) => ({ text: escapedText(text), wires, needs })),
    entitySources: [],
    site: undefined,
  };
}
