/** Sends a sample of queries to another endpoint too, once their clients have been answered, and compares the replies. */
import { Agent } from "undici";
import { fromBytes, toBytes } from "../../base/bytes.ts";
import { reasonOf } from "../../base/config-error.ts";
import { lazyPackage } from "../../base/lazy-package.ts";
import type { Log } from "../../base/log.ts";
import { postJson } from "../../base/post-json.ts";
import { throttled } from "../../base/throttle.ts";
import { USER_AGENT } from "../../base/version.ts";
import type { OperationContext } from "../../contracts/operation-context.ts";
import type { Result } from "../../contracts/result.ts";
import type { Stage } from "../../pipeline/stage.ts";
import { type Difference, describePath, differencesBetween, ignoring, readGraphqlReply } from "./differences.ts";

export interface ShadowSettings {
  readonly url: string;
  /** The share of queries, from 0 to 1. */
  readonly sample: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly forwardHeaders: readonly string[];
  readonly ignore: readonly string[];
  readonly timeout: number;
  readonly inflight: number;
  readonly replySize: number;
}

export interface ShadowHost {
  readonly log: Log;
  count(result: "same" | "different" | "failed" | "dropped"): void;
  isBusy(): boolean;
}

type Variables = OperationContext["variables"];

/** A request with this is not shadowed again, so that two routers which shadow each other do not go on for ever. */
const SHADOW_AGENT = `${USER_AGENT["user-agent"]} (shadow)`;
const FROM_SHADOW = /^serger\/\S+ \(shadow\)$/;
/** Two routers list a schema in different orders. `serger check` compares schemas. */
const INTROSPECTION = /\b__(?:schema|type)\b/;
/** The most that is parsed here, of a document that the planner has refused. */
const MOST_TOKENS = 5000;
const MOST_LINES_A_SECOND = 10;
const QUIET_TIME = 30_000;

const graphql = lazyPackage<typeof import("graphql")>("graphql");

/**
 * A query that names one of `mutatingFields` is never sent. Its plan cannot tell whether it mutates: it may have none, or
 * lack a field that this router denies and the other endpoint serves.
 */
export function shadow(
  settings: ShadowSettings,
  mutatingFields: readonly string[],
  { log, count, isBusy }: ShadowHost,
): Stage {
  const { url, sample, forwardHeaders, timeout, replySize } = settings;
  const dispatcher = new Agent({ maxResponseSize: replySize });
  const isIgnored = ignoring(settings.ignore);
  const mutating = mutatingFields.length > 0 ? new RegExp(`\\b(?:${mutatingFields.join("|")})\\b`) : undefined;
  const mayLog = perSecond(MOST_LINES_A_SECOND);
  const warnOfFailure = throttled(QUIET_TIME, (error, failures) =>
    log.warn({ cause: reasonOf(error), failures }, "shadow.url gave no GraphQL reply"),
  );
  let underWay = 0;

  async function compare(context: OperationContext, variables: Variables, ours: Buffer): Promise<Difference[]> {
    const sent = context.request.credentials.headers;
    const forwarded = forwardHeaders.flatMap((name) =>
      sent[name] === undefined ? [] : [[name, fromBytes(sent[name])]],
    );
    const headers = { ...Object.fromEntries(forwarded), ...settings.headers, "user-agent": SHADOW_AGENT };
    const { status, body } = await postJson({ url, dispatcher, headers, timeout }, bodyOf(context, variables));
    const [first, second] = [readGraphqlReply(200, ours), readGraphqlReply(status, body)];
    if (!first || !second) throw new Error(`it answered with status ${status}`);
    return differencesBetween(first, second, isIgnored);
  }

  function report(context: OperationContext, differences: readonly Difference[]): void {
    count(differences.length > 0 ? "different" : "same");
    if (differences.length === 0 || !mayLog()) return;
    const { plan, client, request, query = "" } = context;
    const fields = { operation: plan?.name, client: client.name, request_id: request.id };
    log.warn({ ...fields, paths: pathsWithoutValues(differences, query) }, "The shadow's reply differs");
  }

  function follow(context: OperationContext, variables: Variables, { body }: Result): void {
    underWay++;
    context.request.onEnd(() =>
      compare(context, variables, body)
        .then((differences) => report(context, differences))
        .catch((error: unknown) => {
          count(dispatcher.destroyed ? "dropped" : "failed");
          if (!dispatcher.destroyed) warnOfFailure(error);
        })
        .finally(() => underWay--),
    );
  }

  return {
    headers: [...forwardHeaders, "user-agent"],
    operation: (next) => (context) => {
      if (Math.random() >= sample || FROM_SHADOW.test(context.request.credentials.headers["user-agent"] ?? "")) {
        return next(context);
      }
      // A plugin may replace them.
      const { variables } = context;
      return next(context).then((result) => {
        if (!isComparable(context, result) || mutating?.test(context.query ?? "")) return result;
        if (underWay >= settings.inflight || result.body.length > replySize || isBusy()) count("dropped");
        else if (context.plan || isQuery(context)) follow(context, variables, result);
        return result;
      });
    },
    finish: () => dispatcher.destroy(),
  };
}

/** A query with one whole reply. So may be a document that is invalid here, which the other endpoint may well serve. */
function isComparable({ plan, query = "", cancelled, request }: OperationContext, { code, rest }: Result): boolean {
  const mayBeQuery = plan ? plan.operation === "query" && code === undefined : code === "GRAPHQL_VALIDATION_FAILED";
  return mayBeQuery && !rest && !cancelled && !request.files && !INTROSPECTION.test(query);
}

/** It must hold nothing else, since two servers need not pick the same operation from an invalid document. */
function isQuery({ query = "" }: OperationContext): boolean {
  try {
    const { definitions } = graphql().parse(fromBytes(query), { maxTokens: MOST_TOKENS, noLocation: true });
    return definitions.every((node) => !("operation" in node) || node.operation === "query");
  } catch {
    return false;
  }
}

/** The variables keep their digits. */
function bodyOf({ query = "", operationName }: OperationContext, variables: Variables): Buffer {
  const json = (text: string): string => toBytes(JSON.stringify(fromBytes(text)));
  const members = [`"query":${json(query)}`];
  if (operationName) members.push(`"operationName":${json(operationName)}`);
  if (variables) members.push(`"variables":{${Array.from(variables, ([name, one]) => `${json(name)}:${one.json()}`)}}`);
  return Buffer.from(`{${members}}`, "latin1");
}

/** The keys within a custom scalar are data, so a key is shown only if the query has it as a name. */
function pathsWithoutValues(differences: readonly Difference[], query: string): string[] {
  const names = new Set(query.replace(/"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*"|#.*/g, " ").match(/[_a-z]\w*/gi));
  const shown = (key: string | number): string | number => (typeof key === "number" || names.has(key) ? key : "*");
  return differences.map(({ kind, path }) => describePath({ kind, path: path.map(shown) }));
}

function perSecond(most: number): () => boolean {
  let [second, calls] = [0, 0];
  return () => {
    const now = Math.floor(performance.now() / 1000);
    calls = now === second ? calls + 1 : 1;
    second = now;
    return calls <= most;
  };
}
