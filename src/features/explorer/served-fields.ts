/** Finds the fetches that bring each of a client's fields, by walking a plan's shapes and sites side by side. */
import { isPartialSlot, type ObjectSite, type Plan, partialSlot, type Read } from "../../plan/plan.ts";
import type { ExplainedField } from "./explanation.ts";

export interface ServedFields {
  /** Those of all the types of an abstract value are merged, since a profile may hide some of the types. */
  readonly fields: readonly ExplainedField[];
  /** The steps that bring one of them. */
  readonly steps: ReadonlySet<number>;
  readonly truncated: boolean;
}

interface Field extends ExplainedField {
  readonly fetches: number[];
  readonly fields: Field[];
}

/** Where an object came from: its step, and its sites there. */
interface Place {
  readonly step?: number | undefined;
  readonly sites: readonly (number | undefined)[];
}

/** Fragments can spell more paths than there is time to walk. */
const MOST_VISITS = 5000;

export function servedFields(plan: Plan): ServedFields {
  const fetchOf = new Map(plan.fetches.flatMap(({ steps }, index) => steps.map((step) => [step, index] as const)));
  const steps = new Set<number>();
  let visits = 0;

  const inStep = (step: number): Place => ({ step, sites: [plan.steps[step]?.site] });

  function sitesAt({ sites }: Place, type: string | undefined): ObjectSite[] {
    return sites.flatMap((index) => {
      const site = index === undefined ? undefined : plan.sites[index];
      if (!site || !("types" in site)) return site ?? [];
      return (type === undefined ? undefined : site.types[type]) ?? Object.values(site.types);
    });
  }

  /** `partial results` has one place, or one for each partial result. The result is the place of the field's value. */
  function follow(partials: readonly Place[], type: string | undefined, { slots, wire }: Read): Place {
    let place = partials[0] ?? { sites: [] };
    const entitySources = () => sitesAt(place, type).flatMap((site) => site.entitySources);
    for (const slot of slots) {
      const join = entitySources().find((entitySource) => "slots" in entitySource && entitySource.slots.includes(slot));
      if (isPartialSlot(slot)) place = partials.find((_, index) => partialSlot(index) === slot) ?? place;
      else if (join) place = inStep(join.step);
    }
    const relation = entitySources().find((entitySource) => "wire" in entitySource && entitySource.wire === wire);
    if (relation) return inStep(relation.step);
    const edges = sitesAt(place, type).flatMap(({ below }) => below);
    return { step: place.step, sites: [edges.find((edge) => edge.wire === wire)?.site] };
  }

  function walk(index: number, partials: readonly Place[], into: Field[], type?: string): void {
    const shape = plan.shapes[index];
    if (!shape || visits > MOST_VISITS) return;
    if ("types" in shape) {
      for (const [name, member] of Object.entries(shape.types)) walk(member, partials, into, name);
      return;
    }
    for (const { key, name, reads, below, alternatives = [] } of shape.fields) {
      if (++visits > MOST_VISITS) return;
      const field = into.find((known) => known.key === key) ?? { key, name, fetches: [], fields: [] };
      if (!into.includes(field)) into.push(field);
      const places = reads.map((read) => follow(partials, type, read));
      for (const step of places.flatMap((place) => place.step ?? [])) {
        const fetch = fetchOf.get(step);
        if (fetch !== undefined && !field.fetches.includes(fetch)) field.fetches.push(fetch);
        steps.add(step);
      }
      if (below !== undefined) walk(below, places, field.fields);
      for (const { location, below } of alternatives)
        walk(
          below,
          places.filter((_, index) => reads[index]?.alternative === location),
          field.fields,
        );
    }
    for (const later of shape.deferred ?? []) walk(later.shape, partials, into, type);
  }

  const fields: Field[] = [];
  walk(plan.shape, [{ sites: plan.roots }], fields);
  return { fields, steps, truncated: visits > MOST_VISITS };
}
