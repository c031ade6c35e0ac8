/** Builds the inputs of an entity source: the model's value maps, with each field replaced by where routing put it. */
import { type GraphQLSchema, Kind } from "graphql";
import { parseFieldSet } from "../../supergraph/field-set.ts";
import type { ValueMap } from "../../supergraph/model.ts";
import { internalKeyOf, isOfType, type SelectedField, type Selection } from "../../supergraph/selection.ts";
import { isRequired, itemTypeOf, namedTypeOf } from "../../supergraph/type-text.ts";
import { type Input, KEY_SCALARS, type KeyScalar, type ValueNames } from "../plan.ts";
import type { PlacedContext, PlacedField, PlacedSelection } from "../route/routed.ts";
import type { OwnNames } from "./own-names.ts";
import { type Found, find, forTypes, found, type ResultSite } from "./result-sites.ts";

/** An object that an input is made from. */
export interface InputScope {
  readonly type: string;
  /** Those of the location that gets the input. */
  readonly names: OwnNames;
  /** The input for a field of this object, by its key. `below` makes the input for the field's own objects. */
  readonly field: (key: string, into: string | undefined, below: Below | undefined) => Input;
}

type Below = (scope: InputScope, selection: Selection, into: string | undefined) => Input;

/** The type as which the location that gets the input knows an object, in a field of the type `declared`. */
type KnownAs = (type: string, declared: string) => string;

const NULL: Input = { kind: "constant", json: "null" };
/** For what was not fetched, since no selected field requires it. An object leaves such a member out. */
export const ABSENT: Input = { ...NULL };

export function scopeOf(type: string, placedSelection: PlacedSelection, names: OwnNames): InputScope {
  return {
    type,
    names,
    field(key, into, below) {
      const column = placedSelection.find(({ field }) => field.key === key);
      return column ? fieldInput(column.field, found(column.reads), into, below, names) : ABSENT;
    },
  };
}

/** `into` is the type of what the value goes into, whose `!` say which nulls spoil a list. */
export function mapInput(schema: GraphQLSchema, map: ValueMap, scope: InputScope, into: string | undefined): Input {
  switch (map.kind) {
    case "constant":
      return map;
    case "field": {
      if (map.name === "__typename") return typenameOf(scope);
      const { below } = map;
      return scope.field(
        keyOf(map.name, map.arguments),
        into,
        below && ((inner, _, type) => mapInput(schema, below, inner, type)),
      );
    }
    case "object": {
      const members = map.members.map(({ name, type, value }) => ({
        name,
        required: isRequired(type),
        value: mapInput(schema, value, scope, type),
      }));
      const present = members.filter(({ value, required }) => value !== ABSENT || required);
      return present.length === 0 && members.length > 0 ? ABSENT : { kind: "object", members: present };
    }
    case "on":
      return isOfType(schema, scope.type, map.type) ? mapInput(schema, map.value, scope, into) : NULL;
    case "first": {
      const options = map.options.map((option) => mapInput(schema, option, scope, into));
      return options.every((option) => option === ABSENT) ? ABSENT : { kind: "first", options };
    }
    case "representation":
      throw new Error("A representation can only be a whole argument.");
  }
}

/** The one leaf that a context selects of an object of this type, within any lists on the way. Null if it selects none. */
export function contextInput(type: string, { argument, selection }: PlacedContext, names: OwnNames): Input {
  const leafOf = (scope: InputScope, field: SelectedField | undefined, into: string | undefined): Input => {
    if (!field) return NULL;
    if (field.name === "__typename") return typenameOf(scope);
    return scope.field(field.key, into, (inner, { fields }, item) => leafOf(inner, fields[0], item));
  };
  return leafOf(scopeOf(type, selection, names), selection[0]?.field, argument.type);
}

/** One member of a representation: the field's value as selected, with the type of each object that is abstract. */
export function columnInput({ field, reads }: PlacedField, names: OwnNames, knownAs: KnownAs): Input {
  return fieldInput(field, found(reads), undefined, wholeOf(field, knownAs), names);
}

function wholeOf({ below: branch }: SelectedField, knownAs: KnownAs): Below | undefined {
  return (
    branch &&
    ((scope, { fields }) => {
      const member = (name: string, value: Input) => ({ name, required: false, value });
      const named = fields.filter(({ name }) => name !== "__typename");
      const { names } = scope;
      const type = knownAs(scope.type, branch.type);
      const members = named.map((field) =>
        member(names.member(type, field.name), scope.field(field.key, undefined, wholeOf(field, knownAs))),
      );
      if (branch.abstract || named.length < fields.length)
        members.unshift(member("__typename", typenameOf({ type, names })));
      return { kind: "object", members };
    })
  );
}

function fieldInput(
  field: SelectedField,
  { reads, below: resultSites }: Found,
  into: string | undefined,
  below: Below | undefined,
  names: OwnNames,
): Input {
  const type = field.type.text;
  const required = requiredItems(type, into);
  const item = required.reduce((outer) => outer && itemTypeOf(outer), into);
  const location = reads[0]?.location ?? "";
  if (!field.below || !below)
    return renamed(
      { kind: "field", reads, type, as: conversionOf(type, into), required },
      names.valuesFrom(location, namedTypeOf(type)),
    );
  const made = forTypes(field.below, resultSites, (selection) =>
    below(innerScope(selection, resultSites, names), selection, item),
  );
  return {
    kind: "field",
    reads,
    type,
    required,
    below: "only" in made ? made.only : { kind: "byType", location, ...made },
  };
}

/** For each list of a type, outermost first: whether `into` takes no null as its item. */
export function requiredItems(type: string, into: string | undefined): boolean[] {
  const required: boolean[] = [];
  let item = into;
  for (let list = itemTypeOf(type); list !== undefined; list = itemTypeOf(list)) {
    item = item && itemTypeOf(item);
    required.push(item !== undefined && isRequired(item));
  }
  return required;
}

/** The scalar that a leaf of this type must become, to go into the other. Enums and custom scalars take it as it is. */
export function conversionOf(type: string, into: string | undefined): KeyScalar | undefined {
  const wanted = into && namedTypeOf(into);
  return wanted === namedTypeOf(type) ? undefined : KEY_SCALARS.find((scalar) => scalar === wanted);
}

function innerScope({ type, fields }: Selection, resultSites: readonly ResultSite[], names: OwnNames): InputScope {
  return {
    type,
    names,
    field(key, into, below) {
      const field = fields.find((candidate) => candidate.key === key);
      return field ? fieldInput(field, find(resultSites, type, key), into, below, names) : ABSENT;
    },
  };
}

export function renamed(value: Input, names: ValueNames | undefined): Input {
  return names ? { kind: "renamed", value, names } : value;
}

const typenameOf = ({ type, names }: Pick<InputScope, "type" | "names">): Input => ({
  kind: "constant",
  json: `"${names.type(type)}"`,
});

function keyOf(name: string, constants: string | undefined): string {
  const [node] = constants ? parseFieldSet(`${name}(${constants})`).selections : [];
  return node?.kind === Kind.FIELD ? internalKeyOf(node) : name;
}
