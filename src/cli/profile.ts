import { suggest } from "../base/suggest.ts";
import type { Config } from "../config/config.ts";
import { knownProfiles } from "../config/profiles.ts";
import type { Supergraph } from "../supergraph/model.ts";

/** The profile that `--profile` or the configuration asks for. One that nothing names is no profile, and may be a slip. */
export function chooseProfile(flag: string | undefined, config: Config, supergraph: Supergraph): string | undefined {
  const name = flag ?? config.visibility.default;
  const known = knownProfiles([supergraph], config);
  if (name === undefined || name === "*" || known.includes(name)) return name;
  const hint = known.length > 0 ? ` ${suggest(name, known)}` : "";
  process.stderr.write(
    `No @visibility names the profile "${name}", so it sees only what is in every profile.${hint}\n`,
  );
  return undefined;
}
