/** Fills the formats of `@cacheTag` in. For root fields, that takes their arguments, which it reads from a step's text. */
import { type FieldNode, Kind, parseConstValue, type ValueNode, visit } from "graphql";
import { type Bytes, fromBytes, toBytes } from "../../base/bytes.ts";
import { parse } from "../../base/graphql-versions.ts";
import { scanJson } from "../../base/json/scan.ts";
import type { SourceStep } from "../../contracts/source.ts";
import { LITERAL_MARK, withoutFragileMarks } from "../../plan/plan.ts";
import { parseTagFormat, type TagFormat } from "../../supergraph/cache-tags.ts";
import type { TaggedField } from "./cache-schema.ts";
import { textAt } from "./tags.ts";

/** Undefined stands for a tag whose text cannot be told. */
export type FilledTags = readonly (Bytes | undefined)[];

/** The JSON of the variable `$vn`, unless it was left out. */
type VariableOf = (number: number) => Bytes | undefined;

export function fillFormat(
  format: TagFormat | undefined,
  textOf: (path: readonly string[]) => Bytes | undefined,
): Bytes | undefined {
  const texts = format?.map((piece) => (typeof piece === "string" ? piece : textOf(piece.path)));
  return texts?.includes(undefined) ? undefined : texts?.join("");
}

const LITERAL = new RegExp(`${LITERAL_MARK}(\\d+)${LITERAL_MARK}`, "g");
const NULL_VALUE: ValueNode = { kind: Kind.NULL };

export class RootTags {
  readonly #fields: { readonly node: FieldNode; readonly field: TaggedField }[] = [];
  /** By variable. */
  readonly #defaults = new Map<string, ValueNode>();

  /** The texts are as a `SourceFetch` has them. */
  constructor(
    { parts }: SourceStep,
    fragments: readonly Bytes[],
    declarations: readonly Bytes[],
    tagged: ReadonlyMap<string, TaggedField>,
  ) {
    const pieces = parts.flatMap(({ text }) => text.pieces.map((one) => (typeof one === "string" ? one : "$required")));
    const defaulted = declarations.filter((text) => text.includes("="));
    const escaped = `query${defaulted.length > 0 ? `(${defaulted.join()})` : ""} {${pieces.join("")} }${fragments.join("")}`;
    const document = parse(JSON.parse(`"${fromBytes(withoutFragileMarks(escaped).replace(LITERAL, "$$v$1"))}"`), {
      noLocation: true,
    });
    const atRoot = new Set<string>();
    // A step's root fields may all be in one fragment, which follows the operation.
    visit(document, {
      VariableDefinition: ({ variable, defaultValue }) =>
        void this.#defaults.set(variable.name.value, defaultValue ?? NULL_VALUE),
      FragmentSpread: ({ name }) => void atRoot.add(name.value),
      FragmentDefinition: ({ name }) => (atRoot.has(name.value) ? undefined : false),
      Field: (node) => {
        const field = tagged.get(node.name.value);
        if (field) this.#fields.push({ node, field });
        return false;
      },
    });
  }

  fill(variableOf: VariableOf): FilledTags {
    return this.#fields.flatMap(({ node, field }) => {
      const textOf = ([name = "", ...within]: readonly string[]): Bytes | undefined => {
        const given = node.arguments?.find((argument) => argument.name.value === name)?.value;
        if (given?.kind === Kind.VARIABLE && given.name.value === "required") return undefined;
        const json = this.#jsonOf(given, variableOf) ?? this.#jsonOf(defaultOf(field, name), variableOf) ?? "null";
        return textAt(scanJson(Buffer.from(json, "latin1")), within);
      };
      return field.formats.map((format) => fillFormat(parseTagFormat(toBytes(format)), textOf));
    });
  }

  /** Undefined for a value that was left out. */
  #jsonOf(node: ValueNode | undefined, variableOf: VariableOf): Bytes | undefined {
    if (!node) return undefined;
    switch (node.kind) {
      case Kind.VARIABLE:
        return (
          variableOf(Number(node.name.value.slice(1))) ?? this.#jsonOf(this.#defaults.get(node.name.value), variableOf)
        );
      case Kind.LIST:
        return `[${node.values.map((item) => this.#jsonOf(item, variableOf) ?? "null")}]`;
      case Kind.OBJECT: {
        const members = node.fields.map(({ name, value }) => [name.value, this.#jsonOf(value, variableOf)]);
        return `{${members.flatMap(([name, json]) => (json === undefined ? [] : `"${name}":${json}`))}}`;
      }
      case Kind.STRING:
      case Kind.ENUM:
        return toBytes(JSON.stringify(node.value));
      case Kind.NULL:
        return "null";
      default:
        return String(node.value);
    }
  }
}

function defaultOf({ defaults }: TaggedField, argument: string): ValueNode | undefined {
  const literal = defaults.get(argument);
  return literal === undefined ? undefined : parseConstValue(literal);
}
