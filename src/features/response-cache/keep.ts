/** Decides what of a reply is kept, under which key, and with which tags. */
import { at } from "../../base/at.ts";
import type { FieldError } from "../../base/errors.ts";
import type { NotKept } from "../../contracts/cache-use.ts";
import type { SourceRequest } from "../../contracts/source.ts";
import type { Asker } from "./askers.ts";
import type { CachedLocation } from "./cached-location.ts";
import { entityJson } from "./entity-json.ts";
import type { NewEntry, NewPage, PageHead } from "./entries.ts";
import type { Lookup, LookupGroup } from "./lookups.ts";
import type { Provenance } from "./provenances.ts";
import type { ReplyTags } from "./reply-tags.ts";

/** What a location gave for some rows, each of which has its `value`. */
export interface FetchedRows {
  readonly request: SourceRequest;
  readonly asker: Asker;
  readonly askedAt: number;
  readonly lookups: readonly Lookup[];
  readonly provenances: readonly Provenance[];
  readonly errors: readonly FieldError[];
  readonly tags: ReplyTags | undefined;
}

export interface Judgement {
  readonly pages: readonly NewPage[];
  readonly refused: readonly { readonly lookup: Lookup; readonly provenance: Provenance; readonly why: NotKept }[];
}

export function judge(fetched: FetchedRows, location: CachedLocation, fits: (entry: NewEntry) => boolean): Judgement {
  const { lookups, provenances, errors } = fetched;
  const placed = new Set<FieldError>();
  const jsons = lookups.map(({ value, group }) => entityJson(value, group, placed));
  // An error that lies in no entity may concern any.
  const hasStrayError = errors.some((error) => !placed.has(error));
  const pages: NewPage[] = [];
  const refused: Judgement["refused"][number][] = [];
  let run: { group: LookupGroup; provenance: Provenance; head: PageHead | NotKept; entries: NewEntry[] } | undefined;

  function add(lookup: Lookup, provenance: Provenance, index: number): NotKept | undefined {
    const { group, value } = lookup;
    const json = jsons[index];
    // A null beside errors may be one that another entity's error has caused.
    if (!json || provenance.failure || hasStrayError || (value === null && errors.length > 0)) return "error";
    if (run?.group !== group || run.provenance !== provenance)
      run = { group, provenance, head: headOf(group, provenance, fetched, location), entries: [] };
    const { head, entries } = run;
    if (typeof head === "string") return head;
    const identity = group.step.identityOf(lookup);
    const tags = group.step.tagsOfRow(lookup, identity);
    const given = fetched.tags?.byEntity[index];
    const entry = {
      row: lookup,
      json,
      identity: identity ?? "",
      tags: given ? [...new Set([...tags, ...given])] : tags,
    };
    if (!fits(entry)) return "too-large";
    if (entries.push(entry) === 1) pages.push({ head, entries });
    return undefined;
  }

  lookups.forEach((lookup, index) => {
    const provenance = at(provenances, index);
    const why = add(lookup, provenance, index);
    if (why) refused.push({ lookup, provenance, why });
  });
  return { pages, refused };
}

function headOf(
  { step, shared, own }: LookupGroup,
  { lifetime, headers }: Provenance,
  { request, asker, askedAt }: FetchedRows,
  { ignoreHeaders }: CachedLocation,
): PageHead | NotKept {
  step.lastKept = undefined;
  if (typeof lifetime === "string") return lifetime;
  const isPrivate = lifetime.scope === "private";
  if (isPrivate && !asker.isIdentified) return "private";
  step.lastKept = isPrivate || lifetime.vary.some((name) => ignoreHeaders.includes(name)) ? "own" : "shared";
  return {
    prefix: step.lastKept === "own" ? own : shared,
    lifetime,
    askedAt,
    tags: step.tagsFor(request),
    entityTag: step.entityTag,
    headers: request.keepsReplyHeaders ? (headers ?? []).filter(([name]) => !name.startsWith("set-cookie")) : undefined,
  };
}
