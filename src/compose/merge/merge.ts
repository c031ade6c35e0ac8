/** Merges the locations' elements into one of each. The pre-merge rules have made sure that this can be done. */
import type { GraphQLSchema } from "graphql";
import { buildASTSchema } from "../../base/graphql-versions.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import type { CompositionOptions } from "../input.ts";
import type { DirectiveGroup, ElementGroup, FieldElementGroup, Groups, TypeGroup } from "../source/groups.ts";
import { type Element, type InputElement, mergedKind, type TypeElement } from "../source/source-schema.ts";
import { type Annotated, deprecatedNode, type Merging, mergeAppliedDirectives } from "./applied-directives.ts";
import { documentOf, withStandIns } from "./document.ts";
import { common, InputMerger } from "./inputs.ts";
import { inheritInterfaces } from "./interfaces.ts";
import type { Merged, MergedDirective, MergedElement, MergedField, MergedInput, MergedType } from "./merged.ts";
import { mergeOutputTypes } from "./type-references.ts";
import { mergeDeprecations, mergeDescriptions } from "./values.ts";

export function merge(all: Groups, options: CompositionOptions, diagnostics: DiagnosticInit[]): Merged {
  const merging: Merging = {
    all,
    options,
    diagnostics,
    inputs: new InputMerger(all, options.mergers?.defaultValue, diagnostics),
  };
  const { roots } = all;
  // A root whose fields were all plumbing is no root.
  const isEmptyRoot = ({ name, fields }: TypeGroup): boolean =>
    fields.size === 0 && (name === roots.mutation || name === roots.subscription);
  const kept = [...all.types.values()].filter((type) => !isEmptyRoot(type));
  const types = inheritInterfaces(byName(kept, (type) => mergeType(type, merging)));
  const directives = byName([...all.directives.values()], (directive) => mergeDirective(directive, merging));
  const [first, ...others] = all.sources.map((source) => source.definition);
  const definition = first && mergeElement({ ...first, parts: [first, ...others] }, merging);
  const elements = { roots, definition, types, directives };
  const document = documentOf(elements);
  let schema: GraphQLSchema | undefined;
  return {
    ...elements,
    document,
    get schema() {
      schema ??= buildASTSchema(withStandIns(document, elements), { assumeValid: true });
      return schema;
    },
  };
}

const NONE: ReadonlyMap<string, never> = new Map<string, never>();

function byName<Item extends ElementGroup<Element>, Result>(
  groups: readonly Item[],
  mergeOne: (group: Item) => Result,
): ReadonlyMap<string, Result> {
  return groups.length === 0 ? NONE : new Map(groups.map((group) => [group.name, mergeOne(group)]));
}

function mergeElement<Part extends Annotated>(
  group: ElementGroup<Part>,
  merging: Merging,
  deprecatable = true,
): MergedElement<Part> {
  const { name, coordinate, parts } = group;
  const directives = mergeAppliedDirectives(group, merging);
  const deprecation = deprecatable ? mergeDeprecations(group, merging.options) : undefined;
  if (deprecation !== undefined) directives.unshift(deprecatedNode(deprecation));
  const description = mergeDescriptions(group, merging.options);
  return { name, coordinate, parts, description, directives, inaccessible: parts.some((part) => part.inaccessible) };
}

function mergeType(group: TypeGroup, merging: Merging): MergedType {
  const values = [...group.values.values()].filter((value) => merging.inputs.keepsValue(group, value));
  const named = (namesIn: (part: TypeElement) => readonly string[]): string[] => [
    ...new Set(group.parts.flatMap((part) => namesIn(part).filter((name) => !part.source.types.get(name)?.omitted))),
  ];
  return Object.assign(mergeElement(group, merging), {
    kind: mergedKind(group.parts[0]),
    fields: byName([...group.fields.values()], (field) => mergeField(field, merging)),
    inputFields: mergeInputs(group, group.inputFields, merging),
    values: byName(values, (value) => mergeElement(value, merging)),
    interfaces: named((part) => part.interfaces),
    members: named((part) => part.members),
  });
}

function mergeField(group: FieldElementGroup, merging: Merging): MergedField {
  return Object.assign(mergeElement(group, merging), {
    type: mergeOutputTypes(group.parts, merging.all) ?? group.parts[0].node.type,
    arguments: mergeInputs(group, group.arguments, merging),
  });
}

function mergeInputs(
  whole: ElementGroup<Element>,
  members: ReadonlyMap<string, ElementGroup<InputElement>>,
  merging: Merging,
): ReadonlyMap<string, MergedInput> {
  if (members.size === 0) return NONE;
  const { inputs } = merging;
  // GraphQL forbids deprecating what must be given, which it may have become through another location.
  return byName(common(whole, members), (group) =>
    Object.assign(mergeElement(group, merging, !inputs.isRequired(group)), {
      type: inputs.typeOf(group),
      defaultValue: inputs.defaultOf(group),
    }),
  );
}

function mergeDirective(group: DirectiveGroup, merging: Merging): MergedDirective {
  return {
    ...mergeElement(group, merging),
    arguments: mergeInputs(group, group.arguments, merging),
    on: [...new Set(group.parts.flatMap((part) => part.on))],
    repeatable: group.parts.some((part) => part.repeatable),
  };
}
