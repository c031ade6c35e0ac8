/** The marks that depend on other locations. */
import { havingAllMembers } from "../../../supergraph/alternatives.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import type { DialectScope } from "../../dialect.ts";
import { externalFields } from "../../source/externals.ts";
import { fieldSetUses } from "../../source/field-set-uses.ts";
import type { DirectiveGroup, ElementGroup, Groups } from "../../source/groups.ts";
import { membersOf } from "../../source/members.ts";
import {
  directiveOf,
  type Element,
  type FieldElement,
  type InputElement,
  mergedKind,
  type SourceSchema,
  siteOf,
  type TypeElement,
} from "../../source/source-schema.ts";
import { isNonNull, namedType } from "../../source/type-nodes.ts";
import { omitContextArguments } from "./context-arguments.ts";
import { connectDirectives } from "./directives.ts";
import { isVersion1 } from "./links.ts";
import { connectOverrides } from "./overrides.ts";
import { isExtension, ownershipOf } from "./ownership.ts";
import { withoutPlain } from "./plain-locations.ts";

export function* connect(scope: DialectScope): Iterable<DiagnosticInit> {
  const { own, all } = scope;
  for (const source of own.sources.filter(isVersion1)) yield* dropUnusedExternals(source, own);
  yield* omitContextArguments(scope);
  deferToBases(own);
  dropUncommonInputs(own);
  keepCommonDefaults(own);
  yield* connectOverrides(scope);
  yield* connectDirectives(scope);
  markCommonMembers(withoutPlain(own), all);
}

/** Federation 1 allowed them. */
function* dropUnusedExternals(source: SourceSchema, own: Groups): Iterable<DiagnosticInit> {
  const { external, unused } = ownershipOf(source);
  for (const field of external) if (isBorrowedKey(field, own)) field.external = false;
  for (const field of unused) field.omitted = field.external === true;
  for (const type of new Set(unused.map(({ parent }) => parent))) {
    if ([...type.fields.values()].some((field) => !field.omitted)) continue;
    type.omitted = true;
    if (!isReferenced(type)) continue;
    yield {
      code: "TYPE_WITH_ONLY_UNUSED_EXTERNAL",
      message: `All fields of ${type.name} in ${source.name} are @external, and none is used. Give the type a @key, or a field of its own.`,
      coordinate: type.name,
      sites: [siteOf(type)],
    };
  }
}

/** In Federation 1, an extension that states no key has the first key of its base. */
function isBorrowedKey({ name, parent }: FieldElement, own: Groups): boolean {
  if (!isExtension(parent) || directiveOf(parent, "key")) return false;
  return (own.types.get(parent.name)?.parts ?? []).some((base) => {
    const first = fieldSetUses(base.source, "key").find(({ element }) => element === base);
    return first?.selected.some(({ field }) => field.parent === base && field.name === name);
  });
}

function isReferenced({ name, source }: TypeElement): boolean {
  return [...source.types.values()].some(
    ({ members, fields }) =>
      members.includes(name) ||
      [...fields.values()].some((field) => !field.omitted && namedType(field.node.type) === name),
  );
}

/** An external field is only a copy, so it adds nothing to the merged field. */
function deferToBases(own: Groups): void {
  for (const { external, bases } of externalFields(own)) {
    if (bases.length === 0) continue;
    external.description = undefined;
    for (const argument of external.arguments.values()) {
      argument.description = undefined;
      argument.omitted = !bases.some((base) => base.arguments.has(argument.name));
    }
  }
}

/** An input that some location lacks is dropped, which its default makes safe even where it is non-null. */
function dropUncommonInputs({ fields, types, directives }: Groups): void {
  const drop = (owner: ElementGroup<Element>, inputs: ReadonlyMap<string, ElementGroup<InputElement>>): void => {
    for (const { parts } of inputs.values()) {
      if (parts.length === owner.parts.length) continue;
      for (const part of parts) if (part.defaultValue && isNonNull(part.node.type)) part.omitted = true;
    }
  };
  for (const owner of [...fields, ...uncomposed(directives)]) drop(owner, owner.arguments);
  for (const type of types.values()) drop(type, type.inputFields);
}

/** A default that only some locations have is not the API schema's. */
function keepCommonDefaults({ fields, types, directives }: Groups): void {
  const inputs = [
    ...[...fields, ...uncomposed(directives)].flatMap((group) => [...group.arguments.values()]),
    ...[...types.values()].flatMap((group) => [...group.inputFields.values()]),
  ];
  for (const { parts } of inputs) {
    const counted = parts.filter(({ parent }) => !parent.omitted && !(parent.is === "field" && parent.external));
    if (counted.some((part) => !part.defaultValue)) for (const part of parts) part.defaultValue = undefined;
  }
}

/** A composed directive is not merged: it has one location's definition. */
function uncomposed(directives: Groups["directives"]): DirectiveGroup[] {
  return [...directives.values()].filter(({ parts }) => !parts.some(({ inaccessible }) => inaccessible));
}

function markCommonMembers(own: Groups, all: Groups): void {
  const isAbstract = ({ node }: FieldElement): boolean => {
    const type = all.types.get(namedType(node.type))?.parts[0];
    return type !== undefined && (mergedKind(type) === "interface" || type.kind === "union");
  };
  for (const { parts } of own.fields) {
    const resolving = parts.filter((part) => !part.external && !part.overridden);
    if (resolving.length < 2 || !parts.some(isAbstract)) continue;
    // Such a field is like Relay's `node(id:)`, and finds what only one of its locations has.
    const isLookUp = parts[0].parent.name === all.roots.query && parts[0].arguments.size > 0;
    if (isLookUp && havingAllMembers(resolving, membersOf).length === 0) continue;
    for (const part of resolving) part.commonMembers = true;
  }
}
