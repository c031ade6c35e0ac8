/** Every feature, on every path that an operation can take. A new feature adds a test here, and a new path a row. */
import { randomBytes, randomUUID } from "node:crypto";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { shared, signer } from "../support/guarded-router.ts";
import { TRANSPORTS } from "../support/transports.ts";
import { INVALIDATION_KEY, OPERATIONS, startServices } from "./matrix/graph.ts";
import { startDaemon, startLibrary } from "./matrix/hosts.ts";
import { CALL_PATHS, HTTP_PATHS, SOCKET_PATHS } from "./matrix/paths.ts";

const HOSTS = [
  ...TRANSPORTS.map((transport) => ({
    name: `the daemon on ${transport}`,
    start: (...given) => startDaemon(transport, ...given),
    paths: [...HTTP_PATHS, ...SOCKET_PATHS],
  })),
  // `fetch` gets a Request, which cannot become a WebSocket.
  { name: "the library", start: startLibrary, paths: [...HTTP_PATHS, ...CALL_PATHS] },
];
const [POST, SSE] = ["POST", "SSE"].map((name) => HTTP_PATHS.find((path) => path.name === name));

const [keys, strangers] = await Promise.all([signer(), signer()]);
const soon = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 });

/** What a client makes of all the results of one operation. */
function merged(results) {
  const pieces = results.flatMap((result) => [result, ...(result.incremental ?? [])]);
  const errors = pieces.flatMap((piece) => piece.errors ?? []);
  return {
    item: Object.assign({}, ...pieces.map(({ data, path }) => (path ? data : data?.item))),
    codes: [...new Set(errors.map(({ message, extensions }) => extensions?.code ?? message))],
    extensions: Object.assign({}, ...results.map(({ extensions }) => extensions)),
    errors,
  };
}

const total = (samples, name) =>
  Object.entries(samples).reduce((sum, [key, value]) => sum + (key.startsWith(name) ? value : 0), 0);

describe.each(HOSTS)("$name", ({ start, paths }) => {
  const { cleanUp, run } = shared();
  let { services, host } = {};
  beforeAll(async () => {
    services = await startServices(cleanUp);
    host = await start(services, keys, cleanUp);
  });

  /** No path may keep a place, or give one back twice. */
  const isIdle = () =>
    soon(async () =>
      expect(await host.metrics()).toMatchObject({ serger_http_requests_in_flight: 0, serger_subscriptions_open: 0 }),
    );
  beforeEach(isIdle);
  afterAll(() => isIdle().finally(run));

  /** A client with a count of its own in the rate limit. It takes a selection, or an operation's parameters. */
  async function clientOf(path, headers = {}) {
    const send = await path.open(host, { "x-client": randomUUID(), ...headers });
    return async (asked, signal) =>
      merged(await send(typeof asked === "string" ? { query: OPERATIONS[path.kind](asked) } : asked, signal));
  }

  /** Their headers differ, or the response cache would let one wait for the other's fetch. */
  const twoClientsOf = (path) => Promise.all(["a", "b"].map((one) => clientOf(path, { "x-forwarded": one })));

  /** Makes the field `slow` wait until the function that this gives is called. */
  function holdSlow() {
    let release = () => {};
    services.slow = new Promise((resolve) => {
      release = () => resolve("late");
    });
    onTestFinished(release);
    return release;
  }

  describe.each(paths)("$name", (path) => {
    const isSubscription = path.kind === "subscription";
    const type = { upload: "mutation", deferred: "query" }[path.kind] ?? path.kind;
    const isHttp = HTTP_PATHS.includes(path);
    const ask = async (asked, headers) => (await clientOf(path, headers))(asked);

    /** Does something in a trace of its own, and gives what the router has told of it. */
    async function observed(act) {
      const id = randomBytes(16).toString("hex");
      const before = await host.metrics();
      const [firstLine, firstSpan] = [host.logs().length, host.spans().length];
      const reply = await act({ traceparent: `00-${id}-00000000000000ca-01` });
      const after = await host.metrics();
      const growth = (name) => total(after, name) - total(before, name);
      return {
        ...reply,
        shown: reply.errors,
        growth,
        id,
        errors: growth("serger_operation_errors_total"),
        operations: growth("serger_operation_duration_seconds_count"),
        lines: () => host.logs().slice(firstLine),
        spans: () => host.spans().slice(firstSpan),
      };
    }

    async function expectRefusal({ codes, errors, lines, spans }, code) {
      expect([codes, errors]).toEqual([[code], 1]);
      await soon(() =>
        expect(lines().filter((line) => line.code === code)).toMatchObject([
          { errors: true, refused: expect.any(String) },
        ]),
      );
      const attributes = expect.objectContaining({ "error.type": code, "serger.has_errors": true });
      await soon(() => expect(spans()).toContainEqual(expect.objectContaining({ failed: true, attributes })));
    }

    test("tokens", async () => {
      expect((await ask('header(name: "x-user")', await keys.bearer({ sub: "ada" }))).item.header).toBe("ada");
      const forged = await strangers.bearer();
      await expectRefusal(await observed((trace) => ask("name", { ...forged, ...trace })), "UNAUTHENTICATED");
    });

    test("access rules", async () => {
      expect(await ask("secret")).toMatchObject({ item: { secret: null }, codes: ["UNAUTHORIZED_FIELD_OR_TYPE"] });
      expect(await ask("secret", await keys.bearer({ scope: "secrets" }))).toMatchObject({
        item: { secret: "told" },
        codes: [],
      });
    });

    test("the client's name", async () => {
      const headers = { "graphql-client-name": "ios", "graphql-client-version": "3.1" };
      const { growth, lines, spans } = await observed((trace) => ask("name", { ...headers, ...trace }));
      expect(growth('serger_client_operations_total{client="ios",version="3.1"}')).toBe(1);
      await soon(() =>
        expect(lines()).toContainEqual(expect.objectContaining({ client: "ios", client_version: "3.1" })),
      );
      await soon(() => expect(spans().map(({ attributes }) => attributes["serger.client.name"])).toContain("ios"));
    });

    test("profiles", async () => {
      expect((await ask("notes")).codes).toEqual(["GRAPHQL_VALIDATION_FAILED"]);
      expect((await ask("notes", { "x-profile": "staff" })).item.notes).toBe("for staff");
    });

    test("profiles by tag", async () => {
      expect((await ask("margin", { "x-profile": "partner" })).codes).toEqual(["GRAPHQL_VALIDATION_FAILED"]);
      expect((await ask("margin", { "x-profile": "staff" })).item.margin).toBe("wide");
    });

    test("the measure of cost", async () => {
      const { growth } = await observed(() => ask("name"));
      expect(growth("serger_operation_cost_sum")).toBe(type === "mutation" ? 11 : 1);
    });

    test("cost", async () => {
      await expectRefusal(await observed((trace) => ask("costly", trace)), "COST_ESTIMATED_TOO_EXPENSIVE");
    });

    test("limits.inflight refuses it", async () => {
      const client = await clientOf(path);
      const release = holdSlow();
      const others = (await twoClientsOf(POST)).map((other) => other("slow"));
      await soon(() => expect(services.waiting).toBe(2));
      // On a WebSocket a subscription is bounded by limits.subscriptions alone.
      expect((await client("name")).codes).toEqual(isSubscription && path.isSocket ? [] : ["OVERLOADED"]);
      release();
      await Promise.all(others);
    });

    test("limits.inflight counts it, unless it is an open subscription", async () => {
      const clients = await twoClientsOf(path);
      const release = holdSlow();
      const own = clients.map((client) => client("slow"));
      await soon(() => expect(services.waiting).toBe(2));
      expect((await (await clientOf(POST))("name")).codes).toEqual(isSubscription ? [] : ["OVERLOADED"]);
      release();
      expect(await Promise.all(own)).toMatchObject([{ item: { slow: "late" } }, { item: { slow: "late" } }]);
    });

    test("limits.subscriptions", async () => {
      const leaving = new AbortController();
      services.staysOpen = true;
      onTestFinished(() => {
        services.staysOpen = false;
        leaving.abort();
      });
      for (const count of [1, 2, 3]) {
        (await clientOf(isSubscription ? path : SSE))("name", leaving.signal).catch(() => {});
        await soon(async () =>
          expect(await host.metrics()).toMatchObject({
            serger_subscriptions_open: count,
            serger_http_requests_in_flight: 0,
          }),
        );
      }
      if (isSubscription || path.isSocket)
        await expectRefusal(await observed((trace) => ask("name", trace)), "TOO_MANY_SUBSCRIPTIONS");
      else expect((await ask("name")).codes).toEqual([]);
    });

    test("rate limits", async () => {
      const client = await clientOf(path);
      for (let count = 0; count < 4; count++) expect((await client("name")).codes).toEqual([]);
      await expectRefusal(await observed(() => client("name")), "RATE_LIMITED");
    });

    test("trusted documents", async () => {
      expect((await ask({ documentId: `${path.kind} name` })).item.name).toBe("Kettle");
      await expectRefusal(await observed((trace) => ask("name id", trace)), "DOCUMENT_NOT_TRUSTED");
    });

    test("hooks", async () => {
      expect(await ask('header(name: "x-tenant")', { "x-tenant": "north" })).toMatchObject({
        item: { header: "of north" },
        extensions: { tenant: "north" },
      });
      await expectRefusal(await observed((trace) => ask("name", { "x-tenant": "banned", ...trace })), "BANNED");
    });

    test("plugins", async () => {
      const { item, codes, growth } = await observed(() => ask("name", { "x-step": "mark" }));
      expect([item.name, codes]).toEqual(["Kettle", ["marked LOCATION_ERROR"]]);
      expect(services.details.calls.at(-1).url).toBe("/graphql?marked");
      expect(growth('serger_http_requests_total{status="207"}')).toBe(isHttp ? 1 : 0);
      await expectRefusal(await observed((trace) => ask("name", { "x-step": "refuse", ...trace })), "NOT_NOW");
    });

    test("masking, and the request's id", async () => {
      const id = randomUUID();
      const { shown, lines, spans } = await observed((trace) => ask("leaky", { "x-request-id": id, ...trace }));
      expect(shown[0]).toMatchObject({
        path: ["item", "leaky"],
        extensions: { code: "LOCATION_ERROR", requestId: id },
      });
      expect(JSON.stringify(shown)).not.toContain("db-7");
      expect(services.details.calls.at(-1).headers["x-request-id"]).toBe(id);
      const own = () => lines().filter((line) => line.request_id === id);
      await soon(() => expect(JSON.stringify(own())).toMatch(/db-7 is down.*Answered|Answered.*db-7 is down/));
      await soon(() => expect(spans().map(({ attributes }) => attributes["serger.request_id"])).toContain(id));
    });

    test("the response cache", async () => {
      const [ada, bob] = [randomUUID(), randomUUID()];
      const clients = {};
      for (const sub of [ada, bob]) clients[sub] = await clientOf(path, await keys.bearer({ sub }));
      const keptFor = async (sub) => (await clients[sub]("kept")).item.kept;
      const old = services.edition;
      await keptFor(ada);
      const fresh = ++services.edition;
      expect(await keptFor(ada)).toBe(`${ada} ${type === "mutation" ? fresh : old}`);
      expect(await keptFor(bob)).toBe(`${bob} ${fresh}`);
      await host.fetch(new URL("/invalidate", host.url), {
        method: "POST",
        headers: { authorization: INVALIDATION_KEY },
        body: JSON.stringify([{ kind: "entity", subgraph: "details", type: "Item", key: { id: 1 } }]),
      });
      expect(await keptFor(ada)).toBe(`${ada} ${fresh}`);
    });

    test("returnExtensions", async () => {
      expect((await ask("warned")).extensions).toEqual({ warnings: ["old"] });
    });

    // A stream's head has left before its joins are made.
    test.runIf(isHttp)("errors.status", async () => {
      const { growth } = await observed(() => ask("locked"));
      expect(growth('serger_http_requests_total{status="401"}')).toBe(
        isSubscription || path.kind === "deferred" ? 0 : 1,
      );
    });

    test("headers", async () => {
      expect((await ask('header(name: "x-app-zone")', { "x-app-zone": "north" })).item.header).toBe("north");
      const headers = { "x-forwarded": "on", "x-user": "forged" };
      expect((await ask('header(name: "x-forwarded")', headers)).item.header).toBe("on");
      expect((await ask('header(name: "x-user")', headers)).item.header).toBeNull();
    });

    test("traces", async () => {
      const { id, item, spans } = await observed((trace) => ask('header(name: "traceparent")', trace));
      expect(item.header).toMatch(new RegExp(`^00-${id}-[\\da-f]{16}-01$`));
      const own = () => spans().filter(({ traceId }) => traceId === id);
      await soon(() =>
        expect(own().map(({ name }) => name)).toEqual(
          expect.arrayContaining([`${type} Probe`, "plan", "POST details"]),
        ),
      );
      expect(own().filter(({ failed, attributes }) => failed || attributes["serger.has_errors"])).toEqual([]);
    });

    test("metrics and logs of an operation that succeeds", async () => {
      const { id, errors, operations, lines } = await observed((trace) => ask("name", trace));
      expect({ errors, operations }).toEqual({ errors: 0, operations: 1 });
      await soon(() =>
        expect(lines().filter((line) => line.trace_id === id)).toMatchObject([
          { type, operation: "Probe", errors: false },
        ]),
      );
    });

    test("a location's errors count once for the operation, and name the location", async () => {
      const { id, codes, errors, growth, lines, spans } = await observed((trace) => ask("broken", trace));
      expect([codes, errors]).toEqual([["BROKEN"], 1]);
      expect(growth('serger_location_errors_total{location="details"}')).toBe(isSubscription ? 2 : 1);
      const failing = () => lines().filter((line) => line.trace_id === id && line.errors);
      await soon(() => expect(failing()).toMatchObject([{ error_locations: ["details"] }]));
      await soon(() =>
        expect(
          spans().filter(({ traceId, attributes }) => traceId === id && attributes["serger.has_errors"]),
        ).toHaveLength(1),
      );
    });

    test.runIf(isSubscription)("a subscription ends with its token", async () => {
      services.staysOpen = true;
      onTestFinished(() => {
        services.staysOpen = false;
      });
      const { item } = await ask("name", await keys.bearer({ exp: Date.now() / 1000 + 1.01 }));
      expect(item.name).toBe("Kettle");
    });
  });

  test("each operation of an array has its own span, and the request's tells of any errors", async () => {
    const id = randomBytes(16).toString("hex");
    await host.fetch(host.url, {
      method: "POST",
      headers: { "content-type": "application/json", "x-client": id, traceparent: `00-${id}-00000000000000ca-01` },
      body: JSON.stringify(["broken", "name"].map((fields) => ({ query: OPERATIONS.query(fields) }))),
    });
    const verdicts = () =>
      host
        .spans()
        .filter(({ traceId, attributes }) => traceId === id && "serger.has_errors" in attributes)
        .map(
          ({ name, attributes }) =>
            `${name === "query Probe" ? "operation" : "request"} ${attributes["serger.has_errors"]}`,
        );
    await soon(() => expect(verdicts().sort()).toEqual(["operation false", "operation true", "request true"]));
  });
});

// A deadline would cut short the other tests' waits, so it has hosts of its own.
test.each(HOSTS)("$name: limits.deadline, on all paths at once", async ({ start, paths }) => {
  const services = Object.assign(await startServices(onTestFinished), {
    deadline: "500ms",
    slow: new Promise(() => {}),
  });
  const host = await start(services, keys, onTestFinished);
  const codesOn = async (path, fields) => {
    const send = await path.open(host, { "x-client": randomUUID() });
    return [path.name, merged(await send({ query: OPERATIONS[path.kind](fields) })).codes];
  };
  expect(await Promise.all(paths.map((path) => codesOn(path, "slow")))).toEqual(
    paths.map(({ name }) => [name, ["DEADLINE_EXCEEDED"]]),
  );
});
