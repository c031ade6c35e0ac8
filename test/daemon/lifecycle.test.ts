import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { describeFailure } from "../../src/cli/failure.ts";
import { ThreadLoader } from "../../src/daemon/thread-loader.ts";
import { eventually, post } from "../support/client.ts";
import { runCommand } from "../support/command.ts";
import { openRouter, startRouter } from "../support/daemon.ts";
import { BOOKS, JOIN, JOINED, LOANS, library } from "../support/library.ts";
import { startRouterProcess } from "../support/process.ts";
import { executing, httpService } from "../support/service.ts";
import { TRANSPORTS } from "../support/transports.ts";

const statusOf = async (url, path) => (await fetch(new URL(path, url))).status;

/** Asks on many new connections, which reach every front. */
function askEverywhere({ url }, query, count = 16) {
  const options = { method: "POST", agent: false, headers: { "content-type": "application/json" } };
  const ask = () =>
    new Promise((resolve, reject) => {
      request(url, options, (response) => resolve(json(response)))
        .on("error", reject)
        .end(JSON.stringify({ query }));
    });
  return Promise.all(Array.from({ length: count }, ask));
}

async function signal(router, name, said) {
  const before = router.stderr.length;
  router.child.kill(name);
  await eventually(() => expect(router.stderr.slice(before)).toMatch(said));
}

describe.each(TRANSPORTS.flatMap((transport) => [1, 3].map((front) => [transport, front])))(
  "on %s with %d fronts",
  (transport, front) => {
    const start = async (settings) => {
      const started = await library({ listen: { transport }, threads: { front }, ...settings });
      return { ...started, router: await startRouterProcess(started.folder) };
    };

    test("reloads reach every front, and a shutdown loses no request", async () => {
      const { books, loans, config, folder, router } = await start({ limits: { inflight: 40 } });
      const write = (name, text) => writeFileSync(join(folder, name), text);
      expect(await askEverywhere(router, JOIN)).toEqual(Array(16).fill(JOINED));

      write("books.graphql", BOOKS.replace("title: String", "title: String lent: Int"));
      await signal(router, "SIGHUP", /old graph keeps serving.*OUTPUT_FIELD_TYPES_NOT_MERGEABLE.*books\.graphql:2/);
      expect(await askEverywhere(router, JOIN)).toEqual(Array(16).fill(JOINED));

      // These start on the old graph, and must finish on it, though the new one lacks their field.
      books.calls = [];
      let release = books.hold();
      const old = askEverywhere(router, JOIN);
      await eventually(() => expect(books.calls).toHaveLength(16));
      write("books.graphql", BOOKS.replace("title: String", ""));
      config.locations.loans.headers = { "x-key": "new" };
      write("serger.yaml", JSON.stringify(config));
      await signal(router, "SIGHUP", /Reloaded/);
      for (const { errors } of await askEverywhere(router, JOIN)) expect(errors[0].message).toContain('"title"');
      const oldSockets = [...books.sockets];
      release();
      expect(await old).toEqual(Array(16).fill(JOINED));
      await eventually(() => expect(oldSockets.filter((socket) => !socket.destroyed)).toEqual([]));

      // The limit is the process's, however the fronts share the requests.
      books.calls = [];
      release = books.hold();
      const last = askEverywhere(router, "{ book { lent } }", 40);
      await eventually(() => expect(books.calls).toHaveLength(40));
      for (const { errors } of await askEverywhere(router, JOIN)) expect(errors[0].extensions.code).toBe("OVERLOADED");

      await signal(router, "SIGTERM", /Shutting down/);
      await eventually(async () => {
        for (const { errors } of await askEverywhere(router, JOIN))
          expect(errors[0].extensions.code).toBe("SHUTTING_DOWN");
      });
      expect([await statusOf(router.url, "/healthz"), await statusOf(router.url, "/readyz")]).toEqual([200, 503]);
      release();
      expect(await last).toEqual(Array(40).fill({ data: { book: { lent: true } } }));
      expect(loans.calls.at(-1).headers["x-key"]).toBe("new");
      expect(await router.exited).toBe(0);
    });

    test("a second router is refused the port, and a shutdown ends with its grace", async () => {
      const { books, folder, router } = await start({ shutdown: { grace: "100ms" } });
      const { port } = new URL(router.url);
      const second = await openRouter(folder, { port }).catch(describeFailure);
      expect(second).toMatchObject({ status: 2, text: expect.stringContaining(`port ${port}: the port is in use`) });

      books.hold();
      const cutOff = expect(askEverywhere(router, JOIN)).rejects.toThrow();
      await eventually(() => expect(books.calls).toHaveLength(16));
      await signal(router, "SIGINT", /outlasted shutdown\.grace/);
      await cutOff;
      expect(await router.exited).toBe(0);
    });
  },
);

test("waits for a service whose schema it must ask for, and then follows its changes", async () => {
  const asked = { schema: undefined, stitch: [{ field: "loans", key: "id" }] };
  const { loans, folder } = await library({ compose: { poll: "50ms" }, locations: { loans: asked } });
  loans.stop();
  const router = await openRouter(folder);
  await eventually(() => expect(router.log).toMatch(/still asking.*loans.*ECONNREFUSED.*503 until.*lastGood.file/));
  const { url } = router.logs()[0];
  expect([await statusOf(url, "/healthz"), await statusOf(url, "/readyz")]).toEqual([200, 503]);
  expect(await post(url, { query: JOIN })).toMatchObject({
    status: 503,
    json: { errors: [{ extensions: { code: "NOT_READY" } }] },
  });

  await loans.start();
  await eventually(async () => expect((await post(url, { query: JOIN })).json).toEqual(JOINED));
  await eventually(() => expect(loans.calls.length).toBeGreaterThan(12));
  expect(router.log).not.toContain("Reloaded");

  loans.answer = executing(LOANS.replace("open:", "hours: Int open:"), { hours: 8 });
  await eventually(async () => expect((await post(url, { query: "{ hours }" })).json).toEqual({ data: { hours: 8 } }));
});

test("serves a supergraph from a URL, with a location's address overridden and a default profile", async () => {
  const { loans, config, folder } = await library();
  const { stdout } = await runCommand(["compose"], { cwd: folder });
  const registry = await httpService((response) => response.end(stdout));
  const moved = await httpService(loans.answer);
  loans.stop();
  const settings = { locations: { loans: { url: moved.url } }, visibility: { default: "staff", header: "x-profile" } };
  writeFileSync(join(folder, "serger.yaml"), JSON.stringify(settings));
  const router = await startRouter(folder, { supergraph: registry.url });
  expect((await router.ask("{ book { price lent } }")).json).toEqual({ data: { book: { price: 9, lent: true } } });
  expect((await router.ask("{ book { price } }", { headers: { "x-profile": "guest" } })).json.data).toBeUndefined();

  writeFileSync(join(folder, "serger.yaml"), JSON.stringify({ locations: { laons: config.locations.loans } }));
  await router.daemon.reload();
  expect(router.log).toMatch(/laons is not a location of the supergraph. Did you mean loans/);
});

test("a location that hangs leaves room for the others, and the log tells why it failed", async () => {
  const { books, folder } = await library({ limits: { inflight: 4 }, locations: { books: { inflight: 2 } } });
  const router = await startRouter(folder);
  const release = books.hold();
  const held = askEverywhere(router, JOIN, 2);
  await eventually(() => expect(books.calls).toHaveLength(2));
  expect((await router.ask("{ book { title } open }")).json).toMatchObject({
    data: { book: null, open: true },
    errors: [{ path: ["book"], extensions: { code: "LOCATION_OVERLOADED" } }],
  });
  await eventually(() =>
    expect(router.logs().at(-1)).toMatchObject({ location: "books", code: "LOCATION_OVERLOADED" }),
  );
  release();
  expect(await held).toEqual([JOINED, JOINED]);
});

test("a reload on the loader's thread tells of bad schemas, a bad configuration and warnings", async () => {
  const { folder } = await library({ visibility: { default: "guest" } });
  const router = await startRouter(folder, { loader: (flags) => new ThreadLoader(flags) });
  writeFileSync(join(folder, "books.graphql"), `${BOOKS}\nextend type Book { lent: Int }`);
  await router.daemon.reload();
  expect(router.log).toMatch(/old graph keeps serving. OUTPUT_FIELD_TYPES_NOT_MERGEABLE.*books\.graphql:\d/);
  writeFileSync(join(folder, "books.graphql"), BOOKS.replace("title: String", ""));
  await router.daemon.reload();
  expect(router.log).toMatch(/Reloaded.*\n.*which is no profile/);
  expect((await router.ask(JOIN)).json.errors[0].message).toContain('"title"');
  writeFileSync(join(folder, "serger.yaml"), "limit: {}");
  await router.daemon.reload();
  expect(router.logs().at(-1).msg).toMatch(/old graph keeps serving. .*serger\.yaml:1.*limits/s);
});
