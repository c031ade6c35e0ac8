import type { Graph } from "../../pipeline/graph.ts";
import type { Deployment } from "../../router/deployment.ts";

/**
 * Plans the manifests' operations before their graph serves, each in the first profile that has all it needs.
 * Gives a sentence for each that none has. Those are no reason not to serve the others.
 */
export async function planTrusted(
  graph: Graph,
  { trusted, config: { visibility }, profiles: named }: Deployment,
): Promise<string[]> {
  const usual = ["*", ...named].find((name) => name === visibility.default);
  const profiles = new Set([usual, ...(visibility.header === undefined ? [] : named)]);
  const warnings: string[] = [];
  for (const { id, text: query, operations, file } of trusted) {
    for (const operationName of operations) {
      let fault: string | undefined;
      for (const profile of profiles) {
        fault = await graph.learn({ kind: "plan", query, operationName, profile, variables: {}, labels: [] });
        if (fault === undefined) break;
      }
      if (fault !== undefined) warnings.push(`${file}: the document "${id}" cannot run. ${fault}`);
    }
  }
  return warnings;
}
