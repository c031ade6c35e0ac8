// Composes one generated graph in a process of its own, and prints what that cost as JSON.
//
//   node measure.mjs serger|apollo composite|federation LOCATIONS TYPES
import { hash } from "node:crypto";
import { createRequire } from "node:module";
import { generate } from "./graph.mjs";

// The peers under bench/ bring other copies of these packages, and schemas of two copies do not mix.
const fromProject = createRequire(new URL("../../package.json", import.meta.url));
const { lexicographicSortSchema, parse, printSchema } = fromProject("graphql");

const url = "http://127.0.0.1/graphql";

/** Each goes from SDL to the supergraph's SDL, satisfiability included, and returns a way to get the API schema. */
const COMPOSERS = {
  async serger() {
    const { compose } = await import("../../dist/src/compose/compose.js");
    const { printSupergraph } = await import("../../dist/src/supergraph/file/print.js");
    const { apiSchema } = await import("../../dist/src/supergraph/api-schema.js");
    return (locations) => {
      const inputs = locations.map(({ name, sdl }) => ({ name, url, files: [{ name, text: sdl }] }));
      const { supergraph, diagnostics } = compose(inputs);
      if (!supergraph) throw new Error(diagnostics[0].message);
      printSupergraph(supergraph);
      return () => apiSchema(supergraph);
    };
  },
  async apollo() {
    const { composeServices } = fromProject("@apollo/composition");
    return (locations) => {
      const { errors, schema } = composeServices(
        locations.map(({ name, sdl }) => ({ name, url, typeDefs: parse(sdl) })),
      );
      if (errors) throw errors[0];
      return () => schema.toAPISchema().toGraphQLJSSchema();
    };
  },
};

const [composer, dialect, locations, types] = process.argv.slice(2);
const graph = generate(dialect, { locations: Number(locations), types: Number(types) });
const compose = await COMPOSERS[composer]();

const memoryBefore = process.memoryUsage.rss();
const cpuBefore = process.cpuUsage();
const start = performance.now();
const api = compose(graph);
const elapsed = (performance.now() - start) / 1000;
const { user, system } = process.cpuUsage(cpuBefore);
const megabytes = (process.resourceUsage().maxRSS * 1024 - memoryBefore) / 2 ** 20;

const digest = hash("sha256", printSchema(lexicographicSortSchema(api())));
console.log(JSON.stringify({ elapsed, cpu: (user + system) / 1e6, megabytes, digest }));
