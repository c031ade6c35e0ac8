/** Finds where routing put a field. A value lies at several sites if it is put together from partial results. */

import { isOpaque } from "../../supergraph/graph-nodes.ts";
import { type Branch, type Selection, selectionFor } from "../../supergraph/selection.ts";
import { arePartial, type ByType, partialSlot, type Read, type ValueNames } from "../plan.ts";
import { locationOf, type Placement, type RoutedSite } from "../route/routed.ts";

/** A site, and the slots that lead from the value to what was fetched there. */
export interface ResultSite {
  readonly slots: readonly string[];
  readonly site: RoutedSite;
}

export interface Found {
  readonly placements: readonly Placement[];
  readonly reads: readonly Read[];
  readonly below: readonly ResultSite[];
}

export function find(resultSites: readonly ResultSite[], type: string, key: string): Found {
  const reads: Read[] = [];
  const all: Placement[] = [];
  for (const resultSite of resultSites) {
    const typed = typedOf(resultSite);
    const { slots, site } = typed?.site.cases.get(type)?.reads.has(key) ? typed : resultSite;
    const { at } = site.node;
    for (const placement of site.cases.get(isOpaque(at) ? at.type : type)?.reads.get(key) ?? []) {
      reads.push(readOf(placement, slots));
      all.push(placement);
    }
  }
  return { placements: all, reads, below: resultSitesOf(all, reads) };
}

/** The same for placements of the object at hand. */
export function found(placements: readonly Placement[]): Found {
  const reads = placements.map((placement) => readOf(placement, []));
  return { placements, reads, below: resultSitesOf(placements, reads) };
}

/** Where the value of each alternative lies, for a field that has them. */
export function alternativesOf({ placements, reads }: Found): Map<string, ResultSite[]> | undefined {
  if (reads[0]?.alternative === undefined) return undefined;
  const sitesOf = (location: string): ResultSite[] => {
    const isOwn = ({ alternative }: Placement | Read): boolean => alternative === location;
    return resultSitesOf(placements.filter(isOwn), reads.filter(isOwn));
  };
  return new Map(reads.map(({ alternative = "" }) => [alternative, sitesOf(alternative)]));
}

/** Makes something for each type that the value can have, or just one thing where its type is not asked for. */
export function forTypes<T>(
  branch: Branch,
  resultSites: readonly ResultSite[],
  make: (selection: Selection) => T,
): { only: T } | ByType<T> {
  const typed = resultSites.map((resultSite) => typedOf(resultSite) ?? resultSite).filter(({ site }) => site.abstract);
  const only = typed.length === 0 && selectionFor(branch, branch.type);
  if (only) return { only: make(only) };
  // One name may mean two types at two locations, so those of several are first turned into the supergraph's.
  const renamed = typed.length > 1 ? renamedTypes(typed) : undefined;
  const types = new Map<string, T>();
  for (const selection of branch.byType.values()) {
    const at = typed.map(({ site }) => site.cases.get(selection.type)?.at).find(Boolean);
    if (at) types.set(renamed ? at.type : at.name, make(selection));
  }
  return { typename: typed.map(({ slots }) => slots), renamed, types: Object.fromEntries(types) };
}

function renamedTypes(typed: readonly ResultSite[]): ValueNames[] | undefined {
  const pairs = typed.map(({ site }) =>
    [...site.cases.values()].filter(({ at }) => at.name !== at.type).map(({ at }) => [at.name, at.type] as const),
  );
  return pairs.some(({ length }) => length > 0) ? pairs.map((each) => Object.fromEntries(each)) : undefined;
}

function typedOf({ slots, site }: ResultSite): ResultSite | undefined {
  return site.typed && { slots: [...slots, site.typed.slot], site: site.typed.site };
}

function readOf(placement: Placement, slots: readonly string[]): Read {
  const { slot, wire, below, alternative, foreignKey } = placement;
  return {
    slots: slot ? (slots.length > 0 ? [...slots, slot] : [slot]) : slots,
    wire,
    location: locationOf(placement),
    namespace: below?.node.at.kind === "namespace" || undefined,
    alternative,
    foreignKey: foreignKey && readOf(foreignKey, slots),
  };
}

function resultSitesOf(placements: readonly Placement[], reads: readonly Read[]): ResultSite[] {
  const resultSites: ResultSite[] = [];
  placements.forEach(({ below: site }, index) => {
    if (site) resultSites.push({ slots: arePartial(reads) ? [partialSlot(index)] : [], site });
  });
  return resultSites;
}
