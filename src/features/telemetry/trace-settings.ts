/** What the standard `OTEL_*` variables ask for. The SDK reads the rest of them itself. */
import { ConfigError } from "../../base/config-error.ts";
import { isHttpUrl } from "../../base/http-url.ts";

const PROTOCOLS = ["http/protobuf", "http/json", "grpc"] as const;
const RULES = ["always_on", "always_off", "traceidratio"];
const SAMPLERS = [...RULES.map((rule) => `parentbased_${rule}`), ...RULES];
/** The standard's 10 s would hold up a shutdown for as long, if the collector hangs. */
const EXPORT_TIME = 3000;
const LONGEST_DELAY = 1000;

export interface Sampling {
  /** Whether a caller's decision stands. */
  readonly parentBased: boolean;
  /** The share of the other requests that is sampled. */
  readonly ratio: number;
}

export interface TraceSettings extends Sampling {
  readonly protocol: (typeof PROTOCOLS)[number];
  /** In milliseconds. */
  readonly timeout: number;
  /** How many milliseconds a front may keep spans before the SDK gets them. */
  readonly delay: number;
  readonly baggage: boolean;
}

/** Gives nothing where tracing is off. */
export function readTraceSettings(
  environment: Readonly<Record<string, string | undefined>>,
): TraceSettings | undefined {
  const given = (name: string): string | undefined => environment[name]?.trim() || undefined;
  const refuse = (name: string, expected: string): never => {
    throw new ConfigError(`The environment variable ${name} must be ${expected}.`);
  };
  const choice = <Word extends string>(name: string, words: readonly Word[]): Word | undefined => {
    const word = given(name)?.toLowerCase();
    if (word === undefined) return undefined;
    return words.find((each) => each === word) ?? refuse(name, `one of ${words.join(", ")}`);
  };
  /** The variable for traces wins over that for all signals. */
  const otlp = (key: string): string =>
    given(`OTEL_EXPORTER_OTLP_TRACES_${key}`) ? `OTEL_EXPORTER_OTLP_TRACES_${key}` : `OTEL_EXPORTER_OTLP_${key}`;

  if (given("OTEL_SDK_DISABLED")?.toLowerCase() === "true") return undefined;
  const exporter = choice("OTEL_TRACES_EXPORTER", ["otlp", "none"]);
  const endpoint = given(otlp("ENDPOINT"));
  if (exporter === "none" || !(exporter || endpoint)) return undefined;

  const protocol = choice(otlp("PROTOCOL"), PROTOCOLS) ?? "http/protobuf";
  // The SDK would pass over it in silence, and send to its default address.
  if (endpoint && protocol !== "grpc" && !isHttpUrl(endpoint)) {
    refuse(otlp("ENDPOINT"), "an http:// or https:// URL, with any credentials in OTEL_EXPORTER_OTLP_HEADERS");
  }
  const timeout = Number(given(otlp("TIMEOUT")) ?? EXPORT_TIME);
  if (!(timeout > 0 && timeout < 2 ** 31)) refuse(otlp("TIMEOUT"), "a number of milliseconds above 0");

  const sampler = choice("OTEL_TRACES_SAMPLER", SAMPLERS) ?? "parentbased_always_on";
  const ratio = Number(sampler.endsWith("ratio") ? (given("OTEL_TRACES_SAMPLER_ARG") ?? 1) : sampler.endsWith("_on"));
  if (!(ratio >= 0 && ratio <= 1)) refuse("OTEL_TRACES_SAMPLER_ARG", "a number from 0 to 1, such as 0.01");

  const propagators = (given("OTEL_PROPAGATORS") ?? "tracecontext,baggage").toLowerCase().split(/\s*,\s*/);
  if (!propagators.includes("tracecontext")) refuse("OTEL_PROPAGATORS", "a list that has tracecontext in it");
  const parentBased = sampler.startsWith("parentbased");
  const delay = Math.min(Number(given("OTEL_BSP_SCHEDULE_DELAY")), LONGEST_DELAY);
  return {
    protocol,
    timeout,
    delay: delay >= 0 ? delay : LONGEST_DELAY,
    parentBased,
    ratio,
    baggage: propagators.includes("baggage"),
  };
}
