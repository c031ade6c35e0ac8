/**
 * A location's `omit`, `prefix` and `rename`. They are applied once its dialect has lowered it, and before it meets any
 * other location. So a dialect reads a service in the service's own names, and merging sees only the supergraph's.
 */
import { type DiagnosticInit, isError } from "../diagnostic.ts";
import type { SourceSchema } from "../source/source-schema.ts";
import { applyNames } from "./apply-names.ts";
import { chooseNames } from "./choose-names.ts";
import { Coordinates } from "./coordinates.ts";
import { noteFormerImplementations } from "./interfaces.ts";
import { omit } from "./omit.ts";

export function reshape(source: SourceSchema): DiagnosticInit[] {
  const { input } = source;
  if (input.prefix === undefined && !input.rename && !input.omit) return [];
  const diagnostics: DiagnosticInit[] = [];
  const coordinates = new Coordinates(source, diagnostics);
  omit(source, coordinates, diagnostics);
  noteFormerImplementations(source);
  const names = chooseNames(source, coordinates, diagnostics);
  if (names.size > 0 && !diagnostics.some(isError)) applyNames(source, names);
  return diagnostics;
}
