/** Composes locations that are given as `{ name: sdl }`. */
import { type Composition, compose } from "../../src/compose/compose.ts";
import type { CompositionOptions, LocationInput } from "../../src/compose/input.ts";
import { printApiSchema } from "../../src/supergraph/api-schema.ts";
import type { Supergraph } from "../../src/supergraph/model.ts";

/** A location's SDL, or its settings with `sdl` or with `files` by name. */
export type Given = string | (Partial<Omit<LocationInput, "files">> & Texts);
type Texts = { sdl?: string; files?: Record<string, string>; overlays?: readonly string[] };
export type Locations = Record<string, Given>;

export function inputsOf(locations: Locations): LocationInput[] {
  return Object.entries(locations).map(([name, given]) => {
    const {
      sdl = "",
      files = { [`${name}.graphql`]: sdl },
      overlays = [],
      ...settings
    } = typeof given === "string" ? { sdl: given } : given;
    const texts = Object.entries(files).map(([file, text]) => ({ name: file, text }));
    const added = overlays.map((text, index) => ({ name: `overlay-${index + 1}.graphql`, text, isOverlay: true }));
    return { name, url: `http://${name}.test/graphql`, files: [...texts, ...added], ...settings };
  });
}

export function composed(locations: Locations, options?: CompositionOptions): Composition {
  return compose(inputsOf(locations), options);
}

/** Throws the diagnostics if the locations do not compose. */
export function supergraphOf(locations: Locations, options?: CompositionOptions): Supergraph {
  const { supergraph, diagnostics } = composed(locations, options);
  if (!supergraph) throw new Error(diagnostics.map(({ code, message }) => `${code}: ${message}`).join("\n"));
  return supergraph;
}

/** The API schema on one line. */
export function apiOf(locations: Locations, options?: CompositionOptions, profile?: string): string {
  return printApiSchema(supergraphOf(locations, options), profile).replace(/\s+/g, " ").trim();
}

/** The codes of all diagnostics, warnings too. */
export function codesOf(locations: Locations, options?: CompositionOptions): string[] {
  return composed(locations, options).diagnostics.map(({ code }) => code);
}
