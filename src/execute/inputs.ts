/** Reads what a step sends for an object: its key, and what its fields require. */

import { type Bytes, printJson } from "../base/bytes.ts";
import type { Input } from "../plan/plan.ts";
import { namedTypeOf } from "../supergraph/type-text.ts";
import { Fault, lossBy, misfit, unwrap } from "./faults.ts";
import { leafOf } from "./leaves.ts";
import { isEntity, readAll, typenameOf } from "./links.ts";

/** Counts the leaves that were not null, which tells a null key from a key that holds a null. */
export interface Tally {
  leaves: number;
}

/** Null, or the fault that lost a value which is needed. It is made anew for each reading. */
type Loss = Fault | null;

export type Evaluate = (subject: unknown, tally: Tally) => Bytes | Loss;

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
      return (subject, tally) => (isEntity(subject) ? value(readAll(subject, reads, true), tally) : null);
    }
    case "byType": {
      const types = new Map<unknown, Evaluate>(
        Object.entries(input.types).map(([name, one]) => [name, prepareInput(one)]),
      );
      return (subject, tally) => {
        const name = isEntity(subject) && typenameOf(subject, input.typename);
        const evaluate = types.get(name);
        return evaluate ? evaluate(subject, tally) : unusual(name ?? undefined, input.location);
      };
    }
    case "object": {
      const members = input.members.map(({ name, required, value }) => ({
        head: `"${name}":`,
        required,
        value: prepareInput(value),
      }));
      return (subject, tally) => {
        let json = "";
        let loss: Loss | undefined;
        for (const { head, required, value } of members) {
          const member = value(subject, tally);
          if (member instanceof Fault || (member === null && required)) loss = joined(loss, member);
          else json += `${json && ","}${head}${member}`;
        }
        return loss === undefined ? `{${json}}` : loss;
      };
    }
    case "first": {
      const options = input.options.map((option) => ({ value: prepareInput(option), fixed: isFixed(option) }));
      return (subject, tally) => {
        for (const { value, fixed } of options) {
          const before = tally.leaves;
          const json = value(subject, tally);
          if (json instanceof Fault || (json !== null && (fixed || tally.leaves > before))) return json;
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
  return (given, tally) => {
    const value = typeof given === "object" ? unwrap(given) : given;
    const json = value === null || value instanceof Fault ? undefined : print(value);
    if (json === undefined) return unusual(value, location);
    tally.leaves++;
    // An ID that came as a number goes on as one, since the resolver may take an Int.
    return typeof value === "string" ? json : printJson(value);
  };
}

function object(evaluate: Evaluate, location: string): Evaluate {
  return (given, tally) => {
    const value = unwrap(given);
    return isEntity(value) ? evaluate(value, tally) : unusual(value, location);
  };
}

function list(item: Evaluate, strict: boolean, location: string): Evaluate {
  return (given, tally) => {
    const value = unwrap(given);
    if (!Array.isArray(value)) return unusual(value, location);
    let json = "";
    let loss: Loss | undefined;
    for (const one of value) {
      const text = item(one, tally);
      if (text instanceof Fault || (text === null && strict)) loss = joined(loss, text);
      else json += `${json && ","}${text}`;
    }
    if (loss !== undefined) return loss;
    // An empty list is a value too.
    tally.leaves++;
    return `[${json}]`;
  };
}

/** Keeps every error of a value, so that each is reported at the field that needed it. */
function joined(earlier: Loss | undefined, loss: Loss): Loss {
  if (!earlier || !loss) return earlier ?? loss;
  for (const note of loss.notes) earlier.notes.push(note);
  return earlier;
}

/** The field may be hidden from the client, so it goes unnamed. */
function unusual(value: unknown, location: string): Loss {
  if (value === null) return null;
  return value instanceof Fault ? value.asCause() : lossBy(misfit(location, "a field that a join needs"));
}
