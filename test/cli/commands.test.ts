import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "graphql-sse";
import { describe, expect, test } from "vitest";
import { eventually, post } from "../support/client.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/folder.ts";
import { BOOKS, JOIN, LOANS } from "../support/library.ts";
import { runProcess, startProcess } from "../support/process.ts";

const locations = {
  books: { url: "http://127.0.0.1:1/graphql", schema: "books.graphql" },
  loans: { url: "http://127.0.0.1:2/graphql", schema: "loans.graphql" },
};
const project = (files) =>
  folderWith({ "serger.yaml": { locations }, "books.graphql": BOOKS, "loans.graphql": LOANS, ...files });
const CLASH = { "loans.graphql": LOANS.replace("lent: Boolean", "title: Int") };

test.each([
  [["--help"], 0, "stdout", /serve .*\n.*compose/],
  [["plan", "--help"], 0, "stdout", /--operation-name[\s\S]*Examples/],
  [[], 2, "stderr", /Usage/],
  [["serv"], 2, "stderr", /Did you mean serve/],
  [["compose", "--format", "xml"], 2, "stderr", /text, json/],
  [["serve"], 2, "stderr", /^There is no serger\.yaml/],
  [["serve", "--supergraph", "gone.graphql", "--port", "0"], 2, "stderr", /^Cannot read gone\.graphql: [^\n]*\n$/],
])("serger %j exits with %d", async (args, status, stream, said) => {
  const result = await (args[0] === "serve" ? runProcess : runCommand)(args, { cwd: folderWith({}) });
  expect(result).toMatchObject({ status, [stream]: expect.stringMatching(said) });
});

describe("compose", () => {
  test("prints the supergraph, or writes it and the API schema of a profile", async () => {
    const cwd = project();
    const printed = await runCommand(["compose", "--api", "all.graphql"], { cwd });
    const written = await runCommand(
      ["compose", "-o", "out/graph.graphql", "--api", "staff.graphql", "--profile", "staff"],
      { cwd },
    );
    const read = (name) => readFileSync(join(cwd, name), "utf8");
    expect(written).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(printed).toEqual({ status: 0, stdout: read("out/graph.graphql"), stderr: "" });
    expect([read("all.graphql").includes("price"), read("staff.graphql").includes("price")]).toEqual([false, true]);
  });

  test("faults give status 1 and write nothing, as does serve", async () => {
    const cwd = project(CLASH);
    const failed = { status: 1, stdout: "", stderr: expect.stringMatching(/NOT_MERGEABLE[\s\S]*loans\.graphql:2/) };
    expect(await runCommand(["compose", "--out", "graph.graphql"], { cwd })).toEqual(failed);
    expect(existsSync(join(cwd, "graph.graphql"))).toBe(false);
    expect(await runProcess(["serve", "--port", "0", "--threads", "2"], { cwd })).toEqual(failed);
  });

  test.each([
    [{}, 0, []],
    [CLASH, 1, ["OUTPUT_FIELD_TYPES_NOT_MERGEABLE"]],
    [{ "serger.yaml": "locations: [" }, 2, ["INVALID_CONFIGURATION"]],
  ])("--format json always prints one object: %#", async (files, status, codes) => {
    const result = await runCommand(["compose", "--format", "json"], { cwd: project(files) });
    const { ok, supergraph, diagnostics } = JSON.parse(result.stdout);
    expect([result.status, ok, supergraph !== null]).toEqual([status, status === 0, status === 0]);
    expect(diagnostics.map(({ code }) => code)).toEqual(codes);
  });

  test("never writes over one of its inputs", async () => {
    const cwd = project();
    expect((await runCommand(["compose", "--out", "./books.graphql"], { cwd })).status).toBe(2);
    expect(readFileSync(join(cwd, "books.graphql"), "utf8")).toBe(BOOKS);
  });
});

describe("plan", () => {
  test("shows the same plan from a file and the locations as from standard input and a supergraph", async () => {
    const cwd = project({ "join.graphql": Buffer.from(`\ufeff${JOIN}`, "utf16le") });
    const supergraph = join(folderWith({}), "graph.graphql");
    writeFileSync(supergraph, (await runCommand(["compose"], { cwd })).stdout);
    const fromFile = await runCommand(["plan", "join.graphql"], { cwd });
    expect(fromFile.stdout).toMatch(/books[\s\S]*title[\s\S]*loans[\s\S]*lent/);
    expect(await runCommand(["plan", "-", "--supergraph", supergraph], { cwd: folderWith({}), input: JOIN })).toEqual(
      fromFile,
    );
  });

  test("follows the operation's name, its variables and the format", async () => {
    const input = "query A { open } query B($more: Boolean!) { book { title lent @include(if: $more) } }";
    const args = ["plan", "-", "--operation-name", "B", "--variables", '{"more":false}', "--format", "json"];
    const { stdout } = await runCommand(args, { cwd: project(), input });
    expect(JSON.stringify(JSON.parse(stdout))).toMatch(/title/);
    expect(stdout).not.toMatch(/loans/);
  });

  test("an invalid operation gives status 1 and its place", async () => {
    const { status, stderr } = await runProcess(["plan", "-"], { cwd: project(), input: "{\n  book { titel } }" });
    expect([status, stderr]).toEqual([
      1,
      '<stdin>:2:10: Cannot query field "titel" on type "Book". Did you mean "title"?\n',
    ]);
  });
});

test("the query that the demo prints is answered by all six services, and its subscription has events", async () => {
  const demo = startProcess(["demo", "--port", "0"]);
  await eventually(() => expect(demo.stdout + demo.stderr).toContain("Ctrl-C"));
  const [, url, body] = /curl (\S+) .* -d '(.*)'/.exec(demo.stdout);
  const { json } = await post(url, body);
  expect(json.errors).toBeUndefined();
  expect(json.data.bookings[1]).toEqual({
    night: "2027-07-15",
    hut: {
      name: "Refuge du Sérac",
      forecast: { celsius: -2 },
      rating: 3,
      trails: [{ name: "Glacier Ridge" }],
      lift: { name: "Glacier Cable Car", running: false },
    },
  });
  const subscription = JSON.parse(/curl -N .* -d '(.*)'/.exec(demo.stdout)[1]);
  const events = createClient({ url }).iterate(subscription);
  expect((await events.next()).value.data.gusts).toEqual({
    kmh: expect.any(Number),
    hut: { name: "Larch Meadow Hut" },
  });
  await events.return();
  expect(demo.stderr).not.toContain("warn");
  demo.child.kill("SIGINT");
  expect(await demo.exited).toBe(0);
});
