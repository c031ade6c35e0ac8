import { own } from "../base/records.ts";
import type { ReplyRules, RulesByLocation } from "../features/location-replies/reply-rules.ts";
import type { LocationSettings } from "../location/connect.ts";
import type { Config } from "./config.ts";

type NamedLocation = Pick<LocationSettings, "name" | "rest">;

export function replyRulesOf(config: Config, locations: readonly NamedLocation[]): RulesByLocation {
  return new Map(locations.map((location) => [location.name, replyRules(config, location)]));
}

/** A location's own settings, over `defaults`. Those hold for a location in process too. */
function replyRules({ defaults, locations }: Config, { name, rest }: NamedLocation): ReplyRules {
  const given = own(locations, name);
  return {
    mask: given?.errors?.mask ?? defaults.errors?.mask ?? false,
    keep: given?.errors?.keep ?? defaults.errors?.keep ?? [],
    status: given?.errors?.status ?? defaults.errors?.status ?? [],
    // A REST service's `extensions` would be a member of its data.
    extensions: rest ? [] : (given?.returnExtensions ?? defaults.returnExtensions ?? []),
  };
}
