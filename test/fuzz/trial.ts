/** One generated graph, split and unsplit, and operations tried on both. */
import { setImmediate } from "node:timers/promises";
import { parse, validate } from "graphql";
import { compose, type LocationInput } from "../../src/compose/compose.ts";
import { formatDiagnostics } from "../../src/compose/report.ts";
import type { Send } from "../../src/contracts/send.ts";
import { MOST_FRUITLESS_REQUESTS } from "../../src/location/graphql/ask-again.ts";
import { printSupergraph } from "../../src/supergraph/file/index.ts";
import { parametersOfBody } from "../../src/transport/http/parameters.ts";
import { BarePipeline, type TestRequest } from "../support/pipeline.ts";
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
import { OwnNames } from "./own-names.ts";
import { compareParts, type Part } from "./parts.ts";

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
      const names = new OwnNames(location, `${schema.sdl}\n${schema.overlay}`);
      const service = new Service(this.#design, location, schema.sdl, names);
      this.#inputs.push(locationInput(location, schema, names));
      this.#sends[location.name] = (request) => service.answer(request, this.#seen);
    }
  }

  /** Undefined if it does not compose. */
  split(): { design: Design; supergraph: string; sends: Readonly<Record<string, Send>> } | undefined {
    if (!this.#supergraph) {
      const { supergraph } = compose(this.#inputs);
      if (!supergraph) return undefined;
      this.#supergraph = printSupergraph(supergraph);
    }
    return { design: this.#design, supergraph: this.#supergraph, sends: this.#sends };
  }

  /** Gives a report of the first difference. `passed` hears of each operation that shows none. */
  async run(genes: readonly OperationGene[], passed: (features: Set<Feature>) => void): Promise<string | undefined> {
    const split = this.split();
    if (!split) {
      const { diagnostics } = compose(this.#inputs);
      return this.#report("the graph does not compose", [formatDiagnostics(diagnostics, this.#inputs)]);
    }
    const graph = new BarePipeline({ supergraph: split.supergraph, locations: split.sends });
    for (const gene of genes) {
      const operation = writeOperation(gene, this.#design);
      const deferred = writeOperation(gene, this.#design, { defer: true }).query;
      const features = new Set<Feature>();
      for (const variables of operation.runs) {
        const report =
          (await this.#try(graph, operation, variables, features)) ??
          (deferred === operation.query
            ? undefined
            : await this.#tryInParts(graph, operation, deferred, variables, features));
        if (report) return report;
      }
      if (new Set(operation.runs.map(writeJson)).size > 1) features.add("second run with other variables");
      passed(features);
    }
    return undefined;
  }

  async #try(
    graph: BarePipeline,
    operation: Operation,
    variables: Values,
    features: Set<Feature>,
  ): Promise<string | undefined> {
    const { query, operationName } = operation;
    const run = { document: parse(query), operationName, variables };
    const { result: expected, world } = this.#oracle.answer(run, features);
    const seen = new Observations();
    this.#seen = seen;
    const { body, code } = await graph.execute(requestOf(operation, variables));
    // The comparisons below find any other shape.
    const actual = readJson(body) as Reply;
    const possible = expected.errors || actual.errors ? this.#oracle.possibleErrors(run) : [];
    const difference =
      (code && `the router refuses the operation. ${validate(this.#oracle.schema, run.document)[0] ?? ""}`) ??
      seen.faults[0] ??
      (gaveUp(seen) ? undefined : (compareData(expected.data, actual.data) ?? compareErrors(actual, possible))) ??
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
      ...exchangesOf(seen),
      `# one server\n${writeJson({ data: expected.data, errors })}`,
      `# the router\n${body}`,
    ]);
  }

  /** `deferred` is the operation's text with `@defer` on some fragments. */
  async #tryInParts(
    graph: BarePipeline,
    operation: Operation,
    deferred: string,
    variables: Values,
    features: Set<Feature>,
  ): Promise<string | undefined> {
    const run = { document: parse(operation.query), operationName: operation.operationName, variables };
    const { result: expected } = this.#oracle.answer(run, new Set());
    const seen = new Observations();
    this.#seen = seen;
    const { body, rest = [] } = await graph.execute({
      ...requestOf({ ...operation, query: deferred }, variables),
      parts: true,
    });
    const bodies = [body];
    for await (const part of rest) bodies.push(part.body);
    // Fetches for a fragment whose object is gone may outlast the reply.
    await setImmediate();
    if (bodies.length > 1) features.add("@defer");
    // The comparison finds any other shape.
    const parts = bodies.map((part) => readJson(part) as Part);
    const difference =
      seen.faults[0] ??
      (gaveUp(seen)
        ? undefined
        : compareParts(JSON.parse(JSON.stringify(expected.data)), parts, this.#oracle.possibleErrors(run)));
    if (!difference) return undefined;
    const details = [`# one server\n${writeJson(expected.data)}`, `# the router\n${bodies.join("\n")}`];
    return this.#report(difference, [
      `# operation\n${deferred}\n${writeJson(variables)}`,
      ...exchangesOf(seen),
      ...details,
    ]);
  }

  #report(difference: string, details: readonly string[]): string {
    const schemas = this.#inputs.map(({ name, dialect, files, stitch, rename }) => {
      const configured = stitch?.map((entry) => `# stitch: ${JSON.stringify(entry)}`) ?? [];
      if (rename) configured.push(`# rename: ${JSON.stringify(rename)}`);
      return [`# location ${name} (${dialect})`, ...files.map(({ text }) => text), ...configured].join("\n");
    });
    return [`Difference: ${difference}`, ...schemas, ...details].join("\n\n");
  }
}

/** Whether a fetch may have run into the bound on asking again, past which the router loses what one server has. */
function gaveUp({ exchanges }: Observations): boolean {
  return exchanges.some(
    ({ location, wave }) =>
      exchanges.filter((other) => other.location === location && other.wave === wave).length > MOST_FRUITLESS_REQUESTS,
  );
}

export function requestOf({ query, operationName }: Omit<Operation, "runs">, variables: Values): TestRequest {
  // The cast holds for what is written here.
  return parametersOfBody(Buffer.from(writeJson({ query, operationName, variables })), 0) as TestRequest;
}

function exchangesOf({ exchanges }: Observations): string[] {
  return exchanges.map(
    ({ location, wave, request, reply }) => `# wave ${wave}, ${location.name}\n> ${request}\n< ${reply}`,
  );
}

export function locationInput(
  { name, dialect }: Location,
  { sdl, overlay, stitch }: LocationSchema,
  names: OwnNames,
): LocationInput {
  const files = [{ name: `${name}.graphql`, text: names.own(sdl) }];
  if (overlay) files.push({ name: `${name}.relations.graphql`, text: names.own(overlay) });
  return {
    name,
    url: `http://${name}.invalid/graphql`,
    files,
    stitch: stitch.map((entry) => ({
      field: names.own(entry.field),
      key: names.own(entry.key),
      arguments: names.own(entry.arguments),
    })),
    boundaryKey: names.own("id"),
    rename: names.settingFor(files.map(({ text }) => text).join("\n")),
    dialect: dialect === "relation" ? "stitch" : dialect,
  };
}
