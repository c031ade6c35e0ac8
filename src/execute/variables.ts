/** Coerces a client's variables as the specification says, straight to the JSON that locations are sent. */

import { type Bytes, fromBytes, isRecord, own, parseJson, printJson } from "../base/bytes.ts";
import { type FormattedError, RequestError } from "../base/errors.ts";
import type { Variables } from "../contracts/source.ts";
import type { InputField, InputType, Plan } from "../plan/plan.ts";
import { isRequired, itemTypeOf, namedTypeOf } from "../supergraph/type-text.ts";
import { leafOf } from "./leaves.ts";

export type CoerceVariables = (given: Readonly<Record<string, unknown>>) => Variables | RequestError;

type Coerce = (value: unknown) => Bytes;

/** Thrown from where a value does not fit. Each level that it passes adds its key. */
class Invalid {
  readonly value: unknown;
  readonly reason: string;
  path = "";

  constructor(value: unknown, reason: string) {
    this.value = value;
    this.reason = reason;
  }
}

const SHOWN = 100;

export function prepareVariables(plan: Plan): CoerceVariables {
  const coercers = new Map<string, Coerce>();

  function coercerOf(type: string): Coerce {
    const coerce = coercers.get(type) ?? nullable(type, presentOf(type));
    coercers.set(type, coerce);
    return coerce;
  }

  function presentOf(type: string): Coerce {
    const itemType = itemTypeOf(type);
    if (itemType !== undefined) {
      const item = coercerOf(itemType);
      return (value) =>
        Array.isArray(value) ? `[${value.map((one, index) => within(index, item, one))}]` : `[${item(value)}]`;
    }
    const name = namedTypeOf(type);
    const object = own(plan.inputTypes, name);
    if (object) return (value) => coerceObject(name, object, value);
    const values = own(plan.enums, name);
    const leaf = leafOf(name, values);
    const reason = values ? `Value does not exist in "${name}" enum.` : `${name} cannot represent this value.`;
    return (value) => leaf(value) ?? fail(value, reason);
  }

  function coerceObject(type: string, { fields, oneOf }: InputType, value: unknown): Bytes {
    if (!isRecord(value)) return fail(value, `Expected type "${type}" to be an object.`);
    const keys = Object.keys(value);
    const unknown = keys.find((key) => fields.every(({ name }) => name !== key));
    if (unknown !== undefined)
      fail(value, `Field "${fromBytes(unknown).slice(0, SHOWN)}" is not defined by type "${type}".`);
    if (oneOf && (keys.length !== 1 || Object.values(value)[0] === null)) {
      fail(value, `Exactly one key must be specified for OneOf type "${type}", and it must not be null.`);
    }
    const members = fields.flatMap((field) => {
      const given = Object.hasOwn(value, field.name) ? value[field.name] : defaultOf(field);
      if (given !== undefined) return [`"${field.name}":${within(field.name, coercerOf(field.type), given)}`];
      return isRequired(field.type)
        ? fail(value, `Field "${field.name}" of required type "${field.type}" was not provided.`)
        : [];
    });
    return `{${members}}`;
  }

  const variables = plan.variables.map((variable) => ({ variable, coerce: coercerOf(variable.type) }));
  return (given) => {
    let errors: FormattedError[] | undefined;
    const values = variables.map(({ variable, coerce }) => {
      const value = own(given, variable.name);
      try {
        if (value !== undefined) return coerce(value);
        return isRequired(variable.type) && !variable.default ? fail(value, "") : undefined;
      } catch (error) {
        errors ??= [];
        errors.push({ message: describe(variable, error), extensions: { code: "BAD_USER_INPUT" } });
        return undefined;
      }
    });
    return errors ? new RequestError(undefined, errors) : values;
  };
}

function nullable(type: string, present: Coerce): Coerce {
  const required = isRequired(type);
  return (value) => {
    if (value !== null) return present(value);
    return required ? fail(value, `Expected non-nullable type "${type}" not to be null.`) : "null";
  };
}

function defaultOf(field: InputField): unknown {
  return typeof field.default === "string" ? parseJson(Buffer.from(field.default), true) : undefined;
}

function within(key: string | number, coerce: Coerce, value: unknown): Bytes {
  try {
    return coerce(value);
  } catch (error) {
    if (error instanceof Invalid) error.path = (typeof key === "number" ? `[${key}]` : `.${key}`) + error.path;
    throw error;
  }
}

function fail(value: unknown, reason: string): never {
  throw new Invalid(value, reason);
}

function describe({ name, type }: InputField, error: unknown): string {
  if (error instanceof RangeError) return `Variable "$${name}" is nested too deeply. Send a flatter value.`;
  if (!(error instanceof Invalid)) throw error;
  if (error.value === undefined) return `Variable "$${name}" of required type "${type}" was not provided.`;
  return `Variable "$${name}" got invalid value${shown(error.value)}${error.path && ` at "${name}${error.path}"`}; ${error.reason}`;
}

/** Objects and lists are not echoed: they may be huge, or hold a secret beside the fault. */
function shown(value: unknown): string {
  if (isRecord(value) || Array.isArray(value)) return "";
  const text = fromBytes(printJson(value));
  return ` ${text.length > SHOWN ? `${text.slice(0, SHOWN)}…` : text}`;
}
