import { defineConfig } from "vitest/config";

export default defineConfig({
  // Node gives every dependency graphql's CommonJS build, and schemas of two builds do not mix.
  resolve: { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] },
  test: {
    include: ["test/**/*.test.ts"],
    // Files share a process, which imports the router once. So each must leave that process as it found it.
    isolate: false,
    setupFiles: ["test/support/restore.ts"],
    // By default a core is left idle.
    maxWorkers: "100%",
    // As the command sets it. graphql is much slower without.
    env: { NODE_ENV: "production" },
    // Otherwise each use of a CommonJS package's export goes through a proxy.
    deps: { interopDefault: false },
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
