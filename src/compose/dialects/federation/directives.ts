/**
 * Which of a location's own directives are merged. Clients get those for operations that every location declares.
 * The supergraph also keeps `@tag` and those that `@composeDirective` names, and clients see none of these.
 */
import { belongsTo, type SchemaLink } from "../../../supergraph/apollo/links.ts";
import { type DiagnosticInit, listed, siteAt } from "../../diagnostic.ts";
import type { DialectScope } from "../../dialect.ts";
import { keepOperationDirectives } from "../../source/operation-directives.ts";
import {
  type DirectiveElement,
  directivesOf,
  type SourceSchema,
  sitesOf,
  stringArgument,
  type TypeElement,
} from "../../source/source-schema.ts";
import { namedType } from "../../source/type-nodes.ts";
import { isPlumbing, linkingOf } from "./links.ts";

const CODE = "DIRECTIVE_COMPOSITION_ERROR";

export function lowerDirectives(source: SourceSchema): DiagnosticInit[] {
  const diagnostics: DiagnosticInit[] = [];
  for (const use of directivesOf(source.definition, "composeDirective")) {
    const name = stringArgument(use, "name") ?? "";
    const reason = keepComposed(source, name);
    if (reason)
      diagnostics.push({
        code: CODE,
        message: `@composeDirective names "${name}", ${reason}`,
        sites: [siteAt(source.name, use)],
      });
  }
  keepOperationDirectives(source);
  return diagnostics;
}

/** Says what is wrong, if the directive cannot be kept. */
function keepComposed(source: SourceSchema, name: string): string | undefined {
  if (!name.startsWith("@")) return `which is no directive. Write "@${name || "name"}".`;
  const link = linkOf(source, name);
  if (link && isPlumbing(link)) return undefined;
  const directive = source.directives.get(name.slice(1));
  if (!directive) return "which the location does not declare. Declare it, or correct the name.";
  if (!link) return `which no @link imports. Add @link(url: "https://your.domain/name/v1.0", import: ["${name}"]).`;
  directive.inaccessible = true;
  const linked = [...source.types.values()].filter((type) => belongsTo(link, type.name));
  if (linked.length === 0) return undefined;
  const used = typesUsedBy([...source.types.values()].filter((type) => !linked.includes(type)));
  for (const type of linked) if (!used.has(type)) type.inaccessible = true;
  return undefined;
}

/** These types, and all that their members lead to. A service may use a specification's type in its own fields too. */
function typesUsedBy(types: readonly TypeElement[]): Set<TypeElement> {
  const used = new Set(types);
  for (const { source, fields, inputFields } of used) {
    const members = [...fields.values()].flatMap((field) => [field, ...field.arguments.values()]);
    for (const { node } of [...members, ...inputFields.values()]) {
      const type = source.types.get(namedType(node.type));
      if (type) used.add(type);
    }
  }
  return used;
}

function linkOf({ written }: SourceSchema, name: string): SchemaLink | undefined {
  return linkingOf(written).links.find((link) => belongsTo(link, name));
}

export function* connectDirectives({ own, all }: DialectScope): Iterable<DiagnosticInit> {
  for (const { parts } of own.directives.values()) {
    const composed = parts.filter((part) => part.inaccessible);
    if (composed.length > 0) {
      for (const part of parts) part.omitted = !part.inaccessible;
      keepNewest(composed);
      yield* disagreements(composed);
      continue;
    }
    // A plain service knows nothing of the others, so its own are offered as they are, and it holds none back.
    const sure = parts.filter(({ source }) => !source.plain);
    const on = (sure[0]?.on ?? []).filter((place) => sure.every((part) => part.on.includes(place)));
    const repeatable = sure.every((part) => part.repeatable);
    const omitted = sure.length < own.sources.filter(({ plain }) => !plain).length || on.length === 0;
    for (const part of sure) Object.assign(part, { on, repeatable, omitted });
  }
  // A location of another dialect may have a `@tag` of its own, which clients are to see.
  for (const source of all.directives.has("tag") ? [] : own.sources) {
    const tag = source.directives.get("tag");
    if (tag && source.elementsWith("tag").length > 0) Object.assign(tag, { omitted: false, inaccessible: true });
  }
}

/** The definition of a composed directive is that of the latest version which any location links. */
function keepNewest(parts: readonly DirectiveElement[]): void {
  const minorOf = ({ source, coordinate }: DirectiveElement): number => linkOf(source, coordinate)?.version?.minor ?? 0;
  const newest = parts.reduce((best, part) => (minorOf(part) > minorOf(best) ? part : best));
  for (const part of parts.filter((part) => part !== newest)) {
    const on = part.on.filter((place) => newest.on.includes(place));
    Object.assign(part, { on, omitted: true, superseded: true });
  }
}

function* disagreements(parts: readonly DirectiveElement[]): Iterable<DiagnosticInit> {
  const specifications = new Set(
    parts.map(({ source, coordinate }) => {
      const link = linkOf(source, coordinate);
      return `${link?.identity} in version ${link?.version?.major ?? 0}`;
    }),
  );
  const coordinate = parts[0]?.coordinate;
  if (specifications.size < 2) return;
  const message = `${coordinate} is composed from ${listed(specifications)}. Link one specification, in one major version, everywhere.`;
  yield { code: CODE, message, coordinate, sites: sitesOf(parts) };
}
