import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Output } from "../../../src/base/json/output.ts";
import { rangeOfAll } from "../../../src/features/response-cache/entries.ts";
import { MemoryStore } from "../../../src/features/response-cache/memory-store.ts";

/** All hashes of keys collide, but for one bit. */
const rowOf = (key) => ({ key: `${key},`, hash: key % 2 });
const prefixOf = (digest) => ({ digest, hash: 0 });

function add(store, digest, keys, json) {
  const head = { prefix: prefixOf(digest), lifetime: { vary: [] }, tags: [digest], entityTag: "entity " };
  const entry = (key) => ({
    row: rowOf(key),
    json: rangeOfAll(Buffer.from(json)),
    identity: `${key}`,
    tags: [`tag ${key % 3}`],
  });
  store.add({ head, entries: keys.map(entry) });
}

function read(store, digest, key) {
  const entry = store.find(prefixOf(digest), rowOf(key));
  const out = new Output();
  entry?.page.writeJson(entry.index, out);
  return entry && out.takeText();
}

test("it holds what a Map would, whatever is added, replaced and invalidated", () => {
  const digest = fc.constantFrom("a", "b");
  const step = fc.oneof(
    fc.record({ digest, keys: fc.uniqueArray(fc.nat(99), { minLength: 1, maxLength: 60, size: "max" }) }),
    fc.record({
      tag: fc.oneof(
        digest,
        fc.constant("tag 1"),
        fc.nat(99).map((key) => `entity ${key}`),
      ),
    }),
  );
  const holds = (steps) => {
    const store = new MemoryStore(1 << 24);
    const model = new Map();
    for (const [number, { digest, keys, tag }] of steps.entries()) {
      if (keys) add(store, digest, keys, `${number}`);
      for (const key of keys ?? [])
        model.set(digest + key, { number, tags: [digest, `entity ${key}`, `tag ${key % 3}`] });
      const tagged = [...model].filter(([, { tags }]) => tags.includes(tag));
      for (const [name] of tagged) model.delete(name);
      if (tag) expect(store.removeTagged([tag])).toBe(tagged.length);
    }
    expect(store.count).toBe(model.size);
    for (const [name, { number }] of model) expect(read(store, name[0], Number(name.slice(1)))).toBe(`${number}`);
    store.removeTagged(["a", "b"]);
    expect([store.count, store.bytes]).toEqual([0, 0]);
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 20 }), holds), { seed: 1, numRuns: 40 });
});

test("within its size, what was used last stays", () => {
  const store = new MemoryStore(20_000);
  const json = "7".repeat(1000);
  for (let key = 0; key < 100; key++) {
    add(store, "a", [key], json);
    expect(read(store, "a", 0)).toBe(json);
    expect(store.bytes).toBeLessThanOrEqual(20_000);
  }
  expect([1, 50, 99].map((key) => read(store, "a", key))).toEqual([undefined, undefined, json]);
  expect(store.removeTagged(["entity 1"])).toBe(0);
});

test("an entry that was found can be read after it has left, while the buffers of others are used again", () => {
  const store = new MemoryStore(1 << 17);
  const jsonOf = (key) => `"${String(key % 10).repeat(1000 + (key % 7))}"`;
  add(store, "a", [0], jsonOf(0));
  const held = store.find(prefixOf("a"), rowOf(0));
  const allocations = vi.spyOn(Buffer, "allocUnsafeSlow");
  for (let key = 1; key < 1000; key++) add(store, "a", [key], jsonOf(key));
  expect(allocations.mock.calls.length).toBeLessThan(store.count + 5);
  allocations.mockRestore();
  const out = new Output();
  held.page.writeJson(held.index, out);
  expect([out.takeText(), read(store, "a", 0)]).toEqual([jsonOf(0), undefined]);
  for (let key = 1000 - store.count; key < 1000; key++) expect(read(store, "a", key)).toBe(jsonOf(key));
});
