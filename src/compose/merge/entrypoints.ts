/** Settles which location serves a root field that several have. */
import { havingAllMembers } from "../../supergraph/alternatives.ts";
import { type DiagnosticInit, listed } from "../diagnostic.ts";
import type { CompositionOptions } from "../input.ts";
import type { FieldElementGroup, Groups } from "../source/groups.ts";
import { membersOf } from "../source/members.ts";
import { type FieldElement, sitesOf } from "../source/source-schema.ts";
import { namedType } from "../source/type-nodes.ts";

export function entrypointsOf(
  all: Groups,
  options: CompositionOptions,
  diagnostics: DiagnosticInit[],
): Map<string, string> {
  const isNamespace = (name: string): boolean =>
    all.types.get(name)?.parts.some(({ role }) => role === "namespace") ?? false;
  const rootNames = new Set(Object.values(all.roots));
  const roots = [...all.types.values()].filter(({ name }) => rootNames.has(name) || isNamespace(name));
  const fields = new Map<string, FieldElementGroup>();
  for (const field of roots.flatMap((root) => [...root.fields.values()])) {
    // Every location serves its own part of a namespace.
    if (!isNamespace(namedType(field.parts[0].node.type))) fields.set(field.coordinate, field);
  }

  for (const [coordinate, location] of Object.entries(options.entrypoints ?? {})) {
    if (fields.has(coordinate)) continue;
    const message = `compose.entrypoints names ${coordinate}, which is no root field that one location could serve. Name one as ${all.roots.query}.field, or remove the entry.`;
    diagnostics.push({ code: "ENTRYPOINT_INVALID", message, coordinate, sites: [{ location }] });
  }

  const entrypoints = new Map<string, string>();
  for (const { coordinate, parts } of fields.values()) {
    const serving = parts.filter((part) => !part.external && !part.overridden);
    const names = serving.map(({ source }) => source.name);
    const chosen = entrypointAmong(serving, coordinate, options);
    if (chosen === undefined) continue;
    entrypoints.set(coordinate, chosen);
    if (names.includes(chosen)) continue;
    const message = `The entrypoint of ${coordinate} is ${chosen}, which does not serve that field. Name ${listed(names, "or")}.`;
    diagnostics.push({ code: "ENTRYPOINT_INVALID", message, coordinate, sites: sitesOf(serving) });
  }
  return entrypoints;
}

/** `parts` are those that serve one root field. Undefined where any of them will do. */
export function entrypointAmong(
  parts: readonly FieldElement[],
  coordinate: string,
  options: CompositionOptions,
): string | undefined {
  const configured = options.entrypoints?.[coordinate];
  if (configured !== undefined || parts.length < 2) return configured;
  const names = parts.map(({ source }) => source.name);
  // A location that lacks some members of the type could not give their objects.
  const isQuery = parts.every(({ parent, source }) => parent.name === source.roots.query);
  const sources = (isQuery ? havingAllMembers(parts, membersOf) : parts).map(({ source }) => source);
  return (
    options.mergers?.rootField?.(names, { coordinate }) ??
    parts.find(({ preferred }) => preferred)?.source.name ??
    // Nothing says that a plain service gives the same answer as the others, whichever dialect it is read in.
    sources.findLast(({ dialect, plain }) => dialect.lastServesRootField || plain)?.name
  );
}
