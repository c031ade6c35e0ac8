import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/folder.ts";
import { executing, httpService } from "../support/service.ts";

const HIVES = "type Hive { id: ID! bees: Int queen: String } type Query { hive(id: ID!): Hive }";
const JARS = "type Jar { grams: Int hiveId: ID } type Query { jars: [Jar] }";

/** A graph whose `hives` is asked for its schema, with its supergraph written to `old.graphql`. */
async function graph(files = {}, settings = {}) {
  const hives = await httpService(executing(HIVES));
  const jars = { url: "http://jars.test/graphql", schema: "jars.graphql", overlay: "overlay.graphql" };
  const cwd = folderWith({
    "serger.yaml": { ...settings, locations: { hives: { url: hives.url }, jars } },
    "jars.graphql": JARS,
    "overlay.graphql": `extend type Jar { hive: Hive @relation(field: "hiveId") }`,
    ...files,
  });
  const run = (...args) => runCommand(args, { cwd });
  expect(await run("compose", "--out", "old.graphql")).toMatchObject({ status: 0 });
  return { cwd, hives, run, check: (...args) => run("check", "--against", "old.graphql", ...args) };
}

test("check passes an unchanged graph, and fails once a running service drops a field", async () => {
  const { hives, check } = await graph({
    "app/a.graphql": "query Count { hive(id: 1) { bees } }",
    "b.graphql": "{ jars { grams } }",
  });
  expect(await check()).toEqual({ status: 0, stdout: "Clients would see no change.\n", stderr: "" });

  hives.answer = executing(HIVES.replace("bees: Int queen: String", "frames: Int"));
  const used = await check("--operations", "app/*.graphql", "b.graphql");
  expect(used.status).toBe(1);
  expect(used.stdout).toMatchInlineSnapshot(`
    "Breaking (1)
      Field 'bees' was removed from object type 'Hive'
        used by Count at app/a.graphql:1

    Operations that would be refused (1)
      Count at app/a.graphql:1
        Cannot query field "bees" on type "Hive".

    Breaking, but used by none of the operations (1)
      Field 'queen' was removed from object type 'Hive'

    Safe (1)
      Field 'frames' was added to object type 'Hive'

    This would break clients.
    "
  `);
  expect((await check("--operations", "b.graphql")).status).toBe(0);
});

test("--schema tries a candidate without asking its service, and keeps the overlays", async () => {
  const { hives, check } = await graph({
    "next-hives.graphql": HIVES.replace("bees: Int", ""),
    "next-jars.graphql": JARS.replace("hiveId: ID", ""),
  });
  hives.stop();
  const breaking = await check("--schema", "hives=next-hives.graphql", "--format", "json");
  expect(breaking.status).toBe(1);
  expect(JSON.parse(breaking.stdout)).toEqual({
    ok: false,
    changes: [
      {
        level: "breaking",
        code: "FIELD_REMOVED",
        coordinate: "Hive.bees",
        message: "Field 'bees' was removed from object type 'Hive'",
      },
    ],
    invalidOperations: [],
    diagnostics: [],
  });
  const failing = await check("--schema", "hives=next-hives.graphql", "--schema", "jars=next-jars.graphql");
  expect(failing).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("RELATION_INVALID_FIELD") });
});

test("each profile that a request can have is compared", async () => {
  const jars = JARS.replace("grams: Int", `$& price: Int @visibility(profiles: ["shop"])`);
  const { check } = await graph(
    { "jars.graphql": jars, "next.graphql": JARS },
    { visibility: { header: "x-profile" } },
  );
  expect(await check("--schema", "jars=next.graphql")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("(with the profile shop)"),
  });
  expect(await check("--profile", "shpo")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Did you mean shop?"),
  });
});

test("a wrong call or file says what is wrong", async () => {
  const { check, run } = await graph({ "broken.graphql": "{\n jars {" });
  const refused = async (call, status, text) =>
    expect(await call).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(text) });
  await refused(check("--schema", "jar=jars.graphql"), 2, "Did you mean jars?");
  await refused(check("--schema", "jars.graphql"), 2, "LOCATION=FILE");
  await refused(check("--operations", "jars.graphql"), 2, "There is no operation in jars.graphql");
  await refused(check("--operations", "broken.graphql"), 1, "broken.graphql:2: Syntax Error");
  await refused(run("check", "--against", "jars.graphql"), 2, "jars.graphql: ");
  await refused(run("compose", "--check"), 2, "--out or --api");
});

test("compose --check writes nothing, and shows how a file is out of date", async () => {
  const { cwd, run } = await graph({ "next.graphql": JARS.replace("grams", "weight") });
  const path = join(cwd, "old.graphql");
  const saved = `\ufeff${readFileSync(path, "utf8").replaceAll("\n", "\r\n")}`;
  writeFileSync(path, saved);
  expect(await run("compose", "--check", "--out", "old.graphql")).toEqual({ status: 0, stdout: "", stderr: "" });

  const stale = await run(
    "compose",
    "--check",
    "--out",
    "old.graphql",
    "--api",
    "api.graphql",
    "--schema",
    "jars=next.graphql",
  );
  expect(stale.status).toBe(1);
  expect(stale.stdout).toMatch(/^--- old.graphql.*^- {2}grams: Int.*^\+ {2}weight: Int/ms);
  expect(stale.stderr).toMatch(/old.graphql is out of date.*api.graphql does not exist/s);
  expect(readFileSync(path, "utf8")).toBe(saved);
  expect(existsSync(join(cwd, "api.graphql"))).toBe(false);
});

test.each([
  [true, 0],
  [false, 1],
])("trusted documents count as used. With only: %s, removing what none uses gives %i", async (only, status) => {
  const files = {
    "ios.json": { abc: "query Ios { hive(id: 1) { bees } }" },
    "web.ts": "gql`{ jars { grams } }`",
    "no-bees.graphql": HIVES.replace("bees: Int", ""),
    "no-queen.graphql": HIVES.replace("queen: String", ""),
  };
  const { check } = await graph(files, { persisted: { manifests: ["ios.json"], only } });
  expect(await check("--schema", "hives=no-bees.graphql", "--operations", "web.ts")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("used by Ios in ios.json, with the id abc"),
  });
  expect((await check("--schema", "hives=no-queen.graphql")).status).toBe(status);
});

test("a change of the configuration's access rules is reported", async () => {
  const { cwd, check } = await graph({}, { access: { "Hive.queen": "authenticated" } });
  expect((await check()).stdout).toBe("Clients would see no change.\n");
  const file = join(cwd, "serger.yaml");
  writeFileSync(file, readFileSync(file, "utf8").replace("Hive.queen", "Hive.bees"));
  expect((await check()).stdout).toMatchInlineSnapshot(`
    "Breaking (1)
      Access to 'Hive.bees' needed nothing, and now needs a token

    Dangerous (1)
      Access to 'Hive.queen' needed a token, and now needs nothing

    This would break clients.
    "
  `);
});

test("what pull saves stands in for the services, and keeps their dialect", async () => {
  const { cwd, hives, run, check } = await graph({ "own/hives.graphql": HIVES });
  // Only the way that it is asked shows this to be Federation, whose directives need no declaration.
  const sdl = HIVES.replace("bees: Int", 'bees: Int @tag(name: "public")');
  hives.answer = (response) => response.end(JSON.stringify({ data: { _service: { sdl } } }));
  const live = await run("compose");
  expect(await run("pull")).toEqual({ status: 0, stdout: "Wrote schemas/hives.graphql\n", stderr: "" });
  expect(await run("pull", "--out", "own")).toMatchObject({ status: 2, stderr: expect.stringContaining("not saved") });
  expect(await run("pull", "hive")).toMatchObject({ status: 2, stderr: expect.stringContaining("Did you mean hives") });

  hives.stop();
  const saved = readFileSync(join(cwd, "schemas/hives.graphql"), "utf8");
  expect(saved).toMatch(/^# Saved by serger pull, from _service\n/);
  expect(await run("compose", "--pulled", "schemas")).toEqual({ ...live, status: 0 });
  expect(await check("--pulled", "none")).toMatchObject({ status: 2, stderr: expect.stringContaining("serger pull") });
  expect(await run("pull")).toMatchObject({ status: 2, stderr: expect.stringContaining("gave no schema") });
  expect(readFileSync(join(cwd, "schemas/hives.graphql"), "utf8")).toBe(saved);
});
