/** Whether a FieldSelectionMap fits the fields that it reads and the input that it fills. Appendix A, "Validation". */
import {
  doTypesOverlap,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLInputType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isCompositeType,
  isInputObjectType,
  isLeafType,
  isListType,
  isRequiredInputField,
  isSpecifiedScalarType,
  isUnionType,
  TypeNameMetaFieldDef,
} from "graphql";
import { whyArgumentsInvalid } from "../../../source/constant-arguments.ts";
import { byOwnName, fieldByOwnName, renamedArguments, renamedType } from "../../../source/renamed.ts";
import type { SourceSchema } from "../../../source/source-schema.ts";
import type { MapError, PathField, SelectedList, SelectedObject, SelectedType, SelectedValue } from "./parse.ts";

/** Where a map's fields are looked for. */
export interface MapContext {
  /** The map's location, in whose own names it is written. */
  readonly source: SourceSchema;
  /** The merged schema. */
  readonly schema: GraphQLSchema;
  /** Why a field of that schema is closed to this map, if it is. */
  readonly whyForbidden?: (type: string, field: string) => string | undefined;
  /** Whether a built-in scalar may fill another, which the router then converts it to. */
  readonly converts?: boolean;
}

/** The value at hand. */
export interface MapScope {
  readonly type: GraphQLOutputType;
  /** Types that a field is looked for on, each in turn, in place of an abstract `type`. */
  readonly each?: readonly GraphQLCompositeType[];
  /** Whether it is all the objects of `type` that a lookup of many is to find. */
  readonly many?: boolean;
}

type MapErrors = Iterable<MapError>;

/** `input` is the type to fill, from the schema of the map's own location. */
export function* mapErrors(
  map: SelectedValue,
  scope: MapScope,
  input: GraphQLInputType,
  context: MapContext,
): MapErrors {
  if (map.kind === "choice") {
    for (const option of map.options) yield* mapErrors(option, scope, input, context);
    return;
  }
  if (scope.many && map.kind !== "object") return yield* manyErrors(map, scope, input, context);
  if (map.kind === "list") return yield* listErrors(map, scope.type, input, context);

  const parent = getNullableType(scope.type);
  if (!isCompositeType(parent)) {
    const message = isLeafType(getNamedType(parent))
      ? `The path goes on below ${scope.type}, which has no fields. End it there.`
      : `The path runs through the list ${scope.type}. Select from its items in brackets, as in items[id].`;
    return yield { at: map.at, message };
  }
  if (map.kind === "object") return yield* objectErrors(map, scope, input, context);
  if (map.kind === "on") return yield* conditionErrors(map, parent, input, context);
  for (const type of scope.each ?? [parent]) yield* fieldErrors(map, type, input, context);
}

/** "Path Field Selections", "Path Field Argument Validity" and "Path Terminal Field Selections". */
function* fieldErrors(
  map: PathField,
  parent: GraphQLCompositeType,
  input: GraphQLInputType,
  context: MapContext,
): MapErrors {
  const { at, below } = map;
  const own = fieldByOwnName(context.source, parent.name, map.name);
  const name = own?.name ?? map.name;
  const coordinate = `${parent}.${name}`;
  const field = fieldOf(parent, name);
  if (!field) {
    const hint = isUnionType(parent) ? ` Name the member that has it, as in <Member>.${name}.` : "";
    return yield { at, message: `No location has the field ${coordinate}, or only as @internal.${hint}` };
  }
  const forbidden = field === TypeNameMetaFieldDef ? undefined : context.whyForbidden?.(parent.name, name);
  if (forbidden) return yield { at, message: forbidden };

  const given = renamedArguments(own?.arguments, map.arguments);
  for (const message of whyArgumentsInvalid(context.schema, coordinate, field, given)) yield { at, message };
  if (below) return yield* mapErrors(below, { type: field.type }, input, context);
  if (!isLeafType(getNamedType(field.type))) {
    const example = isListType(getNullableType(field.type)) ? `${name}[id]` : `${name}.id or ${name}.{ id }`;
    yield { at, message: `The path ends at ${coordinate}, which is no leaf. Select its fields, as in ${example}.` };
  } else if (shapeOf(field.type, context.converts) !== shapeOf(input, context.converts)) {
    yield { at, message: `${coordinate} is ${field.type}, which cannot fill ${input}. Give both the same type.` };
  }
}

function fieldOf(parent: GraphQLCompositeType, name: string): GraphQLField<unknown, unknown> | undefined {
  if (name === TypeNameMetaFieldDef.name) return TypeNameMetaFieldDef;
  return isUnionType(parent) ? undefined : parent.getFields()[name];
}

/** "Values of Correct Type". Nullability may differ: a null is dealt with when it is met. */
export function shapeOf(type: GraphQLOutputType | GraphQLInputType, converts = false): string {
  const shape = String(type).replaceAll("!", "");
  return converts && isSpecifiedScalarType(getNamedType(type)) ? shape.replace(/\w+/, "") : shape;
}

/** "Type Reference Is Possible". */
function* conditionErrors(
  map: SelectedType,
  parent: GraphQLCompositeType,
  input: GraphQLInputType,
  context: MapContext,
): MapErrors {
  const type = context.schema.getType(renamedType(context.source, map.type));
  if (!isCompositeType(type)) {
    yield { at: map.at, message: `No location has an object, interface or union named ${map.type}.` };
  } else if (!doTypesOverlap(context.schema, parent, type)) {
    yield { at: map.at, message: `A value of ${parent} is never of the type ${type}. Name a type that it can be.` };
  } else {
    yield* mapErrors(map.value, { type }, input, context);
  }
}

function* manyErrors(map: SelectedValue, scope: MapScope, input: GraphQLInputType, context: MapContext): MapErrors {
  const type = getNullableType(input);
  if (!isListType(type)) {
    yield {
      at: map.at,
      message: `A lookup that returns a list takes a list of keys, and ${input} is none. Make it one.`,
    };
  } else if (map.kind !== "list") {
    yield { at: map.at, message: "A lookup that returns a list takes a list of keys. Write brackets, as in [id]." };
  } else {
    yield* mapErrors(map.item, { ...scope, many: false }, type.ofType, context);
  }
}

function* listErrors(
  map: SelectedList,
  output: GraphQLOutputType,
  input: GraphQLInputType,
  context: MapContext,
): MapErrors {
  const from = getNullableType(output);
  const to = getNullableType(input);
  if (!isListType(from)) {
    yield { at: map.at, message: `Brackets select from a list, and ${output} is none. Go on with a dot instead.` };
  } else if (!isListType(to)) {
    yield { at: map.at, message: `Brackets make a list, which cannot fill ${input}. Make that a list.` };
  } else {
    yield* mapErrors(map.item, { type: from.ofType }, to.ofType, context);
  }
}

/** "Selected Object Field Names", "Selected Object Field Uniqueness" and "Required Selected Object Fields". */
function* objectErrors(map: SelectedObject, scope: MapScope, input: GraphQLInputType, context: MapContext): MapErrors {
  const type = getNullableType(input);
  if (!isInputObjectType(type)) {
    const hint = isListType(type) ? "Select a list, as in items[{ id }]." : "Select one field, without braces.";
    return yield { at: map.at, message: `Braces make an input object, which cannot fill ${input}. ${hint}` };
  }
  const given = new Set<string>();
  for (const { at, name: written, value } of map.members) {
    const name = byOwnName(context.source.types.get(type.name)?.inputFields, written)?.name ?? written;
    const field = type.getFields()[name];
    if (!field) yield { at, message: `The input ${type} has no field ${name}. Label the value with one that it has.` };
    else if (given.has(name)) yield { at, message: `${type}.${name} is given twice. Remove one.` };
    else yield* mapErrors(value, scope, field.type, context);
    given.add(name);
  }
  for (const field of Object.values(type.getFields())) {
    if (!isRequiredInputField(field) || given.has(field.name)) continue;
    yield { at: map.at, message: `${type}.${field.name} is required. Select a value for it.` };
  }
  if (type.isOneOf && given.size > 1) {
    yield {
      at: map.at,
      message: `${type} is @oneOf and takes one field. Write alternatives, as in { one } | { other }.`,
    };
  }
}
