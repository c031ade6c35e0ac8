/** Prints SDL with each added directive on a line of its own, so that one change is one line of a diff. */
import { type DocumentNode, type InputValueDefinitionNode, isTypeDefinitionNode, Kind } from "graphql";
import { print } from "../../base/graphql-versions.ts";
import type { ElementNode } from "../elements.ts";
import { printType, printValue } from "../syntax.ts";

/** `parent` is the coordinate of what has the element, and empty for a type. */
export type MarksOf = (node: ElementNode, coordinate: string, parent: string) => readonly string[];

const KEYWORDS = {
  [Kind.SCALAR_TYPE_DEFINITION]: "scalar",
  [Kind.OBJECT_TYPE_DEFINITION]: "type",
  [Kind.INTERFACE_TYPE_DEFINITION]: "interface",
  [Kind.UNION_TYPE_DEFINITION]: "union",
  [Kind.ENUM_TYPE_DEFINITION]: "enum",
  [Kind.INPUT_OBJECT_TYPE_DEFINITION]: "input",
};

export function layOut(document: DocumentNode, marksOf: MarksOf): string {
  const element = (node: ElementNode, coordinate: string, parent: string, head: string): string => {
    const applied = node.directives?.length ? node.directives.map((use) => ` ${print(use)}`).join("") : "";
    const marks = marksOf(node, coordinate, parent);
    const added = marks.length === 1 && parent ? ` ${marks[0]}` : lines(marks);
    return `${description(node)}${head}${applied}${added}`;
  };
  const input = (node: InputValueDefinitionNode, coordinate: string, parent: string): string => {
    const value = node.defaultValue ? ` = ${printValue(node.defaultValue)}` : "";
    return element(node, coordinate, parent, `${node.name.value}: ${printType(node.type)}${value}`);
  };
  const inputs = (nodes: readonly InputValueDefinitionNode[] | undefined, parent: string): string => {
    if (!nodes?.length) return "";
    const texts = nodes.map((node) => input(node, `${parent}(${node.name.value}:)`, parent));
    return texts.some((text) => text.includes("\n")) ? `(${lines(texts)}\n)` : `(${texts.join(", ")})`;
  };

  const definitions = document.definitions.map((node) => {
    if (node.kind === Kind.DIRECTIVE_DEFINITION) {
      const head = `@${node.name.value}${inputs(node.arguments, `@${node.name.value}`)}`;
      const on = node.locations.map(({ value }) => value).join(" | ");
      return `${description(node)}directive ${head}${node.repeatable ? " repeatable" : ""} on ${on}`;
    }
    if (!isTypeDefinitionNode(node)) return print(node);

    const name = node.name.value;
    const faces = "interfaces" in node ? (node.interfaces ?? []).map(printType).join(" & ") : "";
    const head = element(node, name, "", `${KEYWORDS[node.kind]} ${name}${faces && ` implements ${faces}`}`);
    if (node.kind === Kind.SCALAR_TYPE_DEFINITION) return head;
    const gap = head.includes("\n  @") ? "\n" : " ";
    if (node.kind === Kind.UNION_TYPE_DEFINITION) {
      return node.types?.length ? `${head}${gap}= ${node.types.map(printType).join(" | ")}` : head;
    }
    const members = ((node.kind === Kind.ENUM_TYPE_DEFINITION ? node.values : node.fields) ?? []).map((member) => {
      const own = member.name.value;
      const at = `${name}.${own}`;
      if (member.kind === Kind.INPUT_VALUE_DEFINITION) return input(member, at, name);
      if (member.kind === Kind.ENUM_VALUE_DEFINITION) return element(member, at, name, own);
      return element(member, at, name, `${own}${inputs(member.arguments, at)}: ${printType(member.type)}`);
    });
    return members.length > 0 ? `${head}${gap}{${lines(members)}\n}` : head;
  });
  return definitions.join("\n\n");
}

function description(node: ElementNode): string {
  return "description" in node && node.description ? `${print(node.description)}\n` : "";
}

function lines(texts: readonly string[]): string {
  return texts.length === 0 ? "" : `\n${texts.join("\n")}`.replaceAll("\n", "\n  ");
}
