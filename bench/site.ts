/** The benchmark's locations on loopback, and contenders started in front of them. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";
import { CONTENDERS, type Contender } from "./contenders.ts";
import { NativeProgram } from "./native-program.ts";
import { NodeProgram } from "./node-program.ts";
import { freePort, type Program } from "./program.ts";
import { inProject } from "./project.ts";
import { type Subgraphs, setUpGrafbase, setUpHiveRouter } from "./rust-routers.ts";
import { REST_SCHEMA } from "./services/rest.ts";
import { LOCATIONS, type LocationName, SCHEMAS } from "./services/schemas.ts";
import type { Workload } from "./workloads.ts";

export interface Router<Kind extends Program = Program> {
  readonly url: string;
  readonly program: Kind;
}

/** What the soak adds to serger's configuration, with the files that it names. */
export interface Additions {
  readonly settings: object;
  readonly locations: object;
  readonly files: Readonly<Record<string, string>>;
}

export class Site {
  readonly #ports: ReadonlyMap<LocationName, number>;
  readonly #folder = mkdtempSync(join(tmpdir(), "serger-bench-"));
  readonly #config = join(this.#folder, "serger.json");
  readonly #subgraphs: Subgraphs;

  static async open(): Promise<Site> {
    const ports = new Map<LocationName, number>();
    for (const name of LOCATIONS) ports.set(name, await freePort());
    return new Site(ports);
  }

  private constructor(ports: ReadonlyMap<LocationName, number>) {
    this.#ports = ports;
    process.once("exit", () => rmSync(this.#folder, { recursive: true, force: true }));
    // Through an exit, which also ends the programs that have no probe.
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      process.once(signal, () => process.exit(128 + constants.signals[signal]));
    }
    const locations = LOCATIONS.map((name) => {
      const schema = join(this.#folder, `${name}.graphql`);
      writeFileSync(schema, SCHEMAS[name]);
      return [name, { url: `http://127.0.0.1:${ports.get(name)}/graphql`, schema }];
    });
    this.#subgraphs = Object.fromEntries(locations);
    writeFileSync(this.#config, JSON.stringify({ locations: this.#subgraphs }));
  }

  /** One process for all that are named. */
  startLocations(names: readonly LocationName[] = LOCATIONS): Promise<Program> {
    const command = [
      inProject("build/bench/services/main.js"),
      ...names.map((name) => `${name}=${this.#ports.get(name)}`),
    ];
    return NodeProgram.start(names.join(", "), command, this.#ports.get(names.at(-1) ?? "parcels") ?? 0);
  }

  add({ settings, locations, files }: Additions): void {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(this.#folder, name), text);
    writeFileSync(this.#config, JSON.stringify({ ...settings, locations: { ...this.#subgraphs, ...locations } }));
  }

  /** Writes the configuration that the routers started next have. */
  setUpFor({ hasRest, settings: own }: Workload, settings: object = {}): void {
    const sources = { api: { url: `http://127.0.0.1:${this.#ports.get("customers")}` } };
    const locations = hasRest ? { customers: { schema: "rest.graphql", sources } } : {};
    this.add({ settings: { ...own, ...settings }, locations, files: { "rest.graphql": REST_SCHEMA } });
  }

  /** With its default settings. Resolves once it answers. */
  startSerger(environment?: NodeJS.ProcessEnv): Promise<Router<NodeProgram>> {
    return launch((port) => {
      const command = [inProject("dist/src/cli/main.js"), "serve", "--config", this.#config, "--port", String(port)];
      return NodeProgram.start(CONTENDERS.serger, command, port, environment);
    });
  }

  /** Resolves once it answers. */
  startRouter(contender: Contender): Promise<Router> {
    return contender === "serger" ? this.startSerger() : launch((port) => this.#startPeer(contender, port));
  }

  #startPeer(peer: Exclude<Contender, "serger">, port: number): Promise<Program> {
    const name = CONTENDERS[peer];
    const script = (file: string, ...args: string[]): Promise<Program> =>
      NodeProgram.start(name, [inProject(`bench/peers/${file}`), this.#supergraph(), String(port), ...args], port);
    switch (peer) {
      case "hive-router":
        return NativeProgram.start(name, setUpHiveRouter(this.#folder, this.#supergraph(), port), port);
      case "grafbase":
        return NativeProgram.start(name, setUpGrafbase(this.#folder, this.#subgraphs, port), port);
      case "hive-rust":
        return script("hive.js", "rust");
      case "hive":
        return script("hive.js");
      case "apollo":
        return script("apollo.js");
    }
  }

  /** The path of Apollo's supergraph, which is composed on first use. */
  #supergraph(): string {
    const path = join(this.#folder, "apollo-supergraph.graphql");
    if (!existsSync(path)) {
      writeFileSync(path, execFileSync(process.execPath, [inProject("bench/peers/compose.js"), this.#config]));
    }
    return path;
  }
}

/** A router may listen before it has loaded its graph. */
async function launch<Kind extends Program>(start: (port: number) => Promise<Kind>): Promise<Router<Kind>> {
  const port = await freePort();
  const program = await start(port);
  const url = `http://127.0.0.1:${port}/graphql`;
  const request = { method: "POST", headers: { "content-type": "application/json" }, body: '{"query":"{__typename}"}' };
  await program.until(async () => (await fetch(url, request)).ok);
  return { url, program };
}
