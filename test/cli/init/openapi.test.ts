import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { stringify } from "yaml";
import { compose, createRouter } from "../../../src/index.ts";
import { runCommand } from "../../support/command.ts";
import { Reply, restService } from "../../support/connectors.ts";
import { folderWith } from "../../support/folder.ts";
import { executing, httpService } from "../../support/service.ts";

const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema) => ({ content: { "application/json": { schema } } });
const ok = (schema) => ({ 200: json(schema) });
const text = { type: "string" };

const SAILS = {
  openapi: "3.1.0",
  info: { title: "The Sails API" },
  servers: [{ url: "/{version}", variables: { version: { default: "v1" } } }],
  paths: {
    "/sails/{sail-id}": {
      parameters: [{ name: "sail-id", in: "path", schema: { type: "integer" } }],
      get: { operationId: "sails/get", summary: "One sail.", responses: ok(ref("sail")) },
      delete: { deprecated: true, responses: { 204: {} } },
      head: {},
    },
    "/sails": {
      get: {
        operationId: "listSails",
        parameters: [
          { name: "cut", in: "query", explode: false, schema: { type: "array", items: ref("Cut") } },
          { name: "page[size]", in: "query", schema: { type: "integer", default: 10 } },
          { name: "X-Zone", in: "header", schema: text },
          { name: "session", in: "cookie", schema: text },
        ],
        responses: ok({ type: "array", items: ref("sail") }),
      },
      post: {
        operationId: "addSail",
        requestBody: { required: true, ...json(ref("sail")) },
        responses: ok(ref("sail")),
      },
    },
    "/plans": { get: { responses: { 200: { content: { "application/pdf": {} } } } } },
  },
  components: {
    schemas: {
      Cut: { enum: ["jib", "try-sail", "true"] },
      Thing: {
        required: ["id"],
        properties: { id: { type: "integer", readOnly: true }, serial: { type: "integer", format: "int64" } },
      },
      sail: {
        description: 'A """sail""".',
        allOf: [ref("Thing")],
        required: ["cut", "keeperId", "m²"],
        properties: {
          cut: { allOf: [ref("Cut")], description: "Its shape." },
          keeperId: { type: ["string", "null"] },
          "m²": { type: "number", nullable: true },
          spare: { anyOf: [ref("sail"), { type: "null" }] },
          mark: { oneOf: [text, ref("Thing")] },
          code: { ...text, writeOnly: true },
        },
      },
    },
  },
};

test("a document at a URL becomes a schema that reads well, and that calls the service as the document says", async () => {
  const sail = { id: 3, cut: "try-sail", "m²": 9.5, keeperId: "k" };
  const api = await restService(({ method, path }) => {
    if (path === "/v1/spec") return method === "GET" ? SAILS : new Reply(405, {});
    return method === "DELETE" ? new Reply(204, "") : path === "/v1/sails" && method === "GET" ? [sail] : sail;
  });
  const keepers = await httpService(executing("type Keeper { id: ID! } type Query { keeper(id: ID!): Keeper }"));
  const cwd = folderWith({});
  const { status, stdout } = await runCommand(["init", `${api.base}/spec`, keepers.url], { cwd });
  expect(status).toBe(0);
  expect(stdout).toContain("Sail.keeperId may name a Keeper");
  expect(stdout.match(/Left out: .*/g)).toMatchInlineSnapshot(`
    [
      "Left out: HEAD /sails/{sail-id}, since connectors lack that method.",
      "Left out: The type of Sail.spare, since it leads back to a type that it lies in. It is JSON.",
      "Left out: The type of Sail.mark, since it is one of several schemas. It is JSON.",
      "Left out: The parameter session of GET /sails, since it is a cookie.",
      "Left out: The type of SailInput.spare, since it leads back to a type that it lies in. It is JSON.",
      "Left out: The type of SailInput.mark, since it is one of several schemas. It is JSON.",
      "Left out: GET /plans, since its reply is application/pdf, and neither JSON nor plain text.",
    ]
  `);

  const supergraph = compose({ locations: { sails: readFileSync(join(cwd, "sails.graphql"), "utf8") } });
  expect(supergraph.warnings).toEqual([]);
  expect(supergraph.apiSchema()).toMatchInlineSnapshot(`
    "type Query {
      """One sail."""
      sailsGet(sailId: Int!): Sail
      listSails(cut: [Cut!], pageSize: Int = 10, xZone: String): [Sail!]
    }

    type Mutation {
      deleteSailsBySailId(sailId: Int!): Boolean @deprecated
      addSail(input: SailInput!): Sail
    }

    """A \\"""sail\\"""."""
    type Sail {
      id: Int!
      serial: BigInt
      """Its shape."""
      cut: Cut!
      keeperId: String
      m2: Float
      spare: JSON
      mark: JSON
    }

    enum Cut {
      jib
      try_sail
      TRUE
    }

    """A \\"""sail\\"""."""
    input SailInput {
      serial: BigInt
      """Its shape."""
      cut: Cut!
      keeperId: String
      m2: Float
      spare: JSON
      mark: JSON
      code: String
    }

    """An integer that may not fit 32 bits."""
    scalar BigInt

    """Any JSON value."""
    scalar JSON
    "
  `);

  const router = createRouter({ supergraph });
  onTestFinished(() => router.close());
  api.calls.length = 0;
  const data = { cut: "try_sail", m2: 9.5 };
  expect(await router.execute({ query: '{ listSails(cut: [jib, TRUE], xZone: "n") { cut m2 } }' })).toEqual({
    data: { listSails: [data] },
  });
  const mutation = "mutation { addSail(input: { cut: try_sail, m2: null }) { cut m2 } deleteSailsBySailId(sailId: 3) }";
  expect(await router.execute({ query: mutation })).toEqual({ data: { addSail: data, deleteSailsBySailId: true } });
  expect(api.calls.map(({ method, url, headers, body }) => [method, url, headers["x-zone"], body])).toEqual([
    ["GET", "/v1/sails?cut=jib%2Ctrue&page%5Bsize%5D=10", "n", ""],
    ["POST", "/v1/sails", undefined, '{"cut":"try-sail","m²":null}'],
    ["DELETE", "/v1/sails/3", undefined, ""],
  ]);
});

test("what a reference says of a property counts, and a parameter that holds a map is left out", async () => {
  const schemas = {
    Id: { type: "integer", readOnly: true },
    Secret: { ...text, writeOnly: true },
    User: { required: ["id", "secret"], properties: { id: { allOf: [ref("Id")] }, secret: ref("Secret") } },
  };
  const parameters = [{ name: "filter", in: "query", style: "deepObject", schema: { type: "object" } }];
  const post = { parameters, requestBody: json(ref("User")), responses: ok(ref("User")) };
  const paths = { "/users": { post, get: { responses: ok(text) } } };
  const cwd = folderWith({ "api.json": { openapi: "3.1.0", paths, components: { schemas } } });
  expect((await runCommand(["init", "users=api.json"], { cwd })).stdout).toContain("Left out: The parameter filter");
  const sdl = readFileSync(join(cwd, "users.graphql"), "utf8");
  expect(sdl).toContain("type User {\n  id: Int!\n}\n\ninput UserInput {\n  secret: String!\n}");
});

test("a YAML file may refer to another, and have a BOM and CRLF", async () => {
  const document = { openapi: "3.0.3", paths: { "/a": { get: { responses: ok({ $ref: "parts/a b.yaml" }) } } } };
  const cwd = folderWith({
    "my api/huts.YML": `\ufeff${stringify(document).replaceAll("\n", "\r\n")}`,
    "my api/parts/a b.yaml": "properties: { n: { type: integer } }",
  });
  const { status, stdout } = await runCommand(["init", "my api/huts.YML"], { cwd });
  expect([status, stdout]).toEqual([
    0,
    expect.stringContaining("names no server, so set locations.huts.sources.api.url"),
  ]);
  expect(readFileSync(join(cwd, "huts.graphql"), "utf8")).toContain("type GetAResult {\n  n: Int\n}");
});

test.each([
  [{ swagger: "2.0" }, "is of Swagger 2"],
  [{ a: 1 }, "no OpenAPI 3 document"],
  ["", "it holds no object in JSON or YAML."],
  ["a:\n\tb: 1", "in indentation (2:1).\n"],
  ["a: [", "cannot be read as an OpenAPI document"],
  [{ openapi: "3.0.0", paths: {} }, "has no operation that can be connected"],
  [{ openapi: "3.0.0", paths: { "/a": { $ref: "#/gone" } } }, "gone"],
  [{ openapi: "3.0.0", paths: { "/a": { $ref: "gone.json" } } }, "Cannot read gone.json"],
])("%j is refused", async (document, message) => {
  const result = await runCommand(["init", "api.json"], { cwd: folderWith({ "api.json": document }) });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("a document at a URL cannot refer to a file", async () => {
  const cwd = folderWith({ "local.json": {} });
  const api = await restService(() => ({ openapi: "3.0.0", paths: { "/a": { $ref: `file://${cwd}/local.json` } } }));
  const result = await runCommand(["init", `${api.base}/openapi.json`], { cwd });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("which lies elsewhere") });
});
