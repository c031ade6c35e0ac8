import { hash } from "node:crypto";
import { EventEmitter, on } from "node:events";
import { parse } from "graphql";
import { describe, expect, test, vi } from "vitest";
import { compose } from "../../src/index.ts";
import { executing, httpService } from "../support/service.ts";
import { orchard, routerOf } from "./orchard.ts";

const JOINED = "{ trees { name kilos } }";
const TREES = [
  { name: "Reneta 🍏", kilos: 40 },
  { name: "Žlutá", kilos: 80 },
];

describe("a request", () => {
  test("is text or a parsed document, and its strings stay real ones", async () => {
    const router = routerOf();
    expect(await router.execute({ query: JOINED })).toEqual({ data: { trees: TREES } });
    const query = parse(
      'query Other { visitor } query Echo($text: String) { a: echo(text: $text) b: echo(text: "é") }',
    );
    expect(await router.execute({ query, operationName: "Echo", variables: { text: "🍐ñ" } })).toEqual({
      data: { a: "🍐ñ (2)", b: "é (1)" },
    });
  });

  test("has a context and a profile of its own", async () => {
    const router = routerOf();
    const visits = ["a", "b"].map((visitor) => router.execute({ query: "{ visitor }", context: { visitor } }));
    expect(await Promise.all(visits)).toEqual([{ data: { visitor: "a" } }, { data: { visitor: "b" } }]);
    const query = "{ trees { keeper } }";
    expect((await router.execute({ query, profile: "staff" })).data.trees[0]).toEqual({ keeper: "the north shed" });
    expect((await router.execute({ query })).errors[0].message).toContain('Cannot query field "keeper"');
  });

  test("may skip validation, which no other request then does", async () => {
    const router = routerOf();
    const query = "query($unused: Int) { trees { kilos } }";
    for (let round = 0; round < 3; round++) {
      expect((await router.execute({ query, validate: false })).data.trees).toHaveLength(2);
      expect((await router.execute({ query })).errors[0].message).toContain("is never used");
    }
  });

  test("that skips validation still reads no hidden field, and a cycle ends", async () => {
    const router = routerOf({ onError() {} });
    const hidden = await router.execute({ query: "{ trees { keeper } }", validate: false });
    expect(JSON.stringify(hidden)).not.toContain("shed");
    const cycle = "{ ...A } fragment A on Query { visitor ...A }";
    expect(await router.execute({ query: cycle, validate: false })).toEqual({ data: { visitor: null } });
  });

  test("may ask for the unshaped result, which has the keys", async () => {
    const { data } = await routerOf().execute({ query: JOINED, unshaped: true });
    expect(data.trees).toEqual(TREES.map((tree, index) => ({ ...tree, id: `${index + 1}` })));
  });

  test("is planned without being run", () => {
    const router = routerOf({ locations: { trees: () => expect.unreachable() } });
    expect(router.plan({ query: JOINED }).plan).toMatch(/^1 trees .*\n2 crops +weighed\(ids: \$\.id\) \{ kilos \}/);
    expect(router.plan({ query: "{ bushes }" }).errors[0].message).toContain("bushes");
  });

  test("that is aborted rejects, and its locations hear of it", async () => {
    const controller = new AbortController();
    let heard = false;
    const trees = (_, __, { signal }) => {
      signal.addEventListener("abort", () => (heard = true));
      controller.abort(new Error("enough"));
      return new Promise(() => {});
    };
    const running = routerOf({ locations: { trees } }).execute({ query: JOINED, signal: controller.signal });
    await expect(running).rejects.toThrow("enough");
    expect(heard).toBe(true);
  });

  test("offers its documents and their digests, by a hash that can be replaced", async () => {
    const seen = [];
    const trees = (_, __, request) => ({ data: { visitor: String(seen.push({ ...request })) } });
    const query = "query Who {\n  visitor, # é\n}";
    await routerOf({ locations: { trees } }).execute({ query });
    await routerOf({ locations: { trees }, hash: (text) => `${text.length} long` }).execute({ query });
    expect(seen[0]).toMatchObject({
      document: query,
      normalizedDocument: "query Who{visitor}",
      digest: hash("sha256", query),
      normalizedDigest: hash("sha256", "query Who{visitor}"),
    });
    expect(seen[1]).toMatchObject({ digest: "28 long", normalizedDigest: "18 long" });
  });
});

test("a location over HTTP joins one in process, and gets the headers that it forwards", async () => {
  const sdl = "type Tree { id: ID! kilos: Int } type Query { weighed(ids: [ID!]!): [Tree]! }";
  const service = await httpService(executing(sdl, { weighed: ({ ids }) => ids.map((id) => ({ kilos: id * 40 })) }));
  const router = routerOf({ locations: { crops: { url: service.url, forwardHeaders: ["x-scale"] } } });
  const headers = { "X-Scale": "metric", cookie: "private" };
  expect(await router.execute({ query: JOINED, headers })).toEqual({ data: { trees: TREES } });
  expect(service.calls[0].headers["x-scale"]).toBe("metric");
  expect(service.calls[0].headers.cookie).toBeUndefined();
});

describe("a subscription", () => {
  test("of a schema is joined for each event, and ends its source when it is left", async () => {
    const bell = new EventEmitter();
    const source = on(bell, "ripe");
    const events = { [Symbol.asyncIterator]: () => events, return: () => source.return() };
    events.next = () => source.next().then(({ value, done }) => ({ value: value?.[0], done }));
    const results = routerOf().subscribe({ query: "subscription { ripe { kilos } }", context: { events } });
    for (const id of [1, 2]) {
      bell.emit("ripe", { id });
      expect((await results.next()).value).toEqual({ data: { ripe: { kilos: id * 40 } } });
    }
    const waiting = results.next();
    await results.return();
    expect((await waiting).done).toBe(true);
    await vi.waitFor(() => expect(bell.listenerCount("ripe")).toBe(0));
  });

  test("of a function ends with an error when the function throws", async () => {
    async function* trees() {
      yield { data: { ripe: { id: "2" } } };
      throw new Error("frost at 10.0.0.7");
    }
    const results = [];
    const router = routerOf({ locations: { trees }, onError() {} });
    for await (const result of router.subscribe({ query: "subscription { ripe { kilos } }" })) results.push(result);
    expect(results).toMatchObject([
      { data: { ripe: { kilos: 80 } } },
      { errors: [{ extensions: { code: "LOCATION_THREW" } }] },
    ]);
    expect(JSON.stringify(results)).not.toContain("frost");
  });

  test("of a location over HTTP is joined with one in process", async () => {
    const events = 'event: next\ndata: {"data":{"ripe":{"id":"1"}}}\n\nevent: complete\ndata:\n\n';
    const { url } = await httpService((response) =>
      response.writeHead(200, { "content-type": "text/event-stream" }).end(events),
    );
    const router = routerOf({ locations: { trees: { url, subscriptions: { protocol: "sse" } } } });
    const results = [];
    for await (const result of router.subscribe({ query: "subscription { ripe { kilos } }" })) results.push(result);
    expect(results).toEqual([{ data: { ripe: { kilos: 40 } } }]);
  });

  test("ends when the router closes", async () => {
    const asked = vi.fn(() => on(new EventEmitter(), "never"));
    const router = routerOf({ locations: { trees: asked } });
    const waiting = router.subscribe({ query: "subscription { ripe { id } }" }).next();
    await vi.waitFor(() => expect(asked).toHaveBeenCalled());
    await router.close();
    expect((await waiting).done).toBe(true);
    await expect(router.execute({ query: JOINED })).rejects.toThrow("The router is closed.");
  });
});

describe("the error hook", () => {
  // An unknown field is a fault of the planner's once validation is skipped.
  const faulty = { query: "{ bushes }", validate: false, context: { id: "r-1" } };

  test("gets the router's own faults with the request, and words the message", async () => {
    const router = routerOf({ onError: (error, { context }) => `${error instanceof Error}: see ${context.id} é` });
    expect(await router.execute(faulty)).toEqual({
      errors: [{ message: "true: see r-1 é", extensions: { code: "INTERNAL_SERVER_ERROR" } }],
    });
  });

  test("is not needed to keep a fault from the client", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {});
    expect((await routerOf().execute(faulty)).errors[0].message).toBe("The router failed to run the operation.");
    expect(logged).toHaveBeenCalledOnce();
    logged.mockRestore();
  });

  test("gets what a function throws, but no error of a location or of validation", async () => {
    const onError = vi.fn(() => "Try later.");
    const router = routerOf({ onError, locations: { crops: () => ({ errors: [{ message: "No scale." }] }) } });
    expect((await router.execute({ query: JOINED })).errors[0].message).toBeDefined();
    expect((await router.execute({ query: "{ bushes }" })).errors).toHaveLength(1);
    expect(onError).not.toHaveBeenCalled();

    const throwing = routerOf({ onError, locations: { crops: () => Promise.reject(new Error("secret")) } });
    const { data, errors } = await throwing.execute({ query: JOINED });
    expect(data.trees[0]).toEqual({ name: "Reneta 🍏", kilos: null });
    expect(errors.map(({ message }) => message)).toContain("Try later.");
    expect(onError.mock.calls[0][0].message).toBe("secret");
  });
});

describe("the plan cache's hooks", () => {
  /** One slot, whatever the request: the worst key that a user could choose. */
  function slot() {
    const store = { text: undefined, writes: 0 };
    store.read = async () => store.text;
    store.write = (_, __, text) => Object.assign(store, { text, writes: store.writes + 1 });
    return store;
  }

  test("let another router use a plan, however the operation is spelt", async () => {
    const planCache = slot();
    await routerOf({ planCache }).execute({ query: JOINED });
    expect(JSON.parse(planCache.text)).toBeTypeOf("object");
    expect(await routerOf({ planCache }).execute({ query: "{trees{name,kilos}}" })).toEqual({ data: { trees: TREES } });
    expect(planCache.writes).toBe(1);
  });

  const query = "query($k: Boolean!) { trees { name kilos @include(if: $k) } }";
  const wider = () =>
    compose({ locations: { ...orchard(), more: { schema: "type Query { a: Int }", url: "http://127.0.0.1:1" } } });
  test.each([
    ["profile", { profile: "staff" }],
    ["operation", { query: "{ trees { id } }" }],
    ["setting of its conditions", { variables: { k: false } }],
    ["way of validating", { validate: false }],
    ["supergraph", {}, wider],
  ])("ignore a plan for another %s", async (_, other, supergraph) => {
    const planCache = slot();
    await routerOf({ planCache, ...(supergraph && { supergraph: supergraph() }) }).execute({
      query,
      variables: { k: true },
      ...other,
    });
    expect(await routerOf({ planCache }).execute({ query, variables: { k: true } })).toEqual({
      data: { trees: TREES },
    });
    expect(planCache.writes).toBe(2);
  });

  test("survive damaged text and a store that fails", async () => {
    const planCache = slot();
    await routerOf({ planCache }).execute({ query: JOINED });
    planCache.text = planCache.text.replaceAll("kilos", "pound");
    expect(await routerOf({ planCache }).execute({ query: JOINED })).toEqual({ data: { trees: TREES } });

    const onError = vi.fn();
    const down = () => Promise.reject(new Error("down"));
    const router = routerOf({ onError, planCache: { read: down, write: down } });
    expect(await router.execute({ query: JOINED })).toEqual({ data: { trees: TREES } });
    expect(onError).toHaveBeenCalledTimes(2);
  });
});
