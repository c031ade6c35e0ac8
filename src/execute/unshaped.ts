/** Writes the locations' replies joined but not shaped: with their names on the wire, and unchecked. For debugging. */
import { fromBytes, toBytes } from "../base/bytes.ts";
import type { FieldError } from "../base/errors.ts";
import { isRecord } from "../base/records.ts";
import { ErrorValue, type ReplyValue } from "../contracts/reply-value.ts";
import { resultOf } from "../contracts/result.ts";
import { printError } from "./errors.ts";
import type { shapeReply } from "./shape.ts";
import { allLinked, isEntity, isList, itemsOf, memberOf, overridesOf } from "./values.ts";

export const unshapedReply: typeof shapeReply = (_shape, { root, locationErrors }) => {
  const found = new Set(locationErrors);
  const data = toBytes(JSON.stringify(joined(root, found)));
  const errors = [...found].map((error) => printError(error, []));
  const json = `{"data":${data}${errors.length > 0 ? `,"errors":[${errors}]` : ""}}`;
  return resultOf(Buffer.from(json, "latin1"), errors.length);
};

/** Adds the errors that it meets to `found`. */
function joined(value: ReplyValue, found: Set<FieldError>): unknown {
  if (value instanceof ErrorValue) {
    for (const { error } of value.attached) found.add(error);
    return joined(value.value, found);
  }
  if (isList(value)) return itemsOf(value).map((item) => joined(item, found));
  if (!isEntity(value)) return value?.toPlain() ?? null;
  const object: Record<string, unknown> = Object.create(null);
  for (const key of [...value.tape.members(value.at).keys(), ...(overridesOf(value.tape, value.at)?.keys() ?? [])].map(
    String,
  ))
    object[fromBytes(key)] = joined(memberOf(value, key), found);
  for (const linked of allLinked(value)) merged(object, joined(linked, found));
  return object;
}

/** Two locations may each bring a part of one value. */
function merged(one: unknown, other: unknown): unknown {
  if (Array.isArray(one) && Array.isArray(other)) return one.map((item, index) => merged(item, other[index]));
  if (!isRecord(one) || !isRecord(other)) return one ?? other;
  for (const [wire, part] of Object.entries(other)) one[wire] = merged(one[wire], part);
  return one;
}
