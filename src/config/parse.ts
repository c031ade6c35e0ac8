/** Turns the text of `serger.yaml` into settings, or into one error that gives every fault with its line. */
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { ConfigError, reasonOf } from "../base/config-error.ts";
import { foreignKeyHint } from "./foreign-keys.ts";
import { configSchema, type Settings } from "./schema.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

interface ConfigIssue {
  readonly offset: number;
  readonly message: string;
}

const REFERENCE = /\$\$\{|\$\{(?:([A-Za-z_]\w*)(?::-([^{}]*))?\})?/g;

/** What a shell would take for a variable. After another `$` or within a word it is hardly meant as one. */
const BARE_REFERENCE = /(?<![\w$])\$([A-Z][A-Z0-9_]+)\b/g;

/** A line's indentation and its key, where text that was copied from a web page has no-break spaces. */
const LINE_START = /^[ \u00a0-]*(?:[\w.-]+:[ \u00a0]*)?/gm;

/** `warn` hears of what is valid, and probably not meant. */
export function parseConfig(
  written: string,
  file: string,
  environment: Environment,
  warn = (_warning: string): void => {},
): Settings {
  const text = written.replace(LINE_START, (start) => start.replaceAll("\u00a0", " "));
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: "error" });
  const lineOf = ({ offset, message }: ConfigIssue): string => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${line}:${col}: ${message}`;
  };
  const refuse = (faults: readonly ConfigIssue[]): never => {
    throw new ConfigError(
      faults
        .toSorted((a, b) => a.offset - b.offset)
        .map(lineOf)
        .join("\n"),
    );
  };

  // What follows a fault of syntax is mostly its echo.
  const [broken] = document.errors;
  if (broken) {
    const [offset] = broken.pos;
    const what = broken.code === "MULTIPLE_DOCS" ? "it holds several documents" : broken.message;
    refuse([{ offset, message: `This is not valid YAML: ${what}.${hintAt(text, offset)}` }]);
  }
  const doubts = bareReferences(document);
  const unresolved = prepareValues(document, environment);
  if (unresolved.length > 0) refuse(unresolved);

  let data: unknown;
  try {
    data = document.toJS() ?? {};
  } catch (error) {
    refuse([{ offset: 0, message: `This is not valid YAML: ${reasonOf(error)}.` }]);
  }
  const result = configSchema.safeParse(data);
  if (!result.success) return refuse([...result.error.issues.flatMap((issue) => faultsOf(issue, document)), ...doubts]);
  for (const doubt of doubts) warn(lineOf(doubt));
  return result.data;
}

function hintAt(text: string, offset: number): string {
  if (text[offset - 1] === "$") return ` Within braces or brackets, write "\${NAME}" in quotes.`;
  if (text[offset] === "\\")
    return " Within double quotes a backslash starts an escape. In a path, write / between folders.";
  return text.startsWith("//", offset) ? " A comment starts with #." : "";
}

function bareReferences(document: Document): ConfigIssue[] {
  const doubts: ConfigIssue[] = [];
  visit(document, {
    Scalar(place, { value, range }) {
      if (place === "key" || typeof value !== "string") return;
      for (const [, name] of value.matchAll(BARE_REFERENCE)) {
        const message = `$${name} is plain text here. For the environment variable, write \${${name}}.`;
        doubts.push({ offset: range?.[0] ?? 0, message });
      }
    },
  });
  return doubts;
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
  return paths.map((path, index) => {
    const hint = issue.code === "unrecognized_keys" && foreignKeyHint(path);
    const fault = hint ? `is not a known key. ${hint}` : messages[index];
    return {
      offset: offsetOf(path, document),
      message: `${path.join(".") || "The configuration"} ${fault}`.replace(/[^.?]$/, "$&."),
    };
  });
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
