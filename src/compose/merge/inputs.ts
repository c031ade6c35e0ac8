/** What clients may pass once locations are merged: only what every location that gets it can take. */
import { type ConstValueNode, Kind, type TypeNode } from "graphql";
import { print } from "../../base/graphql-versions.ts";
import { printType } from "../../supergraph/syntax.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import type { ValueMergers } from "../input.ts";
import type { ElementGroup, Groups, TypeGroup } from "../source/groups.ts";
import { type Element, type InputElement, siteOf, type ValueElement } from "../source/source-schema.ts";
import { isNonNull, namedType } from "../source/type-nodes.ts";
import { mergeInputTypes } from "./type-references.ts";
import { givenBy } from "./values.ts";

/** The members that every part of `whole` has. */
export function common<Part extends Element>(
  whole: ElementGroup<Element>,
  members: ReadonlyMap<string, ElementGroup<Part>>,
): ElementGroup<Part>[] {
  return [...members.values()].filter(({ parts }) => parts.length === whole.parts.length);
}

/** Defaults depend on each other, since an input field with a default need not be given, so they are merged on demand. */
export class InputMerger {
  readonly #all: Groups;
  readonly #merger: ValueMergers["defaultValue"];
  readonly #diagnostics: DiagnosticInit[];
  readonly #passed = new Set<string>();
  readonly #defaults = new Map<string, ConstValueNode | undefined>();

  constructor(all: Groups, merger: ValueMergers["defaultValue"], diagnostics: DiagnosticInit[]) {
    this.#all = all;
    this.#merger = merger;
    this.#diagnostics = diagnostics;
    const collect = (inputs: ReadonlyMap<string, ElementGroup<InputElement>>): void => {
      for (const { parts } of inputs.values()) this.#passed.add(namedType(parts[0].node.type));
    };
    for (const field of all.fields) collect(field.arguments);
    for (const type of all.types.values()) collect(type.inputFields);
    for (const directive of all.directives.values()) collect(directive.arguments);
  }

  typeOf({ parts }: ElementGroup<InputElement>): TypeNode {
    return mergeInputTypes(parts) ?? parts[0].node.type;
  }

  isRequired(input: ElementGroup<InputElement>): boolean {
    return isNonNull(this.typeOf(input)) && !this.defaultOf(input);
  }

  /** A hidden value stays, since no client can pass it. */
  keepsValue(type: TypeGroup, { parts }: ElementGroup<ValueElement>): boolean {
    return (
      !this.#passed.has(type.name) || parts.length === type.parts.length || parts.some((part) => part.inaccessible)
    );
  }

  /** The first default, or the merger's, of those that the merged type admits. */
  defaultOf(input: ElementGroup<InputElement>): ConstValueNode | undefined {
    const { coordinate, parts } = input;
    if (this.#defaults.has(coordinate)) return this.#defaults.get(coordinate);
    const given = givenBy(parts, (part) => part.defaultValue);
    if (given.size === 0) return undefined;
    this.#defaults.set(coordinate, undefined);
    const type = this.typeOf(input);
    const offered = this.#merger ? [this.#merger(given, { coordinate })] : [...given.values()];
    const chosen = offered.find((value) => value && this.admits(value, type));
    const [first] = offered;
    if (first && first !== chosen) {
      this.#diagnostics.push({
        code: "DEFAULT_VALUE_DROPPED",
        severity: "warning",
        message: `${print(first)} is no value of the merged type ${printType(type)}, so it is not the default of ${coordinate} in the API schema. Use a default that every location accepts.`,
        coordinate,
        sites: parts.filter((part) => part.defaultValue).map((part) => siteOf(part)),
      });
    }
    this.#defaults.set(coordinate, chosen);
    return chosen;
  }

  admits(value: ConstValueNode, type: TypeNode): boolean {
    if (value.kind === Kind.NULL) return !isNonNull(type);
    if (type.kind === Kind.NON_NULL_TYPE) return this.admits(value, type.type);
    if (type.kind === Kind.LIST_TYPE) {
      return (value.kind === Kind.LIST ? value.values : [value]).every((item) => this.admits(item, type.type));
    }
    const group = this.#all.types.get(type.name.value);
    if (!group) return LITERALS[type.name.value]?.includes(value.kind) ?? true;
    if (group.parts[0].kind === "enum") {
      const member = value.kind === Kind.ENUM && group.values.get(value.value);
      return member ? this.keepsValue(group, member) : false;
    }
    if (group.parts[0].kind !== "input") return true;
    if (value.kind !== Kind.OBJECT) return false;
    const given = new Map(value.fields.map((field) => [field.name.value, field.value]));
    const fields = common(group, group.inputFields);
    const fits = (field: ElementGroup<InputElement>): boolean => {
      const inner = given.get(field.name);
      return inner ? this.admits(inner, this.typeOf(field)) : !this.isRequired(field);
    };
    return fields.every(fits) && fields.filter(({ name }) => given.has(name)).length === given.size;
  }
}

const LITERALS: Readonly<Record<string, readonly Kind[]>> = {
  Int: [Kind.INT],
  Float: [Kind.INT, Kind.FLOAT],
  String: [Kind.STRING],
  Boolean: [Kind.BOOLEAN],
  ID: [Kind.STRING, Kind.INT],
};
