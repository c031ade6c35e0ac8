import { buildASTSchema, lexicographicSortSchema, printSchema } from "graphql";
import { expect, test } from "vitest";
import { apiSchema } from "../../../src/supergraph/api-schema.ts";
import { printFieldSet } from "../../../src/supergraph/field-set.ts";
import { loadSupergraph, printSupergraph } from "../../../src/supergraph/file/index.ts";
import { composeWithApollo } from "../../support/apollo.ts";
import { composed } from "../../support/compose.ts";
import { generate } from "./generate.ts";

const [FIRST, LAST] = (process.env.ORACLE_SEEDS ?? "1-300").split("-").map(Number);

const sorted = (schema) => printSchema(lexicographicSortSchema(schema));

/** What each location serves, and how it is reached. An overridden field may be external or absent. */
function routes({ locations }) {
  const lines = [...locations.values()]
    .flatMap(({ types }) => [...types.values()])
    .flatMap(({ location, type, kind, members, resolvers, fields }) => [
      ...members.map((member) => `${location}: ${type} can be ${member}`),
      ...resolvers.map(({ key }) => `${location}: ${kind} ${type} by ${printFieldSet(key)}`),
      ...[...fields].flatMap(([name, { type: result, external, requires, provides, label, commonMembers }]) => {
        const sets = [requires?.fields, provides].map((set) => set && printFieldSet(set));
        return external
          ? []
          : `${location}: ${type}.${name} ${JSON.stringify([result, ...sets, label, commonMembers])}`;
      }),
    ]);
  return [...new Set(lines)].sort();
}

function ourOutcome(schemas) {
  const locations = Object.entries(schemas).map(([name, sdl]) => [name, { sdl, dialect: "federation" }]);
  const { supergraph, diagnostics } = composed(Object.fromEntries(locations));
  if (!supergraph) return { faults: diagnostics.map(({ code, message }) => `${code}: ${message}`) };
  const loaded = loadSupergraph(printSupergraph(supergraph));
  return { api: sorted(apiSchema(loaded)), routes: routes(loaded) };
}

function apollosOutcome(schemas) {
  const { errors, schema, supergraphSdl } = composeWithApollo(schemas);
  if (errors) return { faults: errors.map(({ extensions, message }) => `${extensions.code}: ${message}`) };
  return { api: sorted(buildASTSchema(schema.toAPISchema().toAST())), routes: routes(loadSupergraph(supergraphSdl)) };
}

test("generated locations get the verdict, API schema and routes that Apollo's composer gives them", () => {
  const verdicts = { valid: 0, broken: 0 };
  for (let seed = FIRST; seed <= LAST; seed++) {
    const { schemas, changes } = generate(seed);
    const [ours, theirs] = [ourOutcome(schemas), apollosOutcome(schemas)];
    verdicts[theirs.faults ? "broken" : "valid"]++;
    if (ours.faults && theirs.faults) continue;
    expect(ours, `seed ${seed} (${changes.join(", ")})\n${Object.values(schemas).join("\n\n")}`).toEqual(theirs);
  }
  expect(Math.min(verdicts.valid, verdicts.broken)).toBeGreaterThan((LAST - FIRST) / 5);
});
