/** Coerces a client's variables as the specification says, straight to the JSON that locations are sent. */
import { type Bytes, fromBytes } from "../base/bytes.ts";
import { type FormattedError, RequestError } from "../base/errors.ts";
import type { JsonMembers, JsonValue } from "../base/json/json-value.ts";
import { Output, PACKED_NULL } from "../base/json/output.ts";
import { LIST, NULL } from "../base/json/tape.ts";
import { own } from "../base/records.ts";
import type { Variables } from "../contracts/source.ts";
import type { InputType, Plan } from "../plan/plan.ts";
import { isRequired, itemTypeOf, namedTypeOf } from "../supergraph/type-text.ts";
import { leafOf } from "./leaves.ts";

export type CoerceVariables = (given: JsonMembers, literals: readonly Bytes[]) => Variables | RequestError;

/** Writes the value to `out`, or throws `Invalid`. */
type Coerce = (value: JsonValue) => void;

/** Thrown from where a value does not fit. Each level that it passes adds its key. */
class Invalid {
  readonly value: JsonValue;
  readonly reason: string;
  path = "";

  constructor(value: JsonValue, reason: string) {
    this.value = value;
    this.reason = reason;
  }
}

const SHOWN = 100;
const out = new Output();

export function prepareVariables(plan: Plan): CoerceVariables {
  const coercers = new Map<string, Coerce>();

  function coercerOf(type: string): Coerce {
    const coerce = coercers.get(type) ?? nullable(type, presentOf(type));
    coercers.set(type, coerce);
    return coerce;
  }

  function presentOf(type: string): Coerce {
    const itemType = itemTypeOf(type);
    if (itemType !== undefined) return listOf(coercerOf(itemType));
    const name = namedTypeOf(type);
    const object = own(plan.inputTypes, name);
    if (object) return objectOf(name, object, coercerOf);
    const values = own(plan.enums, name);
    const leaf = leafOf(name, values);
    const reason = values ? `Value does not exist in "${name}" enum.` : `${name} cannot represent this value.`;
    return (value) => leaf(value.tape, value.at, out) || fail(value, reason);
  }

  const variables = plan.variables.map((variable) => ({ variable, coerce: coercerOf(variable.type) }));
  return (given) => {
    const values: (Bytes | undefined)[] = [];
    const messages: string[] = [];
    for (const { variable, coerce } of variables) {
      const { name, type } = variable;
      const value = given.get(name);
      out.length = 0;
      try {
        if (value) coerce(value);
        else if (isRequired(type) && !variable.default)
          messages.push(`Variable "$${name}" of required type "${type}" was not provided.`);
      } catch (error) {
        messages.push(describe(name, error));
      }
      values.push(value && out.takeText());
    }
    if (messages.length === 0) return values;
    return new RequestError(
      undefined,
      messages.map((message): FormattedError => ({ message, extensions: { code: "BAD_USER_INPUT" } })),
    );
  };
}

function nullable(type: string, present: Coerce): Coerce {
  const required = isRequired(type);
  return (value) => {
    if (value.kind !== NULL) present(value);
    else if (required) fail(value, `Expected non-nullable type "${type}" not to be null.`);
    else out.packed(PACKED_NULL);
  };
}

function listOf(item: Coerce): Coerce {
  return (value) => {
    const items = value.items();
    out.byte(0x5b);
    if (!items) item(value);
    for (const [index, one] of items?.entries() ?? []) {
      if (index > 0) out.byte(0x2c);
      within(index, item, one);
    }
    out.byte(0x5d);
  };
}

/** It visits only the fields that are given or must be, so a wide type costs no more. */
function objectOf(type: string, { fields, oneOf }: InputType, coercerOf: (type: string) => Coerce): Coerce {
  const byName = new Map(fields.map((field, order) => [field.name, { field, order }]));
  const needed = [...byName.values()].filter(({ field }) => isRequired(field.type) && !field.default);
  return (value) => {
    const members = value.members() ?? fail(value, `Expected type "${type}" to be an object.`);
    const given = Array.from(
      members.keys(),
      (key) =>
        byName.get(key) ?? fail(value, `Field "${fromBytes(key).slice(0, SHOWN)}" is not defined by type "${type}".`),
    );
    if (oneOf && (members.size !== 1 || [...members.values()][0]?.kind === NULL))
      fail(value, `Exactly one key must be specified for OneOf type "${type}", and it must not be null.`);
    const visited = [...given, ...needed.filter(({ field }) => !members.has(field.name))].sort(
      (a, b) => a.order - b.order,
    );
    out.byte(0x7b);
    for (const [index, { field }] of visited.entries()) {
      const member =
        members.get(field.name) ??
        fail(value, `Field "${field.name}" of required type "${field.type}" was not provided.`);
      out.raw(`${index > 0 ? "," : ""}"${field.name}":`);
      within(field.name, coercerOf(field.type), member);
    }
    out.byte(0x7d);
  };
}

function within(key: string | number, coerce: Coerce, value: JsonValue): void {
  try {
    coerce(value);
  } catch (error) {
    if (error instanceof Invalid) error.path = (typeof key === "number" ? `[${key}]` : `.${key}`) + error.path;
    throw error;
  }
}

function fail(value: JsonValue, reason: string): never {
  throw new Invalid(value, reason);
}

function describe(name: string, error: unknown): string {
  if (error instanceof RangeError) return `Variable "$${name}" is nested too deeply. Send a flatter value.`;
  if (!(error instanceof Invalid)) throw error;
  return `Variable "$${name}" got invalid value${shown(error.value)}${error.path && ` at "${name}${error.path}"`}; ${error.reason}`;
}

/** Objects and lists are not echoed: they may be huge, or hold a secret beside the fault. */
function shown(value: JsonValue): string {
  if (value.kind >= LIST) return "";
  const text = fromBytes(value.json());
  return ` ${text.length > SHOWN ? `${text.slice(0, SHOWN)}…` : text}`;
}
