import { type GraphQLSchema, getNamedType, isCompositeType, isUnionType, Kind } from "graphql";
import type { FieldSet } from "../../../../supergraph/model.ts";
import type { DiagnosticInit } from "../../../diagnostic.ts";
import type { DialectScope } from "../../../dialect.ts";
import type { Merged } from "../../../merge/merged.ts";
import { whyArgumentsInvalid } from "../../../source/constant-arguments.ts";
import { canBe, neverMatches } from "../../../source/field-set-uses.ts";
import { directiveOf, type Element, type SourceSchema, siteOf } from "../../../source/source-schema.ts";
import { selectionSetOf } from "../selection-sets.ts";

type Use = "key" | "computed";

function diagnostic(element: Element, use: Use, reason: string): DiagnosticInit {
  const { coordinate, source } = element;
  return {
    code: "SELECTION_SET_INVALID",
    message: `The ${use === "key" ? "key" : "@computed"} of ${coordinate} in ${source.name} ${reason}`,
    coordinate,
    sites: [siteOf(element, directiveOf(element, use))],
  };
}

/** A `selectionSet` is a selection, and a computed field belongs to an object that can be merged. */
export function* selectionSetsParse(source: SourceSchema): Iterable<DiagnosticInit> {
  for (const use of ["key", "computed"] as const) {
    for (const element of source.elementsWith(use)) {
      const set = selectionSetOf(element, use);
      if (typeof set === "string") yield diagnostic(element, use, `cannot be read. ${set} Write it as in "{ id }".`);
      else if (element.is === "field" && Object.values(source.roots).includes(element.parent.name))
        yield diagnostic(element, use, "stands on a root field, which has no object to be computed from. Remove it.");
    }
  }
}

/** Keys and computed fields select fields that some location has, down to leaves. */
export function* selectionSetsFit({ schema }: Merged, { own }: DialectScope): Iterable<DiagnosticInit> {
  for (const type of [...own.types.values()].flatMap(({ parts }) => parts)) {
    const reasons = new Set(type.resolvers.flatMap(({ key }) => [...misfits(schema, type.name, key)]));
    for (const reason of reasons) yield diagnostic(type, "key", reason);
    for (const field of type.fields.values()) {
      if (!field.requires || field.omitted) continue;
      for (const reason of misfits(schema, type.name, field.requires.fields))
        yield diagnostic(field, "computed", reason);
    }
  }
}

function* misfits(schema: GraphQLSchema, on: string, { selections }: FieldSet): Iterable<string> {
  const parent = schema.getType(on);
  if (!isCompositeType(parent)) return yield `selects fields of ${on}, which has none. Remove the braces.`;
  for (const node of selections) {
    if (node.kind === Kind.FRAGMENT_SPREAD || node.directives?.length) {
      yield "has a directive or a named fragment. Select plain fields.";
    } else if (node.kind === Kind.INLINE_FRAGMENT) {
      const condition = node.typeCondition?.name.value ?? on;
      const fragment = { parent: on, condition };
      if (canBe(schema, fragment)) yield* misfits(schema, condition, node.selectionSet);
      else yield neverMatches(fragment);
    } else if (node.name.value !== "__typename") {
      const coordinate = `${on}.${node.name.value}`;
      const field = isUnionType(parent) ? undefined : parent.getFields()[node.name.value];
      if (!field) {
        yield `selects ${coordinate}, which no location has. Correct the name, or add the location that has it.`;
        continue;
      }
      for (const reason of whyArgumentsInvalid(schema, coordinate, field, node.arguments ?? []))
        yield `has invalid arguments. ${reason}`;
      const type = getNamedType(field.type);
      if (node.selectionSet) yield* misfits(schema, type.name, node.selectionSet);
      else if (isCompositeType(type)) yield `ends at ${coordinate}, which is no leaf. Select its fields.`;
    }
  }
}
