/**
 * Runs the manual's examples, and follows its links. Those of docs/reference/diagnostics.md have a test of their own.
 */
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { promisify } from "node:util";
import { parse } from "graphql";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { createProgram } from "../../src/cli/program.ts";
import { parseConfig } from "../../src/config/parse.ts";
import { composed } from "../support/compose.ts";

const ROOT = resolve(import.meta.dirname, "../..");
const pagesIn = (folder, options) =>
  readdirSync(join(ROOT, folder), options).flatMap((name) => (name.endsWith(".md") ? join(folder, name) : []));
const PAGES = [...pagesIn("."), ...pagesIn("docs", { recursive: true })];
const FENCE = /^ *```(\w*)\n(.*?)^ *```$/gms;

const read = (page) => readFileSync(resolve(ROOT, page), "utf8");
const blocksOf = (page, ...languages) =>
  [...read(page).matchAll(FENCE)].flatMap(([, language, text]) => (languages.includes(language) ? text : []));
const examples = (...languages) =>
  PAGES.filter((page) => !page.endsWith("diagnostics.md")).flatMap((page) =>
    blocksOf(page, ...languages).map((text, index) => [page, index + 1, text]),
  );

/** Another program's YAML starts with a comment that names its file. */
const isForeign = (text) => /^# (?!serger\.)\S+\.ya?ml\b/.test(text);
/** A value for each variable that has no fallback, by how its name ends. */
const environmentOf = (text) =>
  Object.fromEntries(
    [...text.matchAll(/\$\{(\w+)\}/g)].map(([, name]) => [
      name,
      name.includes("REDIS") ? "redis://127.0.0.1" : name.endsWith("URL") ? "https://127.0.0.1" : "example".repeat(5),
    ]),
  );

test.each(examples("yaml"))("%s: YAML example %i loads", (page, _, text) => {
  if (isForeign(text)) expect(parseYaml(text)).toBeTypeOf("object");
  else expect(parseConfig(text, page, environmentOf(text))).toHaveProperty("listen");
});

test.each(examples("graphql"))("%s: GraphQL example %i parses, and composes if it has several parts", (_, __, text) => {
  expect(parse(text).definitions).not.toEqual([]);
  const parts = [...text.matchAll(/^# (\w+(?:\.graphql)?)\n((?:(?!^# \S+\n).)*)/gms)];
  if (parts.length < 2) return;
  // Comments name either locations, or the files of one.
  const named = Object.fromEntries(parts.map(([, name, sdl]) => [name, sdl]));
  const { diagnostics } = composed(parts[0][1].includes(".") ? { one: { files: named } } : named);
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
});

test("the commands of shell examples have those flags", () => {
  const { commands } = createProgram();
  const calls = examples("sh", "bash", "console").flatMap(([page, , text]) =>
    [...text.matchAll(/(?:^|npx |[$|&] )serger ([a-z][\w-]*)([^|#&\n]*)/gm)].map(([, name, rest]) => ({
      page,
      name,
      rest,
    })),
  );
  const unknown = calls.flatMap(({ page, name, rest }) => {
    const known = commands
      .find((command) => command.name() === name)
      ?.options.flatMap(({ long, short }) => [long, short]);
    const flags = rest.replace(/'[^']*'|"[^"]*"/g, "").match(/(?<= )--?[a-z][\w-]*/gi) ?? [];
    const strange = known ? flags.filter((flag) => flag !== "--help" && !known.includes(flag)) : [""];
    return strange.map((flag) => `${page}: serger ${name} ${flag}`);
  });
  expect(calls.length).toBeGreaterThan(5);
  expect(unknown).toEqual([]);
});

const programs = PAGES.filter((page) => blocksOf(page, "js").length > 0);

// A page's examples are one program. A comment with an arrow says what its line prints.
test.each(programs)("%s: the JavaScript runs, and prints what it says", async (page) => {
  const source = blocksOf(page, "js").join("\n");
  // Inside the package, its own name leads to its exports.
  const file = join(ROOT, "build/examples", `${page.replace(/\W/g, "-")}.mjs`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, source);
  const { stdout } = await promisify(execFile)(process.execPath, [file], { timeout: 50_000 });
  expect(stdout).toBe([...source.matchAll(/\/\/ → (.*\n)/g)].map(([, line]) => line).join(""));
});

describe("links", () => {
  test("of docs/README.md lead to every page", () => {
    const contents = read("docs/README.md");
    const pages = PAGES.filter((page) => page.startsWith("docs") && !page.endsWith("README.md"));
    expect(pages.filter((page) => !contents.includes(`](${relative("docs", page)})`))).toEqual([]);
  });

  const proseOf = (page) => read(page).replace(FENCE, "");
  /** As GitHub makes them, but for the numbers that tell equal headings apart. */
  const anchorsOf = (page) =>
    [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\p{N}_ -]/gu, "")
        .replaceAll(" ", "-"),
    );

  test.each(PAGES)("of %s lead somewhere", (page) => {
    const targets = [
      ...proseOf(page)
        .replace(/`[^`\n]*`/g, "x")
        .matchAll(/\]\(([^)\s]+)\)|\bsrc="([^"]+)"/g),
    ];
    const broken = targets
      .map(([, link, source]) => link ?? source)
      .filter((target) => {
        if (/^\w+:/.test(target)) return false;
        const [path, anchor] = target.split("#");
        const file = path ? resolve(ROOT, dirname(page), path) : resolve(ROOT, page);
        return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
      });
    expect(broken).toEqual([]);
  });
});
