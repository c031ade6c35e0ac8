import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadConfig } from "../../../src/config/config.ts";
import { OperationContext } from "../../../src/contracts/operation-context.ts";
import { startFronts } from "../../../src/daemon/fronts.ts";
import { createLog } from "../../../src/features/telemetry/log.ts";
import { JobQueue } from "../../../src/pipeline/plans/job-queue.ts";
import { PlannerPool } from "../../../src/pipeline/plans/pool.ts";
import { DEFAULT_LIMITS } from "../../../src/plan/jobs.ts";
import { makeDeployment } from "../../../src/router/deployment.ts";
import { readInputs } from "../../../src/router/supergraphs/inputs.ts";
import { eventually, post } from "../../support/client.ts";
import { graphOf } from "../../support/graph.ts";
import { JOIN, JOINED, library } from "../../support/library.ts";

const job = (query) => ({ kind: "plan", query, variables: {}, labels: [] });
const codeOf = (json) => JSON.parse(json).errors?.[0].extensions.code;

test("a job leaves the queue when its clients do, or when it has waited too long", async () => {
  const queue = new JobQueue(10);
  const clients = new OperationContext();
  const results = [clients, undefined].map(
    (who) => new Promise((resolve) => queue.add({ job: job("{ a }"), resolve }, who)),
  );
  clients.cancel();
  expect(queue.length).toBe(1);
  expect((await Promise.all(results)).map(codeOf)).toEqual(["REQUEST_CANCELLED", "PLANNER_OVERLOADED"]);
  expect(queue.take()).toBeUndefined();
});

test("a thread that fails to start is tried again, at first and when it replaces another", async () => {
  const errors = [];
  let failing = 1;
  const limits = {
    ...DEFAULT_LIMITS,
    // Each new thread is sent a copy.
    get cost() {
      if (failing-- > 0) throw new Error("No thread");
      return undefined;
    },
  };
  const { supergraph } = graphOf({ only: { sdl: "type Query { a: Int }" } });
  const pool = new PlannerPool({ supergraph, limits, onError: (error) => errors.push(error.message) });
  onTestFinished(() => pool.close());
  await pool.started;
  failing = 1;
  // No planner is ever sent this, so it stands for a bug.
  expect(codeOf(await pool.run({ kind: "introspect", body: "{" }))).toBe("INTERNAL_SERVER_ERROR");
  await eventually(async () => expect(JSON.parse(await pool.run(job("{ a }")))).toHaveProperty("plan"));
  expect(errors).toEqual([expect.stringContaining("JSON"), "No thread"]);
});

test("a planner that cannot start fails the start or the reload", async () => {
  const { folder } = await library();
  const config = loadConfig({ config: join(folder, "serger.yaml"), port: "0" });
  const fronts = await startFronts(config, createLog({ ...config.log, level: "silent" }), () => []);
  onTestFinished(() => fronts.stop(0));
  const good = await makeDeployment(config, await readInputs(config));
  const fail = () => expect(fronts.deploy({ ...good, supergraph: "{" })).rejects.toThrow("thread cannot start");

  await fail();
  expect((await fetch(`${fronts.origin}/readyz`)).status).toBe(503);
  await fronts.deploy(good);
  await fail();
  expect((await post(`${fronts.origin}/graphql`, { query: JOIN })).json).toEqual(JOINED);
});
