/** Finds the nulls that fragile fields have left in an entity, and fills them from a reply that lacks those fields. */
import type { JsonValue } from "../../base/json/json-value.ts";
import { type ErrorPath, ErrorValue, type ReplyValue, unwrap } from "../../contracts/reply-value.ts";
import { isEntity, isList, itemsOf, memberOf, override } from "../../execute/values.ts";
import { fragileName } from "../../plan/plan.ts";
import { attachErrors } from "./read-errors.ts";

export interface Hole {
  /** From the entity, which is itself the hole if this is empty. */
  readonly path: ErrorPath;
  readonly parent: JsonValue | undefined;
  readonly errors: ErrorValue;
  /** The outermost fragile fields that its errors came through. */
  readonly fields: readonly string[];
}

export class Holes {
  /** Finding an item again for each error would take time with the square of their number. */
  readonly #items = new Map<JsonValue["tape"], Map<number, ReplyValue[]>>();

  /** `paths` are those of the entity's errors. */
  find(entity: ReplyValue, paths: readonly ErrorPath[], fragile: ReadonlySet<string>): Hole[] {
    const holes = new Map<ErrorValue, Hole>();
    for (const whole of paths) {
      const { value: errors, parent, path } = this.#follow(entity, whole);
      if (!(errors instanceof ErrorValue) || errors.value || holes.has(errors)) continue;
      const found = errors.attached.flatMap(({ rest }) => lastFragile(path, rest, fragile) ?? []);
      // A deeper one may have nulled only an item within. Skipped now, it would be lost to all the other items.
      const least = found.reduce((depth, one) => Math.min(depth, one.depth), Number.POSITIVE_INFINITY);
      const fields = found.filter(({ depth }) => depth === least).map(({ name }) => name);
      holes.set(errors, { path, parent, errors, fields });
    }
    return [...holes.values()].filter(({ fields }) => fields.length > 0);
  }

  /** Gives the entity. Where the later reply has a null too, its error is the one that a client's field has caused. */
  fill(holes: readonly Hole[], entity: ReplyValue, later: ReplyValue): ReplyValue {
    for (const { path, parent, errors } of holes) {
      const found = this.#follow(later, path);
      const value = unwrap(found.value);
      if (found.path.length < path.length) continue;
      if (isEntity(value) || isList(value)) attachErrors(value, errors.attached);
      else if (!(value instanceof ErrorValue) || value.attached.some(({ error }) => error.own)) continue;
      if (!parent) return found.value;
      override(parent, path.at(-1) ?? "", found.value);
    }
    return entity;
  }

  /** Goes as far along a path as there are objects and lists. */
  #follow(entity: ReplyValue, path: ErrorPath): Pick<Hole, "path" | "parent"> & { value: ReplyValue } {
    let value = entity;
    let parent: JsonValue | undefined;
    let depth = 0;
    for (const key of path) {
      const holder = unwrap(value);
      if (isList(holder)) value = this.#itemsOf(holder)[Number(key)];
      else if (isEntity(holder)) value = memberOf(holder, String(key));
      else break;
      parent = holder;
      depth++;
    }
    return { value, parent, path: path.slice(0, depth) };
  }

  #itemsOf(list: JsonValue): ReplyValue[] {
    const lists = this.#items.get(list.tape) ?? new Map<number, ReplyValue[]>();
    const items = lists.get(list.at) ?? itemsOf(list);
    this.#items.set(list.tape, lists.set(list.at, items));
    return items;
  }
}

/** Those that lie at or below one of `outer`, or all if there is no such list. */
export function holesWithin(outer: readonly Hole[] | undefined, holes: readonly Hole[]): readonly Hole[] {
  if (!outer) return holes;
  const paths = new Set(outer.map(({ path }) => path.join()));
  return holes.filter(({ path }) => paths.has("") || path.some((_, last) => paths.has(path.slice(0, last + 1).join())));
}

interface FragileField {
  readonly name: string;
  readonly depth: number;
}

const isField = (key: string | number): key is string => typeof key === "string";

/** A selection that is used at several depths has its least. Where a namesake is taken for it, the next request finds it. */
function lastFragile(hole: ErrorPath, rest: ErrorPath, fragile: ReadonlySet<string>): FragileField | undefined {
  let depth = hole.filter(isField).length + rest.filter(isField).length;
  for (const wire of rest.filter(isField).reverse()) {
    for (let least = depth; least > 0; least--)
      if (fragile.has(fragileName(wire, least))) return { name: fragileName(wire, least), depth };
    depth--;
  }
  return undefined;
}
