/** Marks the fields that a location may be asked to skip. See `FRAGILE_MARK`. */
import { isRequired } from "../../supergraph/type-text.ts";
import { FRAGILE_MARK, fragileName } from "../plan.ts";
import type { Placement, RoutedSite } from "../route/routed.ts";

export class FragileMarks {
  readonly #roots: readonly RoutedSite[];
  /** Made for the first fragile field, since most plans have none. */
  #depths: Map<Placement, number> | undefined;

  constructor(roots: readonly RoutedSite[]) {
    this.#roots = roots;
  }

  /** Empty for a field that is not fragile. */
  of(placement: Placement): string {
    if (!isFragile(placement)) return "";
    this.#depths ??= leastDepths(this.#roots);
    return FRAGILE_MARK + fragileName(placement.wire, this.#depths.get(placement) ?? 1) + FRAGILE_MARK;
  }
}

/**
 * The client has not asked for a requirement, can do without any one alternative, and expects no more than a null of a
 * field that is nullable to it.
 */
const isFragile = ({ field, source, isRequirement, alternative }: Placement): boolean =>
  isRequired(source.field.type) &&
  (isRequirement === true || alternative !== undefined || !isRequired(field.type.text));

/** A step's own fields have the depth 1. */
function leastDepths(roots: readonly RoutedSite[]): Map<Placement, number> {
  const depths = new Map<Placement, number>();
  const place = (placements: readonly Placement[], depth: number): void => {
    for (const placement of placements) {
      if ((depths.get(placement) ?? Number.POSITIVE_INFINITY) <= depth) continue;
      depths.set(placement, depth);
      visit(placement.below, depth + 1);
    }
  };
  const siteDepths = new Map<RoutedSite, number>();
  const visit = (site: RoutedSite | undefined, depth: number): void => {
    if (!site || (siteDepths.get(site) ?? Number.POSITIVE_INFINITY) <= depth) return;
    siteDepths.set(site, depth);
    for (const { here, joins } of site.cases.values()) {
      place(here, depth);
      for (const join of joins) {
        if ("site" in join) visit(join.site, 1);
        else for (const { placements } of join.parts) place(placements, 1);
      }
    }
  };
  for (const root of roots) visit(root, 1);
  return depths;
}
