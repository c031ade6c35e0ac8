/** What Apollo's router does and serger does not. Serving a graph without it would be unsafe or wrong. */
import { APOLLO, type SchemaLink } from "./links.ts";

const DIRECTIVES: ReadonlyMap<string, string> = new Map([
  ["cacheTag", "It has no cache of replies to invalidate. Remove the directive."],
]);

/** Why a use of Federation's directive of this name is unsupported, if it is. */
export function whyDirectiveUnsupported(name: string): string | undefined {
  const wayOut = DIRECTIVES.get(name);
  return wayOut && `serger does not implement @${name}. ${wayOut}`;
}

/** Why a link is unsupported, if it is. The caller has set aside those that it implements. */
export function whyLinkUnsupported({ url, identity, name, purpose }: SchemaLink): string | undefined {
  if (identity === "https://the-guild.dev/graphql/mesh/spec") {
    return `serger does not implement ${url}, whose directives only Hive Gateway runs. Compose from the locations' own schemas, without it.`;
  }
  const known = identity === `${APOLLO}${name}` ? whyDirectiveUnsupported(name) : undefined;
  if (known || (purpose !== "SECURITY" && purpose !== "EXECUTION")) return known;
  return `serger does not implement ${url}, which is linked for ${purpose} and so may not be ignored. Remove the link and its directives.`;
}
