import { type Dispatcher, request } from "undici";
import { toBytes } from "./bytes.ts";
import { USER_AGENT } from "./version.ts";

export interface JsonEndpoint {
  readonly url: string;
  readonly dispatcher: Dispatcher;
  /** By lower-case name. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** In milliseconds, for the whole exchange. */
  readonly timeout: number;
}

/** Follows no redirect, since the headers or the body may hold a secret. Rejects if no whole reply comes. */
export async function postJson(
  { url, dispatcher, headers, timeout }: JsonEndpoint,
  json: string | Buffer,
): Promise<{ readonly status: number; readonly body: Buffer }> {
  const all = { ...USER_AGENT, "content-type": "application/json", accept: "application/json", ...headers };
  const { statusCode, body } = await request(url, {
    method: "POST",
    headers: Object.entries(all).flat().map(toBytes),
    body: json,
    dispatcher,
    signal: AbortSignal.timeout(timeout),
  });
  return { status: statusCode, body: Buffer.from(await body.arrayBuffer()) };
}
