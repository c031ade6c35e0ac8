/** The benchmark's locations on loopback, and contenders started in front of them. */
import { execFileSync, execSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { freePort, Program } from "./program.ts";
import { LOCATIONS, type LocationName, SCHEMAS } from "./services/schemas.ts";

/** This file runs from build/bench. */
const inProject = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const CONTENDERS = {
  serger: "serger",
  "hive-rust": "Hive Gateway, Rust planner",
  hive: "Hive Gateway",
  apollo: "Apollo Gateway",
};

export type Contender = keyof typeof CONTENDERS;

export interface Router {
  readonly url: string;
  readonly program: Program;
}

export class Site {
  readonly #ports: ReadonlyMap<LocationName, number>;
  readonly #folder = mkdtempSync(join(tmpdir(), "serger-bench-"));
  readonly #config = join(this.#folder, "serger.json");

  static async open(): Promise<Site> {
    const ports = new Map<LocationName, number>();
    for (const name of LOCATIONS) ports.set(name, await freePort());
    return new Site(ports);
  }

  private constructor(ports: ReadonlyMap<LocationName, number>) {
    this.#ports = ports;
    process.once("exit", () => rmSync(this.#folder, { recursive: true, force: true }));
    process.once("SIGINT", () => process.exit(130));
    const locations = LOCATIONS.map((name) => {
      const schema = join(this.#folder, `${name}.graphql`);
      writeFileSync(schema, SCHEMAS[name]);
      return [name, { url: `http://127.0.0.1:${ports.get(name)}/graphql`, schema }];
    });
    writeFileSync(this.#config, JSON.stringify({ locations: Object.fromEntries(locations) }));
  }

  /** One process for all that are named. */
  startLocations(names: readonly LocationName[] = LOCATIONS): Promise<Program> {
    const command = [
      inProject("build/bench/services/main.js"),
      ...names.map((name) => `${name}=${this.#ports.get(name)}`),
    ];
    return Program.start(names.join(", "), command, this.#ports.get(names.at(-1) ?? "parcels") ?? 0);
  }

  /** Each has its default settings. Resolves once it answers. */
  async startRouter(contender: Contender, environment?: NodeJS.ProcessEnv): Promise<Router> {
    const port = await freePort();
    const program = await Program.start(
      CONTENDERS[contender],
      this.#command(contender, String(port)),
      port,
      environment,
    );
    const url = `http://127.0.0.1:${port}/graphql`;
    const request = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: '{"query":"{__typename}"}',
    };
    for (let tries = 0; tries < 300 && !(await fetch(url, request)).ok; tries++) await sleep(100);
    return { url, program };
  }

  #command(contender: Contender, port: string): string[] {
    if (contender === "serger")
      return [inProject("dist/src/cli/main.js"), "serve", "--config", this.#config, "--port", port];
    const supergraph = join(this.#folder, "apollo-supergraph.graphql");
    if (!existsSync(supergraph)) {
      writeFileSync(supergraph, execFileSync(process.execPath, [inProject("bench/peers/compose.js"), this.#config]));
    }
    if (contender === "apollo") return [inProject("bench/peers/apollo.js"), supergraph, port];
    return [inProject("bench/peers/hive.js"), supergraph, port, ...(contender === "hive-rust" ? ["rust"] : [])];
  }
}

export function installPeers(): void {
  const cwd = inProject("bench");
  try {
    execSync("npm ls", { cwd, stdio: "ignore" });
  } catch {
    console.error("Installing the peers under bench/, once.");
    execSync("npm ci --no-audit --no-fund --loglevel error", {
      cwd,
      stdio: ["ignore", process.stderr, process.stderr],
    });
  }
}
