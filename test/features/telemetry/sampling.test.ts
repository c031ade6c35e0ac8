import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { idOf, parseTraceparent } from "../../../src/features/telemetry/trace-context.ts";
import { readTraceSettings } from "../../../src/features/telemetry/trace-settings.ts";
import { traceStarter } from "../../../src/features/telemetry/tracing.ts";

const ON = { OTEL_TRACES_EXPORTER: "otlp" };
const [TRACE, SPAN] = ["1f".repeat(16), "2e".repeat(8)];

function starter(environment) {
  const start = traceStarter(() => {}, readTraceSettings({ ...ON, ...environment }), "/graphql");
  return (headers = {}) => start({ method: "POST", path: "/graphql", header: (name) => headers[name] });
}

test.each([
  [{}],
  [{ OTEL_SERVICE_NAME: "router", OTEL_EXPORTER_OTLP_ENDPOINT: " " }],
  [{ ...ON, OTEL_SDK_DISABLED: "TRUE" }],
  [{ OTEL_EXPORTER_OTLP_ENDPOINT: "http://127.0.0.1:1", OTEL_TRACES_EXPORTER: "none" }],
])("tracing is off with %j", (environment) => {
  expect(readTraceSettings(environment)).toBeUndefined();
});

test.each([
  ["OTEL_TRACES_EXPORTER", "zipkin"],
  ["OTEL_TRACES_EXPORTER", "otlp,console"],
  ["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL", "thrift"],
  ["OTEL_EXPORTER_OTLP_TIMEOUT", "5s"],
  ["OTEL_TRACES_SAMPLER", "sometimes"],
  ["OTEL_TRACES_SAMPLER_ARG", "1%"],
  ["OTEL_TRACES_SAMPLER_ARG", "10"],
  ["OTEL_PROPAGATORS", "xray"],
])("%s=%s gets a warning, and is ignored", (name, value) => {
  const usual = {
    OTEL_EXPORTER_OTLP_ENDPOINT: "http://127.0.0.1:1",
    ...(name.endsWith("ARG") && { OTEL_TRACES_SAMPLER: "traceidratio" }),
  };
  const warnings = [];
  expect(readTraceSettings({ ...usual, [name]: value }, (text) => warnings.push(text))).toEqual(
    readTraceSettings(usual),
  );
  expect(warnings).toEqual([expect.stringContaining(`${name} is ignored`)]);
});

test("an endpoint that is no URL turns tracing off, with a warning", () => {
  const warnings = [];
  expect(
    readTraceSettings({ OTEL_EXPORTER_OTLP_ENDPOINT: "127.0.0.1:4318" }, (text) => warnings.push(text)),
  ).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining("Tracing is off")]);
});

test.each([
  ["tracecontext", { traceparent: `00-${TRACE}-${SPAN}-02` }],
  ["b3", { b3: `${TRACE}-${SPAN}-0` }],
  ["b3multi", { "x-b3-traceid": TRACE, "x-b3-spanid": SPAN, "x-b3-sampled": "0" }],
  ["jaeger", { "uber-trace-id": `${TRACE}:${SPAN}:0:00` }],
  ["tracecontext, B3", { traceparent: `00-${TRACE}-${SPAN}-00`, b3: `${TRACE}-${SPAN}-0` }],
])("the propagator %s passes an unsampled caller on as it came", (OTEL_PROPAGATORS, headers) => {
  const trace = starter({ OTEL_PROPAGATORS })(headers);
  expect([trace.headers, trace.span, idOf(trace)]).toEqual([Object.entries(headers).flat(), undefined, TRACE]);
});

test.each([
  ["tracecontext", { traceparent: `00-${TRACE}-${SPAN}-03` }, `^traceparent,00-${TRACE}-\\w{16}-03$`],
  ["b3", { "x-b3-traceid": SPAN, "x-b3-spanid": SPAN, "x-b3-flags": "1" }, `^b3,0{16}${SPAN}-\\w{16}-1$`],
  ["b3multi", { b3: `${TRACE}-${SPAN}-1` }, `^x-b3-traceid,${TRACE},x-b3-spanid,\\w{16},x-b3-sampled,1$`],
  ["jaeger", { "uber-trace-id": `${TRACE}%3Aa%3A0%3A1` }, `^uber-trace-id,${TRACE}:\\w{16}:0:01$`],
  ["none", { traceparent: `00-${TRACE}-${SPAN}-00`, baggage: "a=1" }, "^$"],
])("the propagator %s goes on from a sampled span", (OTEL_PROPAGATORS, headers, written) => {
  const trace = starter({ OTEL_PROPAGATORS })(headers);
  expect(trace.span).toBeDefined();
  expect(trace.headers.join()).toMatch(new RegExp(written));
});

test.each([
  ["parentbased_always_on", [true, true, false]],
  ["parentbased_always_off", [false, true, false]],
  ["parentbased_traceidratio", [false, true, false]],
  ["Always_On", [true, true, true]],
  ["always_off", [false, false, false]],
  ["traceidratio", [false, false, false]],
])("%s decides with no caller, a sampled one and an unsampled one, and tells the locations", (sampler, expected) => {
  const start = starter({ OTEL_TRACES_SAMPLER: sampler, OTEL_TRACES_SAMPLER_ARG: "0" });
  const traces = [undefined, "01", "00"].map((flags) =>
    start({ traceparent: flags && `00-${TRACE}-${SPAN}-${flags}` }),
  );
  expect(traces.map(({ span }) => span !== undefined)).toEqual(expected);
  expect(traces.map(({ headers }) => parseTraceparent(headers[1]))).toMatchObject(
    expected.map((sampled, index) => ({ sampled, traceId: index === 0 ? idOf(traces[0]) : TRACE })),
  );
});

test("a ratio samples that share, of new traces and of callers' alike", () => {
  const start = starter({ OTEL_TRACES_SAMPLER: "traceidratio", OTEL_TRACES_SAMPLER_ARG: "0.1" });
  for (const headers of [() => ({}), () => ({ traceparent: `00-${randomBytes(16).toString("hex")}-${SPAN}-01` })]) {
    const traces = Array.from({ length: 10_000 }, () => start(headers()));
    expect(new Set(traces.map(idOf)).size).toBe(10_000);
    // Ten standard deviations.
    expect(Math.abs(traces.filter(({ span }) => span).length - 1000)).toBeLessThan(300);
  }
});

test.each([
  [`00-${TRACE}-${SPAN}-05`, true],
  [`07-${TRACE}-${SPAN}-01-more`, true],
  [`00-${TRACE}-${SPAN}-01-more`, false],
  [`ff-${TRACE}-${SPAN}-01`, false],
  [`00-${TRACE.toUpperCase()}-${SPAN}-01`, false],
  [`00-${"0".repeat(32)}-${SPAN}-01`, false],
  [`00-${TRACE}-${"0".repeat(16)}-01`, false],
])("%s is a parent: %s", (header, isValid) => {
  expect(parseTraceparent(header)).toEqual(
    isValid ? { traceId: TRACE, spanId: SPAN, sampled: true, random: false } : undefined,
  );
});

test("a list that a location could refuse, that has no parent, or that is turned off is not passed on", () => {
  const traceparent = `00-${TRACE}-${SPAN}-00`;
  expect(starter()({ traceparent, tracestate: "a=\x01", baggage: "b".repeat(9000) }).headers).toHaveLength(2);
  expect(starter()({ tracestate: "a=1", baggage: "b=2" }).headers.slice(2)).toEqual(["baggage", "b=2"]);
  expect(starter({ OTEL_PROPAGATORS: "tracecontext" })({ baggage: "b=2" }).headers).toHaveLength(2);
});

test("each new trace has a valid traceparent, over many batches of them", () => {
  const start = starter({ OTEL_TRACES_SAMPLER: "always_off" });
  for (let count = 0; count < 1000; count++) expect(start().headers[1]).toMatch(/^00-[\da-f]{32}-[\da-f]{16}-00$/);
});
