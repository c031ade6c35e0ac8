import type { NamedPlugin } from "../contracts/plugin.ts";
import type { Deployment } from "./deployment.ts";

const MOST_NAMED = 5;

/** Only a plugin's `onOperation` grants policies and turns labels on, which is known once the plugins are loaded. */
export function grantWarnings({ policies, labels }: Deployment, plugins: readonly NamedPlugin[]): string[] {
  if (plugins.some(({ hooks }) => hooks.onOperation)) return [];
  return [
    policies.length > 0 &&
      `The graph asks for policies (${listed(policies)}) and no plugin grants any, so all clients are refused what they guard. Add a plugin with onOperation`,
    labels.length > 0 &&
      `The graph has override labels (${listed(labels)}) and no plugin turns any on, so their fields never move. Add a plugin with onOperation, or use the label percent(n)`,
  ].filter((warning) => warning !== false);
}

function listed(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + more;
}
