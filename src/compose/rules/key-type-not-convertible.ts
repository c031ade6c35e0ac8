import {
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isEnumType,
  isInterfaceType,
  isObjectType,
} from "graphql";
import type { Member, ValueMap } from "../../supergraph/model.ts";
import { keyInputOf } from "../../supergraph/relation-lists.ts";
import { namedTypeOf } from "../../supergraph/type-text.ts";
import type { DiagnosticInit } from "../diagnostic.ts";
import type { DialectScope } from "../dialect.ts";
import type { Merged } from "../merge/merged.ts";
import type { Groups } from "../source/groups.ts";
import { type Element, type FieldElement, siteOf, type TypeElement } from "../source/source-schema.ts";

/** A leaf of a key, and the argument or input field that takes it. */
interface KeyUse {
  readonly coordinate: string;
  readonly type: GraphQLNamedType;
  readonly member: Pick<Member, "name" | "type">;
}

/**
 * The router converts a key to the scalar that its resolver takes. No other built-in scalar or enum has the values of a
 * Boolean, and no number is an enum's value, so such a join could never work.
 */
export function* keyTypeNotConvertible({ schema }: Merged, { all }: DialectScope): Iterable<DiagnosticInit> {
  for (const { parts } of all.types.values()) {
    for (const part of parts)
      for (const use of keyUsesOf(part, schema).flat()) yield* unlessConvertible(use, part, part);
  }
  for (const { parts } of all.fields) for (const part of parts) yield* foreignKeyDiagnostics(part, all, schema);
}

function* foreignKeyDiagnostics(field: FieldElement, all: Groups, schema: GraphQLSchema): Iterable<DiagnosticInit> {
  const { relation, parent } = field;
  const foreignKey = relation && parent.fields.get(relation.field);
  const servingPart = (type: string): TypeElement | undefined =>
    all.types.get(type)?.parts.find(({ source }) => source.name === relation?.location);
  // A built-in scalar has no parts.
  const target = foreignKey && (servingPart(getNamedType(field.type).name) ?? servingPart(all.roots.query));
  if (!foreignKey || !target) return;
  const member = "resolver" in relation ? keyInputOf(relation.resolver) : keyMemberOf(target, relation.key, schema);
  const type = getNamedType(foreignKey.type);
  if (member) yield* unlessConvertible({ coordinate: foreignKey.coordinate, type, member }, target, field);
}

function keyMemberOf(target: TypeElement, name: string, schema: GraphQLSchema): KeyUse["member"] | undefined {
  const key = target.fields.get(name);
  if (!key) return undefined;
  const takesKey = (uses: readonly KeyUse[]): boolean =>
    uses.length > 0 && uses.every(({ coordinate }) => coordinate === key.coordinate);
  // A representation has the key as its field's type.
  return keyUsesOf(target, schema).find(takesKey)?.[0]?.member ?? { name: key.name, type: String(key.type) };
}

/** For each of the type's resolvers. */
function keyUsesOf({ name, resolvers }: TypeElement, schema: GraphQLSchema): KeyUse[][] {
  function usesIn(value: ValueMap, parent: string, member: Member): KeyUse[] {
    if (value.kind === "object") return value.members.flatMap((inner) => usesIn(inner.value, parent, inner));
    if (value.kind === "first") return value.options.flatMap((option) => usesIn(option, parent, member));
    if (value.kind === "on") return usesIn(value.value, value.type, member);
    if (value.kind !== "field") return [];
    const owner = schema.getType(parent);
    const field = isObjectType(owner) || isInterfaceType(owner) ? owner.getFields()[value.name] : undefined;
    if (!field) return [];
    const type = getNamedType(field.type);
    return value.below
      ? usesIn(value.below, type.name, member)
      : [{ coordinate: `${parent}.${field.name}`, type, member }];
  }
  return resolvers.map((resolver) => resolver.arguments.flatMap((member) => usesIn(member.value, name, member)));
}

function* unlessConvertible(
  { coordinate, type, member }: KeyUse,
  { source, name }: TypeElement,
  at: Element,
): Iterable<DiagnosticInit> {
  const wanted = namedTypeOf(member.type);
  const [from, to] = [familyOf(type.name, type), familyOf(wanted, source.schema.getType(wanted))];
  if (!from || !to || from === to || ([from, to].includes("text") && ![from, to].includes("boolean"))) return;
  yield {
    code: "KEY_TYPE_NOT_CONVERTIBLE",
    message: `${coordinate} is ${type}, but the resolver of ${name} in ${source.name} takes it as ${member.name}: ${member.type}, and no value is both. Give them one type, or join by another key.`,
    coordinate: at.coordinate,
    sites: [siteOf(at)],
  };
}

/** Undefined for a custom scalar, which may hold anything. */
function familyOf(name: string, type: GraphQLNamedType | null | undefined): string | undefined {
  if (isEnumType(type)) return "enum";
  if (name === "Int" || name === "Float") return "number";
  if (name === "String" || name === "ID") return "text";
  return name === "Boolean" ? "boolean" : undefined;
}
