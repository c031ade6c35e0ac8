/**
 * Works out what an operation may cost, as far as that does not depend on its variables. docs/guides/limits.md has the
 * rules.
 * It follows the interned selections, so it is as large as the operation's text and not as its expansion.
 */
import {
  type GraphQLArgument,
  type GraphQLInputField,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isLeafType,
  isListType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  type ValueNode,
  valueFromASTUntyped,
} from "graphql";
import type { ListSize, Supergraph } from "../supergraph/model.ts";
import type { Branch, SelectedField, Selection } from "../supergraph/selection.ts";
import type { Amount, Combination, Cost, CostLimit, InputWeight, Slice, Term } from "./cost-terms.ts";
import { combine, sizeOf } from "./cost-terms.ts";

export interface CostLimits {
  readonly cost: CostLimit;
  /** How many items a list is taken to have where nothing says. */
  readonly listSize: number;
}

/** A size that a field above gave to the list at a path below it. */
type Sized = readonly (readonly [path: string, size: Amount])[];

type Input = GraphQLArgument | GraphQLInputField;

const MUTATION = 10;

export function costOf(
  supergraph: Supergraph,
  operation: OperationDefinitionNode,
  root: Branch,
  limits: CostLimits,
): Cost {
  const estimate = new Estimate(supergraph, limits.listSize);
  const total = estimate.combine("sum", [operation.operation === "mutation" ? MUTATION : 0, estimate.branch(root, [])]);
  const defaults = (operation.variableDefinitions ?? []).flatMap(({ variable, defaultValue }) =>
    defaultValue ? [[variable.name.value, valueFromASTUntyped(defaultValue)] as const] : [],
  );
  const { terms, inputs } = estimate;
  return {
    most: limits.cost,
    total,
    terms,
    inputs: Object.fromEntries(inputs),
    defaults: Object.fromEntries(defaults),
  };
}

class Estimate {
  readonly terms: Term[] = [];
  readonly inputs = new Map<string, Record<string, InputWeight>>();
  readonly #supergraph: Supergraph;
  readonly #listSize: number;
  readonly #termIndices = new Map<string, number>();
  readonly #selections = new Map<string, Amount>();

  constructor(supergraph: Supergraph, listSize: number) {
    this.#supergraph = supergraph;
    this.#listSize = listSize;
  }

  /** An object is of one type, so the dearest counts. `weightOf` gives the weight of the object itself. */
  branch({ byType }: Branch, sized: Sized, weightOf: (type: string) => number = () => 0): Amount {
    const each = [...byType].map(([type, one]) => this.combine("sum", [weightOf(type), this.#selection(one, sized)]));
    return this.combine("max", each);
  }

  combine(kind: Combination["kind"], amounts: readonly Amount[]): Amount {
    const open = amounts.filter((amount) => typeof amount !== "number");
    const known = combine(
      kind,
      amounts.filter((amount) => typeof amount === "number"),
    );
    return open.length === 0 ? known : this.#term({ kind, of: [known, ...open] });
  }

  #term(term: Term): Amount {
    const key = JSON.stringify(term);
    const index = this.#termIndices.get(key) ?? this.terms.push(term) - 1;
    this.#termIndices.set(key, index);
    return { term: index };
  }

  #selection({ id, type, fields }: Selection, sized: Sized): Amount {
    const key = id + JSON.stringify(sized);
    let amount = this.#selections.get(key);
    if (amount === undefined) {
      const fetched = fields.filter(({ name, denied }) => !denied && !name.startsWith("__"));
      amount = this.combine(
        "sum",
        fetched.map((field) => this.#field(type, field, sized)),
      );
      this.#selections.set(key, amount);
    }
    return amount;
  }

  #field(parent: string, field: SelectedField, above: Sized): Amount {
    const { name, definition, node, below } = field;
    const { weights, listSizes, schema } = this.#supergraph;
    const whole = schema.getType(parent);
    const owners = [parent, ...(isObjectType(whole) ? whole.getInterfaces().map(String) : [])];
    const find = <Value>(map: ReadonlyMap<string, Value>, suffix = ""): Value | undefined =>
      owners.map((owner) => map.get(`${owner}.${name}${suffix}`)).find((value) => value !== undefined);

    const listSize = find(listSizes);
    const size = listSize ? this.#size(`${parent}.${name}`, field, listSize) : this.#listSize;
    const sized: Sized = [
      ...above.flatMap(([path, given]) =>
        path.startsWith(`${name}.`) ? [[path.slice(name.length + 1), given] as const] : [],
      ),
      ...(listSize?.sized ?? []).map((path) => [path, size] as const),
    ];
    const named = getNamedType(definition.type);
    const weightOf = (type: string): number =>
      find(weights) ?? weights.get(type) ?? weights.get(named.name) ?? (isLeafType(named) ? 0 : 1);
    const item = below ? this.branch(below, sized, weightOf) : weightOf(named.name);
    const count = isListType(getNullableType(definition.type))
      ? (above.find(([path]) => path === name)?.[1] ?? size)
      : 1;
    const inputs = definition.args.map((argument) => {
      const value = node.arguments?.find((given) => given.name.value === argument.name)?.value;
      return value ? this.#input(value, this.#weigh(argument, find(weights, `(${argument.name}:)`))) : 0;
    });
    // An argument may weigh less than nothing, but no field pays for another.
    return this.combine("max", [this.combine("sum", [this.combine("product", [count, item]), ...inputs])]);
  }

  #size(coordinate: string, { node, definition }: SelectedField, { assumed, slicing, requireOne }: ListSize): Amount {
    const slices = slicing.flatMap((name): Slice[] => {
      const [first, ...path] = name.split(".");
      const argument = definition.args.find((known) => known.name === first);
      if (!argument) return [];
      const given = node.arguments?.find((known) => known.name.value === first)?.value;
      const inputs = inputsAlong(argument, path);
      const list = isListType(getNullableType(inputs.at(-1)?.type));
      const defaults = inputs.flatMap(
        ({ astNode }, at) => sliceOf(astNode?.defaultValue, path.slice(at), list).size ?? [],
      );
      return [
        {
          name,
          list,
          ...sliceOf(given, path, list),
          fallback: defaults.length > 0 ? Math.max(...defaults) : undefined,
        },
      ];
    });
    const otherwise = assumed ?? this.#listSize;
    return slices.length === 0 ? otherwise : this.#term({ kind: "size", coordinate, slices, requireOne, otherwise });
  }

  #weigh({ type }: Input, own: number | undefined): InputWeight {
    const named = getNamedType(type);
    const weight = own ?? this.#supergraph.weights.get(named.name);
    if (!isInputObjectType(named)) return { weight: weight ?? 0 };
    if (!this.inputs.has(named.name)) {
      const members: Record<string, InputWeight> = {};
      this.inputs.set(named.name, members);
      for (const member of Object.values(named.getFields())) {
        members[member.name] = this.#weigh(member, this.#supergraph.weights.get(`${named}.${member.name}`));
      }
    }
    return { weight: weight ?? 1, type: named.name };
  }

  /** For a literal, what `weigh` in the executor does for a variable. */
  #input(value: ValueNode, input: InputWeight): Amount {
    if (value.kind === Kind.NULL || (input.weight === 0 && !input.type)) return 0;
    if (value.kind === Kind.VARIABLE) return this.#term({ kind: "input", variable: value.name.value, ...input });
    if (value.kind === Kind.LIST) {
      return this.combine(
        "sum",
        value.values.map((item) => this.combine("max", [this.#input(item, input)])),
      );
    }
    if (!input.type || value.kind !== Kind.OBJECT) return input.weight;
    const weights = this.inputs.get(input.type);
    const each = value.fields.map((member) => this.#input(member.value, weights?.[member.name.value] ?? { weight: 0 }));
    return this.combine("max", [this.combine("sum", [input.weight, ...each])]);
  }
}

/** Follows a path into a literal, as far as a variable. */
function sliceOf(
  value: ValueNode | undefined,
  path: readonly string[],
  list: boolean,
): Pick<Slice, "size" | "variable"> {
  if (!value) return {};
  if (value.kind === Kind.VARIABLE) return { variable: [value.name.value, ...path] };
  const [step, ...rest] = path;
  if (step === undefined || value.kind !== Kind.OBJECT) return { size: sizeOf(valueFromASTUntyped(value), list) };
  return sliceOf(value.fields.find(({ name }) => name.value === step)?.value, rest, list);
}

function inputsAlong(input: Input, [step = "", ...rest]: readonly string[]): Input[] {
  const named = getNamedType(input.type);
  const member = isInputObjectType(named) ? named.getFields()[step] : undefined;
  return [input, ...(member ? inputsAlong(member, rest) : [])];
}
