import { defineConfig } from "vitest/config";

export default defineConfig({
  // Node gives every dependency graphql's CommonJS build, and schemas of two builds do not mix.
  resolve: { alias: [{ find: /^graphql$/, replacement: "graphql/index.js" }] },
  // By default a core is left idle, and these tests mostly wait for processes.
  test: { maxWorkers: "100%", include: ["test/**/*.test.ts"], testTimeout: 60_000, hookTimeout: 60_000 },
});
