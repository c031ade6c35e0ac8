/** Finds where routing put a field. A value has several **heads** where partial results each brought a part of it. */
import { type Branch, type Selection, selectionFor } from "../../supergraph/selection.ts";
import { isOpaque } from "../../supergraph/spots.ts";
import { arePartial, type ByType, partialSlot, type Read } from "../plan.ts";
import { locationOf, type Placement, type RoutedSite } from "../route/routed.ts";

export interface Head {
  readonly slots: readonly string[];
  readonly site: RoutedSite;
}

export interface Found {
  readonly placements: readonly Placement[];
  readonly reads: readonly Read[];
  readonly below: readonly Head[];
}

export function find(heads: readonly Head[], type: string, key: string): Found {
  const reads: Read[] = [];
  const all: Placement[] = [];
  for (const head of heads) {
    const typed = typedOf(head);
    const [slots, placements] = typed?.site.cases.get(type)?.reads.has(key)
      ? [typed.slots, typed.site.cases.get(type)?.reads.get(key)]
      : [head.slots, head.site.cases.get(isOpaque(head.site.spot.at) ? head.site.spot.at.type : type)?.reads.get(key)];
    for (const placement of placements ?? []) {
      reads.push(readOf(placement, slots));
      all.push(placement);
    }
  }
  return { placements: all, reads, below: headsOf(all, reads) };
}

/** The same for placements of the object at hand. */
export function found(placements: readonly Placement[]): Found {
  const reads = placements.map((placement) => readOf(placement, []));
  return { placements, reads, below: headsOf(placements, reads) };
}

/** Makes something for each type that the value can have, or just one thing where its type is not asked for. */
export function forTypes<T>(
  branch: Branch,
  heads: readonly Head[],
  make: (selection: Selection) => T,
): { only: T } | ByType<T> {
  const typed = heads.map((head) => typedOf(head) ?? head).filter(({ site }) => site.abstract);
  const only = typed.length === 0 && selectionFor(branch, branch.type);
  if (only) return { only: make(only) };
  const types = new Map<string, T>();
  for (const selection of branch.byType.values()) {
    const names = new Set(typed.flatMap(({ site }) => site.cases.get(selection.type)?.at.name ?? []));
    for (const name of names) types.set(name, make(selection));
  }
  return { typename: typed.map(({ slots }) => slots), types: Object.fromEntries(types) };
}

function typedOf({ slots, site }: Head): Head | undefined {
  return site.typed && { slots: [...slots, site.typed.slot], site: site.typed.site };
}

function readOf(placement: Placement, slots: readonly string[]): Read {
  const { slot, wire, below } = placement;
  return {
    slots: slot ? [...slots, slot] : slots,
    wire,
    location: locationOf(placement),
    namespace: below?.spot.at.kind === "namespace" || undefined,
  };
}

function headsOf(placements: readonly Placement[], reads: readonly Read[]): Head[] {
  const heads: Head[] = [];
  placements.forEach(({ below: site }, index) => {
    if (site) heads.push({ slots: arePartial(reads) ? [partialSlot(index)] : [], site });
  });
  return heads;
}
