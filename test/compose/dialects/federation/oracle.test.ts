import { buildASTSchema, lexicographicSortSchema, printSchema } from "graphql";
import { expect, test } from "vitest";
import { apiSchema } from "../../../../src/supergraph/api-schema.ts";
import { printFieldSet } from "../../../../src/supergraph/field-set.ts";
import { loadSupergraph, printSupergraph } from "../../../../src/supergraph/file/index.ts";
import { composeWithApollo } from "../../../support/apollo.ts";
import { composed } from "../../../support/compose.ts";
import { generate } from "./generate.ts";

const [FIRST, LAST] = (process.env.ORACLE_SEEDS ?? "1-200").split("-").map(Number);
const BATCH = 50;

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
  if (!supergraph) return { diagnostics: diagnostics.map(({ code, message }) => `${code}: ${message}`) };
  const loaded = loadSupergraph(printSupergraph(supergraph));
  return { api: sorted(apiSchema(loaded)), routes: routes(loaded) };
}

/** Apollo's composer throws on a few broken graphs. */
function composeOrThrown(schemas) {
  try {
    return composeWithApollo(schemas);
  } catch (error) {
    return { errors: [{ extensions: {}, message: error.message }] };
  }
}

function apollosOutcome(schemas) {
  const { errors, schema, supergraphSdl } = composeOrThrown(schemas);
  if (errors) return { diagnostics: errors.map(({ extensions, message }) => `${extensions.code}: ${message}`) };
  return { api: sorted(buildASTSchema(schema.toAPISchema().toAST())), routes: routes(loadSupergraph(supergraphSdl)) };
}

const batches = Array.from({ length: Math.ceil((LAST - FIRST + 1) / BATCH) }, (_, index) => FIRST + index * BATCH);

test.each(batches)("generated locations from seed %i on get Apollo's verdict, API schema and routes", (first) => {
  const verdicts = new Set();
  for (let seed = first; seed < first + BATCH; seed++) {
    const { schemas, changes } = generate(seed);
    const [ours, theirs] = [ourOutcome(schemas), apollosOutcome(schemas)];
    verdicts.add(theirs.diagnostics ? "broken" : "valid");
    if (ours.diagnostics && theirs.diagnostics) continue;
    expect(ours, `seed ${seed} (${changes.join(", ")})\n${Object.values(schemas).join("\n\n")}`).toEqual(theirs);
  }
  expect(verdicts).toEqual(new Set(["valid", "broken"]));
});
