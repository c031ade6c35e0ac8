/** Turns a parsed mapping into a function, once, so that a reply pays for no look at its syntax. */
import { isObject, type Json, type JsonObject, memberAt, merged, setMember } from "./json.ts";
import { METHODS } from "./methods.ts";
import type { Expression, Item, PathStepNode, Start } from "./syntax.ts";

/** By their names without the `$`. A mapping also notes here, under numbers, what `->as` binds. */
export type MappingVariables = JsonObject;

/** Gives undefined for a value that is missing. It changes nothing of its input, and its result may share parts of it. */
export type Mapping = (input: Json, variables: MappingVariables) => Json | undefined;

/** `subject` is what `@` stands for, and `input` what `$` does. */
type Evaluate = (subject: Json, input: Json, variables: MappingVariables) => Json | undefined;

export function prepareMapping(mapping: Expression): Mapping {
  const evaluate = prepare(mapping);
  return (input, variables) => evaluate(input, input, variables);
}

function prepare({ start, steps, block }: Expression): Evaluate {
  const first = prepareStart(start);
  const rest = steps.map(prepareStep);
  if (block) rest.push(prepareBlock(block));
  const [only] = rest;
  if (!only) return first;
  // Most paths are one key.
  if (start.kind === "input" && rest.length === 1) return (_, input, variables) => only(input, input, variables);
  return (subject, input, variables) => {
    let value = first(subject, input, variables);
    for (const step of rest) {
      if (value === undefined) break;
      value = step(value, input, variables);
    }
    return value;
  };
}

function prepareStart(start: Start): Evaluate {
  switch (start.kind) {
    case "input":
      return (_, input) => input;
    case "subject":
      return (subject) => subject;
    case "variable":
      return (_, __, variables) => memberAt(variables, start.name);
    case "bound":
      return (_, __, variables) => variables[start.slot];
    case "constant":
      return () => start.value;
    case "list": {
      const items = start.items.map(prepare);
      return (subject, input, variables) => items.map((item) => item(subject, input, variables) ?? null);
    }
    case "object":
      return prepareMembers(start.members);
    case "fallback": {
      const options = start.options.map(prepare);
      return (subject, input, variables) => {
        let value: Json | undefined;
        for (const option of options) {
          value = option(subject, input, variables);
          if (value !== undefined && (value !== null || start.keepsNull)) break;
        }
        return value;
      };
    }
  }
}

function prepareStep(step: PathStepNode): Evaluate {
  switch (step.kind) {
    case "key": {
      const { key } = step;
      const mayBeInherited = key in Object.prototype;
      const read = (value: Json): Json | undefined => {
        if (Array.isArray(value)) return value.map((item) => read(item) ?? null);
        if (!isObject(value)) return undefined;
        return mayBeInherited ? memberAt(value, key) : value[key];
      };
      return read;
    }
    case "optional":
      return (value) => value ?? undefined;
    case "bind": {
      const bound = step.value && prepare(step.value);
      return (value, input, variables) => {
        variables[step.slot] = bound ? bound(value, input, variables) : value;
        return value;
      };
    }
    case "method": {
      const method = METHODS.get(step.name);
      const given = step.arguments.map(prepare);
      return (value, input, variables) =>
        method?.run(
          value,
          given.map((argument) => (subject) => argument(subject, input, variables)),
        );
    }
  }
}

function prepareBlock(items: readonly Item[]): Evaluate {
  const members = prepareMembers(items);
  const apply: Evaluate = (value, _, variables) => {
    if (Array.isArray(value)) return value.map((item) => apply(item, item, variables) ?? null);
    const result = members(value, value, variables);
    const gaveNothing = !isObject(value) && isObject(result) && Object.keys(result).length === 0;
    return gaveNothing ? value : result;
  };
  return apply;
}

function prepareMembers(items: readonly Item[]): Evaluate {
  const members = items.map(({ key, value }) => ({ key, evaluate: prepare(value) }));
  const keys = new Set(items.map(({ key }) => key));
  const mayOverlap = keys.has(undefined) || keys.size < items.length;
  return (subject, input, variables) => {
    const object: JsonObject = {};
    let result: Json = object;
    for (const { key, evaluate } of members) {
      const value = evaluate(subject, input, variables);
      if (value === undefined) continue;
      if (key === undefined) result = merged(result, value);
      else if (mayOverlap) result = merged(result, { [key]: value });
      else setMember(object, key, value);
    }
    return result;
  };
}
