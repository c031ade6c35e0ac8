import fc from "fast-check";
import { expect, test } from "vitest";
import { ArrivingBody } from "../../src/location/arriving-body.ts";

test("a body is its chunks and nothing else, whatever length it declared", () => {
  const holds = (chunks, declared) => {
    const body = new ArrivingBody();
    for (const chunk of chunks) body.add(Buffer.from(chunk), declared);
    expect(body.whole()).toEqual(Buffer.concat(chunks));
  };
  fc.assert(fc.property(fc.array(fc.uint8Array({ maxLength: 9 })), fc.nat(40), holds), { seed: 1, numRuns: 500 });
});
