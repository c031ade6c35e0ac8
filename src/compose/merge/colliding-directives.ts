/** Plain services do not know of each other, so two may well give one name to directives that are private to each. */
import { IN_OPERATIONS } from "../../supergraph/syntax.ts";
import { type DiagnosticInit, locationsOf } from "../diagnostic.ts";
import { type DirectiveGroup, directiveGroupsOf } from "../source/groups.ts";
import { type SourceSchema, sitesOf } from "../source/source-schema.ts";
import { isNonNull } from "../source/type-nodes.ts";
import { mergeInputTypes } from "./type-references.ts";

/** Omits each directive of plain locations whose definitions do not merge, unless operations could use it. */
export function* dropCollidingDirectives(sources: readonly SourceSchema[]): Iterable<DiagnosticInit> {
  for (const group of directiveGroupsOf(sources.filter(({ plain }) => plain)).values()) {
    const { coordinate, parts } = group;
    if (merges(group) || parts.some(({ on }) => on.some((place) => IN_OPERATIONS.has(place)))) continue;
    for (const part of parts) part.omitted = true;
    yield {
      code: "DIRECTIVE_DROPPED",
      severity: "warning",
      message: `${coordinate} has different arguments in ${locationsOf(parts)}, so it is left out of the API schema. No operation could use it. To keep it, define it alike.`,
      coordinate,
      sites: sitesOf(parts),
    };
  }
}

function merges(directive: DirectiveGroup): boolean {
  return [...directive.arguments.values()].every(
    ({ parts }) =>
      mergeInputTypes(parts) &&
      (parts.length === directive.parts.length || !parts.some(({ node }) => isNonNull(node.type))),
  );
}
