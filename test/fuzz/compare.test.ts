import { expect, test } from "vitest";
import { compareData, compareErrors } from "./compare.ts";

const flaky = { code: "FLAKY" };
// `box.a` and `box.b` are non-null, and `box.c` and `top` are not.
const possible = [
  { path: ["box", "a"], nulls: ["box"], message: "a", extensions: flaky },
  { path: ["box", "b"], nulls: ["box"], message: "b", extensions: {} },
  { path: ["box", "c"], nulls: ["box", "c"], message: "c", extensions: flaky },
  { path: ["top"], nulls: ["top"], message: "top", extensions: flaky },
];
const judge = (...paths) => {
  const errors = paths.map((path) => ({ message: path.split(".").at(-1), path: path.split("."), extensions: flaky }));
  return compareErrors({ data: { box: null, top: null }, errors }, possible);
};

test("any cause explains a null that bubbled, and other errors below it may come too", () => {
  expect(judge("box.a", "top")).toBeUndefined();
  expect(judge("top", "box.b", "box.c")).toBeUndefined();
});

test("an error that is missing, made up, doubled or no cause is a difference", () => {
  expect(judge("box.a")).toMatch("no error explains the null at data.top");
  expect(judge("box.c", "top")).toMatch("no error explains the null at data.box");
  expect(judge("box", "top")).toMatch("no server would report");
  expect(judge("box.a", "top", "top")).toMatch("a second error");
});

test("only an error whose field is gone may lose its path", () => {
  const errors = possible.map(({ message, path, extensions }) => ({ message, path, extensions }));
  const withStray = (message) =>
    compareErrors({ data: { box: null, top: null }, errors: [...errors, { message }] }, possible);
  expect(withStray("c")).toBeUndefined();
  expect(withStray("top")).toMatch("no server would report");
});

test("a resolver's error keeps its message", () => {
  const reply = { data: {}, errors: [{ message: "other", path: ["top"], extensions: flaky }] };
  expect(compareErrors(reply, possible)).toMatch('should be the resolver\'s "top"');
});

test("the order of fields counts", () => {
  expect(compareData({ x: [{ a: 1, b: 2 }] }, { x: [{ b: 2, a: 1 }] })).toBe(
    "data.x.0 has [b,a], and should have [a,b]",
  );
});
