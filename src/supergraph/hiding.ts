/** What else must go when some coordinates are hidden, for the rest to be a schema that reveals nothing of them. */
import {
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isIntrospectionType,
  isNonNullType,
  isObjectType,
  isUnionType,
} from "graphql";

/** `marked`, and all that it takes along. The query root is only ever emptied, since a schema must have one. */
export function spreadHiding(schema: GraphQLSchema, marked: Iterable<string>): ReadonlySet<string> {
  const hidden = new Set(marked);
  const query = schema.getQueryType();
  if (query && hidden.delete(query.name)) {
    for (const field of Object.keys(query.getFields())) hidden.add(`${query.name}.${field}`);
  }
  const types = Object.values(schema.getTypeMap()).filter((type) => !isIntrospectionType(type));
  for (let before = 0; before < hidden.size; ) {
    before = hidden.size;
    for (const type of types) {
      if (!hidden.has(type.name) && !survives(type, hidden) && type !== query) hidden.add(type.name);
    }
    // Only once all else has settled, since a type that is about to go takes nothing from its interfaces.
    if (before < hidden.size) continue;
    for (const type of types) {
      if (!hidden.has(type.name) && (isObjectType(type) || isInterfaceType(type))) hideOnInterfaces(type, hidden);
    }
  }
  for (const { name, args } of schema.getDirectives()) {
    if (!inputsSurvive(args, (argument) => `@${name}(${argument}:)`, hidden)) hidden.add(`@${name}`);
  }
  return hidden;
}

/** Hides the members that must go, and tells whether the type can do without them. */
function survives(type: GraphQLNamedType, hidden: Set<string>): boolean {
  const at = (member: string): string => `${type.name}.${member}`;
  const anyLeft = (members: readonly { name: string }[]): boolean => members.some(({ name }) => !hidden.has(at(name)));
  if (isUnionType(type)) return type.getTypes().some(({ name }) => !hidden.has(name));
  if (isEnumType(type)) return anyLeft(type.getValues());
  if (isInputObjectType(type)) {
    const fields = Object.values(type.getFields());
    return inputsSurvive(fields, at, hidden) && anyLeft(fields);
  }
  if (!isObjectType(type) && !isInterfaceType(type)) return true;

  const fields = Object.values(type.getFields());
  for (const { name, args, type: result } of fields) {
    const callable = inputsSurvive(args, (argument) => `${at(name)}(${argument}:)`, hidden);
    if (!callable || isHidden(result, hidden)) hidden.add(at(name));
  }
  return anyLeft(fields);
}

function inputsSurvive(
  inputs: readonly (GraphQLArgument | GraphQLInputField)[],
  at: (name: string) => string,
  hidden: Set<string>,
): boolean {
  let survive = true;
  for (const { name, type, astNode } of inputs) {
    if (isHidden(type, hidden)) hidden.add(at(name));
    if (hidden.has(at(name)) && isNonNullType(type) && !astNode?.defaultValue) survive = false;
  }
  return survive;
}

/** A field that a visible type hides could otherwise still be read through an interface. */
function hideOnInterfaces(type: GraphQLObjectType | GraphQLInterfaceType, hidden: Set<string>): void {
  for (const face of type.getInterfaces()) {
    for (const { name, args } of Object.values(face.getFields())) {
      for (const member of [name, ...args.map((argument) => `${name}(${argument.name}:)`)]) {
        if (hidden.has(`${type.name}.${member}`)) hidden.add(`${face.name}.${member}`);
      }
    }
  }
}

function isHidden(type: GraphQLType, hidden: ReadonlySet<string>): boolean {
  return hidden.has(getNamedType(type).name);
}
