/** Finishes a plan's cost with a request's variables, and refuses the request if that is over the limit. */
import type { Amount, Combination, Cost, InputWeight, SizeTerm } from "../plan/cost-terms.ts";
import { isRecord, printJson } from "./bytes.ts";
import { ownProblem, type Problem } from "./faults.ts";
import { own } from "./leaves.ts";
import type { CoerceVariables } from "./variables.ts";

type Given = Readonly<Record<string, unknown>>;

/** Amounts stop here, so that none becomes infinite, which JSON cannot hold and a product with 0 would make NaN. */
const HUGE = Number.MAX_SAFE_INTEGER;

export function combine(kind: Combination["kind"], amounts: readonly number[]): number {
  let result = kind === "product" ? 1 : 0;
  for (const amount of amounts) {
    result = kind === "sum" ? result + amount : kind === "product" ? result * amount : Math.max(result, amount);
    result = Math.max(-HUGE, Math.min(result, HUGE));
  }
  return result;
}

/** A list asks for as many items as it has. Many services take a negative number for "all", so that has no bound. */
export function sizeOf(value: unknown, list: boolean): number | null | undefined {
  if (value === undefined || value === null) return value;
  if (list) return Array.isArray(value) ? value.length : 1;
  const size = typeof value === "number" ? value : Number(printJson(value).replaceAll('"', ""));
  return size >= 0 ? Math.min(size, HUGE) : HUGE;
}

export function withinCost(coerce: CoerceVariables, cost: Cost): CoerceVariables {
  return (given) => {
    const coerced = coerce(given);
    const problem = coerced.problems ? undefined : check(cost, { ...cost.defaults, ...given });
    return problem ? { values: coerced.values, problems: [problem] } : coerced;
  };
}

function check({ most, total, terms, inputs }: Cost, variables: Given): Problem | undefined {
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
        return ownProblem(message, "SLICING_ARGUMENT_REQUIRED");
      }
      results.push(size);
    }
  }
  const cost = resultOf(total);
  if (cost <= most) return undefined;
  const amount = cost === HUGE ? "has no bound on its cost" : `may cost ${Math.ceil(cost)}`;
  return ownProblem(
    `The operation ${amount}, and limits.cost allows ${most}. Ask for fewer items or fields.`,
    "COST_ESTIMATED_TOO_EXPENSIVE",
  );
}

function sizeFor({ slices, requireOne, otherwise }: SizeTerm, variables: Given): number | undefined {
  const follow = (value: unknown, key: string): unknown => (isRecord(value) ? own(value, key) : value && undefined);
  const given = slices.map(({ size, variable, list }) =>
    variable ? sizeOf(variable.reduce(follow, variables), list) : size,
  );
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
  const each = Object.entries(members).map(([name, member]) => weigh(own(value, name), member, inputs));
  return Math.max(0, combine("sum", [input.weight, ...each]));
}
