import type { NamedPlugin } from "../contracts/plugin.ts";
import type { Deployment } from "./deployment.ts";

const MOST_NAMED = 5;

/** Only a plugin's `onOperation` grants policies, which is known once the plugins are loaded. */
export function policyWarnings({ policies }: Deployment, plugins: readonly NamedPlugin[]): string[] {
  if (policies.length === 0 || plugins.some(({ hooks }) => hooks.onOperation)) return [];
  const more = policies.length > MOST_NAMED ? ` and ${policies.length - MOST_NAMED} more` : "";
  const names = policies.slice(0, MOST_NAMED).join(", ") + more;
  return [
    `The graph asks for policies (${names}) and no plugin grants any, so all clients are refused what they guard. Add a plugin with onOperation`,
  ];
}
