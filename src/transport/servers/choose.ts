import { ConfigError } from "../../base/config-error.ts";
import { nodeTransport } from "./node.ts";
import type { Transport } from "./server.ts";
import { uwsTransport } from "./uws.ts";
import { findUws } from "./uws-library.ts";

export function chooseTransport(wanted: "auto" | "uws" | "http"): Transport {
  const uws = wanted === "http" ? undefined : findUws();
  if (uws) return uwsTransport(uws.name, uws.library);
  if (wanted !== "uws") return nodeTransport;
  throw new ConfigError(
    `listen.transport is uws, and no build of uWebSockets.js loads in Node ${process.versions.node} on ` +
      `${process.platform} ${process.arch}. Install one from github.com/uNetworking/uWebSockets.js, or set it to auto.`,
  );
}
