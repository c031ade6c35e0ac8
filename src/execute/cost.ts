/** Finishes a plan's cost with a request's variables, and refuses the request if that is over the limit. */

import { at } from "../base/at.ts";
import { invalidOperation, RequestError } from "../base/errors.ts";
import { isRecord, own } from "../base/records.ts";
import type { OperationContext } from "../contracts/operation-context.ts";
import type { Amount, Cost, InputWeight, SizeTerm, Term } from "../operation/cost-terms.ts";
import { combine, HUGE, sizeOf } from "../operation/cost-terms.ts";
import { readLiteralVariable } from "../operation/template.ts";

type Given = Readonly<Record<string, unknown>>;

const WEIGHTLESS: InputWeight = { weight: 0 };

/** For an operation whose variables are valid. It sets the context's `cost`. */
export type CheckCost = (context: OperationContext) => RequestError | undefined;

export function costCheck(cost: Cost): CheckCost {
  const { most } = cost;
  // Only these are parsed.
  const names = [...new Set(cost.terms.flatMap(variablesOf))];
  return (context) => {
    const read = names.flatMap((name) => {
      const literal = readLiteralVariable(name);
      const value: unknown = literal
        ? JSON.parse(at(context.literals, literal.number))
        : context.variables?.get(name)?.toPlain();
      return value === undefined ? [] : [[name, value]];
    });
    const total = totalOf(cost, { ...cost.defaults, ...Object.fromEntries(read) });
    context.cost = total instanceof RequestError || total === HUGE ? Number.POSITIVE_INFINITY : Math.ceil(total);
    if (most === "measure") return undefined;
    if (total instanceof RequestError) return total;
    return total <= most ? undefined : tooExpensive(total, most);
  };
}

function tooExpensive(cost: number, most: number): RequestError {
  const amount = cost === HUGE ? "has no bound on its cost" : `may cost ${Math.ceil(cost)}`;
  return invalidOperation(
    "COST_ESTIMATED_TOO_EXPENSIVE",
    `The operation ${amount}, and limits.cost allows ${most}. Ask for fewer items or fields.`,
  );
}

function variablesOf(term: Term): string[] {
  if (term.kind === "input") return [term.variable];
  return term.kind === "size" ? term.slices.flatMap(({ variable }) => variable?.[0] ?? []) : [];
}

function totalOf({ total, terms, inputs }: Cost, variables: Given): number | RequestError {
  const results: number[] = [];
  const resultOf = (amount: Amount): number => (typeof amount === "number" ? amount : (results[amount.term] ?? HUGE));
  for (const term of terms) {
    if (term.kind === "input") results.push(weigh(own(variables, term.variable), term, inputs));
    else if (term.kind !== "size") results.push(combine(term.kind, term.of.map(resultOf)));
    else {
      const size = sizeFor(term, variables);
      if (size === undefined) {
        const names = term.slices.map(({ name }) => name).join(", ");
        const message = `${term.coordinate} needs exactly one of these arguments, to bound its size: ${names}.`;
        return invalidOperation("SLICING_ARGUMENT_REQUIRED", message);
      }
      results.push(size);
    }
  }
  return resultOf(total);
}

function sizeFor({ slices, requireOne, otherwise }: SizeTerm, variables: Given): number | undefined {
  const follow = (value: unknown, key: string): unknown => (isRecord(value) ? own(value, key) : value && undefined);
  const given = slices.map(({ size, variable, list }) => {
    const value = variable?.reduce(follow, variables);
    return variable ? sizeOf(value, list) : size;
  });
  const sizes = slices.flatMap(({ fallback }, index) => (given[index] === undefined ? fallback : given[index]) ?? []);
  if (requireOne && (sizes.length === 0 || given.filter((size) => size != null).length > 1)) return undefined;
  return sizes.length === 0 ? otherwise : Math.max(...sizes);
}

/** An item or input object weighs at least 0, or a client could repeat a discount until anything was free. */
function weigh(value: unknown, input: InputWeight, inputs: Cost["inputs"]): number {
  if (value === undefined || value === null) return 0;
  if (Array.isArray(value))
    return value.reduce<number>((sum, item) => sum + Math.max(0, weigh(item, input, inputs)), 0);
  const members = input.type === undefined ? undefined : own(inputs, input.type);
  if (!members || !isRecord(value)) return input.weight;
  // By the fields that are given, so that a wide type costs no more.
  const each = Object.entries(value).map(([name, given]) => weigh(given, own(members, name) ?? WEIGHTLESS, inputs));
  return Math.max(0, combine("sum", [input.weight, ...each]));
}
