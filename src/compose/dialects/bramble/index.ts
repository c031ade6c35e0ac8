/** Bramble: boundary types joined by one key, namespaces, and shared types that change one service at a time. */
import { Kind } from "graphql";
import { parse } from "../../../base/graphql-versions.ts";
import type { Dialect } from "../../dialect.ts";
import { ON_ANY_ELEMENT } from "../../directives/vocabulary.ts";
import { hasBrambleService, isBrambleService } from "../../read/detect.ts";
import { keepOperationDirectives } from "../../source/operation-directives.ts";
import type { FieldElement, SourceSchema } from "../../source/source-schema.ts";
import { namedType } from "../../source/type-nodes.ts";
import { lowerBoundaries, nodeField } from "./boundaries.ts";
import { boundaryKeys } from "./rules/boundary-keys.ts";
import { boundaryQueries } from "./rules/boundary-queries.ts";
import { fieldSharing } from "./rules/field-sharing.ts";
import { namespaceFields } from "./rules/namespace-fields.ts";
import { roleMismatch } from "./rules/role-mismatch.ts";
import { omitPendingFields } from "./sharing.ts";

const VOCABULARY = parse(
  `directive @shareable on OBJECT | FIELD_DEFINITION
  directive @inaccessible on ${ON_ANY_ELEMENT}`,
  { noLocation: true },
);

export const bramble: Dialect = {
  name: "bramble",

  prepare(written) {
    // Services declare @boundary for fewer places than it may stand in here.
    const definitions = written.definitions.filter(
      (node) => node.kind !== Kind.DIRECTIVE_DEFINITION || node.name.value !== "boundary",
    );
    return { document: { ...written, definitions }, vocabulary: VOCABULARY };
  },

  sourceRules: [boundaryKeys, boundaryQueries, namespaceFields],

  lower(source) {
    for (const type of source.typesWith("namespace")) type.role = "namespace";
    for (const element of source.elementsWith("inaccessible")) element.inaccessible = true;
    lowerBoundaries(source);
    omitPlumbing(source);
    keepOperationDirectives(source);
    return [];
  },

  connect: omitPendingFields,
  preMergeRules: [roleMismatch, fieldSharing],
};

function omitPlumbing(source: SourceSchema): void {
  const service = hasBrambleService(source.written)
    ? source.types.get(source.roots.query)?.fields.get("service")
    : undefined;
  for (const field of [service, nodeField(source), ...source.fieldsWith("boundary")]) if (field) field.omitted = true;

  // Leaving out a type that the service's own fields return would leave those fields without one.
  const fields = [...source.types.values()].flatMap((type) => [...type.fields.values()]);
  const returned = (field: FieldElement): string => namedType(field.node.type);
  const node = source.types.get("Node");
  const described = service ? returned(service) : "Service";
  for (const type of [
    isBrambleService(source.written, described) && source.types.get(described),
    node?.kind === "interface" && node,
  ]) {
    if (type)
      type.omitted = !fields.some((field) => !field.omitted && field.parent !== type && returned(field) === type.name);
  }
}
