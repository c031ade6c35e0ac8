/** What the standard `OTEL_*` variables ask for. The SDK reads the rest of them itself. */
import { isHttpUrl } from "../../base/http-url.ts";

const PROTOCOLS = ["http/protobuf", "http/json", "grpc"] as const;
const PROPAGATORS = ["tracecontext", "baggage", "b3", "b3multi", "jaeger", "none"] as const;
const RULES = ["always_on", "always_off", "traceidratio"];
const SAMPLERS = [...RULES.map((rule) => `parentbased_${rule}`), ...RULES];
/** The standard's 10 s would hold up a shutdown for as long, if the collector hangs. */
const EXPORT_TIME = 3000;
const LONGEST_TIMER = 2 ** 31 - 1;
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
  readonly propagators: readonly (typeof PROPAGATORS)[number][];
}

/** Gives nothing where tracing is off. As the standard asks, a value that cannot be used gets a warning and is ignored. */
export function readTraceSettings(
  environment: Readonly<Record<string, string | undefined>>,
  warn: (message: string) => void,
): TraceSettings | undefined {
  const given = (name: string): string | undefined => environment[name]?.trim() || undefined;
  const ignore = (name: string, value: string, expected: string): undefined =>
    void warn(`The value "${value}" of the environment variable ${name} is ignored. It must be ${expected}`);
  const known = <Word extends string>(name: string, word: string, words: readonly Word[]): Word | undefined =>
    words.find((each) => each === word.toLowerCase()) ?? ignore(name, word, `one of ${words.join(", ")}`);
  const choice = <Word extends string>(name: string, words: readonly Word[]): Word | undefined => {
    const word = given(name);
    return word === undefined ? undefined : known(name, word, words);
  };
  const choices = <Word extends string>(name: string, words: readonly Word[]): Word[] =>
    (given(name)?.match(/[^\s,]+/g) ?? []).map((word) => known(name, word, words)).filter((word) => word !== undefined);
  const number = (name: string, most: number, expected: string): number | undefined => {
    const text = given(name);
    if (text === undefined) return undefined;
    return Number(text) >= 0 && Number(text) <= most ? Number(text) : ignore(name, text, expected);
  };
  /** The variable for traces wins over that for all signals. */
  const otlp = (key: string): string =>
    given(`OTEL_EXPORTER_OTLP_TRACES_${key}`) ? `OTEL_EXPORTER_OTLP_TRACES_${key}` : `OTEL_EXPORTER_OTLP_${key}`;

  if (given("OTEL_SDK_DISABLED")?.toLowerCase() === "true") return undefined;
  const exporters = choices("OTEL_TRACES_EXPORTER", ["otlp", "none"]);
  const endpoint = given(otlp("ENDPOINT"));
  if (exporters.length > 0 ? !exporters.includes("otlp") : !endpoint) return undefined;

  const protocol = choice(otlp("PROTOCOL"), PROTOCOLS) ?? "http/protobuf";
  // The SDK would pass over it in silence, and send to its default address. It is not shown, since it may hold a secret.
  if (endpoint && protocol !== "grpc" && !isHttpUrl(endpoint)) {
    return void warn(
      `Tracing is off, since the environment variable ${otlp("ENDPOINT")} must be an http:// or https:// URL, with any credentials in OTEL_EXPORTER_OTLP_HEADERS`,
    );
  }
  const timeout = number(otlp("TIMEOUT"), LONGEST_TIMER, "a number of milliseconds") ?? EXPORT_TIME;
  const sampler = choice("OTEL_TRACES_SAMPLER", SAMPLERS) ?? "parentbased_always_on";
  const ratio = sampler.endsWith("ratio")
    ? (number("OTEL_TRACES_SAMPLER_ARG", 1, "a number from 0 to 1, such as 0.01") ?? 1)
    : Number(sampler.endsWith("_on"));
  const propagators = choices("OTEL_PROPAGATORS", PROPAGATORS);
  const delay = Math.min(Number(given("OTEL_BSP_SCHEDULE_DELAY")), LONGEST_DELAY);
  return {
    protocol,
    // 0 stands for no limit.
    timeout: timeout || LONGEST_TIMER,
    delay: delay >= 0 ? delay : LONGEST_DELAY,
    parentBased: sampler.startsWith("parentbased"),
    ratio,
    propagators: propagators.length > 0 ? [...new Set(propagators)] : ["tracecontext", "baggage"],
  };
}
