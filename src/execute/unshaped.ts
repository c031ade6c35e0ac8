/** Writes the locations' replies joined but not shaped: with their names on the wire, and unchecked. */

import { isRecord, printJson } from "../base/bytes.ts";
import { resultOf } from "../contracts/result.ts";
import { ErrorValue, unwrap } from "./error-values.ts";
import { printError } from "./errors.ts";
import { Link } from "./links.ts";
import type { shapeReply } from "./shape.ts";

export const unshapedReply: typeof shapeReply = (_shape, root, locationErrors) => {
  const found = new Set(locationErrors);
  const data = printJson(joined(root, ({ attached }) => attached.map(({ error }) => found.add(error))));
  const errors = [...found].map((error) => printError(error, []));
  const json = `{"data":${data}${errors.length > 0 ? `,"errors":[${errors}]` : ""}}`;
  return resultOf(Buffer.from(json, "latin1"), errors.length);
};

function joined(given: unknown, onError: (errorValue: ErrorValue) => void): unknown {
  if (given instanceof Link) return joined(given.value, onError);
  if (given instanceof ErrorValue) {
    onError(given);
    return unwrap(given) === given ? null : joined(unwrap(given), onError);
  }
  if (Array.isArray(given)) return given.map((item) => joined(item, onError));
  if (!isRecord(given)) return given;
  const object: Record<string, unknown> = Object.create(null);
  for (const [key, member] of Object.entries(given)) {
    const value = joined(member, onError);
    const parts = member instanceof Link ? Object.entries(isRecord(value) ? value : {}) : [[key, value] as const];
    for (const [wire, part] of parts) object[wire] = merged(object[wire], part);
  }
  return object;
}

/** Two locations may each bring a part of one value. */
function merged(one: unknown, other: unknown): unknown {
  if (Array.isArray(one) && Array.isArray(other)) return one.map((item, index) => merged(item, other[index]));
  if (!isRecord(one) || !isRecord(other)) return one ?? other;
  for (const [wire, part] of Object.entries(other)) one[wire] = merged(one[wire], part);
  return one;
}
