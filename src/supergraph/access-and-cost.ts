/** Access rules and costs, gathered from the directives that state them, wherever those were written. */
import { GraphQLError, Kind } from "graphql";
import { parseFieldSet } from "./field-set.ts";
import type { AccessAndCost, AccessRule, FieldSet, ListSize } from "./model.ts";

export const ACCESS_DIRECTIVES = ["authenticated", "requiresScopes", "policy"] as const;
export const ACCESS_AND_COST_DIRECTIVES = [...ACCESS_DIRECTIVES, "cost", "listSize"] as const;
export type AccessOrCostDirective = (typeof ACCESS_AND_COST_DIRECTIVES)[number];

export const isAccessOrCostDirective = (name: string): name is AccessOrCostDirective =>
  ACCESS_AND_COST_DIRECTIVES.some((known) => known === name);

export const AUTHENTICATED: AccessRule = { needs: "scopes", anyOf: [[]] };

/** Where several say something of one element, all access rules hold, and the highest cost counts. */
export class AccessAndCostBuilder {
  readonly #access: Map<string, readonly AccessRule[]>;
  readonly #weights: Map<string, number>;
  readonly #listSizes: Map<string, ListSize>;

  constructor(start?: AccessAndCost) {
    this.#access = new Map(start?.access);
    this.#weights = new Map(start?.weights);
    this.#listSizes = new Map(start?.listSizes);
  }

  get accessAndCost(): AccessAndCost {
    return { access: this.#access, weights: this.#weights, listSizes: this.#listSizes };
  }

  /** Takes one use of a directive. If its `values` do not fit, says what it needs. */
  read(
    directive: AccessOrCostDirective,
    coordinate: string,
    values: Readonly<Record<string, unknown>>,
  ): string | undefined {
    if (directive === "authenticated") this.require(coordinate, AUTHENTICATED);
    else if (directive === "requiresScopes" || directive === "policy") {
      const needs = directive === "policy" ? "policies" : "scopes";
      const anyOf = setsIn(values[needs]);
      if (!anyOf)
        return `needs lists of ${needs} in a list: [["a", "b"]] asks for both, and [["a"], ["b"]] for either.`;
      this.require(coordinate, { needs, anyOf });
    } else if (directive === "cost") {
      // IBM's specification writes a weight as a string, and Apollo's as a number.
      const weight = typeof values.weight === "string" && values.weight.trim() ? Number(values.weight) : values.weight;
      if (typeof weight !== "number" || !Number.isFinite(weight)) return "needs a number as its weight.";
      this.weigh(coordinate, weight);
    } else {
      const size = listSizeIn(values);
      if (!size) return "needs a whole number as assumedSize, and names as slicingArguments and sizedFields.";
      this.size(coordinate, size);
    }
    return undefined;
  }

  require(coordinate: string, rule: AccessRule): void {
    const rules = this.#access.get(coordinate) ?? [];
    const text = JSON.stringify(rule);
    if (rules.every((known) => JSON.stringify(known) !== text)) this.#access.set(coordinate, [...rules, rule]);
  }

  weigh(coordinate: string, weight: number): void {
    this.#weights.set(coordinate, Math.max(weight, this.#weights.get(coordinate) ?? weight));
  }

  size(coordinate: string, size: ListSize): void {
    const known = this.#listSizes.get(coordinate) ?? size;
    const assumed = [known.assumed ?? [], size.assumed ?? []].flat();
    this.#listSizes.set(coordinate, {
      assumed: assumed.length > 0 ? Math.max(...assumed) : undefined,
      slicing: [...new Set([...known.slicing, ...size.slicing])],
      sized: [...new Set([...known.sized, ...size.sized])],
      requireOne: known.requireOne && size.requireOne,
    });
  }
}

const isTexts = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === "string");

/** GraphQL would read `["a", "b"]` as either name, and its writer may well mean both. So that is no rule. */
function setsIn(names: unknown): AccessRule["anyOf"] | undefined {
  const sets: unknown[] = Array.isArray(names) ? names : [names];
  // An empty list has no set that a client could have, so it shuts everyone out.
  if (sets.length === 1 && isTexts(sets)) return [sets];
  return sets.every(isTexts) ? sets : undefined;
}

function listSizeIn(values: Readonly<Record<string, unknown>>): ListSize | undefined {
  const assumed = values.assumedSize ?? undefined;
  const requireOne = values.requireOneSlicingArgument ?? true;
  const [slicing, sized] = [[values.slicingArguments ?? []].flat(), [values.sizedFields ?? []].flat()];
  if (assumed !== undefined && !(typeof assumed === "number" && Number.isInteger(assumed) && assumed >= 0)) return;
  if (!isTexts(slicing) || !isTexts(sized) || typeof requireOne !== "boolean") return;
  try {
    return { assumed, slicing, sized: sized.flatMap((text) => leavesOf(parseFieldSet(text))), requireOne };
  } catch (error) {
    if (error instanceof GraphQLError) return undefined;
    throw error;
  }
}

function leavesOf({ selections }: FieldSet): string[] {
  return selections.flatMap((node) => {
    if (node.kind !== Kind.FIELD) throw new GraphQLError("Only a field has a size.");
    return node.selectionSet
      ? leavesOf(node.selectionSet).map((rest) => `${node.name.value}.${rest}`)
      : node.name.value;
  });
}
