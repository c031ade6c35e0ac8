/** Sends one request to both endpoints, and says how that went. */
import { fromBytes } from "../../base/bytes.ts";
import { reasonOf } from "../../base/config-error.ts";
import type { JsonValue } from "../../base/json/json-value.ts";
import { type JsonEndpoint, postJson } from "../../base/post-json.ts";
import {
  describePath,
  differencesBetween,
  type GraphqlReply,
  type IsIgnored,
  readGraphqlReply,
} from "../../features/shadow/differences.ts";
import type { Sample } from "./samples.ts";

interface ShownDifference {
  readonly path: string;
  /** As JSON, cut short. Null where that reply has nothing there. */
  readonly first: string | null;
  readonly second: string | null;
}

export interface SampleOutcome {
  readonly name: string;
  readonly result: "same" | "different" | "failed" | "skipped";
  readonly reason?: string;
  readonly differences?: readonly ShownDifference[];
}

const LONGEST_VALUE = 200;

export async function outcomeOf(
  { name, body, skipped }: Sample,
  endpoints: readonly [JsonEndpoint, JsonEndpoint],
  isIgnored: IsIgnored,
): Promise<SampleOutcome> {
  if (skipped !== undefined) return { name, result: "skipped", reason: skipped };
  const [first, second] = await Promise.all([ask(endpoints[0], body), ask(endpoints[1], body)]);
  if (typeof first === "string") return { name, result: "failed", reason: first };
  if (typeof second === "string") return { name, result: "failed", reason: second };
  // Two refusals, as for a missing token, agree and yet show nothing.
  if ([first, second].every(isRefusal)) {
    return { name, result: "skipped", reason: `both refuse it: ${shown(messageOf(first.errors[0]))}` };
  }
  const differences = differencesBetween(first, second, isIgnored).map((difference): ShownDifference => {
    const side = (value: JsonValue | undefined) => shown(difference.kind === "error" ? messageOf(value) : value);
    return { path: describePath(difference), first: side(difference.first), second: side(difference.second) };
  });
  return differences.length > 0 ? { name, result: "different", differences } : { name, result: "same" };
}

/** Gives a sentence where there is no reply. */
async function ask(endpoint: JsonEndpoint, json: string): Promise<GraphqlReply | string> {
  try {
    const { status, body } = await postJson(endpoint, json);
    return readGraphqlReply(status, body) ?? `${endpoint.url} answered with status ${status}, and no GraphQL result`;
  } catch (error) {
    return `${endpoint.url} gave no reply: ${reasonOf(error)}`;
  }
}

const isRefusal = ({ data, errors }: GraphqlReply): boolean =>
  !data && errors.length > 0 && !errors.some((error) => error.members()?.has("path"));

const messageOf = (error: JsonValue | undefined): JsonValue | undefined => error?.members()?.get("message") ?? error;

function shown(value: JsonValue | undefined): string | null {
  const json = value ? fromBytes(value.json()) : null;
  return json && json.length > LONGEST_VALUE ? `${json.slice(0, LONGEST_VALUE)}…` : json;
}
