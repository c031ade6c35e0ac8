import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FAMILIES } from "../../../src/features/telemetry/families.ts";
import { Meter } from "../../../src/features/telemetry/meter.ts";
import { Histogram, printMetrics } from "../../../src/features/telemetry/prometheus.ts";
import { eventually, post } from "../../support/client.ts";
import { startRouter } from "../../support/daemon.ts";
import { JOIN, library } from "../../support/library.ts";
import { scrape } from "../../support/metrics.ts";
import { runProcess } from "../../support/process.ts";

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");

test("a scrape adds up all fronts, over reloads, on a port of its own", async () => {
  const { books, loans, folder } = await library({ threads: { front: 2 }, admin: { port: 0 } });
  const router = await startRouter(folder);
  const { admin } = router.logs()[0];
  const statuses = (origin) =>
    Promise.all(
      ["/healthz", "/readyz", "/metrics", "/graphql?query={open}"].map(
        async (path) => (await fetch(new URL(path, origin))).status,
      ),
    );
  expect(await statuses(admin)).toEqual([200, 200, 200, 404]);
  expect(await statuses(router.url)).toEqual([200, 200, 404, 200]);

  await Promise.all(Array.from({ length: 20 }, () => router.ask(`query Lent ${JOIN}`)));
  expect(books.calls[0].headers.traceparent).toBeUndefined();
  await router.daemon.reload();
  expect(router.log).toContain("Reloaded");
  await router.ask("{ nothing }");
  await post(router.url, "{");
  loans.answer = (response) => response.writeHead(503).end();
  await router.ask(`query Lent ${JOIN}`);

  books.hold();
  const leaving = new AbortController();
  const calls = books.calls.length;
  const left = router.ask("mutation { touch }", { signal: leaving.signal }).catch(() => {});
  // A client that leaves before its operation is planned counts as an error of an unknown operation.
  await eventually(() => expect(books.calls.length).toBeGreaterThan(calls));
  await eventually(async () => expect((await scrape(admin)).serger_http_requests_in_flight).toBe(1));
  leaving.abort();
  await left;

  await eventually(async () =>
    expect(await scrape(admin)).toMatchObject({
      'serger_http_requests_total{status="200"}': 23,
      'serger_http_requests_total{status="400"}': 1,
      'serger_http_requests_total{status="499"}': 1,
      serger_http_requests_in_flight: 0,
      'serger_operation_duration_seconds_count{type="query",operation="Lent"}': 21,
      'serger_operation_errors_total{type="query",operation="Lent"}': 1,
      'serger_operation_errors_total{type="unknown",operation="(unnamed)"}': 1,
      'serger_fetch_duration_seconds_count{location="loans"}': 22,
      'serger_fetch_entities_total{location="loans"}': 21,
      'serger_fetch_retries_total{location="loans"}': 2,
      'serger_fetch_failures_total{location="loans",code="LOCATION_HTTP_ERROR"}': 1,
      'serger_reloads_total{result="success"}': 1,
      serger_fronts: 2,
    }),
  );

  const second = await library({ admin: { port: new URL(admin).port } });
  expect(await runProcess(["serve", "--port", "0"], { cwd: second.folder })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("the port is in use. See admin in serger.yaml"),
  });
});

test("a breaker's state, a pool's connections and the plan cache show", async () => {
  const { loans, folder } = await library({ defaults: { retries: 0, breaker: { failures: 1, pause: "1ms" } } });
  const router = await startRouter(folder);
  const usual = loans.answer;
  loans.answer = (response) => response.writeHead(503).end();
  await router.ask(JOIN);
  await router.ask(JOIN);
  expect(await scrape(router.url)).toMatchObject({
    'serger_location_open_circuits{location="loans"}': 1,
    'serger_location_open_circuits{location="books"}': 0,
    'serger_location_connections{location="books"}': 1,
    'serger_plan_cache_lookups_total{result="miss"}': 1,
    'serger_plan_cache_lookups_total{result="hit"}': 1,
    serger_plan_wait_seconds_count: 1,
  });
  loans.answer = usual;
  await eventually(async () => expect((await router.ask(JOIN)).json.errors).toBeUndefined());
  expect(await scrape(router.url)).toMatchObject({ 'serger_location_open_circuits{location="loans"}': 0 });
});

test("clients cannot add series without end", () => {
  const meter = new Meter();
  meter.mostNames = 2;
  for (const name of ["L".repeat(101), "A", "B", "C", "D", undefined, "A"]) {
    meter.countsOf({ operation: "query", name }).errors++;
  }
  const errors = [...meter.read()].filter(({ name }) => name === "serger_operation_errors_total");
  expect(Object.fromEntries(errors.map(({ labels, value }) => [labels.operation, value]))).toEqual({
    A: 2,
    B: 1,
    "(other)": 3,
    "(unnamed)": 1,
  });
});

test("buckets are cumulative and hold their bound, and a label stays text", () => {
  const histogram = new Histogram();
  for (const milliseconds of [1, 1.5, 99_997.5]) histogram.record(milliseconds);
  const reading = { name: "serger_fetch_duration_seconds", labels: { location: 'a"\\\n' }, value: histogram.cells };
  const lines = printMetrics([reading, reading]).match(/^serger_fetch.*(0\.0005|0\.001|"30"|Inf|sum|count).*/gm);
  expect(
    lines.map((line) => line.replace(/^serger_fetch_duration_seconds(\w+)\{location="a\\"\\\\\\n"/, "$1")),
  ).toEqual([
    '_bucket,le="0.0005"} 0',
    '_bucket,le="0.001"} 2',
    '_bucket,le="30"} 4',
    '_bucket,le="+Inf"} 6',
    "_sum} 200",
    "_count} 6",
  ]);
});

test("the docs list every metric, and the dashboard asks for no other", () => {
  const names = (text) => [...new Set(text.match(/\b(serger|process)_[a-z_]+/g))];
  const families = (text) => new Set(names(text).map((name) => name.replace(/_(bucket|count|sum)$/, "")));
  expect(families(read("docs/guides/observability.md"))).toEqual(new Set(Object.keys(FAMILIES)));
  const asked = [...families(read("config/deploy/compose/grafana/serger.json"))];
  expect(asked.length).toBeGreaterThan(0);
  expect(Object.keys(FAMILIES)).toEqual(expect.arrayContaining(asked));
});
