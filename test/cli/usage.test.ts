/** The records are those of format version 1, which are never edited: every release must read them. */
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/folder.ts";

const SDL = `interface Place { name: String } enum Roof { TIN }
  type Hut implements Place { name: String bunks: Int @deprecated stove: Boolean @deprecated roof: Roof }
  type Query { hut(id: ID): Hut place: Place }`;

async function graph() {
  const huts = { url: "http://huts.test/graphql", schema: "huts.graphql" };
  const cwd = folderWith({ "serger.yaml": { locations: { huts }, usage: { folder: "usage" } }, "huts.graphql": SDL });
  cpSync(join(import.meta.dirname, "../features/usage/fixtures/version-1"), join(cwd, "usage"), { recursive: true });
  const run = (...args) => runCommand(args, { cwd });
  await run("compose", "--out", "old.graphql");
  const check = (from, to, ...args) => {
    writeFileSync(join(cwd, "next.graphql"), SDL.replace(from, to));
    return run("check", "--against", "old.graphql", "--schema", "huts=next.graphql", "--usage", ...args);
  };
  const rows = async (...args) => JSON.parse((await run("usage", "--format", "json", ...args)).stdout).usage;
  return { cwd, run, check, rows };
}

test("usage adds up the days, and shows what is used only through an interface or as a result", async () => {
  const { run } = await graph();
  const { stdout, stderr } = await run("usage");
  expect(stderr).toContain("cover only 2 days");
  expect(stdout).toMatchInlineSnapshot(`
    "coordinate                          client     version  count             last seen
    Hut.bunks       deprecated          ios        3.1      1,234  2026-12-24 09:30 UTC
    Hut.name        through Place.name  (unnamed)  -            2  2026-12-24 10:00 UTC
    Hut.roof                            web        -            7  2026-12-23 10:00 UTC
    Hut.stove       deprecated          -          -            0                 never
    Place.name                          (unnamed)  -            2  2026-12-24 10:00 UTC
    Query.hut                           ios        3.1      1,234  2026-12-24 09:30 UTC
    Query.hut                           web        -            7  2026-12-23 10:00 UTC
    Query.hut(id:)                      ios        3.1      1,200  2026-12-23 11:00 UTC
    Query.place                         (unnamed)  -            2  2026-12-24 10:00 UTC
    Roof.TIN        through Hut.roof    web        -            7  2026-12-23 10:00 UTC

    The usage records cover 2 days, from 2026-12-23 to 2026-12-24.
    "
  `);
});

test("its flags choose the rows", async () => {
  const { rows, run } = await graph();
  const coordinates = async (...args) => (await rows(...args)).map(({ coordinate }) => coordinate);
  expect(await rows("--deprecated")).toEqual([
    { coordinate: "Hut.bunks", client: "ios", version: "3.1", count: 1234, lastSeen: "2026-12-24T09:30:00.000Z" },
    { coordinate: "Hut.stove", client: null, version: null, count: 0, lastSeen: null },
  ]);
  expect(await coordinates("--unused")).toEqual(["Hut.stove"]);
  expect(await coordinates("--unused", "--since", "2026-12-24", "--coordinate", "Query.hut")).toEqual([
    "Query.hut(id:)",
  ]);
  expect(await run("usage", "--coordinate", "Hut.bunk")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Did you mean Hut.bunks?"),
  });
  expect(await run("usage", "--since", "lately")).toMatchObject({ status: 2, stderr: expect.stringContaining("30d") });
});

test("check names the clients that a change would break, and passes what none has used", async () => {
  const { check } = await graph();
  const used = await check("bunks: Int @deprecated stove: Boolean @deprecated", "");
  expect(used).toMatchObject({ status: 1, stderr: expect.stringContaining("cover only 2 days") });
  expect(used.stdout).toMatchInlineSnapshot(`
    "Breaking (1)
      Field 'bunks' (deprecated) was removed from object type 'Hut'
        used by ios 3.1: 1,234 times, last on 2026-12-24 09:30 UTC

    Breaking, but used by no client (1)
      Field 'stove' (deprecated) was removed from object type 'Hut'

    This would break clients.

    The usage records cover 2 days, from 2026-12-23 to 2026-12-24.
    "
  `);
  expect((await check("stove: Boolean @deprecated", "")).status).toBe(0);
  // A new required argument breaks those who never heard of it.
  const { changes } = JSON.parse((await check("hut(id: ID)", "hut(id: ID, at: Int!)", "--format", "json")).stdout);
  expect(changes[0].clients.map(({ client }) => client)).toEqual(["ios", "web"]);
});

test("check fails without records, and with one that it cannot read", async () => {
  const { cwd, check } = await graph();
  const failure = async (text, ...args) =>
    expect(await check("", "", ...args)).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining(text),
    });
  await failure("There are no usage records in usage.", "--since", "2026-12-25");
  writeFileSync(join(cwd, "usage/2026-12-24/other.json"), '{"version":1,"day":"2026-12-24","cli');
  await failure("other.json is no whole usage record");
  writeFileSync(join(cwd, "usage/2026-12-24/other.json"), '{"version":2}');
  await failure("needs a later serger");
});

test("in Markdown a client's name stays text", async () => {
  const { cwd, run, check } = await graph();
  const clients = [{ name: "@all | `x`", version: null, coordinates: { "Hut.stove": [1, 1798106400] } }];
  writeFileSync(join(cwd, "usage/2026-12-24/other.json"), JSON.stringify({ version: 1, day: "2026-12-24", clients }));
  expect((await run("usage", "--coordinate", "Hut.stove", "--format", "markdown")).stdout).toContain(
    "| `Hut.stove` | deprecated | `@all \\| 'x'` | - | 1 | 2026-12-24 10:00 UTC |\n",
  );
  expect((await check("stove: Boolean @deprecated", "", "--format", "markdown")).stdout).toMatch(
    /^### Breaking \(1\)\n\n- Field .*\n {2}- used by `@all \| 'x'`: 1 time, .*\*\*Warning:\*\* .* only 2 days/s,
  );
});
