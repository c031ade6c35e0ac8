/** The `field` argument of `@is` and `@require`, parsed. */
import { type ConstDirectiveNode, type ConstValueNode, getLocation, Kind } from "graphql";
import type { DiagnosticInit, Site } from "../../../diagnostic.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import {
  argumentOf,
  directiveOf,
  type FieldElement,
  type InputElement,
  siteOf,
} from "../../../source/source-schema.ts";
import { grafbaseLinkOf } from "../grafbase/link.ts";
import { type MapError, parseSelectionMap, type SelectedValue } from "./parse.ts";

export type MapDirective = "is" | "require";

export interface MapUse {
  readonly field: FieldElement;
  readonly argument: InputElement;
  /** Missing for a lookup's argument that has no `@is`. */
  readonly directive?: ConstDirectiveNode;
  readonly value?: ConstValueNode;
  /** Missing if the value is no string, or does not parse. */
  readonly map?: SelectedValue;
  readonly syntaxError?: MapError;
}

const cache = new WeakMap<ConstDirectiveNode, MapUse>();

/** Every use of the directive on a field's argument in a location. */
export function mapUses(source: SourceSchema, name: MapDirective): MapUse[] {
  return source.elementsWith(name).flatMap((element) => {
    if (element.is !== "argument" || element.parent.is !== "field") return [];
    return mapUse(element.parent, element, name) ?? [];
  });
}

export function mapUse(field: FieldElement, argument: InputElement, name: MapDirective): MapUse | undefined {
  const directive = directiveOf(argument, name);
  if (!directive) return undefined;
  const known = cache.get(directive);
  if (known?.argument === argument) return known;
  const value = argumentOf(directive, "field");
  const mayStartAtList = name === "is" && grafbaseLinkOf(field.source.written) !== undefined;
  const parsed = value?.kind === Kind.STRING ? parseSelectionMap(value.value, mayStartAtList) : undefined;
  const use = { field, argument, directive, value, map: parsed?.map, syntaxError: parsed?.error };
  cache.set(directive, use);
  return use;
}

/** A diagnostic that points into the map, at the offset `at` if there is one. */
export function mapDiagnostic(code: string, use: MapUse, message: string, at?: number): DiagnosticInit {
  return { code, message, coordinate: use.argument.coordinate, sites: [siteWithin(use, at)] };
}

function siteWithin({ argument, directive, value }: MapUse, at: number | undefined): Site {
  const site = siteOf(argument, value ?? directive);
  if (at === undefined || value?.kind !== Kind.STRING || !value.loc) return site;
  const { source, start, end } = value.loc;
  const quotes = value.block ? 3 : 1;
  const written = source.body.slice(start + quotes, end - quotes);
  if (written.includes("\\")) return site;
  // A block string loses white space and nothing else, so the other characters can be counted.
  const before = value.value.slice(0, at).replace(/\s/g, "").length;
  const offset = [...written.matchAll(/\S/g)][before]?.index ?? written.length;
  return { ...site, ...getLocation(source, start + quotes + offset) };
}
