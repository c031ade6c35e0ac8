/** What only a router in the caller's process has. test/router/features-by-paths.test.ts has what it shares with the daemon. */
import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { expect, onTestFinished, test, vi } from "vitest";
import { compose, createRouter } from "../../src/index.ts";
import { folderWith } from "../support/folder.ts";
import { signer } from "../support/guarded-router.ts";
import { hasRedis, startRedis } from "../support/redis.ts";

const supergraph = compose({ locations: { clock: "type Query { hour: Int }" } });
const query = "{ hour }";

function routerWith(options, clock = () => ({ data: { hour: 9 } })) {
  const router = createRouter({ supergraph, locations: { clock }, ...options });
  onTestFinished(() => router.close());
  return router;
}
const codeOf = async (pending) => (await pending).errors?.[0].extensions.code;

test("plugins run in order on the way in, in reverse on the way out, and share one context", async () => {
  const seen = [];
  const plugin = (name) => ({
    onRequest({ context }) {
      context.names = [...(context.names ?? []), name];
    },
    onFetch: () => void seen.push(`fetch ${name}`),
    onReply: (_, { context }) => void seen.push(`reply ${name} after ${context.names}`),
  });
  await routerWith({ plugins: [plugin("a"), plugin("b")] }).execute({ query });
  expect(seen).toEqual(["fetch a", "fetch b", "reply b after a,b", "reply a after a,b"]);
});

test("what a plugin throws goes to onError, and fails the operation", async () => {
  const heard = [];
  const onRequest = () => Promise.reject(new Error("no database"));
  const router = routerWith({ plugins: [{ onRequest }], onError: ({ message }) => void heard.push(message) });
  expect(await codeOf(router.execute({ query }))).toBe("HOOK_FAILED");
  expect(heard).toEqual(["no database"]);
});

test("a plugin's later hooks see what a later plugin has changed, and an error that it hides still counts", async () => {
  const onReply = (_, { scopes }) => ({ data: { scopes } });
  const router = routerWith({ plugins: [{ onReply }, { onRequest: () => ({ scopes: ["time"] }) }] }, () => ({
    errors: [{ message: "Stopped" }],
  }));
  expect(await router.execute({ query })).toEqual({ data: { scopes: ["time"] } });
  expect(router.metrics()).toContain('serger_operation_errors_total{type="query",operation="(unnamed)"} 1');
});

test.each(["onRequest", "onFetch", "onReply"])("neither a signal nor closing waits for %s", async (hook) => {
  const called = vi.fn(() => new Promise(() => {}));
  const router = routerWith({ plugins: [{ [hook]: called }] });
  const leaving = new AbortController();
  const left = router.execute({ query, signal: leaving.signal });
  const fetched = router.fetch(new Request(`http://router.test/?query=${query}`));
  await vi.waitFor(() => expect(called).toHaveBeenCalledTimes(2));
  leaving.abort(new Error("left"));
  await expect(left).rejects.toThrow("left");
  await router.close();
  expect((await (await fetched).json()).data?.hour).toBeFalsy();
});

test("a POST without the token that is required is refused before its body is read", async () => {
  const folder = folderWith({ "keys.json": (await signer()).jwks });
  const router = routerWith({ jwt: { jwks: `${folder}/keys.json`, required: true } });
  const endless = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: new ReadableStream(),
    duplex: "half",
  };
  expect((await router.fetch(new Request("http://router.test/", endless))).status).toBe(401);
});

test("clients persist no query unless the host says so", async () => {
  const ask = (options) => codeOf(routerWith(options).execute({ query: undefined, documentId: "0".repeat(64) }));
  expect(await ask({})).toBe("PERSISTED_QUERY_NOT_SUPPORTED");
  expect(await ask({ persisted: { automatic: true } })).toBe("PERSISTED_QUERY_NOT_FOUND");
});

test("a malformed request counts as an operation in an array of any length, and not alone", async () => {
  const router = routerWith({ limits: { batch: 1 } });
  for (const body of ["[{}]", "{}"])
    await router.fetch(
      new Request("http://router.test/", { method: "POST", headers: { "content-type": "application/json" }, body }),
    );
  expect(router.metrics()).toContain('serger_operation_errors_total{type="unknown",operation="(unnamed)"} 1');
});

test("the logger hears of a default profile that nothing names", () => {
  const warn = vi.fn();
  routerWith({ visibility: { default: "staf" }, logger: { warn } });
  expect(warn).toHaveBeenCalledWith(
    {},
    'visibility.default is "staf", which is no profile. Name one in @visibility or visibility.tags.',
  );
});

test("a rate limit counts by the address that the caller gives", async () => {
  const router = routerWith({ rateLimits: { requests: 1, per: "1h" } });
  const codes = [];
  for (const address of ["192.0.2.1", "192.0.2.2", "192.0.2.1"])
    codes.push(await codeOf(router.execute({ query, address })));
  expect(codes).toEqual([undefined, undefined, "RATE_LIMITED"]);
});

test.skipIf(!hasRedis)("routers share their rate limits through Redis", async () => {
  const options = {
    rateLimits: { requests: 1, per: "1h" },
    cache: { redis: (await startRedis()).url, timeout: "10s" },
  };
  expect(await codeOf(routerWith(options).execute({ query }))).toBeUndefined();
  expect(await codeOf(routerWith(options).execute({ query }))).toBe("RATE_LIMITED");
});

test("access rules come from the options too, and the caller's scopes pass them", async () => {
  const router = routerWith({ access: { "Query.hour": { scopes: ["time"] } } });
  expect(await codeOf(router.execute({ query }))).toBe("UNAUTHORIZED_FIELD_OR_TYPE");
  expect(await router.execute({ query, scopes: ["time"] })).toEqual({ data: { hour: 9 } });
});

test.each([
  ["overtime", null],
  ["read time", 9],
])("scopes in one string, %j, count only as whole words", async (scopes, hour) => {
  const router = routerWith({ access: { "Query.hour": { scopes: ["time"] } } });
  const request = new Request(`http://router.test/graphql?${new URLSearchParams({ query })}`);
  expect((await router.execute({ query, scopes })).data).toEqual({ hour });
  expect((await (await router.fetch(request, { scopes })).json()).data).toEqual({ hour });
});

test("without limits.inflight, the caller may start more operations than the daemon would take", async () => {
  const router = routerWith({});
  const codes = await Promise.all(Array.from({ length: 4200 }, () => codeOf(router.execute({ query }))));
  expect(new Set(codes)).toEqual(new Set([undefined]));
});

test("its spans lie below the host's active span, and a location's own below its fetch", async () => {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  onTestFinished(() => void [trace.disable(), context.disable()]);
  const tracer = trace.getTracer("host");
  const router = routerWith({}, () => {
    tracer.startSpan("database").end();
    return { data: { hour: 9 } };
  });
  await tracer.startActiveSpan("handler", (span) => router.execute({ query }).finally(() => span.end()));

  const spans = exporter.getFinishedSpans();
  const nameOf = (id) => spans.find((span) => span.spanContext().spanId === id)?.name;
  expect(
    Object.fromEntries(spans.map(({ name, parentSpanContext }) => [name, nameOf(parentSpanContext?.spanId)])),
  ).toEqual({
    handler: undefined,
    query: "handler",
    plan: "query",
    "execute clock": "query",
    database: "execute clock",
  });
});
