import { specifiedScalarTypes } from "graphql";
import type { DiagnosticInit } from "../diagnostic.ts";
import type { Merged, MergedField, MergedInput } from "../merge/merged.ts";
import { sitesOf } from "../source/source-schema.ts";
import { namedType } from "../source/type-nodes.ts";

const BUILT_IN = new Set(specifiedScalarTypes.map(({ name }) => name));

/** What is merged has a type that is merged, and what clients can see has a type that they can see. */
export function* referenceToHiddenType({ types, directives }: Merged): Iterable<DiagnosticInit> {
  function* check(
    members: ReadonlyMap<string, MergedField | MergedInput>,
    isParentHidden: boolean,
  ): Iterable<DiagnosticInit> {
    for (const member of members.values()) {
      const { coordinate, parts } = member;
      const name = namedType(member.type);
      const type = types.get(name);
      const isHidden = isParentHidden || member.inaccessible;
      if (!type && !BUILT_IN.has(name)) {
        const message = `${coordinate} has the type ${name}, which is internal to its location and so not in the supergraph. Change its type, or leave it out too.`;
        yield { code: "REFERENCE_TO_INTERNAL_TYPE", message, coordinate, sites: sitesOf(parts) };
      } else if (type?.inaccessible && !isHidden) {
        const message = `${coordinate} has the type ${name}, which is inaccessible. Mark ${coordinate} @inaccessible too, or show ${name}.`;
        const hiding = type.parts.filter((part) => part.inaccessible);
        yield { code: "REFERENCE_TO_INACCESSIBLE_TYPE", message, coordinate, sites: sitesOf([...parts, ...hiding]) };
      }
      if ("arguments" in member && member.arguments.size > 0) yield* check(member.arguments, isHidden);
    }
  }
  for (const type of types.values())
    yield* check(type.kind === "input" ? type.inputFields : type.fields, type.inaccessible);
  for (const directive of directives.values()) yield* check(directive.arguments, directive.inaccessible);
}
