/** The daemon and the library, each with all features on, and with a way to read its metrics, spans and log. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { propagation, trace } from "@opentelemetry/api";
import { W3CTraceContextPropagator } from "@opentelemetry/core";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { compose, createRouter } from "../../../src/index.ts";
import { startRouter } from "../../support/daemon.ts";
import { folderWith } from "../../support/folder.ts";
import { samplesOf, scrape } from "../../support/metrics.ts";
import { httpService } from "../../support/service.ts";
import { HOOKS, MANIFEST, PLUGIN, SCHEMAS, settingsOf } from "./graph.ts";

const ERROR = 2;
const OPTIONS = { mark: "marked" };

function filesFor(keys, cleanUp) {
  const schemas = { "items.graphql": SCHEMAS.items, "details.graphql": SCHEMAS.details };
  return folderWith(
    { "keys.json": keys.jwks, "manifest.json": MANIFEST, "hooks.mjs": HOOKS, "plugin.mjs": PLUGIN, ...schemas },
    cleanUp,
  );
}

export async function startDaemon(transport, services, keys, cleanUp) {
  const folder = filesFor(keys, cleanUp);
  const settings = settingsOf(services, folder);
  for (const [name, location] of Object.entries(settings.locations)) location.schema = `${name}.graphql`;
  writeFileSync(
    join(folder, "serger.json"),
    JSON.stringify({
      ...settings,
      listen: { transport },
      hooks: "hooks.mjs",
      plugins: [{ module: "plugin.mjs", options: OPTIONS }],
    }),
  );
  const spans = [];
  const collector = await httpService(
    (response, { body }) => {
      for (const { traceId, name, status, attributes } of JSON.parse(body).resourceSpans[0].scopeSpans[0].spans) {
        const entries = attributes.map(({ key, value }) => [key, Object.values(value)[0]]);
        spans.push({ traceId, name, failed: status.code === ERROR, attributes: Object.fromEntries(entries) });
      }
      response.end("{}");
    },
    { cleanUp },
  );
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: new URL(collector.url).origin,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
    OTEL_BSP_SCHEDULE_DELAY: "10",
  };
  const { url, logs } = await startRouter(folder, { env, cleanUp });
  return { url, fetch, logs, spans: () => spans, metrics: () => scrape(url) };
}

export async function startLibrary(services, keys, cleanUp) {
  const folder = filesFor(keys, cleanUp);
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  propagation.setGlobalPropagator(new W3CTraceContextPropagator());
  cleanUp(() => [trace.disable(), propagation.disable()]);
  const lines = [];
  const write = (fields, msg) => lines.push(JSON.parse(JSON.stringify({ ...fields, msg })));
  const load = (name) => import(pathToFileURL(join(folder, name)).href);
  const router = createRouter({
    ...settingsOf(services, folder),
    supergraph: compose({ locations: SCHEMAS }),
    plugins: [await load("hooks.mjs"), (await load("plugin.mjs")).default(OPTIONS)],
    logger: { info: write, warn: write, error: write },
  });
  cleanUp(() => router.close());
  return {
    router,
    url: "http://router.test/graphql",
    fetch: (url, init) => router.fetch(new Request(url, init)),
    logs: () => lines,
    metrics: async () => samplesOf(router.metrics()),
    spans: () =>
      exporter.getFinishedSpans().map((span) => ({
        traceId: span.spanContext().traceId,
        name: span.name,
        failed: span.status.code === ERROR,
        attributes: span.attributes,
      })),
  };
}
