/** Federation 1 let some uses of its directives pass that never had an effect. Version 2 reads them as not written. */
import { type ConstDirectiveNode, type ConstValueNode, type DocumentNode, Kind } from "graphql";
import { type ElementNode, mapElements } from "../../../supergraph/elements.ts";
import { kindOf } from "../../read/kinds.ts";
import { typeNodesOf } from "../../read/roots.ts";
import { namedType } from "../../source/type-nodes.ts";

const WITH_FIELDS = ["key", "requires", "provides"];

export function upgrade(document: DocumentNode): DocumentNode {
  const kinds = new Map(typeNodesOf(document).map((node) => [node.name.value, kindOf(node)]));
  const idleOn = (node: ElementNode, coordinate: string): readonly string[] => {
    const [type = ""] = coordinate.split(".");
    if (kinds.get(type) === "interface") return [...WITH_FIELDS, "external"];
    if (node.kind !== Kind.FIELD_DEFINITION) return coordinate === type ? ["external"] : [];
    return ["object", "interface", "union"].includes(kinds.get(namedType(node.type)) ?? "") ? [] : ["provides"];
  };
  return mapElements(document, (node, coordinate) => {
    if (!("directives" in node) || !node.directives?.length) return node;
    const idle = idleOn(node, coordinate);
    return {
      ...node,
      directives: node.directives.filter(({ name }) => !idle.includes(name.value)).map(withFieldsAsText),
    };
  });
}

/** `fields: id` and `fields: ["id", "code"]`. */
function withFieldsAsText(use: ConstDirectiveNode): ConstDirectiveNode {
  if (!WITH_FIELDS.includes(use.name.value)) return use;
  const asText = (value: ConstValueNode): ConstValueNode => {
    const items = value.kind === Kind.LIST ? value.values : [value];
    if (!items.every((item) => item.kind === Kind.STRING || item.kind === Kind.ENUM)) return value;
    return { kind: Kind.STRING, loc: value.loc, value: items.map((item) => item.value).join(" ") };
  };
  const given = use.arguments?.map((node) =>
    node.name.value === "fields" ? { ...node, value: asText(node.value) } : node,
  );
  return { ...use, arguments: given };
}
