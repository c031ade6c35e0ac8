import { trace } from "@opentelemetry/api";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { expect, onTestFinished, test } from "vitest";
import { marina } from "./marina.ts";

test("each type of a fetch has a span with its hits and misses, and only misses have a span of the location's", async () => {
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
  onTestFinished(() => trace.disable());
  const { ask } = await marina();
  const query = (...ids) => `{ boats(ids: [${ids}]) { berth } skippers { locker } }`;
  const spansOf = async (...ids) => {
    exporter.reset();
    await ask(query(...ids));
    return exporter.getFinishedSpans().filter(({ name }) => name.endsWith(" berths"));
  };
  await spansOf(1);
  const counts = (type, hits, misses) => ({
    name: "cache berths",
    attributes: {
      "serger.location": "berths",
      "serger.cache.type": type,
      "serger.cache.hits": hits,
      "serger.cache.stale": 0,
      "serger.cache.misses": misses,
    },
  });
  expect(await spansOf(1, 2)).toMatchObject([{ name: "POST berths" }, counts("Boat", 1, 1), counts("Skipper", 2, 0)]);
  expect(await spansOf(2)).toMatchObject([counts("Boat", 1, 0), counts("Skipper", 2, 0)]);
});
