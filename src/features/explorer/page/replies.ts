/** Makes one value to show of all that has come for an operation so far. */
import type { ExecutionResult } from "graphql";
import type { Explanation, FieldLocations } from "../explanation.ts";

type Tree = Record<string | number, unknown>;

/** A whole result, or a part in the format of 2022. */
export interface ReplyPart {
  readonly data?: Tree | null;
  readonly errors?: ExecutionResult["errors"];
  readonly extensions?: Tree;
  readonly path?: readonly (string | number)[];
  readonly incremental?: readonly ReplyPart[];
}

export interface Gathered {
  readonly body: object;
  readonly explanation?: Explanation | undefined;
}

/** Older ones are dropped, since a subscription may run for hours. */
const MOST_EVENTS = 100;

const isTree = (value: unknown): value is Tree => typeof value === "object" && value !== null;

/** Gives the function that takes each part of a reply. */
export function gatherParts(): (part: ReplyPart) => Gathered {
  const whole: Tree = {};
  let explanation: Explanation | undefined;

  function add({ data, errors, extensions, path = [], incremental = [] }: ReplyPart): void {
    if (errors) whole.errors = [whole.errors ?? [], errors].flat();
    const { explanation: told, ...others } = extensions ?? {};
    // The router that served this page wrote it.
    explanation ??= told as Explanation | undefined;
    if (Object.keys(others).length > 0) whole.extensions = merged(whole.extensions, others);
    const target = path.reduce<unknown>((parent, key) => (isTree(parent) ? parent[key] : undefined), whole.data);
    if (isTree(target)) merged(target, data ?? {});
    else if (data !== undefined && path.length === 0) whole.data = data;
    incremental.forEach(add);
  }

  return (part) => {
    add(part);
    return { body: structuredClone(whole), explanation };
  };
}

function merged(known: unknown, more: unknown): unknown {
  if (!isTree(known) || !isTree(more)) return more;
  for (const [key, value] of Object.entries(more)) known[key] = merged(Object.hasOwn(known, key) && known[key], value);
  return known;
}

/** Gives the function that takes each event of a subscription. The newest comes first, where it is in view. */
export function gatherEvents(): (event: ReplyPart) => Gathered {
  let count = 0;
  let events: readonly ReplyPart[] = [];
  return (event) => {
    events = [event, ...events.slice(0, MOST_EVENTS - 1)];
    return { body: { count: ++count, newestFirst: events } };
  };
}

interface Described {
  readonly name: string;
  description?: string | null;
  readonly fields?: readonly Described[] | null;
}

/** Adds each field's locations to its description, which is where GraphiQL's schema panel and editor show it. */
export function describeLocations({ data }: ReplyPart, locations: FieldLocations): void {
  // It is the reply to graphql's introspection query.
  const types = (data?.__schema as { types: readonly Described[] } | undefined)?.types ?? [];
  for (const type of types) {
    for (const field of type.fields ?? []) {
      const names = locations[`${type.name}.${field.name}`];
      if (names) field.description = `${field.description ?? ""} Served by ${names.join(", ")}.`.trim();
    }
  }
}
