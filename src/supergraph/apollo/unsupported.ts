/** Specifications that serger does not implement. Serving a graph without one would be unsafe or wrong. */
import type { SchemaLink } from "./links.ts";

/** Why a link is unsupported, if it is. The caller has set aside those that it implements. */
export function whyLinkUnsupported({ url, identity, purpose }: SchemaLink): string | undefined {
  if (identity === "https://the-guild.dev/graphql/mesh/spec") {
    return `serger does not implement ${url}, whose directives only Hive Gateway runs. Compose from the locations' own schemas, without it.`;
  }
  if (purpose !== "SECURITY" && purpose !== "EXECUTION") return undefined;
  return `serger does not implement ${url}, which is linked for ${purpose} and so may not be ignored. Remove the link and its directives.`;
}
