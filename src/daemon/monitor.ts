/** What an orchestrator and Prometheus ask for: /healthz, /readyz and /metrics. */

import type { RequestError } from "../base/errors.ts";
import type { Log } from "../base/log.ts";
import { type Exchange, sendError } from "../contracts/exchange.ts";
import { METRICS_TYPE } from "../features/telemetry/prometheus.ts";
import { INTERNAL } from "../transport/http/http-errors.ts";

/** Gives the metrics of the whole process. */
export type Scrape = () => Promise<string>;

const TEXT_HEADERS = ["content-type", "text/plain; charset=utf-8", "cache-control", "no-store"];
const METRICS_HEADERS = ["content-type", METRICS_TYPE, "cache-control", "no-store"];
const OK = Buffer.from("ok\n");

/** `unready` is why requests are refused, if they are. Without `scrape` there is no /metrics. */
export function monitor(
  exchange: Exchange,
  unready: RequestError | undefined,
  scrape: Scrape | undefined,
  log: Log,
  notFound: RequestError,
): void {
  const { path } = exchange;
  if (path === "/readyz" && unready) sendError(exchange, unready);
  else if (path === "/readyz" || path === "/healthz") exchange.reply(200, TEXT_HEADERS, OK);
  else if (path !== "/metrics" || !scrape) sendError(exchange, notFound);
  else {
    scrape().then(
      (text) => exchange.reply(200, METRICS_HEADERS, Buffer.from(text)),
      (error: unknown) => {
        log.error({ err: error }, "The metrics could not be gathered");
        sendError(exchange, INTERNAL);
      },
    );
  }
}
