/** One join that goes wrong in a random way. Generated graphs have few entities and small operations, and here those grow. */
import { parse, visit } from "graphql";
import { compose } from "../../../src/compose/compose.ts";
import type { LocationReply, Send } from "../../../src/contracts/send.ts";
import { printSupergraph } from "../../../src/supergraph/file/index.ts";
import { Dice } from "../dice.ts";
import type { GrowingCase } from "./growth.ts";

const GROWING = ["entities", "places and errors of one entity", "aliases", "input objects and their type"] as const;
const LOST = ["data", "the list", "each entity", "each field", "nothing"] as const;
const SIZE = 400;

const numbers = (length: number): number[] => Array.from({ length }, (_, index) => index);
const replyOf = (json: unknown): LocationReply => ({ body: Buffer.from(JSON.stringify(json)) });

export function joinCase(seed: number): GrowingCase {
  const dice = new Dice(seed);
  const choices = {
    growing: dice.pick("growing", GROWING),
    lost: dice.pick("lost", LOST),
    pathLength: dice.below("path", 4),
    nonNull: dice.chance("non-null", 0.3),
    defer: dice.chance("defer", 0.5),
    requirement: dice.chance("requirement", 0.3),
  };
  const { growing, lost, pathLength, nonNull, defer, requirement } = choices;

  const at: GrowingCase["at"] = (times) => {
    const sized = (what: (typeof GROWING)[number]): number[] => numbers(growing === what ? SIZE * times : 1);
    const places = sized("places and errors of one entity");
    const users = sized("entities").flatMap((id) => places.map(() => ({ __typename: "User", id: `${id}` })));
    const fields = `${sized("aliases").map((n) => `a${n}: name`)} ${requirement ? "greeting" : ""}`;
    const query = `query ($all: [Wide]) { users(all: $all) { ${defer ? `... @defer { ${fields} }` : fields} } }`;
    const all = sized("input objects and their type").map((n) => ({ [`f${n}`]: n }));

    const names: Send = async ({ body, entities }) => {
      const [root = "", ...keys] = responseKeys(body);
      const value = lost === "nothing" ? "Ann" : null;
      const entity = lost === "each entity" ? null : Object.fromEntries(keys.map((key) => [key, value]));
      const paths = numbers(entities).flatMap((index) => keys.flatMap((key) => places.map(() => [root, index, key])));
      return replyOf({
        data: lost === "data" ? null : { [root]: lost === "the list" ? null : Array(entities).fill(entity) },
        errors: paths.map((path, index) => ({ message: `Fault ${index}`, path: path.slice(0, pathLength) })),
      });
    };
    const answering =
      (rootValue: (entities: number, key: string) => unknown): Send =>
      async ({ body, entities }) => {
        const [root = "", key = ""] = responseKeys(body);
        return replyOf({ data: { [root]: rootValue(entities, key) } });
      };
    const greetings = answering((entities, key) => Array(entities).fill({ [key]: "Hello" }));
    return {
      request: JSON.stringify({ query, variables: { all } }),
      locations: { users: answering(() => users), names, greetings },
    };
  };
  const width = growing === "input objects and their type" ? 10 * SIZE : 1;
  return { description: `# a join\n${JSON.stringify(choices)}`, supergraph: supergraphOf(width, nonNull), at };
}

function responseKeys(body: Buffer): string[] {
  const keys: string[] = [];
  visit(parse(JSON.parse(body.toString()).query), {
    Field: ({ alias, name }) => void (name.value === "__typename" || keys.push((alias ?? name).value)),
  });
  return keys;
}

function supergraphOf(width: number, nonNull: boolean): string {
  const link = `extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@external", "@requires"])`;
  const name = `name: String${nonNull ? "!" : ""}`;
  const user = (fields: string): string => `type User @key(fields: "id") { id: ID! ${fields} }`;
  const schemas = {
    users: `${user("")} type Query { users(all: [Wide]): [User] } input Wide { ${numbers(width).map((n) => `f${n}: Int`)} }`,
    names: user(name),
    greetings: user(`${name} @external greeting: String @requires(fields: "name")`),
  };
  const { supergraph, diagnostics } = compose(
    Object.entries(schemas).map(([name, sdl]) => ({
      name,
      url: `http://${name}.invalid/graphql`,
      files: [{ name: `${name}.graphql`, text: `${link} ${sdl}` }],
    })),
  );
  if (!supergraph) throw new Error(diagnostics[0]?.message);
  return printSupergraph(supergraph);
}
