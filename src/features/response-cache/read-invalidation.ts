/** Reads the body of an invalidation, which is Apollo's, and turns its items into tags. */
import { z } from "zod";
import { toBytes } from "../../base/bytes.ts";
import { badRequest, RequestError } from "../../base/errors.ts";
import type { JsonValue } from "../../base/json/json-value.ts";
import { scanJson, whyNotJson } from "../../base/json/scan.ts";
import { suggest } from "../../base/suggest.ts";
import type { CachedType, CacheSchema } from "./cache-schema.ts";
import {
  anyTag,
  entityTag,
  givenTag,
  type Invalidation,
  keyTag,
  locationTag,
  textAt,
  typeTag,
  withKeyField,
} from "./tags.ts";

const name = z.string({ error: "must be a string" }).min(1, { error: "must not be empty" });
const item = z.discriminatedUnion(
  "kind",
  [
    z.strictObject({ kind: z.literal("subgraph"), subgraph: name }),
    z.strictObject({ kind: z.literal("type"), subgraph: name, type: name }),
    z.strictObject({
      kind: z.literal("entity"),
      subgraph: name,
      type: name,
      key: z.record(z.string(), z.unknown(), { error: 'must be an object, such as {"id": "7"}' }),
    }),
    z.strictObject({
      kind: z.literal("cache_tag"),
      subgraphs: z.array(name, { error: "must be a list of names" }).min(1, { error: "must name a location" }),
      cache_tag: name,
    }),
  ],
  { error: "must be one of subgraph, type, entity and cache_tag" },
);

type Item = z.output<typeof item>;
type Schemas = ReadonlyMap<string, CacheSchema>;

const MOST_ERRORS = 20;

/** If any item is bad, it gives an error for each, with the item's `index` and `kind`. */
export function readInvalidation(body: Buffer, schemas: Schemas): Invalidation | RequestError {
  const json = scanJson(body);
  if (!json) return badRequest(`The body ${whyNotJson(body)}.`);
  const items = json.items();
  if (!items) return badRequest('The body must be a list, such as [{"kind": "subgraph", "subgraph": "products"}].');
  const read = items.map((one) => readItem(one, schemas));
  const errors = read.flatMap((one, index) => {
    if (typeof one !== "string") return [];
    const kind = items[index]?.members()?.get("kind")?.toPlain();
    return { message: `Item ${index}: ${one}`, index, kind, extensions: { code: "BAD_REQUEST" } };
  });
  if (errors.length > 0) return new RequestError(400, errors.slice(0, MOST_ERRORS));
  const all = read.filter((one) => typeof one !== "string");
  return {
    locations: [...new Set(all.flatMap(({ locations }) => locations))],
    tags: [...new Set(all.flatMap(({ tags }) => tags))],
  };
}

/** A string says what is wrong with it. */
function readItem(json: JsonValue, schemas: Schemas): Invalidation | string {
  const members = json.members();
  if (!members) return "it must be an object with a kind.";
  const { data, error } = item.safeParse(json.toPlain());
  if (!data) return `${error.issues.map(describeIssue).join(", and ")}.`;
  const locations = data.kind === "cache_tag" ? data.subgraphs : [data.subgraph];
  const stranger = locations.find((location) => !schemas.has(location));
  if (stranger !== undefined) return `there is no location "${stranger}". ${suggest(stranger, [...schemas.keys()])}`;
  const tags = tagsOf(data, members.get("key"), schemas);
  return typeof tags === "string" ? tags : { locations, tags };
}

function describeIssue(issue: z.core.$ZodIssue): string {
  return issue.code === "unrecognized_keys"
    ? `its kind takes no ${issue.keys.join(" and no ")}`
    : `${issue.path.join(".")} ${issue.message}`;
}

/** `key` is the item's as it was written, so that a long number keeps its digits. */
function tagsOf(item: Item, key: JsonValue | undefined, schemas: Schemas): string[] | string {
  if (item.kind === "cache_tag")
    return item.subgraphs.flatMap((location) => [givenTag(location, toBytes(item.cache_tag)), anyTag(location)]);
  const { subgraph: location } = item;
  if (item.kind === "subgraph") return [locationTag(location)];

  const types: CacheSchema["types"] = schemas.get(location)?.types ?? new Map();
  const named = [...types].filter(([type, { name }]) => name === item.type || type === item.type);
  if (named.length === 0) {
    const known = Array.from(types.values(), ({ name }) => name);
    return `the location "${location}" has no type ${item.type}. ${suggest(item.type, known)}`;
  }
  const overlapping = [...new Set(named.flatMap(([, type]) => type.overlapping))];
  if (item.kind === "type") return overlapping.map((type) => typeTag(location, type));

  const keysOf = (type: string): CachedType["keys"] => types.get(type)?.keys ?? [];
  const textsOf = (fields: CachedType["keys"][number]) => fields.map(({ path }) => textAt(key, path.split(".")));
  const keys = overlapping.flatMap(keysOf);
  if (keys.length > 0 && keys.every((fields) => textsOf(fields).includes(undefined))) {
    const wanted = new Set(keys.map((fields) => fields.map(({ path }) => path).join(" and ")));
    return `the key of ${item.type} in "${location}" needs ${[...wanted].join(", or ")}.`;
  }
  // Of the entities that were fetched by a key that the item lacks, any may be the one.
  return overlapping.flatMap((type) =>
    [[], ...keysOf(type)].map((fields) => {
      const ofKey = keyTag(location, type, fields);
      const identity = textsOf(fields).reduce(withKeyField, "");
      return fields.length === 0 || identity === undefined ? ofKey : entityTag(ofKey, identity);
    }),
  );
}
