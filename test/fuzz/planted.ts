/** `npm run fuzz:planted`: shows that the fuzzer finds faults, by planting each in a copy of the build. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

interface Fault {
  readonly what: string;
  /** Under src/, as built. */
  readonly file: string;
  readonly right: string;
  readonly wrong: string;
}

const FAULTS: readonly Fault[] = [
  {
    what: "the planner takes a client's field for a required one with other arguments",
    file: "plan/route/names.js",
    right: "({ field }) => field.call",
    wrong: "({ field }) => field.name",
  },
  {
    what: "the planner lets a step go before its requirement has come",
    file: "plan/route/joins.js",
    right: "fetchesOf(required, join.after)",
    wrong: "",
  },
  {
    what: "the planner leaves an omitted argument to the location's own default",
    file: "plan/emit/sent-defaults.js",
    right: "printLiteral(promised) === there",
    wrong: "true",
  },
  {
    what: "the executor tells compound keys apart by their first field alone",
    file: "execute/rows.js",
    right: "const table = this.#table;",
    wrong: `const table = this.#table;
      const key = out.bytes.toString("latin1", start, offsets[1]);
      if (this.byKey?.has(key)) return this.byKey.get(key);
      this.byKey = (this.byKey ?? new Map()).set(key, this.count);`,
  },
  {
    what: "the executor links every item of a list to the first of another partial result",
    file: "execute/links.js",
    right: "items[index]",
    wrong: "items[0]",
  },
  {
    what: "the executor runs further mutations once data is null",
    file: "execute/run.js",
    right: "isNullified(",
    wrong: "false && isNullified(",
  },
];

const BUILD = fileURLToPath(new URL("../..", import.meta.url));

for (const fault of FAULTS) {
  // Inside the project, so that the copy finds its packages.
  const copy = mkdtempSync(join(BUILD, "planted-"));
  try {
    const evidence = findIn(copy, fault);
    console.log(evidence ? `Found: ${fault.what}\n  ${evidence.join("\n  ")}` : `MISSED: ${fault.what}`);
    if (!evidence) process.exitCode = 1;
  } finally {
    rmSync(copy, { recursive: true });
  }
}

function findIn(copy: string, { file, right, wrong }: Fault): string[] | undefined {
  for (const part of ["src", "test"]) cpSync(join(BUILD, part), join(copy, part), { recursive: true });
  const path = join(copy, "src", file);
  const parts = readFileSync(path, "utf8").split(right);
  if (parts.length !== 2) throw new Error(`${file} no longer has "${right}" just once. Plant this fault anew.`);
  writeFileSync(path, parts.join(wrong));

  const output = fuzzIn(copy, "1", "500");
  const [difference, after, seed] = [/^Difference: .{0,140}/m, /^Found after .*? graphs/m, /(?<=--seed )\d+/].map(
    (pattern) => pattern.exec(output)?.[0],
  );
  if (!difference || !after || !seed) return undefined;
  if (!fuzzIn(BUILD, seed, "1").includes("No difference")) throw new Error(`Seed ${seed} fails with no fault planted.`);
  return [after, difference];
}

function fuzzIn(build: string, seed: string, graphs: string): string {
  const args = [join(build, "test/fuzz/main.js"), "--seed", seed, "--graphs", graphs, "--shrink", "0"];
  return spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 28 }).stdout;
}
