/** The arguments and variables of one operation, as it is written. */
import type { Dice } from "../dice.ts";
import { writeJson } from "../exact-json.ts";
import type { Leaf } from "../graph/design.ts";
import { FILTER_FIELDS, leafValue } from "../graph/inputs.ts";

// Names that a router might pick for its own variables, or find on any object.
const NAMES = ["a", "b", "v", "v0", "v1", "_0", "_1", "k0", "key", "id", "representations", "constructor", "toString"];

interface Variable {
  readonly type: string;
  readonly default: string | undefined;
  readonly dice: Dice;
}

export class Variables {
  readonly #declared = new Map<string, Variable>();

  /** GraphQL text for a value of the type. With `allowed`, it or parts of it may be variables. */
  literal(type: string, dice: Dice, allowed: boolean): string {
    if (allowed && dice.chance("variable", 0.6)) return this.variable(type, dice);
    return build(type, dice, {
      part: (partType, partDice) => this.literal(partType, partDice, allowed),
      leaf: (value, leafType) => (leafType === "Shade" && value !== null ? String(value) : writeJson(value)),
      list: (items) => `[${items.join(", ")}]`,
      object: (entries) => `{${entries.map(([name, value]) => `${name}: ${value}`).join(", ")}}`,
    });
  }

  /** A variable that fits the type. One of the same name and type is used again. */
  variable(wanted: string, dice: Dice): string {
    const hasDefault = dice.chance("default", 0.3);
    const isRequired = wanted.endsWith("!") || dice.chance("required", 0.2);
    const type = wanted.replace(/!$/, "") + (isRequired ? "!" : "");
    let name = dice.pick("name", NAMES);
    while ((this.#declared.get(name)?.type ?? type) !== type) name += "_";
    if (!this.#declared.has(name)) {
      this.#declared.set(name, {
        type,
        dice,
        default: hasDefault ? this.literal(type, dice.of("default"), false) : undefined,
      });
    }
    return `$${name}`;
  }

  definitions(): string {
    const all = [...this.#declared].map(
      ([name, variable]) => `$${name}: ${variable.type}${variable.default ? ` = ${variable.default}` : ""}`,
    );
    return all.length > 0 ? `(${all.join(", ")})` : "";
  }

  /** Values for one run. Each round has others. */
  values(round: number): Record<string, unknown> {
    const given = [...this.#declared].filter(([, variable]) => {
      const isOptional = variable.default !== undefined || !variable.type.endsWith("!");
      return !(isOptional && variable.dice.of(round).chance("omitted", 0.3));
    });
    return Object.fromEntries(given.map(([name, { type, dice }]) => [name, jsonValue(type, dice.of(round))]));
  }
}

function jsonValue(type: string, dice: Dice): unknown {
  return build<unknown>(type, dice, {
    part: jsonValue,
    // Only JSON can hold half of a surrogate pair.
    leaf: (value, leafType) => (leafType === "String" && value && dice.chance("half", 0.05) ? `${value}\ud83e` : value),
    list: (items) => items,
    object: Object.fromEntries,
  });
}

interface Notation<T> {
  part(type: string, dice: Dice): T;
  leaf(value: string | number | boolean | null, type: string): T;
  list(items: T[]): T;
  object(entries: [string, T][]): T;
}

function build<T>(type: string, dice: Dice, notation: Notation<T>): T {
  if (!type.endsWith("!") && dice.chance("null", 0.1)) return notation.leaf(null, type);
  const bare = type.replace(/!$/, "");
  if (bare.startsWith("[")) {
    const item = bare.slice(1, -1);
    // One item stands for a list of it.
    if (dice.chance("bare item", 0.2)) return build(item.replace(/!?$/, "!"), dice.of("item"), notation);
    return notation.list(
      Array.from({ length: dice.below("length", 3) }, (_, index) => notation.part(item, dice.of(index))),
    );
  }
  if (bare === "Filter") {
    const fields = Object.entries(FILTER_FIELDS).filter(([name]) => dice.chance(`has ${name}`, 0.4));
    return notation.object(fields.map(([name, fieldType]) => [name, notation.part(fieldType, dice.of(name))]));
  }
  if (bare === "ID" && dice.chance("number", 0.3)) return notation.leaf(dice.below("id", 100), bare);
  // Arguments have no other named types than Filter and the leaves.
  return notation.leaf(leafValue(bare as Leaf, dice), bare);
}
