import { expect, test } from "vitest";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/folder.ts";
import { executing, httpService } from "../support/service.ts";

const SDL = `type Hut { name: String seen: Int warden: String }
  type Query { huts: [Hut] echo(text: String!): String } type Mutation { book: Int }`;

async function endpoints(files) {
  const serve = (hut) => httpService(executing(SDL, { huts: [hut], echo: ({ text }) => text, book: 1 }));
  const one = await serve({ name: "Tarn", seen: 1, warden: "Ida" });
  const other = await serve({ name: "Tarn", seen: 2, warden: () => new Error("Away") });
  const cwd = folderWith(files);
  const compare = (...args) => runCommand(["compare", one.url, other.url, ...Object.keys(files), ...args], { cwd });
  return { one, other, compare };
}

test("compare shows each difference, and sends no mutation", async () => {
  const { one, other, compare } = await endpoints({
    "a.graphql": "query Names { huts { name } }\nquery All { huts { seen warden } }\nmutation Book { book }",
    "manifest.json": { e1: "query Echo($text: String!) { echo(text: $text) }" },
    "requests.jsonl": JSON.stringify({ query: "{ hutz }" }),
  });
  const { status, stdout } = await compare();
  expect(status).toBe(1);
  expect(stdout.replace(one.url, "ONE").replace(other.url, "OTHER")).toMatchInlineSnapshot(`
    "- ONE
    + OTHER

    All at a.graphql:2: different
      huts.0.seen
        - 1
        + 2
      huts.0.warden
        - "Ida"
        + null
      an error at huts.0.warden
        - (nothing)
        + "Away"

    Book at a.graphql:3: skipped, since it is a mutation, which needs --allow-mutations

    Echo in manifest.json, with the id e1: skipped, since it needs $text in --variables

    requests.jsonl, line 1: skipped, since both refuse it: "Cannot query field \\"hutz\\" on type \\"Query\\". Did you mean \\"huts\\"?"

    1 same, 1 different, 0 failed, 3 skipped.
    "
  `);
  expect([...one.calls, ...other.calls].filter(({ body }) => body.includes("book"))).toEqual([]);
});

test("its flags give variables and headers, ignore paths and allow mutations", async () => {
  const { other, compare } = await endpoints({
    "a.ts": "gql`query A($text: String!) { echo(text: $text) huts { seen } }`; gql`mutation { book }`",
  });
  const flags = ["--variables", '{"text": "é"}', "-H", "X-Key: k", "--ignore", "**.seen", "--allow-mutations"];
  expect(await compare(...flags)).toMatchObject({ status: 0, stdout: "2 same, 0 different, 0 failed, 0 skipped.\n" });
  expect(JSON.parse(other.calls[0].body).variables).toEqual({ text: "é" });
  expect(other.calls[0].headers["x-key"]).toBe("k");
  expect(await compare()).toMatchObject({ status: 1, stderr: "No operation could be compared.\n" });
  expect(await compare("--ignore", "a..b")).toMatchObject({ status: 2, stderr: expect.stringContaining("--ignore") });

  other.stop();
  const { status, stdout } = await compare(...flags, "--format", "json");
  expect([status, JSON.parse(stdout).failed]).toEqual([1, 2]);
});
