/** Which headers go to a location, and which of its own come back to the client. */
import { toBytes } from "../base/bytes.ts";
import { setHeaders } from "../base/header-lists.ts";
import { headerMatcher, isPattern } from "../base/header-patterns.ts";
import { type HeaderValues, type OperationContext, REQUEST_ID } from "../contracts/operation-context.ts";
import type { Send } from "../contracts/send.ts";

/** A lower-case name or a pattern alone passes those headers on as they are. */
export type HeaderRule = string | { readonly from: string; readonly to?: string; readonly default?: string };

export interface HeaderSettings {
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string>>;
  readonly forwardHeaders: readonly HeaderRule[];
  /** The claim of the client's token that each header carries. */
  readonly claimHeaders?: Readonly<Record<string, string>> | undefined;
  readonly returnHeaders?: readonly HeaderRule[] | undefined;
}

export interface Passage {
  readonly from: string;
  readonly to: string;
  readonly default: string | undefined;
}

/** These differ among fetches that get the same answer. `baggage` is the application's own, and so is not among them. */
export const TRACING_HEADERS: ReadonlySet<string> = new Set([
  ...["traceparent", "tracestate", "b3", "uber-trace-id", REQUEST_ID],
  ...["traceid", "spanid", "parentspanid", "sampled", "flags"].map((name) => `x-b3-${name}`),
]);

export const NOT_HEADER_TEXT = /[^\t\x20-\x7e\x80-\xff]/;

/** These describe the client's own connection, body or reply. A request's id goes to locations apart from all others. */
const isKeptFromPatterns = headerMatcher([
  ...["connection", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade", "expect", "host", "http2-settings"],
  ...["accept", "accept-encoding", "range", "if-*", "content-*", "proxy-*", "sec-websocket-*", REQUEST_ID],
]);

/** Tells which of a client's headers the patterns among these names pass on. Undefined if there is no pattern. */
export function passedByPatterns(names: readonly string[]): ((name: string) => boolean) | undefined {
  const patterns = names.filter(isPattern);
  if (patterns.length === 0) return undefined;
  const fits = headerMatcher(patterns);
  return (name) => fits(name) && !isKeptFromPatterns(name) && !name.startsWith(claimKey(""));
}

export function passageOf(rule: HeaderRule): Passage {
  if (typeof rule === "string") return { from: rule, to: rule, default: undefined };
  return { from: rule.from, to: rule.to ?? rule.from, default: rule.default && toBytes(rule.default) };
}

/** A claim's name among a client's headers. No header that the configuration names has a space, so none can pose as one. */
export const claimKey = (claim: string): string => `claim ${claim}`;

/**
 * Gives the names and values for a client's request, in turn. A header that the configuration sets, or that carries a
 * claim, is never taken from the client, even where the claim is missing. `defaults` stand where nothing else gives a value.
 */
export function prepareHeaders(
  { headers, forwardHeaders, claimHeaders = {} }: HeaderSettings,
  base: Readonly<Record<string, string>> = {},
  defaults: Readonly<Record<string, string>> = {},
): (context: OperationContext) => string[] {
  const own = { ...base, ...headers };
  const sources = new Map<string, Passage[]>();
  const passages = forwardHeaders.map(passageOf);
  for (const passage of passages.filter(({ from }) => !isPattern(from))) {
    if (!Object.hasOwn(own, passage.to)) sources.set(passage.to, [...(sources.get(passage.to) ?? []), passage]);
  }
  for (const [to, claim] of Object.entries(claimHeaders)) {
    sources.set(to, [passageOf({ from: claimKey(claim), to, default: Object.hasOwn(own, to) ? own[to] : undefined })]);
  }
  const fixed = Object.entries({ ...defaults, ...own }).flatMap(([name, value]) =>
    sources.has(name) ? [] : [name, toBytes(value)],
  );
  const varying = [...sources].map(([to, into]) => ({
    to,
    from: into.map(({ from }) => from),
    fallback:
      into.find((passage) => passage.default !== undefined)?.default ??
      (Object.hasOwn(defaults, to) ? defaults[to] : undefined),
  }));
  const byName = (context: OperationContext): string[] => {
    let all = fixed;
    for (const { to, from, fallback } of varying) {
      const value = firstOf(context.headers, from) ?? fallback;
      if (value === undefined) continue;
      if (all === fixed) all = fixed.slice();
      all.push(to, value);
    }
    return all;
  };
  const isPassed = passedByPatterns(passages.map(({ from }) => from));
  if (!isPassed) return byName;
  const isFree = ([name]: [string, string]): boolean =>
    isPassed(name) && !Object.hasOwn(own, name) && !sources.has(name);
  return (context) => setHeaders(byName(context), Object.fromEntries(Object.entries(context.headers).filter(isFree)));
}

function firstOf(headers: HeaderValues, names: readonly string[]): string | undefined {
  for (const name of names) if (typeof headers[name] === "string") return headers[name];
  return undefined;
}

/** Hands the headers that a reply kept to its client, under their new names. */
export function returning(send: Send, rules: readonly HeaderRule[]): Send {
  const passages = rules.map(passageOf);
  return (request) =>
    send(request).then((reply) => {
      for (const { from, to, default: fallback } of passages) {
        const values = reply.headers?.flatMap(([name, value]) => (name === from ? value : [])) ?? [];
        for (const value of values.length > 0 || !fallback ? values : [fallback])
          request.context.request.addReplyHeader(to, value);
      }
      return reply;
    });
}
