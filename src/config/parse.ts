/** Turns the text of `serger.yaml` into settings, or into one error that gives every fault with its line. */
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { ConfigError, reasonOf } from "../base/config-error.ts";
import { configSchema, type Settings } from "./schema.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

interface ConfigIssue {
  readonly offset: number;
  readonly message: string;
}

const REFERENCE = /\$\$\{|\$\{(?:([A-Za-z_]\w*)(?::-([^{}]*))?\})?/g;

/** A line's indentation and its key, where text that was copied from a web page has no-break spaces. */
const LINE_START = /^[ \u00a0-]*(?:[\w.-]+:[ \u00a0]*)?/gm;

export function parseConfig(written: string, file: string, environment: Environment): Settings {
  const text = written.replace(LINE_START, (start) => start.replaceAll("\u00a0", " "));
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: "error" });
  const refuse = (faults: readonly ConfigIssue[]): never => {
    const lines = faults
      .toSorted((a, b) => a.offset - b.offset)
      .map(({ offset, message }) => {
        const { line, col } = lineCounter.linePos(offset);
        return `${file}:${line}:${col}: ${message}`;
      });
    throw new ConfigError(lines.join("\n"));
  };

  // What follows a fault of syntax is mostly its echo.
  const [broken] = document.errors;
  if (broken) {
    const [offset] = broken.pos;
    const what = broken.code === "MULTIPLE_DOCS" ? "it holds several documents" : broken.message;
    refuse([{ offset, message: `This is not valid YAML: ${what}.${hintAt(text, offset)}` }]);
  }
  const unresolved = prepareValues(document, environment);
  if (unresolved.length > 0) refuse(unresolved);

  let data: unknown;
  try {
    data = document.toJS() ?? {};
  } catch (error) {
    refuse([{ offset: 0, message: `This is not valid YAML: ${reasonOf(error)}.` }]);
  }
  const result = configSchema.safeParse(data);
  return result.success ? result.data : refuse(result.error.issues.flatMap((issue) => faultsOf(issue, document)));
}

function hintAt(text: string, offset: number): string {
  if (text[offset - 1] === "$") return ` Within braces or brackets, write "\${NAME}" in quotes.`;
  return text.startsWith("//", offset) ? " A comment starts with #." : "";
}

/** Reads the environment into values. That happens after parsing, so no variable can add to the file's structure. */
function prepareValues(document: Document, environment: Environment): ConfigIssue[] {
  const faults: ConfigIssue[] = [];
  visit(document, {
    // A key whose lines are all commented out is left out.
    Pair: (_, { value }) => (value === null || (isScalar(value) && value.value === null) ? visit.REMOVE : undefined),
    Scalar(place, node) {
      // A header such as `version: 1.10` must stay as written.
      if (typeof node.value === "number") node.value = node.source;
      if (place === "key" || typeof node.value !== "string") return;
      const offset = node.range?.[0] ?? 0;
      node.value = node.value.replace(REFERENCE, (reference, name?: string, fallback?: string) => {
        if (reference === "$${") return "${";
        const given = name !== undefined && Object.hasOwn(environment, name) ? environment[name] : undefined;
        const value = fallback === undefined ? given : given || fallback;
        if (value !== undefined) return value;
        const message = name
          ? `The environment variable ${name} is not set. Set it, or give a fallback: \${${name}:-fallback}.`
          : `Write a variable as \${NAME} or \${NAME:-fallback}, and a plain \${ as $\${.`;
        faults.push({ offset, message });
        return "";
      });
    },
  });
  return faults;
}

function faultsOf(issue: z.core.$ZodIssue, document: Document): ConfigIssue[] {
  const paths = issue.code === "unrecognized_keys" ? issue.keys.map((key) => [...issue.path, key]) : [issue.path];
  const messages = issue.message.split("\n");
  return paths.map((path, index) => ({
    offset: offsetOf(path, document),
    message: `${path.join(".") || "The configuration"} ${messages[index]}`.replace(/[^.?]$/, "$&."),
  }));
}

/** Where a key was written or, if it was not, the nearest key above it. */
function offsetOf(path: readonly PropertyKey[], document: Document): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const parent = isAlias(node) ? node.resolve(document) : node;
    const pair = isMap(parent) ? parent.items.find(({ key }) => String(key) === step) : undefined;
    node = isSeq(parent) ? parent.items[Number(step)] : (pair?.value ?? parent);
    const place = isSeq(parent) ? node : pair?.key;
    if (isNode(place)) offset = place.range?.[0] ?? offset;
  }
  return offset;
}
