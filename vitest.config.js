import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** One of these that started late would run on alone, after all the others. */
const LONGEST = /(fuzz\/fuzz|oracle|features-by-paths|daemon\/\w+|browser|request-bodies)\.test\.ts$/;

class LongestFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => LONGEST.test(b.moduleId) - LONGEST.test(a.moduleId));
  }
}

// Vite would choose another of graphql's builds than Node gives every dependency, and schemas of two builds do not mix.
const ONE_GRAPHQL = { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") };
// `npm test` has just built the router, and Node runs that faster than Vitest transforms and runs the source.
const FROM_BUILD = {
  find: /^(?:\.\.\/)+(src\/(?!features\/explorer\/page\/).*)\.ts$/,
  replacement: `${import.meta.dirname}/dist/$1.js`,
};

export default defineConfig(({ mode }) => ({
  resolve: { alias: mode === "built" ? [ONE_GRAPHQL, FROM_BUILD] : [ONE_GRAPHQL] },
  test: {
    include: ["test/**/*.test.ts"],
    // Files share a process, which imports the router once. So each must leave that process as it found it.
    isolate: false,
    setupFiles: ["test/support/restore.ts"],
    // The extra one computes while another waits.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: LongestFirst },
    // Little of the code runs long enough to repay the time that V8 spends on inlining it.
    execArgv: ["--no-turbo-inlining"],
    // As the command sets it. graphql is much slower without.
    // The other two would lead a test whose configuration has no graph to a real registry.
    env: { NODE_ENV: "production", HIVE_CDN_ENDPOINT: "", APOLLO_GRAPH_REF: "" },
    server: { deps: { external: [/\/dist\/src\//] } },
    // Otherwise each use of a CommonJS package's export goes through a proxy.
    deps: { interopDefault: false },
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
}));
