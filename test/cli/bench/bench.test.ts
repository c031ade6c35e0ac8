import { expect, test } from "vitest";
import { runCommand } from "../../support/command.ts";
import { folderWith } from "../../support/folder.ts";
import { executing, httpService } from "../../support/service.ts";

const SDL = "scalar Any type Query { echo(value: Any): Any broken: Int } type Mutation { touch: Int }";
const shop = () =>
  httpService(executing(SDL, { echo: ({ value }) => value, broken: () => Promise.reject(new Error("Out of\norder")) }));

async function bench(url, files, ...flags) {
  const args = ["bench", url, ...Object.keys(files), "--duration", "1", "--connections", "2", ...flags];
  const result = await runCommand(args, { cwd: folderWith(files) });
  return { ...result, report: () => JSON.parse(result.stdout) };
}

test("each operation of a file is sent in turn, and replies with errors are counted by code", async () => {
  const service = await shop();
  const files = { "all.graphql": "\ufeffquery Good { ...F }\r\nquery Bad { broken } fragment F on Query { echo }" };
  const { status, report } = await bench(service.url, files, "--format", "json");
  const { total, operations, problems } = report();
  const [good, bad] = operations;
  expect(status).toBe(1);
  expect(good).toMatchObject({ name: "Good", withErrors: 0, failed: 0 });
  expect(bad).toMatchObject({ name: "Bad", withErrors: bad.requests, failed: 0 });
  expect(bad.requests).toBeGreaterThan(0);
  expect(problems).toEqual([{ code: "NO_CODE", requests: bad.requests, message: "Out of order" }]);
  // Besides those counted: one try of each operation, and at most one under way on each connection at the end.
  expect([2, 3, 4]).toContain(service.calls.length - total.requests);
  expect(total.latency.p99).toBeGreaterThanOrEqual(total.latency.p50);
});

test("a fixed rate is not passed, and headers and variables arrive as they were written", async () => {
  const service = await shop();
  const query = "query ($value: Any) { echo(value: $value) }";
  const files = { "log.jsonl": `{"query":"${query}"}\n\n{"query":"${query}","variables":{"value":9007199254740993}}` };
  const flags = ["--rate", "6", "--variables", '{"value":"é[<id>]"}', "--header", "X-User: a: b"];
  const { status, stdout } = await bench(service.url, files, ...flags);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^operation +requests.*\nlog\.jsonl +\d+ +[\d.]+ +0 +0 /);
  // The second second has begun by the time that autocannon stops.
  expect(service.calls.length).toBeLessThanOrEqual(1 + 2 * 6);
  expect(new Set(service.calls.map(({ headers }) => headers["x-user"]))).toEqual(new Set(["a: b"]));
  expect(new Set(service.calls.map(({ body }) => /"value":([^}]+)/.exec(body)[1]))).toEqual(
    new Set(['"é[<id>]"', "9007199254740993"]),
  );
});

test("closed connections and replies that are not GraphQL count as failed", async () => {
  const service = await shop();
  const usual = service.answer;
  service.answer = (response, call) => {
    if (service.calls.length === 2) response.socket.end();
    else if (service.calls.length === 3) response.writeHead(502).end("Bad gateway");
    else usual(response, call);
  };
  const { total, problems } = (await bench(service.url, { "a.graphql": "{ echo }" }, "--format", "json")).report();
  expect(total).toMatchObject({ failed: 2, withErrors: 0 });
  expect(problems.map(({ code }) => code).sort()).toEqual(["HTTP_502", "NO_REPLY"]);
});

test("an operation that the router refuses stops the run before any load", async () => {
  const service = await shop();
  const { status, stderr } = await bench(service.url, { "a.graphql": "query Typo { eko }" });
  expect([status, service.calls.length]).toEqual([1, 1]);
  expect(stderr).toMatch('Typo was refused. NO_CODE: Cannot query field "eko"');
});

test.each([
  [{ "a.graphql": "mutation Touch { touch }" }, [], "Touch is a mutation, which would run many times"],
  [{ "a.graphql": "{\n echo(" }, [], "a.graphql:2:7: Syntax Error"],
  [{ "a.json": '[{"query":"{ echo }"}, 1]' }, [], 'a.json, request 2 must be an object with a "query" string.'],
  [{ "a.graphql": "{ echo }" }, ["--header", "a: b\r\nc: d"], 'Write a header as "Name: value"'],
  [{ "a.graphql": "{ echo }" }, ["--rate", "0"], "Give a whole number from 1"],
])("%j %j is a wrong call", async (files, flags, message) => {
  const service = await shop();
  const { status, stderr } = await bench(service.url, files, ...flags);
  expect([status, service.calls.length]).toEqual([2, 0]);
  expect(stderr).toMatch(message);
});

test("a router that does not answer is named", async () => {
  const service = await httpService((response) => response.destroy());
  const { status, stderr } = await bench(service.url, { "a.graphql": "{ echo }" });
  expect(status).toBe(2);
  expect(stderr).toMatch(`No reply from ${service.url}`);
});
