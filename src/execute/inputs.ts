/** Reads what a step sends for an object: its key, and what its fields require. */

import { type Bytes, printJson } from "../base/bytes.ts";
import type { Input } from "../plan/plan.ts";
import { namedTypeOf } from "../supergraph/type-text.ts";
import { ErrorValue, invalidValue, lossBy, unwrap } from "./error-values.ts";
import { leafOf } from "./leaves.ts";
import { isEntity, readAll, typenameOf } from "./links.ts";

/** Counts the leaves that were not null, which tells a null key from a key that holds a null. */
export interface LeafCount {
  leaves: number;
}

/** Null, or the error value that lost a value which is needed. It is made anew for each reading. */
type Loss = ErrorValue | null;

export type Evaluate = (subject: unknown, count: LeafCount) => Bytes | Loss;

export function prepareInput(input: Input): Evaluate {
  switch (input.kind) {
    case "constant": {
      const json = input.json === "null" ? null : Buffer.from(input.json).toString("latin1");
      return () => json;
    }
    case "itself":
      return leaf(input.type, input.location);
    case "field": {
      const { reads, required, below } = input;
      const location = reads[0]?.location ?? "";
      const innermost = below ? object(prepareInput(below), location) : leaf(namedTypeOf(input.type), location);
      const value = required.reduceRight((item, strict) => list(item, strict, location), innermost);
      return (subject, count) => (isEntity(subject) ? value(readAll(subject, reads, true), count) : null);
    }
    case "byType": {
      const types = new Map<unknown, Evaluate>(
        Object.entries(input.types).map(([name, one]) => [name, prepareInput(one)]),
      );
      return (subject, count) => {
        const name = isEntity(subject) && typenameOf(subject, input.typename);
        const evaluate = types.get(name);
        return evaluate ? evaluate(subject, count) : unusual(name ?? undefined, input.location);
      };
    }
    case "object": {
      const members = input.members.map(({ name, required, value }) => ({
        head: `"${name}":`,
        required,
        value: prepareInput(value),
      }));
      return (subject, count) => {
        let json = "";
        let loss: Loss | undefined;
        for (const { head, required, value } of members) {
          const member = value(subject, count);
          if (member instanceof ErrorValue || (member === null && required)) loss = joined(loss, member);
          else json += `${json && ","}${head}${member}`;
        }
        return loss === undefined ? `{${json}}` : loss;
      };
    }
    case "first": {
      const options = input.options.map((option) => ({ value: prepareInput(option), fixed: isFixed(option) }));
      return (subject, count) => {
        for (const { value, fixed } of options) {
          const before = count.leaves;
          const json = value(subject, count);
          if (json instanceof ErrorValue || (json !== null && (fixed || count.leaves > before))) return json;
        }
        return null;
      };
    }
  }
}

/** Whether it reads nothing from the object, and holds no null: a constant, or the object's own type. */
export function isFixed(input: Input): boolean {
  if (input.kind === "constant") return input.json !== "null";
  return input.kind === "object" && input.members.every(({ value }) => isFixed(value));
}

function leaf(type: string, location: string): Evaluate {
  const print = leafOf(type);
  return (given, count) => {
    const value = typeof given === "object" ? unwrap(given) : given;
    const json = value === null || value instanceof ErrorValue ? undefined : print(value);
    if (json === undefined) return unusual(value, location);
    count.leaves++;
    // An ID that came as a number goes on as one, since the resolver may take an Int.
    return typeof value === "string" ? json : printJson(value);
  };
}

function object(evaluate: Evaluate, location: string): Evaluate {
  return (given, count) => {
    const value = unwrap(given);
    return isEntity(value) ? evaluate(value, count) : unusual(value, location);
  };
}

function list(item: Evaluate, strict: boolean, location: string): Evaluate {
  return (given, count) => {
    const value = unwrap(given);
    if (!Array.isArray(value)) return unusual(value, location);
    let json = "";
    let loss: Loss | undefined;
    for (const one of value) {
      const text = item(one, count);
      if (text instanceof ErrorValue || (text === null && strict)) loss = joined(loss, text);
      else json += `${json && ","}${text}`;
    }
    if (loss !== undefined) return loss;
    // An empty list is a value too.
    count.leaves++;
    return `[${json}]`;
  };
}

/** Keeps every error of a value, so that each is reported at the field that needed it. */
function joined(earlier: Loss | undefined, loss: Loss): Loss {
  if (!earlier || !loss) return earlier ?? loss;
  for (const one of loss.attached) earlier.attached.push(one);
  return earlier;
}

/** The field may be hidden from the client, so it goes unnamed. */
function unusual(value: unknown, location: string): Loss {
  if (value === null) return null;
  return value instanceof ErrorValue ? value.asCause() : lossBy(invalidValue(location, "a field that a join needs"));
}
