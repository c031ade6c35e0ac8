/** A graph over real graphql-js schemas in this process. Every request is validated by its location. */
import { graphql } from "graphql";
import { buildASTSchema, parse } from "../../src/base/graphql-versions.ts";
import { planOperation } from "../../src/plan/plan-operation.ts";
import { printPlan } from "../../src/plan/print.ts";
import { printSupergraph } from "../../src/supergraph/file/index.ts";
import { parametersOfBody } from "../../src/transport/http/parameters.ts";
import { supergraphOf } from "./compose.ts";
import { BarePipeline } from "./pipeline.ts";

export const FEDERATION = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.7", import:
  ["@key", "@external", "@requires", "@provides", "@shareable", "@override", "@interfaceObject", "@inaccessible"])`;

export function planOf(locations, query, { variables = {}, ...options } = {}) {
  const result = planOperation(supergraphOf(locations, options), { query, variables });
  return "plan" in result ? `\n${printPlan(result.plan)}\n` : result.errors.map(({ message }) => message).join("\n");
}

function serviceOf({ sdl, root, entity }) {
  const entities = [...sdl.matchAll(/type (\w+)[^{]*@key/g)].map((match) => match[1]);
  const plumbing = `scalar _Any union _Entity = ${entities.join(" | ")}
    ${/type Query/.test(sdl) ? "extend" : ""} type Query { _entities(representations: [_Any!]!): [_Entity]! }`;
  const schema = buildASTSchema(parse(sdl + (entity ? plumbing : "")), { assumeValidSDL: true });
  const _entities = ({ representations }) =>
    representations.map((given) => {
      const found = entity(given);
      return found && !(found instanceof Error) ? { __typename: given.__typename, ...found } : found;
    });
  return async ({ query, variables }) => {
    const result = await graphql({
      schema,
      rootValue: { ...root, _entities },
      source: query,
      variableValues: variables,
    });
    if (!("data" in result)) throw new Error(`An invalid request: ${result.errors[0].message}\n${query}`);
    return { body: Buffer.from(JSON.stringify(result)) };
  };
}

/**
 * Each location is `{ sdl, root, entity }`, where `entity` answers a representation. Or it has `reply`, which is the
 * text of every reply or a function that gives a location's reply. An `overlay` is SDL that only the router knows,
 * and `prefix`, `rename` and `omit` are the location's settings.
 */
export function graphOf(locations, { compose = undefined, ...options } = {}) {
  const requests = [];
  const bugs = [];
  const senders = Object.entries(locations).map(([location, given]) => {
    const { reply } = given;
    const answer = typeof reply === "string" ? async () => ({ body: Buffer.from(reply) }) : (reply ?? serviceOf(given));
    const send = async ({ body }) => {
      requests.push({ location, text: body.toString(), ...JSON.parse(body.toString()) });
      return answer(requests.at(-1));
    };
    return [location, send];
  });
  const schemas = Object.fromEntries(
    Object.entries(locations).map(([name, { sdl, overlay = "", prefix, rename, omit }]) => [
      name,
      { sdl: `${sdl}\n${overlay}`, prefix, rename, omit },
    ]),
  );
  const supergraph = printSupergraph(supergraphOf(schemas, compose));
  const graph = new BarePipeline({
    supergraph,
    locations: Object.fromEntries(senders),
    onError: (error) => bugs.push(error),
    ...options,
  });

  /** `variables` may be JSON text. */
  async function askText(query, variables = {}, more = {}) {
    const json = `{"query":${JSON.stringify(query)},"variables":${typeof variables === "string" ? variables : JSON.stringify(variables)}}`;
    const { body } = await graph.execute({ ...parametersOfBody(Buffer.from(json), 0), ...more });
    if (bugs.length > 0) throw bugs[0];
    return body.toString();
  }
  const ask = async (...given) => JSON.parse(await askText(...given));
  return { graph, supergraph, requests, ask, askText };
}

/** A reply's errors as `path: message` lines. */
export const errorsOf = ({ errors = [] }) => errors.map(({ path = [], message }) => `${path.join(".")}: ${message}`);
