/** `@context` and `@fromContext` within one location: each use, parsed and laid against the types that set its context. */
import {
  type ConstDirectiveNode,
  type FieldNode,
  getNamedType,
  isAbstractType,
  isLeafType,
  isObjectType,
  Kind,
  type SelectionNode,
} from "graphql";
import { memoized } from "../../../base/memoized.ts";
import type { FieldSet } from "../../../supergraph/model.ts";
import { printType } from "../../../supergraph/syntax.ts";
import type { DiagnosticInit } from "../../diagnostic.ts";
import { whyArgumentsInvalid } from "../../source/constant-arguments.ts";
import { parseOrExplain } from "../../source/field-set-uses.ts";
import {
  directivesOf,
  type FieldElement,
  type InputElement,
  type SourceSchema,
  siteOf,
  stringArgument,
  type TypeElement,
} from "../../source/source-schema.ts";
import { listDepth } from "../../source/type-nodes.ts";
import { CONTEXT, FROM_CONTEXT } from "./vocabulary.ts";

export interface ContextUse {
  readonly argument: InputElement;
  readonly directive: ConstDirectiveNode;
  /** Missing unless the text is `$`, a name and something after it. */
  readonly name: string | undefined;
  /** The types that set the context. */
  readonly types: readonly TypeElement[];
  /** Missing where the selection does not parse. */
  readonly fields: FieldSet | undefined;
  /** The fields that it selects, at any depth. */
  readonly selected: readonly FieldElement[];
  /** A sentence for each way in which the selection fails to give one value of the argument's type. */
  readonly faults: readonly string[];
}

const IGNORED = String.raw`(?:[\s,]|#[^\n\r]*[\n\r])*`;
const REFERENCE = new RegExp(String.raw`^${IGNORED}\$${IGNORED}([_A-Za-z]\w*)\b(.+)$`, "s");

export const contextUses = memoized((source: SourceSchema): readonly ContextUse[] =>
  source
    .elementsWith(FROM_CONTEXT)
    .flatMap((element) => (element.is === "argument" ? element : []))
    .flatMap((argument) => directivesOf(argument, FROM_CONTEXT).map((directive) => readUse(argument, directive))),
);

/** `reason` goes on from "The @fromContext of Stay.price(currency:)". */
export function contextDiagnostic(code: string, { argument, directive }: ContextUse, reason: string): DiagnosticInit {
  const { coordinate } = argument;
  return {
    code,
    message: `The @fromContext of ${coordinate} ${reason}`,
    coordinate,
    sites: [siteOf(argument, directive)],
  };
}

/** Clients do not see such an argument. The router gives it. */
export function lowerContexts(source: SourceSchema): void {
  for (const { argument, types, fields } of contextUses(source)) {
    const { name, node, parent } = argument;
    if (parent.is !== "field" || !fields) continue;
    argument.omitted = true;
    const on = types.map((type) => type.name).sort();
    parent.fromContext = [...(parent.fromContext ?? []), { name, type: printType(node.type), on, fields }];
  }
}

function readUse(argument: InputElement, directive: ConstDirectiveNode): ContextUse {
  const [, name, text = ""] = REFERENCE.exec(stringArgument(directive, "field") ?? "") ?? [];
  const sets = (type: TypeElement): boolean =>
    directivesOf(type, CONTEXT).some((use) => stringArgument(use, "name") === name);
  const types = name === undefined ? [] : [...new Set(argument.source.typesWith(CONTEXT))].filter(sets);
  const use = { argument, directive, name, types };
  if (types.length === 0) return { ...use, fields: undefined, selected: [], faults: [] };
  const fields = parseOrExplain(text);
  if (typeof fields === "string") {
    const fault = `does not parse. ${fields} Write a selection, such as "$${name} { currency }".`;
    return { ...use, fields: undefined, selected: [], faults: [fault] };
  }
  const reader = new SelectionReader(argument);
  reader.read(fields, types);
  return { ...use, fields, selected: reader.selected, faults: [...reader.faults] };
}

class SelectionReader {
  readonly selected: FieldElement[] = [];
  readonly faults = new Set<string>();
  readonly #argument: InputElement;

  constructor(argument: InputElement) {
    this.#argument = argument;
  }

  read(fields: FieldSet, types: readonly TypeElement[]): void {
    const { source } = this.#argument;
    const fragments = fields.selections.filter((node) => node.kind === Kind.INLINE_FRAGMENT);
    if (fragments.length < fields.selections.length) {
      for (const type of types) this.#readPath(fields, type, 0);
      return;
    }
    const covered = new Set<TypeElement>();
    const conditions = new Set<string>();
    for (const fragment of fragments) {
      this.#refuseDirectives(fragment);
      const name = fragment.typeCondition?.name.value ?? "";
      const object = source.types.get(name);
      const setters = object ? types.filter((type) => canBe(type, object)) : [];
      if (conditions.has(name)) this.faults.add(`selects on ${name} twice. Keep one of the two.`);
      else if (object?.kind !== "object")
        this.faults.add(`has a fragment that names no object type of ${source.name}. Write one for each object type.`);
      else if (setters.length === 0)
        this.faults.add(`selects on ${name}, which does not set the context. Remove that fragment, or add @context.`);
      else this.#readPath(fragment.selectionSet, object, 0);
      conditions.add(name);
      for (const type of setters) covered.add(type);
    }
    for (const { name } of types.filter((type) => !covered.has(type)))
      this.faults.add(`selects nothing on ${name}, which sets the context. Add a fragment for it.`);
  }

  /** `lists` is how many lists the path has passed. */
  #readPath({ selections }: FieldSet, parent: TypeElement, lists: number): void {
    const [node, other] = selections;
    if (other || node?.kind !== Kind.FIELD) {
      this.faults.add(`must select just one field of ${parent.name}, since an argument takes one value.`);
      return;
    }
    const name = node.name.value;
    this.#refuseDirectives(node);
    if (node.alias) this.faults.add(`gives ${name} the alias ${node.alias.value}. Remove the alias.`);
    if (directivesOf(parent, "interfaceObject").length > 0)
      this.faults.add(`selects on the interface object ${parent.name}. Take the value from an object type.`);
    if (name === "__typename" && !node.selectionSet) return void this.#fit("String", lists);
    const field = parent.fields.get(name);
    if (!field) {
      this.faults.add(
        `selects ${name}, which ${parent.name} lacks in this location. Add the field, or correct the name.`,
      );
      return;
    }
    this.selected.push(field);
    this.#checkArguments(field, node);
    const named = getNamedType(field.type);
    const below = isLeafType(named) ? undefined : parent.source.types.get(named.name);
    const depth = lists + listDepth(field.node.type);
    if (below && node.selectionSet) this.#readPath(node.selectionSet, below, depth);
    else if (below) this.faults.add(`ends at ${field.coordinate}, which is no leaf. Select one field below it.`);
    else if (node.selectionSet) this.faults.add(`selects below the leaf ${field.coordinate}. Remove the braces.`);
    else this.#fit(named.name, depth);
  }

  #checkArguments({ source, parent, name, coordinate }: FieldElement, node: FieldNode): void {
    const definition = "getFields" in parent.type ? parent.type.getFields()[name] : undefined;
    if (!definition || !("args" in definition)) return;
    for (const reason of whyArgumentsInvalid(source.schema, coordinate, definition, node.arguments ?? []))
      this.faults.add(`has invalid arguments. ${reason}`);
  }

  #refuseDirectives({ directives }: SelectionNode): void {
    if (directives?.[0]) this.faults.add(`applies @${directives[0].name.value} within its selection. Remove that.`);
  }

  /** An ancestor may lack the value at any level, so no level of the argument may be non-null. */
  #fit(leaf: string, lists: number): void {
    const type = `${"[".repeat(lists)}${leaf}${"]".repeat(lists)}`;
    const declared = printType(this.#argument.node.type);
    if (declared !== type) this.faults.add(`gives a ${type}, but the argument is ${declared}. Declare it as ${type}.`);
  }
}

function canBe({ source, type }: TypeElement, { type: object }: TypeElement): boolean {
  return type === object || (isAbstractType(type) && isObjectType(object) && source.schema.isSubType(type, object));
}
