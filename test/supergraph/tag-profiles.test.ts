import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { withTagProfiles } from "../../src/config/profiles.ts";
import { EXPLAIN_SCHEMA } from "../../src/features/explorer/explanation.ts";
import { compose, createRouter } from "../../src/index.ts";
import { printApiSchema } from "../../src/supergraph/api-schema.ts";
import { loadSupergraph, printSupergraph } from "../../src/supergraph/file/index.ts";
import { apolloSupergraph, v2 } from "../support/apollo.ts";
import { runCommand } from "../support/command.ts";
import { composed } from "../support/compose.ts";
import { folderWith } from "../support/folder.ts";
import { signer } from "../support/guarded-router.ts";

const [PUBLIC, INTERNAL] = ['@tag(name: "public")', '@tag(name: "internal")'];
const partner = { include: ["public"], exclude: ["internal"] };
const tags = { partner, staff: { include: [], exclude: [] } };
const BOATS = v2(`
  type Query { boat(debug: Boolean ${INTERNAL}): Boat ${PUBLIC} takings(by: Period): Ledger }
  type Mutation { sell: Int }
  type Boat ${PUBLIC} { name: String rig: Rig cost: Int ${INTERNAL} owner: Owner }
  type Owner { name: String ${PUBLIC} phone: String }
  type Ledger { sum: Int }
  enum Rig { SLOOP SECRET ${INTERNAL} }
  enum Period { DAY }`);
const FOR_PARTNER =
  "enum Rig { SLOOP }|type Boat { name: String rig: Rig owner: Owner }|type Owner { name: String }|type Query { boat: Boat }";

const typesIn = (sdl) =>
  sdl
    .replace(/\s+/g, " ")
    .match(/(type|enum|input|union|interface) [^}]*\}/g)
    .sort()
    .join("|");
const filtered = (judged, filters = tags) => withTagProfiles(judged, { visibility: { tags: filters } });
const apiOf = ({ supergraph }, profile) => typesIn(printApiSchema(supergraph, profile));

test.each([
  ["services' schemas", () => composed({ boats: BOATS })],
  ["Apollo's supergraph", () => ({ supergraph: loadSupergraph(apolloSupergraph({ boats: BOATS })), diagnostics: [] })],
])("tags define profiles, from %s", (_, load) => {
  const result = filtered(load());
  expect(result.diagnostics).toEqual([]);
  expect([apiOf(result, "partner"), apiOf(result, undefined)]).toEqual([FOR_PARTNER, FOR_PARTNER]);
  expect(apiOf(result, "staff")).toBe(apiOf(load(), "*"));
  // As when a router serves the file that `serger compose` wrote with the same configuration.
  const again = filtered({ supergraph: loadSupergraph(printSupergraph(result.supergraph)), diagnostics: [] });
  expect(printSupergraph(again.supergraph)).toBe(printSupergraph(result.supergraph));
});

test("a request with no profile sees only what all see, and @visibility holds beside tags", () => {
  const sdl = `directive @tag(name: String!) repeatable on FIELD_DEFINITION
    type Query { a: Int @tag(name: "a") b: Int @tag(name: "b") both: Int c: Int @visibility(profiles: ["c"]) }`;
  const result = filtered(composed({ one: sdl }), {
    a: { include: [], exclude: ["b"] },
    b: { include: [], exclude: ["a"] },
  });
  const fieldsOf = (profile) =>
    apiOf(result, profile)
      .match(/\w+(?=: Int)/g)
      .join();
  expect(["a", "b", "c", undefined].map(fieldsOf)).toEqual(["a,both", "b,both", "a,b,both,c", "both"]);
});

test.each([
  [`type Query { a: Int ${PUBLIC} ${INTERNAL} }`, "has no field of the query root"],
  [`type Query { a: A ${PUBLIC} } type A ${INTERNAL} { b: Int ${PUBLIC} }`, "has Query.a but not A,"],
  [`type Query { a: A ${PUBLIC} } type A { b: Int ${INTERNAL} }`, "has Query.a but not A,"],
  [`type Query { a(b: Int! ${INTERNAL}): Int ${PUBLIC} }`, "has Query.a but not Query.a(b:),"],
  [`type Query { a(b: B): Int ${PUBLIC} } input B { c: Int! ${INTERNAL} d: Int }`, "has Query.a(b:) but not B,"],
  [
    `type Query { a: I ${PUBLIC} } interface I ${PUBLIC} { b: Int c: Int } type T implements I ${PUBLIC} { b: Int ${INTERNAL} c: Int }`,
    "has I.b but not T.b,",
  ],
])("a profile that would be no valid schema is an error: %s", (sdl, message) => {
  const { supergraph, diagnostics } = filtered(composed({ one: v2(sdl) }));
  expect(supergraph).toBeUndefined();
  expect(diagnostics).toMatchObject([{ code: "INVALID_PROFILE", message: expect.stringContaining(message) }]);
});

test("Federation's tags count beside those of a location that declares @tag itself", () => {
  const own = `directive @tag(name: String!) on FIELD_DEFINITION type Query { a: Int b: Int ${INTERNAL} }`;
  const federated = v2(`type Query { c: Int ${INTERNAL} d: D ${INTERNAL} } type D ${INTERNAL} { e: Int }`);
  const result = filtered(composed({ own: { sdl: own, dialect: "stitch" }, federated }), {
    partner: { include: [], exclude: ["internal"] },
  });
  expect(apiOf(result, "partner")).toBe("type Query { a: Int }");
  expect(loadSupergraph(printSupergraph(result.supergraph)).profiles).toEqual(result.supergraph.profiles);
});

const declaring = (declaration, fields, dialect = "stitch") => ({
  sdl: `directive @tag(${declaration}) on FIELD_DEFINITION type Query { a: Int ${fields} }`,
  dialect,
});

test.each([
  ["another dialect's has other arguments", declaring("label: String", ""), v2(`type Query { b: Int ${INTERNAL} }`)],
  [
    "it does not repeat",
    declaring("name: String!", `b: Int ${PUBLIC}`),
    declaring("name: String!", `b: Int ${INTERNAL}`),
  ],
  [
    "the dialect drops it",
    declaring("name: String!", `b: Int ${INTERNAL}`, "bramble"),
    "type Query { _: Int @visibility(profiles: []) }",
  ],
])("a tag that merging drops still hides, also from a file: %s", (_, one, other) => {
  const supergraph = loadSupergraph(printSupergraph(composed({ one, other }).supergraph));
  const result = filtered({ supergraph, diagnostics: [] }, { partner: { include: [], exclude: ["internal"] } });
  expect([apiOf(result, "partner"), result.diagnostics]).toEqual(["type Query { a: Int }", []]);
});

test("the explorer explains to a profile only what it has", async () => {
  const router = createRouter({
    supergraph: compose({ locations: { boats: BOATS } }),
    locations: { boats: () => ({ data: {} }) },
    visibility: { header: "x-profile", tags },
    explorer: { enabled: true },
  });
  const explained = async (profile, query) => {
    const headers = { "x-profile": profile, "serger-explain": EXPLAIN_SCHEMA };
    return JSON.stringify(await router.execute({ query, headers }));
  };
  const introspection = "{ __schema { types { name } } }";
  expect(JSON.parse(await explained("partner", introspection)).extensions.explanation.locations).toHaveProperty([
    "Boat.name",
  ]);
  expect(await explained("partner", introspection)).not.toMatch(/cost|Ledger|takings|phone/);
  expect(await explained("staff", introspection)).toContain("Query.takings");
  expect(await explained("partner", "{ boat { cost } }")).not.toContain("explanation");
});

test("a tag that nothing has gets a warning", () => {
  const { diagnostics } = filtered(composed({ boats: BOATS }), { partner: { include: [], exclude: ["interal"] } });
  expect(diagnostics).toMatchObject([
    { code: "UNKNOWN_TAG", message: expect.stringContaining("Did you mean internal?") },
  ]);
});

test("a verified claim chooses the profile, and the header then counts for nothing", async () => {
  const keys = await signer();
  const options = {
    supergraph: compose({ locations: { boats: BOATS } }),
    locations: { boats: () => ({ data: { takings: null } }) },
  };
  const visibility = { claim: "plan.names", header: "x-profile", tags };
  const jwks = join(folderWith({ "keys.json": keys.jwks }), "keys.json");
  const router = createRouter({ ...options, visibility, jwt: { jwks } });
  const sees = async (names) => {
    const headers = { "x-profile": "staff", ...(names && (await keys.bearer({ plan: { names } }))) };
    return "data" in (await router.execute({ query: "{ takings { sum } }", headers }));
  };
  const given = ["staff", ["other", "staff"], "partner", "*", undefined];
  expect(await Promise.all(given.map(sees))).toEqual([true, true, false, false, false]);
  expect(() => createRouter({ ...options, visibility })).toThrow("has visibility.claim, but no way to read a token");
});

describe("the commands", () => {
  const site = () =>
    folderWith({
      "serger.yaml": {
        visibility: { header: "x-profile", tags: { partner } },
        locations: { boats: { url: "http://boats.test", schema: "boats.graphql" } },
      },
      "boats.graphql": BOATS,
      "apollo.graphql": apolloSupergraph({ boats: BOATS }),
    });

  test("compose prints a profile, and fails for one that is invalid", async () => {
    const cwd = site();
    const run = () => runCommand(["compose", "--profile", "partner", "--format", "json"], { cwd });
    const { stdout, stderr } = await run();
    expect([typesIn(JSON.parse(stdout).apiSchema), stderr]).toEqual([FOR_PARTNER, ""]);
    writeFileSync(join(cwd, "boats.graphql"), BOATS.replace(`name: String ${PUBLIC}`, "name: String"));
    expect(await runCommand(["compose"], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Boat.owner but not Owner"),
    });
  });

  test.each(["old.graphql", "apollo.graphql"])(
    "check against %s finds what a tag takes from a profile",
    async (old) => {
      const cwd = site();
      await runCommand(["compose", "--out", "old.graphql"], { cwd });
      const check = () => runCommand(["check", "--against", old, "--profile", "partner"], { cwd });
      expect(await check()).toMatchObject({ status: 0, stdout: "Clients would see no change.\n" });
      writeFileSync(join(cwd, "boats.graphql"), BOATS.replace("rig: Rig", `rig: Rig ${INTERNAL}`));
      expect(await check()).toMatchObject({ status: 1, stdout: expect.stringContaining("'rig' was removed") });
    },
  );
});
