/** Default values, compared by what they mean. */
import { isDeepStrictEqual } from "node:util";
import type { ConstValueNode } from "graphql";
import { print, valueFromAST } from "../../base/graphql-versions.ts";
import { unquoted } from "./loose-values.ts";
import type { InputElement } from "./source-schema.ts";

/** So `1` equals `1.0` and `[1]` where the type says so, and the order of an object's fields means nothing. */
export function haveSameDefault(one: InputElement, other: InputElement): boolean {
  const [mine, theirs] = [one.node.defaultValue, other.node.defaultValue];
  if (!mine || !theirs) return mine === theirs;
  const meaningOf = (value: ConstValueNode, { type }: InputElement): unknown =>
    valueFromAST(unquoted(value, type), type);
  return print(mine) === print(theirs) || isDeepStrictEqual(meaningOf(mine, one), meaningOf(theirs, other));
}

/** For a message: `3 in harbour`, or `none in harbour`. */
export function describeDefault({ node, source }: InputElement): string {
  return `${node.defaultValue ? print(node.defaultValue) : "none"} in ${source.name}`;
}
