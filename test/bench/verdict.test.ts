import { expect, test } from "vitest";
import { isHonestlyPartial, isRight } from "../../bench/verdict.ts";
import { WORKLOADS } from "../../bench/workloads.ts";

const call = { body: "", expected: '{"data":{"a":"é1","b":[1,2]}}' };
const errors = [{ message: "Down", extensions: { code: "DOWN" } }];

test("a reply is right in any order of fields, and with a character that the network split", () => {
  expect(isRight(call, '{"data":{"b":[1,2],"a":"é1"}}')).toBe(true);
  expect(isRight(call, '{"data":{"a":"\ufffd\ufffd1","b":[1,2]}}')).toBe(true);
  for (const wrong of ['{"data":{"a":"è1","b":[1,2]}}', '{"data":{"a":"\ufffd2","b":[1,2]}}', "Bad gateway"]) {
    expect(isRight(call, wrong)).toBe(false);
  }
});

test("a partial reply has an error, and nulls where it has no right value", () => {
  const judge = (reply) => isHonestlyPartial(call, JSON.stringify(reply));
  expect(judge({ data: { a: null, b: [1, null] }, errors })).toBe(true);
  expect(judge({ data: { a: null, b: [1, 2] } })).toBe(false);
  expect(judge({ data: { a: null, b: [2, 1] }, errors })).toBe(false);
  expect(judge({ errors })).toBe(false);
});

test("inline never repeats a text, and asks what small asks", () => {
  const calls = Array.from({ length: 500 }, (_, number) => WORKLOADS.inline.call(number));
  expect(new Set(calls.map(({ body }) => JSON.parse(body).query)).size).toBe(500);
  expect(calls[42].expected).toBe(WORKLOADS.small.call(42).expected);
});

test("cold never repeats an operation", () => {
  expect(new Set(Array.from({ length: 500 }, (_, number) => WORKLOADS.cold.call(number).expected)).size).toBe(500);
});
