/** Access rules from a token to the locations' requests. Every guarded value holds the word "secret". */
import { buildSubgraphSchema } from "@apollo/subgraph";
import { graphql, parse } from "graphql";
import { afterAll, describe, expect, test } from "vitest";
import { apolloSupergraph, v2 } from "../../support/apollo.ts";
import { routerWith, shared, signer } from "../../support/guarded-router.ts";
import { executing, httpService } from "../../support/service.ts";

const { cleanUp, run } = shared();
afterAll(run);
const { jwks, bearer } = await signer();

const staff = [
  { __typename: "Guide", id: "g", name: "Gil", pay: "secret pay" },
  { __typename: "Scout", id: "s", name: "secret name", pay: "secret fee" },
];
const schemas = {
  office: v2(
    `interface Staff @key(fields: "id") { id: ID! name: String pay: String }
    type Guide implements Staff @key(fields: "id") { id: ID! name: String pay: String @requiresScopes(scopes: [["hr"]]) }
    type Scout implements Staff @key(fields: "id") @authenticated { id: ID! name: String pay: String }
    union Found = Guide | Scout
    scalar Code @authenticated
    type Query { guide: Guide found: [Found] self: Query vault: String @authenticated door: Code }
    type Mutation { touch: Query fire: String @requiresScopes(scopes: [["hr"]]) }`,
    "@authenticated @requiresScopes",
  ),
  rota: v2(
    `type Staff @key(fields: "id") @interfaceObject { id: ID! shift: String notes: String } type Query { onDuty: [Staff] }`,
  ),
};
const root = {
  vault: () => "secret gold",
  door: () => "secret code",
  guide: () => staff[0],
  found: () => staff,
  self: () => ({}),
};
const find = ({ id }) => staff.find((one) => one.id === id);
const duty = ({ id }) => ({ id, shift: id === "s" ? "secret shift" : "day", notes: "secret notes" });
const resolvers = {
  office: {
    Query: root,
    Mutation: { touch: () => ({}), fire: () => "secret firing" },
    ...Object.fromEntries(["Staff", "Guide", "Scout"].map((type) => [type, { __resolveReference: find }])),
  },
  rota: { Query: { onDuty: () => staff.map(duty) }, Staff: { __resolveReference: duty } },
};
const services = {};
for (const [name, sdl] of Object.entries(schemas)) {
  const schema = buildSubgraphSchema([{ typeDefs: parse(sdl), resolvers: resolvers[name] }]);
  services[name] = await httpService(
    async (response, { body }) => {
      const { query, variables } = JSON.parse(body);
      response.end(JSON.stringify(await graphql({ schema, source: query, variableValues: variables })));
    },
    { cleanUp },
  );
}
const settings = {
  jwt: { jwks: "keys.json" },
  defaults: { dedupe: true },
  access: { "Staff.notes": { scopes: ["hr", "notes"] } },
};
const routers = {
  composed: { locations: Object.fromEntries(Object.entries(services).map(([name, { url }]) => [name, { url }])) },
  "Apollo's supergraph": { supergraph: "apollo.graphql" },
};
const files = { "keys.json": jwks, "apollo.graphql": apolloSupergraph(schemas, (name) => services[name].url) };
const boss = await bearer({ scope: "hr notes" });

for (const [source, more] of Object.entries(routers)) {
  const { ask, post } = await routerWith({ ...settings, ...more }, files, cleanUp);
  const textOf = async (query, headers) =>
    (await post({ query }, { accept: "multipart/mixed;deferSpec=20220824, application/json", ...headers })).text();

  describe(source, () => {
    test.each([
      "{ vault }",
      "{ door }",
      "{ guide { name: pay id: pay } }",
      "{ guide { ...A } } fragment A on Guide { ...B } fragment B on Staff { pay }",
      "{ found { ... on Staff { name pay } } }",
      "{ found { ... on Scout { name shift } } }",
      "{ onDuty { shift } }",
      "{ onDuty { name pay } }",
      "{ onDuty { ... on Guide { pay notes } } }",
      "{ guide { notes } }",
      "{ self { self { vault } } }",
      "mutation { touch { vault } }",
      "mutation { fire }",
      "{ guide { name ... @defer { pay notes } } ... @defer { vault } }",
      "query ($no: Boolean = false) { guide { pay @skip(if: $no) } }",
    ])("%s gets round no rule, whoever asked before or beside it", async (query) => {
      expect(await textOf(query, boss)).toContain("secret");
      const [open, allowed] = await Promise.all([textOf(query, {}), textOf(query, boss)]);
      expect(open).not.toContain("secret");
      expect(open).toContain("UNAUTHORIZED_FIELD_OR_TYPE");
      expect(allowed).not.toContain("errors");
    });

    test("a refused field is not fetched, and the rest is served", async () => {
      for (const service of Object.values(services)) service.calls.length = 0;
      const { data, errors } = await ask("{ vault guide { name pay shift notes } }", await bearer({ scope: "notes" }));
      expect(data).toEqual({ vault: "secret gold", guide: { name: "Gil", pay: null, shift: "day", notes: null } });
      expect(errors.map(({ path }) => path.join("."))).toEqual(["guide.pay", "guide.notes"]);
      expect(JSON.stringify(Object.values(services).map(({ calls }) => calls.map(({ body }) => body)))).not.toMatch(
        /pay|notes/,
      );
    });

    test.each([
      "{ onDuty { shift } }",
      "{ onDuty { shift ... on Guide { name } } }",
      "{ onDuty { ... on Guide { shift } } }",
      "{ onDuty { __typename shift name pay } }",
      "{ onDuty { a: shift ... on Scout { b: shift } } }",
      "{ found { ... on Staff { shift name } } }",
      "{ guide { pay shift } }",
    ])("%s loses nothing without saying so", async (query) => {
      const [whole, open] = [await ask(query, boss), await ask(query)];
      const refused = (open.errors ?? []).filter(({ extensions }) => extensions.code === "UNAUTHORIZED_FIELD_OR_TYPE");
      const compare = (got, all, path) => {
        if (got === null)
          expect(
            refused.some((error) => `${error.path.join(".")}.`.startsWith(path)),
            path,
          ).toBe(true);
        else if (typeof got !== "object") expect([got, got.includes("secret")]).toEqual([all, false]);
        else for (const key of Object.keys(all)) compare(got[key], all[key], `${path}${key}.`);
      };
      compare(open.data, whole.data, "");
    });

    test("one type's rule does not guard the other types of its interface", async () => {
      expect((await ask("{ guide { name } }")).data).toEqual({ guide: { name: "Gil" } });
    });
  });
}

test("a relation gives away neither a guarded target nor a guarded foreign key, and without jwt nobody passes", async () => {
  const people =
    'type Person { id: ID! name: String } type Spy { id: ID! } type Query { person(id: ID!): Person @stitch(key: "id") spy(id: ID!): Spy @stitch(key: "id") }';
  const letters = "type Letter { toId: ID fromId: ID @authenticated viaId: ID } type Query { letter: Letter }";
  const overlay = `extend type Letter { to: Person @relation(field: "toId") from: Person @relation(field: "fromId")
    via: Spy @relation(field: "viaId") }`;
  const a = await httpService(executing(people, { person: (key) => key, spy: (key) => key }));
  const b = await httpService(executing(letters, { letter: { toId: "ann", fromId: "secret", viaId: "secret" } }));
  const locations = {
    people: { url: a.url, schema: "people.graphql" },
    letters: { url: b.url, schema: "letters.graphql", overlay: "overlay.graphql" },
  };
  const { ask } = await routerWith(
    { locations, access: { Spy: "authenticated" } },
    { "people.graphql": people, "letters.graphql": letters, "overlay.graphql": overlay },
  );
  const { data } = await ask("{ letter { to { id } from { id } via { id } } }", boss);
  expect(data).toEqual({ letter: { to: { id: "ann" }, from: null, via: null } });
  expect(b.calls[0].body).not.toMatch(/fromId|viaId/);
});
