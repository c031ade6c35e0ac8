import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/config.ts";
import { runCommand } from "../support/command.ts";
import { startRouter } from "../support/daemon.ts";
import { folderWith } from "../support/folder.ts";
import { executing, httpService } from "../support/service.ts";

const keepers = () =>
  httpService(
    executing("type Keeper { id: ID! name: String } type Query { keeper(id: ID!): Keeper }", {
      keeper: ({ id }) => ({ id, name: `Keeper ${id}` }),
    }),
  );
const hives = () =>
  httpService(
    executing("type Hive { bees: Int keeperId: ID! } type Query { hives: [Hive] }", {
      hives: () => [{ bees: 900, keeperId: "7" }],
    }),
  );

const edit = (path, change) => writeFileSync(path, change(readFileSync(path, "utf8")));

test("two plain servers become one graph with init, one line of overlay, and serve", async () => {
  const cwd = folderWith({});
  const urls = [(await keepers()).url, (await hives()).url];
  const { status, stdout, stderr } = await runCommand(["init", ...urls], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.replace(/:\d+/g, "")).toMatchInlineSnapshot(`
    "Wrote serger.yaml and hives.relations.graphql.
      keeper: stitch, at http://127.0.0.1/graphql
      hives: stitch, at http://127.0.0.1/graphql
        Hive.keeperId may name a Keeper: uncomment its @relation in hives.relations.graphql
    Next: serger serve
    "
  `);
  expect(loadConfig({ config: join(cwd, "serger.yaml") })).toMatchObject({
    limits: { deadline: 30_000 },
    defaults: { errors: { mask: true } },
  });
  const overlay = join(cwd, "hives.relations.graphql");
  expect(readFileSync(overlay, "utf8")).toMatchInlineSnapshot(`
    "# The router adds this file to the schema of hives. The service itself does not change.
    # These are guesses from the fields' names. Uncomment the lines that are right.

    # Hive.keeperId may name a Keeper. To join them:
    # extend type Hive { keeper: Keeper @relation(field: "keeperId") }
    # And to hide keeperId from clients:
    # extend type Hive { keeperId: ID! @visibility(profiles: []) }
    "
  `);

  edit(overlay, (text) => text.replace("# extend", "extend"));
  const router = await startRouter(cwd);
  expect((await router.ask("{ hives { bees keeper { name } } }")).json).toEqual({
    data: { hives: [{ bees: 900, keeper: { name: "Keeper 7" } }] },
  });

  edit(overlay, (text) => text.replace("# extend", "extend"));
  const { apiSchema } = JSON.parse((await runCommand(["compose", "--format", "json"], { cwd })).stdout);
  expect(apiSchema).toContain("type Hive {\n  bees: Int\n  keeper: Keeper\n}");
});

test("each service's dialect is detected, and resolvers are suggested for shared types", async () => {
  const federated = await httpService(
    executing("type Query { _service: _Service } type _Service { sdl: String }", {
      _service: { sdl: `type Keeper @key(fields: "id") { id: ID! stings: Int } type Query { patient: Keeper }` },
    }),
  );
  const brambled = await httpService(
    executing("type Query { service: Service } type Service { name: String version: String schema: String }", {
      service: { schema: "type Query { weather: String }" },
    }),
  );
  const cwd = folderWith({});
  const { stdout } = await runCommand(
    ["init", `clinic=${federated.url}`, brambled.url, (await keepers()).url, "-c", "graph/g.yaml"],
    { cwd },
  );
  expect(stdout).toMatch(
    /clinic: federation.*weather: bramble.*keeper: stitch.*keeper may resolve a shared type.*--config graph\/g.yaml/s,
  );

  edit(join(cwd, "graph/g.yaml"), (text) => text.replace(/# (stitch:| {2}- )|prefix: .*/g, "$1"));
  const plan = await runCommand(["plan", "-c", "graph/g.yaml", "-"], { cwd, input: "{ patient { name } }" });
  expect(plan).toMatchObject({ status: 0, stdout: expect.stringContaining("keeper(id:") });
});

test("two Relay services with the same names end as a graph that composes, with a relation each way", async () => {
  const relay = (type, query, page) => `interface Node { id: ID! } type PageInfo { ${page}: Boolean } ${type}
    type Query { node(id: ID!): Node me: PageInfo ${query} }`;
  const users = await httpService(
    executing(
      relay("type User implements Node { id: ID! name: String }", "user(id: ID!): User users: [User]", "more"),
      {
        user: ({ id }) => ({ id, name: "Ada" }),
      },
    ),
  );
  const orders = await httpService(
    executing(
      relay(
        "type Order implements Node { id: ID! userId: ID }",
        "order: Order byUser(userId: ID!, first: Int): [Order]",
        "next",
      ),
      {
        byUser: ({ userId, first }) => [{ id: first, userId }],
      },
    ),
  );
  const cwd = folderWith({});
  const { status, stdout, stderr } = await runCommand(["init", users.url, orders.url], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.replace(/:\d+/g, "")).toMatchInlineSnapshot(`
    "Wrote serger.yaml, order.relations.graphql and user.relations.graphql.
      user: stitch, at http://127.0.0.1/graphql
        Query.orderByUser may find the orders of a User: uncomment its @relation in user.relations.graphql
      order: stitch, at http://127.0.0.1/graphql
        Its types and root fields get the prefix Order, since another service has PageInfo and Query.me too
        OrderOrder.userId may name a User: uncomment its @relation in order.relations.graphql
    Next: serger serve
    "
  `);

  for (const name of ["user", "order"])
    edit(join(cwd, `${name}.relations.graphql`), (text) => text.replace("# extend", "extend"));
  const router = await startRouter(cwd);
  expect((await router.ask("{ user(id: 4) { orders(first: 2) { __typename id user { name } } } }")).json).toEqual({
    data: { user: { orders: [{ __typename: "OrderOrder", id: "2", user: { name: "Ada" } }] } },
  });
});

test("services that no prefix can reconcile give status 1, and the reason", async () => {
  const subgraph = (id) =>
    httpService(
      executing("type Query { _sdl: String }", {
        _sdl: `type Jar { id: ${id} } type Query { jar(id: ${id}): Jar @merge(keyField: "id") }`,
      }),
    );
  const urls = [(await subgraph("ID")).url, (await subgraph("Int")).url];
  expect(await runCommand(["init", ...urls], { cwd: folderWith({}) })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/jar: graphql-tools.*do not compose yet/s),
    stderr: expect.stringContaining("Jar.id is ID in jar, but Int in jar2"),
  });
});

test("a redirect's target is shown", async () => {
  const moved = await httpService((response) => response.writeHead(307, { location: "/graphql/" }).end());
  const { stderr } = await runCommand(["init", moved.url], { cwd: folderWith({}) });
  expect(stderr).toContain(`status 307, a redirect to ${moved.url}/.`);
});

test("a header is sent to the services, and its value stays out of the file", async () => {
  const service = await keepers();
  const cwd = folderWith({});
  const { stdout } = await runCommand(["init", service.url, "-H", "X-Api-Key: honey"], { cwd });
  expect(stdout).toContain("Set SERGER_X_API_KEY");
  expect(readFileSync(join(cwd, "serger.yaml"), "utf8")).not.toContain("honey");
  expect((await runCommand(["compose"], { cwd, env: { SERGER_X_API_KEY: "honey" } })).status).toBe(0);
  expect(new Set(service.calls.map(({ headers }) => headers["x-api-key"]))).toEqual(new Set(["honey"]));
});

test.each(["serger.yaml", "hives.relations.graphql"])(
  "nothing is written where %s exists, unless forced",
  async (file) => {
    const cwd = folderWith({ [file]: "# mine" });
    const call = ["init", (await keepers()).url, (await hives()).url];
    expect(await runCommand(call, { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`would replace ${file}`),
    });
    expect(readdirSync(cwd)).toEqual([file]);
    expect(readFileSync(join(cwd, file), "utf8")).toBe("# mine");
    expect((await runCommand([...call, "--force"], { cwd })).status).toBe(0);
    expect(readFileSync(join(cwd, file), "utf8")).not.toBe("# mine");
  },
);

test("nothing is written for a service that is down, or for what is no URL", async () => {
  const down = await keepers();
  down.stop();
  const cwd = folderWith({});
  expect(await runCommand(["init", down.url], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(down.url),
  });
  expect(await runCommand(["init", "hives.test/graphql"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("http://"),
  });
  expect((await runCommand(["init", "api=openapi.yml"], { cwd })).stderr).toContain("There is no file openapi.yml.");
  expect(readdirSync(cwd)).toEqual([]);
});
