/** What an orchestrator and Prometheus ask for: /healthz, /readyz and /metrics. */

import type { Exchange } from "../contracts/exchange.ts";
import type { Log } from "../features/telemetry/log.ts";
import { METRICS_TYPE } from "../features/telemetry/prometheus.ts";
import { INTERNAL, NOT_FOUND, type Rejection } from "../transport/http/rejection.ts";

/** Gives the metrics of the whole process. */
export type Scrape = () => Promise<string>;

const TEXT_HEADERS = ["content-type", "text/plain; charset=utf-8", "cache-control", "no-store"];
const METRICS_HEADERS = ["content-type", METRICS_TYPE, "cache-control", "no-store"];
const OK = Buffer.from("ok\n");

/** `unready` is why requests are refused, if they are. Without `scrape` there is no /metrics. */
export function monitor(
  exchange: Exchange,
  unready: Rejection | undefined,
  scrape: Scrape | undefined,
  log: Log,
): void {
  const { path } = exchange;
  if (path === "/readyz" && unready) unready.send(exchange);
  else if (path === "/readyz" || path === "/healthz") exchange.reply(200, TEXT_HEADERS, OK);
  else if (path !== "/metrics" || !scrape) NOT_FOUND.send(exchange);
  else {
    scrape().then(
      (text) => exchange.reply(200, METRICS_HEADERS, Buffer.from(text)),
      (error: unknown) => {
        log.error(error, "The metrics could not be gathered");
        INTERNAL.send(exchange);
      },
    );
  }
}
