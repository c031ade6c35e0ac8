/** What can be said of a mapping without running it: the shape of its result, and what it reads of each variable. */
import { LongInteger } from "./json.ts";
import { METHODS } from "./methods.ts";
import type { Expression, Item, PathStepNode, Start } from "./syntax.ts";

/** A list has the shape of its items, since blocks and keys pass through lists. */
export interface ResultShape {
  /** Set where the mapping itself makes the object. */
  readonly members?: ReadonlyMap<string, ShapedMember> | undefined;
  readonly scalar?: "string" | "number" | "boolean" | undefined;
  /** The parts of variables that it may be. */
  readonly origins?: readonly VariableUse[] | undefined;
  readonly isNull?: boolean;
}

export interface ShapedMember {
  readonly at: number;
  readonly shape: ResultShape;
}

/** A variable or a part of one, where it is first read, and the keys that are read of it. */
export interface VariableUse {
  readonly at: number;
  readonly below: VariableUses;
}

export type VariableUses = Map<string, VariableUse>;

interface Scope {
  readonly subject: ResultShape;
  readonly input: ResultShape;
  readonly bound: Map<number, ResultShape>;
  readonly uses: VariableUses;
}

const UNKNOWN: ResultShape = {};
const NULL: ResultShape = { isNull: true };

/** Adds what the mapping reads to `uses`, by the variables' names without the `$`. */
export function shapeOf(mapping: Expression, uses: VariableUses = new Map()): ResultShape {
  return ofExpression(mapping, { subject: UNKNOWN, input: UNKNOWN, bound: new Map(), uses });
}

/** Whether the mapping itself makes each member of this path. */
export function makesPath(shape: ResultShape, path: readonly string[]): boolean {
  return path.reduce<ResultShape | undefined>((at, name) => at?.members?.get(name)?.shape, shape) !== undefined;
}

function ofExpression({ at, start, steps, block }: Expression, scope: Scope): ResultShape {
  const shape = steps.reduce((before, step) => ofStep(before, step, scope), ofStart(at, start, scope));
  return block ? ofItems(block, { ...scope, subject: shape, input: shape }) : shape;
}

function ofStart(at: number, start: Start, scope: Scope): ResultShape {
  switch (start.kind) {
    case "input":
    case "subject":
      return scope[start.kind];
    case "variable":
      return { origins: [noted(scope.uses, start.name, at)] };
    case "bound":
      return scope.bound.get(start.slot) ?? UNKNOWN;
    case "constant": {
      const kind = start.value instanceof LongInteger ? "number" : typeof start.value;
      return kind === "string" || kind === "number" || kind === "boolean" ? { scalar: kind } : NULL;
    }
    case "list":
      return anyOf(start.items.map((item) => ofExpression(item, scope)));
    case "object":
      return ofItems(start.members, scope);
    case "fallback":
      return anyOf(start.options.map((option) => ofExpression(option, scope)));
  }
}

function ofStep(shape: ResultShape, step: PathStepNode, scope: Scope): ResultShape {
  if (step.kind === "optional") return shape;
  if (step.kind === "key") return ofKey(shape, step.key, step.at);
  const within = { ...scope, subject: shape };
  if (step.kind === "bind") {
    scope.bound.set(step.slot, step.value ? ofExpression(step.value, within) : shape);
    return shape;
  }
  const [first] = step.arguments;
  if (step.name === "get" && first?.start.kind === "constant" && typeof first.start.value === "string")
    return ofKey(shape, first.start.value, first.at);
  const given = step.arguments.map((argument) =>
    step.name === "match" ? ofPair(argument, within) : ofExpression(argument, within),
  );
  if (step.name === "entries") {
    const members = ["key", "value"].map((key) => [key, { at: step.at, shape: UNKNOWN }] as const);
    return { members: new Map(members) };
  }
  const gives = METHODS.get(step.name)?.gives;
  if (gives === "input") return shape;
  return gives === "argument" ? anyOf(given) : { scalar: gives };
}

/** The result of `[candidate, result]`. */
function ofPair(pair: Expression, scope: Scope): ResultShape {
  if (pair.start.kind !== "list" || pair.steps.length > 0) return ofExpression(pair, scope);
  return pair.start.items.map((item) => ofExpression(item, scope))[1] ?? NULL;
}

function ofKey({ members, origins = [] }: ResultShape, key: string, at: number): ResultShape {
  const made = members?.get(key)?.shape;
  const read = { origins: origins.map(({ below }) => noted(below, key, at)) };
  return made && origins.length === 0 ? made : anyOf([made ?? UNKNOWN, read]);
}

function ofItems(items: readonly Item[], scope: Scope): ResultShape {
  const shapes = items.map(({ at, key, value }): ResultShape => {
    const shape = ofExpression(value, scope);
    return key === undefined ? shape : { members: new Map([[key, { at, shape }]]) };
  });
  return shapes.length > 0 ? anyOf(shapes) : { members: new Map() };
}

/** A value that may have any of these shapes has the members of them all. */
export function anyOf(all: readonly ResultShape[]): ResultShape {
  const shapes = [...new Set(all)].filter(({ isNull }) => !isNull);
  const [first = NULL, second] = shapes;
  if (!second) return first;
  const members = new Map<string, ShapedMember>();
  for (const [key, member] of shapes.flatMap((shape) => [...(shape.members ?? [])])) {
    const known = members.get(key);
    members.set(key, known ? { at: known.at, shape: anyOf([known.shape, member.shape]) } : member);
  }
  return {
    members: shapes.some((shape) => shape.members) ? members : undefined,
    scalar: shapes.every(({ scalar }) => scalar === first.scalar) ? first.scalar : undefined,
    origins: [...new Set(shapes.flatMap(({ origins = [] }) => origins))],
  };
}

function noted(uses: VariableUses, name: string, at: number): VariableUse {
  const use = uses.get(name) ?? { at, below: new Map() };
  uses.set(name, use);
  return use;
}
