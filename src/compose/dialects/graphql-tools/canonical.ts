/** `@canonical` says whose definition counts, where several locations have one. */
import { printType } from "../../../supergraph/syntax.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { DialectScope } from "../../dialect.ts";
import type { ElementGroup, Groups } from "../../source/groups.ts";
import { type AnyElement, directiveOf, type FieldElement } from "../../source/source-schema.ts";

export const isCanonical = (element: AnyElement): boolean => directiveOf(element, "canonical") !== undefined;

export function connectCanonical({ own, all }: DialectScope): Iterable<DiagnosticInit> {
  for (const type of all.types.values()) {
    const canonicalIn = (group: ElementGroup<AnyElement>): AnyElement | undefined => {
      const parts = group.parts.filter(({ source }) => own.sources.includes(source));
      return parts.find(isCanonical) ?? parts.find((part) => "parent" in part && isCanonical(part.parent));
    };
    for (const group of [type, ...type.fields.values(), ...type.inputFields.values(), ...type.values.values()]) {
      const canonical = group.parts.length > 1 && canonicalIn(group);
      if (canonical) prefer(canonical, group.parts);
    }
  }
  omitRivalRootFields(own);
  return [];
}

function prefer(canonical: AnyElement, parts: readonly AnyElement[]): void {
  if (canonical.is === "field") canonical.preferred = true;
  for (const part of parts) {
    if (part === canonical) continue;
    part.description = undefined;
    if ("deprecation" in part) part.deprecation = undefined;
    if (part.is === "inputField" && canonical.is === "inputField" && canonical.defaultValue)
      part.defaultValue = undefined;
  }
}

/**
 * Services often give their `@merge` fields one name and different arguments. Clients see the canonical one, or else
 * the last, and the others still serve as resolvers.
 */
function omitRivalRootFields({ types, roots }: Groups): void {
  for (const { parts } of Object.values(roots).flatMap((root) => [...(types.get(root)?.fields.values() ?? [])])) {
    const winner = parts.find(({ preferred }) => preferred) ?? parts.at(-1);
    for (const part of parts) if (winner && signatureOf(part) !== signatureOf(winner)) part.omitted = true;
  }
}

function signatureOf({ node, arguments: inputs }: FieldElement): string {
  const taken = [...inputs.values()].map((input) => `${input.name}: ${printType(input.node.type)}`);
  return `${taken.sort()} ${printType(node.type)}`.replaceAll("!", "");
}
