/**
 * Incremental delivery in the format v0.2, where a part announces each fragment as `pending` under an id, and a later
 * one says that it is `completed`. Inside the router, parts have the format of 2022, so that every stage and hook meets
 * just one. They are rewritten here, as they leave.
 */
import { append } from "../../base/append.ts";
import { type Bytes, toBytes } from "../../base/bytes.ts";
import { type JsonMembers, unlessNull } from "../../base/json/json-value.ts";
import { scanJson } from "../../base/json/scan.ts";
import type { Result } from "../../contracts/result.ts";

/** For a fragment that the reply ended without. */
const NOT_DELIVERED = '[{"message":"The reply ended before this fragment.","extensions":{"code":"NOT_DELIVERED"}}]';

/** The members of one part that are lists, with the JSON of their items. */
type Lists = Record<"pending" | "incremental" | "completed", Bytes[]>;

/** Gives the function that rewrites the parts of one reply, in their order. */
export function pendingParts(): (part: Result) => Buffer {
  /** The ids that are not completed, by their place. Fragments with one path and label may take each other's id. */
  const open = new Map<Bytes, number[]>();
  let nextId = 0;
  let isFirst = true;

  function announce(place: Bytes, { pending }: Lists): number {
    pending.push(`{"id":"${nextId}",${place}}`);
    return nextId++;
  }

  /** `strays` are errors that belong to no fragment, for which this format has no place of their own. */
  function deliver(item: JsonMembers, strays: readonly Bytes[], lists: Lists): void {
    const place = placeOf(item.get("path")?.json() ?? "[]", item.get("label")?.text());
    // A hook may have added the fragment.
    const id = open.get(place)?.pop() ?? announce(place, lists);
    const data = unlessNull(item.get("data"));
    const errors = listMember("errors", [...errorsOf(item), ...strays]);
    const more = othersOf(item, ["data", "path", "label", "errors"]);
    if (data) lists.incremental.push(objectOf([`"id":"${id}"`, `"data":${data.json()}`, ...errors, ...more]));
    lists.completed.push(objectOf([`"id":"${id}"`, ...(data ? [] : errors)]));
  }

  function deliverAll(part: JsonMembers, hasNext: boolean, lists: Lists): void {
    const items = part.get("incremental")?.items() ?? [];
    let strays = errorsOf(part);
    for (const item of items) {
      const members = item.members();
      if (!members) continue;
      deliver(members, strays, lists);
      strays = [];
    }
    if (hasNext) return;
    for (const id of [...open.values()].flat()) {
      lists.completed.push(`{"id":"${id}","errors":${strays.length > 0 ? `[${strays.join()}]` : NOT_DELIVERED}}`);
      strays = [];
    }
  }

  return ({ body, hasNext, pending }) => {
    const part = scanJson(body)?.members() ?? new Map();
    const lists: Lists = { pending: [], incremental: [], completed: [] };
    if (!isFirst) deliverAll(part, hasNext, lists);
    for (const { path, label } of pending) {
      const place = placeOf(JSON.stringify(path), label === undefined ? undefined : toBytes(label));
      append(open, place, announce(place, lists));
    }
    const kept = othersOf(part, isFirst ? ["hasNext"] : ["hasNext", "incremental", "errors"]);
    isFirst = false;
    const added = Object.entries(lists).flatMap(([name, items]) => listMember(name, items));
    return Buffer.from(objectOf([...kept, ...added, `"hasNext":${hasNext}`]), "latin1");
  };
}

const placeOf = (path: Bytes, label: Bytes | undefined): Bytes =>
  label === undefined ? `"path":${path}` : `"path":${path},"label":${JSON.stringify(label)}`;

const errorsOf = (object: JsonMembers): Bytes[] => (object.get("errors")?.items() ?? []).map((error) => error.json());

const othersOf = (object: JsonMembers, names: readonly string[]): Bytes[] =>
  [...object].flatMap(([name, value]) => (names.includes(name) ? [] : `${JSON.stringify(name)}:${value.json()}`));

/** The format allows no empty list. */
const listMember = (name: string, items: readonly Bytes[]): Bytes[] =>
  items.length > 0 ? [`"${name}":[${items.join()}]`] : [];

const objectOf = (members: readonly Bytes[]): Bytes => `{${members.join()}}`;
