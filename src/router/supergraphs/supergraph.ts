/** Makes the supergraph of a configuration, by composing or by loading a file. */

import { ConfigError } from "../../base/config-error.ts";
import { CompositionError } from "../../compose/composition-error.ts";
import type { Diagnostic } from "../../compose/diagnostic.ts";
import { withAccessRules } from "../../config/access.ts";
import type { Config } from "../../config/config.ts";
import { withTagProfiles } from "../../config/profiles.ts";
import { accessLeaks, leakDiagnostic } from "../../supergraph/access-leaks.ts";
import { loadSupergraph, printSupergraph, SupergraphError } from "../../supergraph/file/index.ts";
import type { Supergraph } from "../../supergraph/model.ts";
import { unjoinableFields, unjoinableWarning } from "../../supergraph/unjoinable.ts";
import type { Inputs } from "./inputs.ts";

export interface LoadedSupergraph {
  readonly supergraph: Supergraph;
  readonly sdl: string;
  readonly warnings: readonly Diagnostic[];
}

export async function buildSupergraph(inputs: Inputs, config: Config): Promise<LoadedSupergraph> {
  if ("locations" in inputs) {
    // A router that is given a supergraph never loads the composer.
    const { compose } = await import("../../compose/compose.ts");
    const composition = compose(inputs.locations, config.compose, (composed) => withAccessRules(composed, config));
    const { supergraph, diagnostics } = withTagProfiles(composition, config);
    if (!supergraph) throw new CompositionError(diagnostics, inputs.locations);
    const guarded = withAccessRules(supergraph, config);
    return { supergraph: guarded, sdl: printSupergraph(guarded), warnings: diagnostics };
  }
  const { name, text } = inputs.supergraph;
  try {
    const loaded = loadSupergraph(text);
    const configured = underConfig(loaded, text, config);
    return { ...configured, warnings: [...warningsOn(configured.supergraph), ...configured.warnings] };
  } catch (error) {
    throw error instanceof SupergraphError ? new ConfigError(`${name}: ${error.message}`) : error;
  }
}

/** A ready-made supergraph, with the configuration's access rules and profiles. */
export function underConfig(given: Supergraph, sdl: string, config: Config): LoadedSupergraph {
  const guarded = withAccessRules(given, config);
  const { supergraph, diagnostics } = withTagProfiles({ supergraph: guarded, diagnostics: [] }, config);
  if (!supergraph) throw new CompositionError(diagnostics, []);
  return { supergraph, sdl: supergraph === given ? sdl : printSupergraph(supergraph), warnings: diagnostics };
}

/** Whoever composed a ready-made supergraph may have said nothing of these. */
function warningsOn(supergraph: Supergraph): Diagnostic[] {
  const leaks = accessLeaks(supergraph).filter(({ hidden }) => !hidden);
  return [
    ...Array.from(unjoinableFields(supergraph), (field) => ({
      ...unjoinableWarning(field),
      sites: [{ location: field.location }],
    })),
    ...leaks.map(
      (leak): Diagnostic => ({ ...leakDiagnostic(leak), severity: "warning", sites: [{ location: leak.location }] }),
    ),
  ];
}
