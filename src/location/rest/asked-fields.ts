/** Reads what a step asks for from its GraphQL text. That is done once, and kept for as long as its plan is. */
import {
  type ArgumentNode,
  type DefinitionNode,
  type FragmentDefinitionNode,
  Kind,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import { at } from "../../base/at.ts";
import { type Bytes, fromBytes } from "../../base/bytes.ts";
import { parse } from "../../base/graphql-versions.ts";
import type { SourceFetch } from "../../contracts/source.ts";
import { LITERAL_MARK, type Part, withoutFragileMarks } from "../../plan/plan.ts";

export interface AskedField {
  readonly name: string;
  readonly wire: string;
  /** The variable `$vn` is the plan's declaration n. */
  readonly arguments: readonly ArgumentNode[];
  readonly below: readonly AskedField[] | undefined;
}

const LITERAL = new RegExp(`${LITERAL_MARK}(\\d+)${LITERAL_MARK}`, "g");
const known = new WeakMap<Part, readonly AskedField[]>();

export function askedIn(parts: readonly Part[], fetch: SourceFetch): AskedField[] {
  return parts.flatMap((part) => {
    const fields = known.get(part) ?? readPart(part, fetch);
    known.set(part, fields);
    return fields;
  });
}

function readPart({ text }: Part, fetch: SourceFetch): readonly AskedField[] {
  // No connector's field takes one of the step's values as an argument, so all pieces are text.
  return parseFields(text.pieces.join(""), text.fragments.map((number) => at(fetch.fragments, number)).join(""));
}

/** Both texts are as a plan has them. Type conditions say nothing, since connectors give no abstract types. */
export function parseFields(selection: Bytes, fragments: Bytes = ""): readonly AskedField[] {
  const [operation, ...others] = parsePlanText(`{${selection} }${fragments}`);
  const definitions = others.filter((node): node is FragmentDefinitionNode => node.kind === Kind.FRAGMENT_DEFINITION);
  const read = new Map<SelectionSetNode, readonly AskedField[]>();
  const fieldsIn = (set: SelectionSetNode | undefined): readonly AskedField[] => {
    if (!set) return [];
    const fields =
      read.get(set) ??
      set.selections.flatMap((node) => {
        if (node.kind === Kind.INLINE_FRAGMENT) return fieldsIn(node.selectionSet);
        if (node.kind === Kind.FRAGMENT_SPREAD)
          return fieldsIn(definitions.find(({ name }) => name.value === node.name.value)?.selectionSet);
        const { name, alias = name, selectionSet } = node;
        return {
          name: name.value,
          wire: alias.value,
          arguments: node.arguments ?? [],
          below: selectionSet && fieldsIn(selectionSet),
        };
      });
    read.set(set, fields);
    return fields;
  };
  return fieldsIn(operation?.kind === Kind.OPERATION_DEFINITION ? operation.selectionSet : undefined);
}

/** The default in a variable's declaration, such as `$v0: Int = 5`. */
export function defaultIn(declaration: Bytes): ValueNode | undefined {
  const [operation] = declaration.includes("=") ? parsePlanText(`query(${declaration}) { a }`) : [];
  return operation?.kind === Kind.OPERATION_DEFINITION ? operation.variableDefinitions?.[0]?.defaultValue : undefined;
}

/** A plan's text is escaped for a JSON string. */
function parsePlanText(text: Bytes): readonly DefinitionNode[] {
  const plain = JSON.parse(`"${fromBytes(withoutFragileMarks(text).replace(LITERAL, "$$v$1"))}"`);
  return parse(plain, { noLocation: true }).definitions;
}
