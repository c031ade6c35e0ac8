/** Reads the `errors` of a location's reply, and attaches each to the value that its path leads to. */
import { type Bytes, toBytes } from "../../base/bytes.ts";
import { JsonValue } from "../../base/json/json-value.ts";
import { DECIMAL, EXPONENT, INTEGER } from "../../base/json/tape.ts";
import {
  type AttachedError,
  type ErrorPath,
  ErrorValue,
  type ReplyValue,
  unwrap,
} from "../../contracts/reply-value.ts";
import { type Entity, isEntity, isList, itemsOf, memberOf, override } from "../../execute/values.ts";

export function readError(error: JsonValue, location: string): AttachedError {
  const members = error.members();
  const message = members ? members.get("message") : error;
  const missing = `The location "${location}" reported an error with no message.`;
  return {
    error: {
      // Written anew, so that the same error from two locations is seen to be one, whatever each escapes.
      message: JSON.stringify(message?.text() ?? toBytes(missing)),
      extensions: withoutStackTrace(members?.get("extensions")),
      own: false,
    },
    rest: pathOf(members?.get("path")?.items() ?? []),
  };
}

/** Empty where it is no path. */
function pathOf(items: readonly JsonValue[]): ErrorPath {
  const path = items.map(
    (item) => item.text() ?? ([INTEGER, DECIMAL, EXPONENT].includes(item.kind) ? Number(item.json()) : Number.NaN),
  );
  return path.every((key) => typeof key === "string" || Number.isInteger(key)) ? path : [];
}

/** Apollo Server adds one outside production. */
function withoutStackTrace(extensions: JsonValue | undefined): Bytes | undefined {
  const members = extensions?.members();
  if (!members) return undefined;
  members.delete("stacktrace");
  const kept = Array.from(
    members,
    ([name, value]) => `${JSON.stringify(name)}:${(name === "exception" && withoutStackTrace(value)) || value.json()}`,
  );
  return `{${kept.join()}}`;
}

/** Follows each error's path to the last value that exists, and attaches it there. A path that means nothing is left. */
export function attachErrors(data: Entity, errors: readonly AttachedError[]): void {
  /** By the index of their list. Finding an item again for each error would take time with the square of their number. */
  const lists = new Map<number, ReplyValue[]>();
  const itemsIn = (list: JsonValue): ReplyValue[] => {
    const items = lists.get(list.at) ?? itemsOf(list);
    lists.set(list.at, items);
    return items;
  };

  for (const { error, rest: path } of errors) {
    let parent = data;
    for (const [index, key] of path.entries()) {
      const items = isList(parent) ? itemsIn(parent) : undefined;
      if (items ? typeof key !== "number" || !(key in items) : typeof key !== "string") break;
      const child = items ? items[Number(key)] : memberOf(parent, String(key));
      const value = unwrap(child);
      if (index + 1 < path.length && (isList(value) || isEntity(value))) {
        parent = value;
        continue;
      }
      const failed =
        child instanceof ErrorValue ? child : new ErrorValue([], false, child instanceof JsonValue ? child : undefined);
      failed.attached.push({ error, rest: path.slice(index + 1) });
      override(parent, key, failed);
      if (items) items[Number(key)] = failed;
      break;
    }
  }
}
