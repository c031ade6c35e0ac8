/**
 * How the routers in Rust are set up. Each has one worker thread, as serger has one front, and so spends no CPU time on
 * handing work between threads. Each would share a fetch among clients by default, and is told not to.
 */
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GRAFBASE, HIVE_ROUTER } from "./install.ts";
import type { NativeCommand } from "./native-program.ts";

/** By each location's name, its URL and the path of its schema. */
export type Subgraphs = Readonly<Record<string, { readonly url: string; readonly schema: string }>>;

/** Its makers publish the engine on npm only within their CLI, whose `dev` command composes the graph and serves it. */
export function setUpGrafbase(parent: string, subgraphs: Subgraphs, port: number): NativeCommand {
  const folder = mkdtempSync(join(parent, "grafbase-"));
  const lines = Object.entries(subgraphs).flatMap(([name, { url, schema }]) => [
    `subgraphs.${name}.url = ${JSON.stringify(url)}`,
    `subgraphs.${name}.schema_path = ${JSON.stringify(schema)}`,
  ]);
  const config = join(folder, "grafbase.toml");
  writeFileSync(config, ["traffic_shaping.inflight_deduplication = false", ...lines].join("\n"));
  return {
    binary: GRAFBASE,
    args: ["dev", "--config", config, "--listen-address", `127.0.0.1:${port}`],
    // It unpacks its explorer into the home folder.
    environment: { HOME: folder, TOKIO_WORKER_THREADS: "1" },
    folder,
  };
}

export function setUpHiveRouter(folder: string, supergraph: string, port: number): NativeCommand {
  const config = join(folder, `hive-router-${port}.json`);
  const settings = {
    supergraph: { source: "file", path: supergraph },
    http: { host: "127.0.0.1", port, workers: 1 },
    log: { level: "error" },
    traffic_shaping: { all: { dedupe_enabled: false } },
  };
  writeFileSync(config, JSON.stringify(settings));
  return { binary: HIVE_ROUTER ?? "hive_router", args: [], environment: { ROUTER_CONFIG_FILE_PATH: config }, folder };
}
