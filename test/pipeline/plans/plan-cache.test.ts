import { expect, test } from "vitest";
import { OperationContext } from "../../../src/contracts/operation-context.ts";
import { PlanCache } from "../../../src/pipeline/plans/plan-cache.ts";
import { sharedPlans } from "../../../src/pipeline/plans/shared-plans.ts";
import { LocalPlanner } from "../../../src/plan/local-planner.ts";
import { planExpected } from "../../../src/router/warm-up.ts";
import { supergraphOf } from "../../support/compose.ts";
import { graphOf } from "../../support/graph.ts";

const only = { sdl: "type Query { a: Int b: Int }", root: { a: 1, b: 2 } };

function counting() {
  const inner = new LocalPlanner(supergraphOf({ only: only.sdl }));
  const jobs = [];
  return { jobs, planner: { run: (job) => jobs.push(job) && inner.run(job), close: () => inner.close() } };
}

test("concurrent misses for one operation plan once, and hits never", async () => {
  const { jobs, planner } = counting();
  const { ask } = graphOf({ only }, { planner });
  expect(await Promise.all([ask("{ a }"), ask("{ a }"), ask("{ a }")])).toEqual(Array(3).fill({ data: { a: 1 } }));
  await ask("{ a }");
  expect(jobs).toHaveLength(1);
});

test("each setting of the conditions has its own plan, also among concurrent misses", async () => {
  const { jobs, planner } = counting();
  const { ask } = graphOf({ only }, { planner });
  const query = "query ($on: Boolean!) { a b @include(if: $on) }";
  for (let round = 0; round < 2; round++) {
    const replies = await Promise.all([true, false, false, true].map((on) => ask(query, { on })));
    expect(replies.map(({ data }) => data.b)).toEqual([2, undefined, undefined, 2]);
  }
  expect(jobs).toHaveLength(2);
  expect((await ask(query, { on: "yes" })).errors[0].extensions.code).toBe("BAD_USER_INPUT");
});

test("spellings of one operation share their plans", async () => {
  const { jobs, planner } = counting();
  const { ask } = graphOf({ only }, { planner });
  for (const on of [true, false]) await ask("query ($on: Boolean!) { a b @include(if: $on) }", { on });
  for (const on of [true, false]) await ask("query($on:Boolean!){a, # note\n b@include(if:$on)}", { on });
  expect(jobs).toHaveLength(3);
});

test("an invalid operation is judged once", async () => {
  const { jobs, planner } = counting();
  const { ask } = graphOf({ only }, { planner });
  expect(await ask("{ c }")).toEqual(await ask("{ c }"));
  expect(jobs).toHaveLength(1);
});

test("the cache is bounded in bytes, and a plan that is too large for it still serves", async () => {
  const { jobs, planner } = counting();
  const { ask } = graphOf({ only }, { planner, cacheSize: 20_000 });
  for (let n = 0; n < 50; n++) await ask(`{ a${n}: a }`);
  await ask("{ a49: a }");
  expect(jobs).toHaveLength(50);
  await ask("{ a0: a }");
  expect(jobs).toHaveLength(51);
  const wide = await ask(`{ ${Array.from({ length: 300 }, (_, n) => `a${n}: a`).join(" ")} }`);
  expect(Object.keys(wide.data)).toHaveLength(300);
});

test("a flood of new operations pushes out no known one", async () => {
  const { jobs, planner } = counting();
  const { ask } = graphOf({ only }, { planner, cacheSize: 20_000 });
  for (const query of ["{ a }", "{ a }", ...Array.from({ length: 50 }, (_, n) => `{ a${n}: a }`), "{ a }"])
    await ask(query);
  expect(jobs).toHaveLength(51);
});

test("the next graph plans the most used operations before they come", async () => {
  const before = graphOf({ only });
  for (const query of ["{ a }", "{ b # é\n }", "{ b # é\n }"]) await before.ask(query);
  const { jobs, planner } = counting();
  const after = graphOf({ only }, { planner });
  await planExpected(after.graph.plans, before.graph.plans.mostUsed(), expect.unreachable);
  expect(await after.ask("{ b # é\n }")).toEqual({ data: { b: 2 } });
  expect(jobs.map(({ query }) => query)).toEqual(["{ b # é\n }", "{ a }"]);
});

test("fronts that share a planner plan an operation once", async () => {
  const { jobs, planner } = counting();
  const shared = sharedPlans(planner);
  const fronts = [1, 2, 3].map(() => graphOf({ only }, { planner: shared }));
  await Promise.all(fronts.slice(1).map(({ ask }) => ask("{ a }")));
  expect(await fronts[0].ask("{ a }")).toEqual({ data: { a: 1 } });
  expect(jobs).toHaveLength(1);
});

test.each([1, 2])("after %i requests, it has only the variables and scopes that chose the plan", async (requests) => {
  const { ask, graph } = graphOf({
    only: { ...only, sdl: 'type Query { a: Int b: Int @requiresScopes(scopes: [["b"]]) }' },
  });
  const more = { scopes: ["b", "private"] };
  for (let count = 0; count < requests; count++) {
    await ask("query ($on: Boolean!) { b @include(if: $on) }", { on: true, unused: true }, more);
    await ask("{ unknown }", { unused: true }, more);
  }
  const kept = graph.plans.mostUsed().map(({ variables, scopes }) => ({ variables, scopes }));
  expect(kept.filter(({ variables, scopes }) => scopes || Object.keys(variables).length > 0)).toEqual([
    { variables: { on: true }, scopes: ["b"] },
  ]);
});

test("a job that fronts share is abandoned when the last of its clients has left, and not before", async () => {
  const jobs = [];
  const shared = sharedPlans({ run: (_, __, clients) => new Promise(() => jobs.push(clients)) });
  const [one, other] = [new PlanCache(shared), new PlanCache(shared)];
  const contexts = [1, 2, 3].map(() => new OperationContext(undefined, { query: "{ a }" }));
  const found = [one, one, other].map((cache, index) => cache.find(contexts[index]));
  for (const [index, context] of contexts.entries()) {
    expect(jobs.map(({ cancelled }) => cancelled)).toEqual([false]);
    context.cancel();
    expect((await found[index]).code).toBe("REQUEST_CANCELLED");
  }
  expect(jobs.map(({ cancelled }) => cancelled)).toEqual([true]);
});
