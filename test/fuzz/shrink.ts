/**
 * Makes a failing case small by trying one step after another: an item less, a flag off, a choice back to its first.
 *
 * fast-check's own shrinking starts over after each step that holds, which takes minutes where each try composes a
 * graph. This goes on from where it was, and takes seconds.
 */
import { FEWEST, SIMPLEST } from "./genes.ts";

/** `holds` says whether the whole case still fails with this value in the part's place. */
type Holds<T> = (candidate: T) => Promise<boolean>;

export async function shrink<T extends object>(failing: T, holds: Holds<T>): Promise<T> {
  let smallest = failing;
  // Removing comes first, so that no time goes into flags of parts that are not needed.
  for (const simplify of [false, true]) {
    for (let before: T | undefined; before !== smallest; ) {
      before = smallest;
      smallest = await shrinkRecord(smallest, holds, simplify);
    }
  }
  return smallest;
}

async function shrinkRecord<T extends object>(record: T, holds: Holds<T>, simplify: boolean): Promise<T> {
  let smallest = record;
  for (const [name, value] of Object.entries(record)) {
    const holdsWith: Holds<unknown> = (part) => holds({ ...smallest, [name]: part });
    const simplest = typeof value === "boolean" ? false : (SIMPLEST[name] ?? value);
    let part = value;
    if (Array.isArray(value)) part = await shrinkList(value, FEWEST[name] ?? 0, holdsWith, simplify);
    else if (typeof value === "object") part = await shrinkRecord(value, holdsWith, simplify);
    else if (simplify && value !== simplest && (await holdsWith(simplest))) part = simplest;
    if (part !== value) smallest = { ...smallest, [name]: part };
  }
  return smallest;
}

async function shrinkList(
  list: object[],
  fewest: number,
  holds: Holds<object[]>,
  simplify: boolean,
): Promise<object[]> {
  if (list.length > 1 && fewest === 0 && (await holds([]))) return [];
  let smallest = list;
  for (let index = list.length - 1; index >= 0 && smallest.length > fewest; index--) {
    const shorter = smallest.toSpliced(index, 1);
    if (await holds(shorter)) smallest = shorter;
  }
  for (const [index, item] of smallest.entries()) {
    const smaller = await shrinkRecord(item, (candidate) => holds(smallest.with(index, candidate)), simplify);
    if (smaller !== item) smallest = smallest.with(index, smaller);
  }
  return smallest;
}
