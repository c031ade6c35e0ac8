/** Moves the fields that `@override` claims. */
import { overrideMarks } from "../../../supergraph/entities.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { DialectScope } from "../../dialect.ts";
import type { Groups } from "../../source/groups.ts";
import { isResolverKey } from "../../source/resolvers.ts";
import { directiveOf, type FieldElement, siteOf, stringArgument } from "../../source/source-schema.ts";
import { ownershipOf } from "./ownership.ts";

export interface Override {
  readonly field: FieldElement;
  readonly from: string;
  readonly label: string | undefined;
  /** The same field in the location that it is taken from, which may speak any dialect. */
  readonly former: FieldElement | undefined;
}

export function overridesOf({ own, all }: DialectScope): Override[] {
  return own.sources
    .flatMap((source) => source.fieldsWith("override"))
    .map((field) => {
      const use = directiveOf(field, "override");
      const from = stringArgument(use, "from") ?? "";
      const former = all.types
        .get(field.parent.name)
        ?.fields.get(field.name)
        ?.parts.find(({ source }) => source.name === from);
      return { field, from, label: stringArgument(use, "label"), former };
    });
}

export function* connectOverrides(scope: DialectScope): Iterable<DiagnosticInit> {
  for (const { field, from, label, former } of overridesOf(scope)) {
    if (!former || former.external) {
      yield idle(field, from, scope.all);
      continue;
    }
    const left = overrideMarks("from", label, isKey(former));
    former.overridden = left.external ?? false;
    former.label = left.label;
    field.label = overrideMarks("to", label, isKey(field)).label;
  }
}

function isKey(field: FieldElement): boolean {
  return ownershipOf(field.source).keys.has(field) || isResolverKey(field);
}

function idle(field: FieldElement, from: string, all: Groups): DiagnosticInit {
  const exists = all.sources.some(({ name }) => name === from);
  return {
    code: exists ? "OVERRIDE_DIRECTIVE_CAN_BE_REMOVED" : "FROM_SUBGRAPH_DOES_NOT_EXIST",
    severity: "warning",
    message: exists
      ? `${from} no longer resolves ${field.coordinate}, so there is nothing to take over. Remove @override.`
      : `${field.coordinate} overrides "${from}", which is no location. Correct the name, or remove @override.`,
    coordinate: field.coordinate,
    sites: [siteOf(field, directiveOf(field, "override"))],
  };
}
