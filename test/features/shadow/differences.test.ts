import { expect, test } from "vitest";
import {
  describePath,
  differencesBetween,
  ignoring,
  readGraphqlReply,
} from "../../../src/features/shadow/differences.ts";

const paths = (one, other, ignore = []) =>
  differencesBetween(...[one, other].map((json) => readGraphqlReply(200, Buffer.from(json))), ignoring(ignore)).map(
    describePath,
  );

test.each([
  ['{"data":{"a":1,"b":"é"}}', '{"extensions":{"x":1},"data":{"b":"\\u00e9","a":1.0}}', []],
  ['{"data":{"a":9007199254740993}}', '{"data":{"a":9007199254740992}}', ["a"]],
  ['{"data":{"a":1,"b":null,"c":true}}', '{"data":{"a":"1","c":false}}', ["a", "b", "c"]],
  ['{"data":{"a":[1,2],"b":{}}}', '{"data":{"a":[2,2,3],"b":[]}}', ["a.0", "a.2", "b"]],
  ['{"data":null,"errors":[{"message":"No","path":["a"]}]}', '{"errors":[{"message":"Nay","path":["a"]}]}', []],
  ['{"data":{"a":null},"errors":[{"message":"No","path":["a"]}]}', '{"data":{"a":null}}', ["an error at a"]],
  ['{"data":{},"errors":[{"message":"Down"}]}', '{"data":{},"errors":[{"message":"Down","path":["a"]}]}', []],
  [
    '{"data":{},"errors":[{"path":["a"]}]}',
    '{"data":{},"errors":[{"path":["b"]}]}',
    ["an error at a", "an error at b"],
  ],
  ['{"errors":[{"message":"No"}]}', '{"data":{"a":1}}', ["data", "an error with no path"]],
])("%s and %s differ at %j", (one, other, expected) => {
  expect(paths(one, other)).toEqual(expected);
});

test.each([
  ["huts.at", ["at", "huts.0.atlas"]],
  ["huts.*.at", ["at", "huts.0.atlas"]],
  ["**.at", ["huts.0.atlas"]],
  ["huts", ["at"]],
])("ignoring %s leaves %j", (pattern, expected) => {
  const reply = (at) => JSON.stringify({ data: { at, huts: [{ at, atlas: at }] } });
  expect(paths(reply(1), reply(2), [pattern])).toEqual(expected);
});
