/** The visibility profiles of a supergraph under a configuration. */
import { suggest } from "../base/suggest.ts";
import type { Diagnostic } from "../compose/diagnostic.ts";
import { profileNames } from "../supergraph/api-schema.ts";
import type { Supergraph } from "../supergraph/model.ts";
import { applyTagFilters, type ProfileFault } from "../supergraph/tag-profiles.ts";
import type { Config } from "./config.ts";

type Visibility = Pick<Config, "visibility">;

/** There is no supergraph if one of the diagnostics is an error. */
interface Judged {
  readonly supergraph?: Supergraph | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** Adds the profiles under `visibility.tags`, as a last step of composing. */
export function withTagProfiles(judged: Judged, { visibility: { tags: filters } }: Visibility): Judged {
  const given = judged.supergraph;
  if (!given || Object.keys(filters).length === 0) return judged;
  const { supergraph, tags, faults } = applyTagFilters(given, filters);
  const named = new Set(Object.values(filters).flatMap(({ include, exclude }) => [...include, ...exclude]));
  const unknown = [...named].filter((tag) => !tags.has(tag)).map((tag) => unknownTag(tag, [...tags]));
  const errors = faults.map((fault) => invalidProfile(fault, given));
  return {
    supergraph: errors.length > 0 ? undefined : supergraph,
    diagnostics: [...errors, ...judged.diagnostics, ...unknown],
  };
}

/** A profile that sees no more than every other leaves no mark in the supergraph, so the configuration's are added. */
export function knownProfiles(supergraphs: readonly Supergraph[], { visibility }: Visibility): string[] {
  return [...new Set([...supergraphs.flatMap(profileNames), ...Object.keys(visibility.tags)])].sort();
}

function invalidProfile({ profile, coordinate, needs }: ProfileFault, { locations }: Supergraph): Diagnostic {
  const start = `The profile "${profile}" of visibility.tags`;
  const common = { code: "INVALID_PROFILE", severity: "error" } as const;
  if (coordinate === undefined) {
    const message = `${start} has no field of the query root. Give one a tag that the profile includes, and none that it excludes.`;
    return { ...common, message, sites: [] };
  }
  const [type = "", field = ""] = coordinate.split(/[.(]/);
  const owners = [...locations.values()].filter(({ types }) => types.get(type)?.fields.has(field));
  const message = `${start} has ${coordinate} but not ${needs}, which that needs. Change the tags so that it has both or neither.`;
  return { ...common, message, coordinate, sites: owners.map(({ name }) => ({ location: name })) };
}

/** A slip in `exclude` would leave visible what was meant to be hidden. */
function unknownTag(tag: string, known: readonly string[]): Diagnostic {
  const hint = known.length > 0 ? suggest(tag, known) : "No location applies @tag(name:).";
  const message = `visibility.tags names "${tag}", which no element has as its tag. ${hint}`;
  return { code: "UNKNOWN_TAG", severity: "warning", message, sites: [] };
}
