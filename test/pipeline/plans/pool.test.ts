import { expect, onTestFinished, test } from "vitest";
import { PlannerPool } from "../../../src/pipeline/plans/pool.ts";
import { DEFAULT_LIMITS } from "../../../src/plan/jobs.ts";
import { graphOf } from "../../support/graph.ts";

const only = { sdl: "type Query { a: Int self: Query sum(of: [Int]): Int }", root: { a: 1, self: { a: 1 } } };

function pooled(limits) {
  const planner = new PlannerPool({
    supergraph: graphOf({ only }).supergraph,
    limits: { ...DEFAULT_LIMITS, ...limits },
  });
  onTestFinished(() => planner.close());
  return graphOf({ only }, { planner });
}

const codeOf = (reply) => reply.errors[0].extensions.code;

test("an operation that runs away ends its worker, while known operations keep flowing", async () => {
  const { ask } = pooled({ planTime: 1500 });
  await ask("{ a }");
  // Each `on` adds a fragment that rides along to the end, so every one of 2^24 paths selects something else.
  const levels = Array.from({ length: 24 }, (_, level) => {
    const riders = Array.from({ length: level }, (_, from) => {
      const next = level < 23 ? `...R${from}_${level + 1}` : `a${from}: a`;
      return `fragment R${from}_${level} on Query { on: self { ${next} } off: self { ${next} } }`;
    });
    const own =
      level < 23 ? `on: self { ...L${level + 1} ...R${level}_${level + 1} } off: self { ...L${level + 1} }` : "a";
    return `fragment L${level} on Query { ${own} } ${riders.join(" ")}`;
  });
  const runaway = ask(`{ ...L0 } ${levels.join(" ")}`);
  const waiting = ask("{ fresh: a }");
  expect(await Promise.race([runaway, ask("{ a }")])).toEqual({ data: { a: 1 } });
  expect((await runaway).errors[0].message).toContain("limits.planTime");
  expect(await waiting).toEqual({ data: { fresh: 1 } });
});

test("a flood of new operations is shed, and those that were queued are answered", async () => {
  const { ask } = pooled({});
  const replies = await Promise.all(Array.from({ length: 1100 }, (_, n) => ask(`{ a${n}: __typename }`)));
  expect(replies.slice(0, 1000).every(({ data }) => data)).toBe(true);
  expect(codeOf(replies.at(-1))).toBe("PLANNER_OVERLOADED");
});

test("input past a limit gets a refusal that names the limit", async () => {
  const { ask } = pooled({ depth: 3, tokens: 50_000 });
  expect(await ask("{ self { self { a } } }")).toEqual({ data: { self: { self: null } } });
  expect(
    (await ask("{ self { self { ...More } } } fragment More on Query { self { a } }")).errors[0].message,
  ).toContain("limits.depth");
  expect((await ask(`{ sum(of: [${"1 ".repeat(50_000)}]) }`)).errors[0].message).toContain("limits.tokens");
  expect(codeOf(await ask(`{ ${"a ".repeat(30_000)}}`))).toBe("TOO_COMPLEX");
  expect(codeOf(await ask(`{ sum(of: ${"[".repeat(24_000)}${"]".repeat(24_000)}) }`))).toMatch(/TOO_DEEP|VALIDATION/);
});

test("a worker answers introspection beside a location's fields", async () => {
  const { ask, requests } = pooled({});
  const reply = await ask("query ($name: String!) { a __type(name: $name) { kind fields { name } } }", {
    name: "Query",
  });
  expect(reply.data).toEqual({
    a: 1,
    __type: { kind: "OBJECT", fields: [{ name: "a" }, { name: "self" }, { name: "sum" }] },
  });
  expect(requests.map(({ query }) => query)).toEqual(["query { a }"]);
});
