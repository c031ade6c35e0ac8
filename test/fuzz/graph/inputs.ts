/** The arguments that fields take, the types that those use, and awkward values of each scalar. */
import type { Dice } from "../dice.ts";
import { exact } from "../exact-json.ts";
import type { Argument, Leaf } from "./design.ts";

/** The API schema's default of `Filter.text`, which no operation gives. */
export const UNSET = "ünset";

/** Its argument has a name that no location renames. */
export const NOTE = "directive @note(input: String) on INLINE_FRAGMENT | FRAGMENT_SPREAD | FRAGMENT_DEFINITION";

export const SHARED_DEFINITIONS = {
  Filter: `input Filter { text: String = "${UNSET}" shades: [Shade!] big: Big and: Filter }`,
  Shade: "enum Shade { RED GREEN BLUE }",
  Big: "scalar Big",
};

export const FILTER_FIELDS = { text: "String", shades: "[Shade!]", big: "Big", and: "Filter" };

/** Every field with arguments has this one first. */
export const COUNT: Argument = { name: "n", type: "Int", default: { literal: "3", value: 3 } };

const OTHER_ARGUMENTS: readonly Argument[] = [
  { name: "text", type: "String" },
  { name: "word", type: "String!" },
  { name: "shade", type: "Shade", default: { literal: "GREEN", value: "GREEN" } },
  { name: "filter", type: "Filter" },
  { name: "filters", type: "[Filter]" },
  { name: "big", type: "Big" },
  { name: "ids", type: "[ID!]" },
  { name: "ratio", type: "Float" },
  { name: "flag", type: "Boolean" },
];

const TEXTS = [
  "",
  "plain",
  "é",
  "ÿÃ©",
  "日本語",
  "🦔",
  '"',
  "\\",
  "\\u00e9",
  "\n\t",
  "\0",
  "\u2028",
  "\ue000",
  "$&$a",
  "}#",
];
const BIGS = [
  "9007199254740993@",
  "-123456789012345678901234567890@",
  "0.1234567890123456789@",
  "1.000000000000000@1e400",
];

export function argumentsFor(dice: Dice): Argument[] {
  return [COUNT, ...new Set([dice.pick("second", OTHER_ARGUMENTS), dice.pick("third", OTHER_ARGUMENTS)])];
}

export function leafValue(type: Leaf, dice: Dice): string | number | boolean {
  const number = dice.below("number", 1000);
  switch (type) {
    case "String":
      return `${dice.pick("text", TEXTS)}${number}`;
    case "Int":
      return number - 100;
    case "Float":
      return number / 8;
    case "Boolean":
      return number % 2 === 0;
    case "ID":
      return String(number);
    case "Shade":
      return dice.pick("shade", ["RED", "GREEN", "BLUE"]);
    case "Big":
      return exact(dice.pick("big", BIGS).replace("@", `${number}7`));
  }
}
