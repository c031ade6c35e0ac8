/** The mappings and templates that a source or a connector has, and what they read. */
import { parseMapping, parseTemplate } from "../../mapping/parse.ts";
import { type ResultShape, shapeOf, type VariableUses } from "../../mapping/shape.ts";
import type { Connector, RestService, RestSource } from "./connector.ts";

export interface WrittenMapping {
  readonly text: string;
  readonly isTemplate: boolean;
  /** Whether it runs once the reply is in, and so may read `$response` and `$status`. */
  readonly seesReply: boolean;
  /** Where it stands in its directive's arguments. */
  readonly path: readonly (string | number)[];
}

export function mappingsOf(owner: RestSource | Connector): WrittenMapping[] {
  const own = "selection" in owner ? owner : undefined;
  const one = (role: "template" | "request" | "reply", text: string | undefined, ...path: WrittenMapping["path"]) =>
    text === undefined ? [] : [{ text, isTemplate: role === "template", seesReply: role === "reply", path }];
  return [
    ...one("template", own?.url, "http", own?.method ?? ""),
    ...(owner.headers ?? []).flatMap(({ value }, index) => one("template", value, "http", "headers", index, "value")),
    ...one("request", owner.path, "http", "path"),
    ...one("request", owner.queryParams, "http", "queryParams"),
    ...one("request", own?.body, "http", "body"),
    ...one("reply", own?.selection, "selection"),
    ...one("reply", owner.isSuccess, "isSuccess"),
    ...one("reply", owner.message, "errors", "message"),
    ...one("reply", owner.extensions, "errors", "extensions"),
  ];
}

/** Adds what it reads to `uses`. A template has a shape for each placeholder. Throws a `MappingError`. */
export function shapesOf({ text, isTemplate }: WrittenMapping, version: number, uses: VariableUses): ResultShape[] {
  const pieces = isTemplate ? parseTemplate(text, version) : [parseMapping(text, version)];
  return pieces.flatMap((piece) => (typeof piece === "string" ? [] : shapeOf(piece, uses)));
}

/** The keys that are read of `$variable.key.key…`. */
export function keysRead(uses: VariableUses, ...path: string[]): string[] {
  return [...(path.reduce<VariableUses | undefined>((at, key) => at?.get(key)?.below, uses)?.keys() ?? [])];
}

/** What the router must supply to a location's mappings. Throws for one that does not parse. */
export function inputsOf({ sources, connectors, version }: RestService) {
  const owners = [...sources, ...connectors];
  const uses: VariableUses = new Map();
  for (const mapping of owners.flatMap(mappingsOf)) shapesOf(mapping, version, uses);
  const copied = owners.flatMap(({ headers = [] }) => headers.flatMap(({ from }) => from ?? []));
  return {
    clientHeaders: [...new Set([...copied, ...keysRead(uses, "request", "headers")])],
    env: keysRead(uses, "env"),
    readsContext: uses.has("context"),
  };
}
