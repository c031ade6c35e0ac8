import { own } from "../base/bytes.ts";
import type { ReplyRules, RulesByLocation } from "../features/location-replies/reply-rules.ts";
import type { Config } from "./config.ts";

export function replyRulesOf(config: Config, locations: readonly { readonly name: string }[]): RulesByLocation {
  return new Map(locations.map(({ name }) => [name, replyRules(config, name)]));
}

/** A location's own settings, over `defaults`. Those hold for a location in process too. */
function replyRules({ defaults, locations }: Config, name: string): ReplyRules {
  const given = own(locations, name);
  return {
    mask: given?.errors?.mask ?? defaults.errors?.mask ?? false,
    keep: given?.errors?.keep ?? defaults.errors?.keep ?? [],
    status: given?.errors?.status ?? defaults.errors?.status ?? [],
    extensions: given?.returnExtensions ?? defaults.returnExtensions ?? [],
  };
}
