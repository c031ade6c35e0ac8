import { expect, test } from "vitest";
import { loadSupergraph, printSupergraph } from "../../../src/supergraph/file/index.ts";
import { apiOf, codesOf, composed, supergraphOf } from "../../support/compose.ts";

const CMS = `
  interface Node { id: ID! }
  type Page implements Node { id: ID! headline(style: Style = LOUD): String author: User }
  type User implements Node { id: ID! }
  enum Style { LOUD SOFT }
  input Filter { style: Style = SOFT near: String! }
  union Found = Page | User
  type Query { page(where: Filter = { near: "x", style: LOUD }): Page find: Found debug: Int }
  type Mutation { wipe: Int }`;

const cms = (settings) => ({ cms: { sdl: CMS, ...settings } });
const messageOf = (locations) =>
  composed(locations)
    .diagnostics.map(({ code, message }) => `${code}: ${message}`)
    .join("\n");

test("a prefix goes on every type and root field, and a rename wins over it", () => {
  const rename = {
    Page: "Story",
    "Node.id": "key",
    "Page.headline(style:)": "tone",
    "Style.LOUD": "BOLD",
    "Filter.style": "tone",
  };
  expect(apiOf(cms({ prefix: "Cms", rename }))).toMatchInlineSnapshot(
    `"interface CmsNode { key: ID! } type Story implements CmsNode { key: ID! headline(tone: CmsStyle = BOLD): String author: CmsUser } type CmsUser implements CmsNode { key: ID! } enum CmsStyle { BOLD SOFT } input CmsFilter { tone: CmsStyle = SOFT near: String! } union CmsFound = Story | CmsUser type Query { cmsPage(where: CmsFilter = {near: "x", tone: BOLD}): Story cmsFind: CmsFound cmsDebug: Int } type Mutation { cmsWipe: Int }"`,
  );
});

test.each([
  ["Cms", "cmsWipe"],
  ["CMS", "cmsWipe"],
  ["MyCms", "myCmsWipe"],
  ["HTTPApi", "httpApiWipe"],
  ["Cms_", "cms_wipe"],
])("under the prefix %s, a root field is %s", (prefix, name) => {
  expect(apiOf(cms({ prefix }))).toContain(`type Mutation { ${name}: Int }`);
});

test("a root is named as the service names it, and leaves an interface that its prefixed fields no longer meet", () => {
  const sdl = `schema { query: Root } interface Node { nodeId: ID! } type Row implements Node { nodeId: ID! }
    type Root implements Node { nodeId: ID! node: Node query: Root! debug: Int }`;
  expect(apiOf({ db: { sdl, prefix: "Db", omit: ["Root.debug"], rename: { "Root.node": "row" } } })).toContain(
    "type Query { dbNodeId: ID! row: DbNode dbQuery: Query! }",
  );
});

test.each([
  [["Mutation.*"], /Mutation/],
  [["Mutation"], /Mutation/],
  [["Query.de*"], /debug/],
  [["User"], /User|author/],
  [["User", "Page"], /Found|find/],
  [["Node.id"], /Node|User|\bid\b/],
  [["Style"], /style/i],
  [["Filter.near"], /Filter|where/],
  [["Style.SOFT"], /SOFT/],
])("omitting %j leaves nothing like %s", (omit, gone) => {
  expect(apiOf(cms({}))).toMatch(gone);
  expect(apiOf(cms({ omit }))).not.toMatch(gone);
});

test("a field that is omitted from one type stays on the others, and leaves their interface", () => {
  const sdl = `interface Named { id: ID name: String } type A implements Named { id: ID name: String }
    type B implements Named { id: ID name: String } type Query { named: Named }`;
  expect(apiOf({ one: { sdl, omit: ["A.name"] } })).toContain(
    "interface Named { id: ID } type A implements Named { id: ID } type B implements Named { id: ID name: String }",
  );
});

test.each([
  [{}, /ROOT_SUBSCRIPTION_USED.*locations.billing.rename/],
  [{ prefix: "Pay" }, /^type PaySubscription { id: ID } type Query { payPlan: PaySubscription payUp: Int }$/],
  [{ rename: { Subscription: "Plan" } }, /^type Plan { id: ID } type Query { plan: Plan up: Int }$/],
  [{ omit: ["Subscription"] }, /^type Query { up: Int }$/],
])("a plain type called Subscription, with %j", (settings, outcome) => {
  const sdl = "schema { query: Query } type Subscription { id: ID } type Query { plan: Subscription up: Int }";
  const locations = { billing: { sdl, ...settings } };
  expect(messageOf(locations) || apiOf(locations)).toMatch(outcome);
});

test("an overlay may call a type of its own service by its new name", () => {
  const sdl = "type User { id: ID bossId: ID } type Query { user(id: ID!): User }";
  const overlays = ['extend type User { boss: CrmUser @relation(field: "bossId") }'];
  expect(apiOf({ crm: { sdl, overlays, prefix: "Crm" } })).toContain(
    "type CrmUser { id: ID bossId: ID boss: CrmUser }",
  );
});

test("names may be swapped, or taken from what is omitted", () => {
  const sdl = "type Query { a: Int b: String c: Float d: ID }";
  const rename = { "Query.a": "b", "Query.b": "a", "Query.c": "d" };
  expect(apiOf({ one: { sdl, rename, omit: ["Query.d"] } })).toBe("type Query { b: Int a: String d: Float }");
});

test.each([
  [{ omit: ["Query.debgu"] }, /RESHAPE_UNKNOWN_NAME.*debgu.*Did you mean Query.debug\?/],
  [{ omit: ["Subscription.*"] }, /RESHAPE_UNKNOWN_NAME/],
  [{ prefix: "Cms", rename: { CmsUser: "Editor" } }, /RESHAPE_UNKNOWN_NAME.*service's own names/],
  [{ rename: { String: "Text" } }, /RESHAPE_UNKNOWN_NAME/],
  [{ prefix: "my-cms" }, /RENAME_INVALID.*"my-cms"/],
  [{ rename: { Query: "Root" } }, /RENAME_INVALID.*compose.rootTypes/],
  [{ rename: { "Page.headline": "Story.title" } }, /RENAME_INVALID.*a name alone/],
  [{ rename: { "Style.LOUD": "true" } }, /RENAME_INVALID/],
  [{ rename: { Page: "User" } }, /RENAME_INVALID.*both Page and User/],
  [{ rename: { Page: "ID" } }, /RENAME_INVALID.*both ID and Page/],
  [{ rename: { "Page.id": "key" } }, /RENAME_INVALID.*Node.id.*on the interface/],
  [
    { stitch: [{ field: "page", key: "id", arguments: "where: { near: $.id }" }], omit: ["Page.id"] },
    /OMITTED_FIELD_NEEDED.*@visibility/,
  ],
])("%j is refused", (settings, message) => {
  expect(messageOf(cms(settings))).toMatch(message);
});

test("what @listSize and a custom directive name is renamed too", () => {
  const sdl = `directive @tone(is: Tone) on FIELD_DEFINITION enum Tone { LOUD } type Page { rows: [Int] } input By { first: Int }
    type Query { page(by: By): Page @listSize(slicingArguments: "by.first", sizedFields: "rows") @tone(is: LOUD) }`;
  const rename = { "Query.page(by:)": "limit", "By.first": "most", "Page.rows": "lines", "Tone.LOUD": "BOLD" };
  const supergraph = supergraphOf({ cms: { sdl, prefix: "Cms", rename } });
  expect(supergraph.listSizes.get("Query.cmsPage")).toMatchObject({ slicing: ["limit.most"], sized: ["lines"] });
  expect(printSupergraph(supergraph)).toContain("@tone(is: BOLD)");
});

test("renames survive in the file, as version 2, and omitting alone leaves it version 1", () => {
  const supergraph = supergraphOf(
    cms({ prefix: "Cms", rename: { "Page.headline(style:)": "tone", "Style.LOUD": "BOLD" } }),
  );
  const file = printSupergraph(supergraph);
  expect(file).toContain("version: 2");
  expect(loadSupergraph(file).locations).toEqual(supergraph.locations);
  expect(printSupergraph(supergraphOf(cms({ omit: ["Query.debug"] })))).toContain("version: 1");
});

const shop = "type User { id: ID! name: String } type Query { buyer: User }";
const blog = (type) => `${type} type Query { author: User user(id: ID!): User }`;

test("two plain services with a type of one name get a warning that shows both ways out", () => {
  expect(messageOf({ shop, blog: blog("type User { id: ID! name: String }") })).toMatchInlineSnapshot(
    `"TYPE_MERGED_BY_NAME: shop and blog each have a type User, and these become one type only because of that name. If they are the same objects, declare how to find one, as in locations.blog.stitch: [{ field: user, key: id }]. If not, set them apart with locations.blog.rename: { User: BlogUser }, or with prefix: Blog."`,
  );
});

test("the warning holds where a relation has inferred a resolver, which would join the two in silence", () => {
  const locations = {
    shop: `${shop} type Order { userId: ID user: User @relation(field: "userId") }`,
    blog: blog("type User { id: ID! name: String bio: String }"),
  };
  expect(codesOf(locations)).toEqual(["TYPE_MERGED_BY_NAME"]);
});

test.each([
  ["a resolver", { stitch: [{ field: "user", key: "id" }] }],
  ["a prefix", { prefix: "Blog" }],
  ["a rename", { rename: { User: "Author" } }],
])("%s ends the warning", (_, settings) => {
  expect(codesOf({ shop, blog: { sdl: blog("type User { id: ID! name: String }"), ...settings } })).toEqual([]);
});

test("a value type that is the same in both, such as PageInfo, gets none, and enums that have grown apart do", () => {
  const service = (name, role) =>
    `type PageInfo { more: Boolean } enum Role { ${role} } type Query { ${name}: PageInfo ${name}Role: Role }`;
  expect(codesOf({ a: service("a", "BUYER"), b: service("b", "BUYER ADMIN") })).toEqual([]);
  expect(codesOf({ a: service("a", "BUYER"), b: service("b", "EDITOR") })).toEqual(["TYPE_MERGED_BY_NAME"]);
});
