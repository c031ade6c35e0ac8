/** Makes `$args`: a field's arguments as a GraphQL server would see them, coerced and with their defaults. */
import { type ArgumentNode, Kind, type ObjectFieldNode, type ValueNode } from "graphql";
import { at } from "../../base/at.ts";
import { fromBytes } from "../../base/bytes.ts";
import type { SourceRequest } from "../../contracts/source.ts";
import {
  isObject,
  type Json,
  type JsonObject,
  memberAt,
  numberFrom,
  parseOwnJson,
  setMember,
  textOf,
} from "../../mapping/json.ts";
import type { ConnectorInput } from "../../supergraph/connectors/connector.ts";
import { itemTypeOf, namedTypeOf } from "../../supergraph/type-text.ts";
import { defaultIn } from "./asked-fields.ts";

export type InputObjects = ReadonlyMap<string, readonly ConnectorInput[]>;

/** What is left out, such as a variable that has no value, is missing. */
export function valuesGiven(nodes: readonly (ArgumentNode | ObjectFieldNode)[], request: SourceRequest): JsonObject {
  const values: JsonObject = {};
  for (const { name, value: node } of nodes) {
    const value = valueGiven(node, request);
    if (value !== undefined) setMember(values, name.value, value);
  }
  return values;
}

function valueGiven(node: ValueNode, request: SourceRequest): Json | undefined {
  switch (node.kind) {
    case Kind.VARIABLE: {
      const { variable, literal, text } = at(request.fetch.declarations, Number(node.name.value.slice(1)));
      const json = literal ? request.context.literals[literal.number] : request.variables[variable];
      if (json !== undefined) return parseOwnJson(fromBytes(json));
      const fallback = defaultIn(text);
      return fallback && valueGiven(fallback, request);
    }
    case Kind.LIST:
      return node.values.map((item) => valueGiven(item, request) ?? null);
    case Kind.OBJECT:
      return valuesGiven(node.fields, request);
    case Kind.INT:
    case Kind.FLOAT:
      return numberFrom(node.value);
    case Kind.NULL:
      return null;
    default:
      return node.value;
  }
}

/** Validation has passed, so all that is left is to fill in defaults, to make lists of single items, and IDs of numbers. */
export function coerced(values: JsonObject, inputs: readonly ConnectorInput[], objects: InputObjects): JsonObject {
  const result = { ...values };
  for (const { name, type, default: fallback } of inputs) {
    const given = memberAt(values, name);
    const value = given === undefined && fallback !== undefined ? parseOwnJson(fallback) : given;
    if (value !== undefined) result[name] = coercedValue(value, type, objects);
  }
  return result;
}

function coercedValue(value: Json, type: string, objects: InputObjects): Json {
  if (value === null) return null;
  const itemType = itemTypeOf(type);
  if (itemType) return (Array.isArray(value) ? value : [value]).map((item) => coercedValue(item, itemType, objects));
  const fields = objects.get(namedTypeOf(type));
  if (fields && isObject(value)) return coerced(value, fields, objects);
  return namedTypeOf(type) === "ID" ? (textOf(value) ?? value) : value;
}
