/** One generated graph, split and unsplit, and operations tried on both. */
import { parse, validate } from "graphql";
import { compose, type LocationInput } from "../../src/compose/compose.ts";
import { formatDiagnostics } from "../../src/compose/report.ts";
import { parseJson } from "../../src/execute/bytes.ts";
import { Graph } from "../../src/graph/graph.ts";
import type { GraphRequest } from "../../src/graph/request.ts";
import { Client } from "../../src/location/client.ts";
import type { Send } from "../../src/location/send.ts";
import { printSupergraph } from "../../src/supergraph/file/index.ts";
import { compareData, compareErrors, compareMutations, type Reply } from "./compare.ts";
import { readJson, writeJson } from "./exact-json.ts";
import type { Feature } from "./features.ts";
import type { GraphGene, OperationGene } from "./genes.ts";
import type { Values } from "./graph/data.ts";
import type { Design, Location } from "./graph/design.ts";
import { grow } from "./graph/grow.ts";
import { type LocationSchema, locationSchema } from "./graph/sdl.ts";
import { Observations, Service } from "./location.ts";
import { type Operation, writeOperation } from "./operation/write.ts";
import { Oracle } from "./oracle.ts";

export class Trial {
  readonly #design: Design;
  readonly #oracle: Oracle;
  readonly #inputs: LocationInput[] = [];
  readonly #sends: Record<string, Send> = {};
  #supergraph: string | undefined;
  #seen = new Observations();

  constructor(gene: GraphGene) {
    this.#design = grow(gene);
    this.#oracle = new Oracle(this.#design);
    for (const location of this.#design.locations) {
      const schema = locationSchema(this.#design, location);
      const service = new Service(this.#design, location, schema.sdl);
      this.#inputs.push(locationInput(location, schema));
      this.#sends[location.name] = (request) => service.answer(request, this.#seen);
    }
  }

  /** Gives a report of the first difference. `passed` hears of each operation that shows none. */
  async run(genes: readonly OperationGene[], passed: (features: Set<Feature>) => void): Promise<string | undefined> {
    if (!this.#supergraph) {
      const { supergraph, diagnostics } = compose(this.#inputs);
      if (!supergraph)
        return this.#report("the graph does not compose", [formatDiagnostics(diagnostics, this.#inputs)]);
      this.#supergraph = printSupergraph(supergraph);
    }
    const graph = new Graph({ supergraph: this.#supergraph, locations: this.#sends });
    try {
      for (const gene of genes) {
        const operation = writeOperation(gene, this.#design);
        const features = new Set<Feature>();
        for (const variables of operation.runs) {
          const report = await this.#try(graph, operation, variables, features);
          if (report) return report;
        }
        if (new Set(operation.runs.map(writeJson)).size > 1) features.add("second run with other variables");
        passed(features);
      }
      return undefined;
    } finally {
      await graph.close();
    }
  }

  async #try(
    graph: Graph,
    operation: Operation,
    variables: Values,
    features: Set<Feature>,
  ): Promise<string | undefined> {
    const { query, operationName } = operation;
    const run = { document: parse(query), operationName, variables };
    const { result: expected, world } = this.#oracle.answer(run, features);
    const seen = new Observations();
    this.#seen = seen;
    // The cast holds for what is written here, and `parseJson` is how the server reads a request.
    const request = parseJson(Buffer.from(writeJson({ query, operationName, variables })), true) as GraphRequest;
    const { body, refused } = await graph.execute({ ...request, client: new Client() });
    // The comparisons below find any other shape.
    const actual = readJson(body) as Reply;
    const possible = expected.errors || actual.errors ? this.#oracle.possibleErrors(run) : [];
    const difference =
      (refused && `the router refuses the operation. ${validate(this.#oracle.schema, run.document)[0] ?? ""}`) ??
      seen.faults[0] ??
      compareData(expected.data, actual.data) ??
      compareErrors(actual, possible) ??
      compareMutations(world, seen.world, expected.data === null);

    for (const feature of seen.features) features.add(feature);
    if (possible.some(({ path, nulls }) => nulls.length < path.length)) features.add("bubbled null");
    if (seen.exchanges.some(({ wave }) => wave >= 4)) features.add("four waves");
    const dialects = new Set(seen.exchanges.map(({ location }) => location.dialect));
    if (dialects.size >= 3) features.add("three dialects in one operation");
    if (!difference) return undefined;

    const errors = expected.errors?.map(({ message, path }) => ({ message, path }));
    return this.#report(difference, [
      `# operation\n${query}${Object.keys(variables).length > 0 ? `\n${writeJson(variables)}` : ""}`,
      ...seen.exchanges.map(
        ({ location, wave, request, reply }) => `# wave ${wave}, ${location.name}\n> ${request}\n< ${reply}`,
      ),
      `# one server\n${writeJson({ data: expected.data, errors })}`,
      `# the router\n${body}`,
    ]);
  }

  #report(difference: string, details: readonly string[]): string {
    const schemas = this.#inputs.map(({ name, dialect, files, stitch }) => {
      const configured = stitch?.map((entry) => `# stitch: ${JSON.stringify(entry)}`) ?? [];
      return [`# location ${name} (${dialect})`, ...files.map(({ text }) => text), ...configured].join("\n");
    });
    return [`Difference: ${difference}`, ...schemas, ...details].join("\n\n");
  }
}

function locationInput({ name, dialect }: Location, { sdl, overlay, stitch }: LocationSchema): LocationInput {
  const files = [{ name: `${name}.graphql`, text: sdl }];
  if (overlay) files.push({ name: `${name}.relations.graphql`, text: overlay });
  return {
    name,
    url: `http://${name}.invalid/graphql`,
    files,
    stitch,
    dialect: dialect === "relation" ? "stitch" : dialect,
  };
}
