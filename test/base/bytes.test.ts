import fc from "fast-check";
import { test } from "vitest";
import { fromBytes, toBytes } from "../../src/base/bytes.ts";

test("any text, lone surrogates included, comes back from its bytes", () => {
  const text = fc
    .array(fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("\ud800", "é")))
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, (given) => fromBytes(toBytes(given)) === given),
    { seed: 1 },
  );
});
