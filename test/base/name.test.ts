import fc from "fast-check";
import { expect, test } from "vitest";
import { Name } from "../../src/base/json/name.ts";
import { scanJson } from "../../src/base/json/scan.ts";
import { RECORD } from "../../src/base/json/tape.ts";

const isKey = (name, key) => new Name(name).isKeyOf(scanJson(Buffer.from(`{"${key}":0}`)).tape, RECORD);

test("a name is the key that has its letters, and none that is longer, shorter or one letter off", () => {
  const holds = (name, place) => {
    const index = place % name.length;
    expect(isKey(name, name)).toBe(true);
    for (const other of [`${name}a`, name.slice(0, -1), `${name.slice(0, index)}z${name.slice(index + 1)}`, ""])
      expect(isKey(name, other)).toBe(false);
  };
  fc.assert(fc.property(fc.stringMatching(/^[ab_]{2,20}$/), fc.nat(), holds), { seed: 1 });
});
