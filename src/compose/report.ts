/** Diagnostics as text for people: each with the source line of every site, and a caret. */
import { type Diagnostic, isError, type Site } from "./diagnostic.ts";
import type { LocationInput } from "./input.ts";

export interface ReportOptions {
  /** Whether to use a terminal's colours. */
  readonly colour?: boolean;
}

type Sources = readonly Pick<LocationInput, "name" | "files">[];
type Paint = (style: keyof typeof STYLES, text: string) => string;

const STYLES = { error: "1;31", warning: "1;33", strong: "1", frame: "34" };
/** A service may give its whole schema on one line, so only this many characters are shown on each side of a site. */
const REACH = 80;
/** What the caret underlines: a string, a directive's or another name, or else one character. */
const TOKEN = /^(?:"(?:[^"\\]|\\.)+"|@?\w+|.)/u;
/** Characters that a terminal would act on, or that reorder the text around them. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;
const ZERO_WIDTH = /[\p{Mn}\p{Cf}]/gu;
const DOUBLE_WIDTH = /[\p{Emoji_Presentation}\p{sc=Han}\u3000-\u30ff\uac00-\ud7a3\uff01-\uff60]/gu;

/** The diagnostics in order, then their count. It ends with a line break, and is empty if there are none. */
export function formatDiagnostics(
  diagnostics: readonly Diagnostic[],
  sources: Sources,
  options: ReportOptions = {},
): string {
  if (diagnostics.length === 0) return "";
  const paint: Paint = options.colour ? (style, text) => `\x1b[${STYLES[style]}m${text}\x1b[0m` : (_, text) => text;
  const lineAt = lineReader(sources);
  const blocks = diagnostics.map(({ severity, code, message, sites }) => {
    const gutter = sites.reduce((width, site) => Math.max(width, String(site.line ?? "").length), 1);
    const text = message.split(/\r?\n/).map(printable).join("\n  ");
    return [
      `${paint(severity, `${severity}[${code}]`)}: ${paint("strong", text)}`,
      ...sites.flatMap((site) => siteLines(site, lineAt(site), gutter, severity, paint)),
    ].join("\n");
  });
  return `${[...blocks, count(diagnostics)].join("\n\n")}\n`;
}

function siteLines(
  site: Site,
  line: string | undefined,
  gutter: number,
  severity: Diagnostic["severity"],
  paint: Paint,
): string[] {
  const margin = " ".repeat(gutter);
  const place = [site.file, site.line, site.column].filter((part) => part !== undefined).join(":");
  const where = place ? `${place} (location ${site.location})` : `location ${site.location}`;
  const heading = `${margin}${paint("frame", "-->")} ${printable(where)}`;
  if (line === undefined) return [heading];

  const at = (site.column ?? 1) - 1;
  const before = printable(at > REACH ? `…${line.slice(at - REACH, at)}` : line.slice(0, at));
  const rest = printable(line.length > at + REACH ? `${line.slice(at, at + REACH)}…` : line.slice(at));
  const caret = "^".repeat(Math.max(1, widthOf(TOKEN.exec(rest)?.[0] ?? "")));
  return [
    heading,
    `${paint("frame", `${String(site.line).padStart(gutter)} |`)} ${before}${rest}`.trimEnd(),
    `${margin} ${paint("frame", "|")} ${" ".repeat(widthOf(before))}${paint(severity, caret)}`,
  ];
}

/** Splits each file once, however many sites lie in it. */
function lineReader(sources: Sources): (site: Site) => string | undefined {
  const files = new Map(sources.map((source) => [source.name, source.files]));
  const split = new Map<object, readonly string[]>();
  return ({ location, file, line }) => {
    const found = files.get(location)?.find(({ name }) => name === file);
    if (!found || line === undefined) return undefined;
    const lines = split.get(found) ?? found.text.split(/\r\n|[\n\r]/);
    split.set(found, lines);
    return lines[line - 1];
  };
}

function printable(text: string): string {
  return text.replaceAll("\t", "  ").replaceAll("\ufeff", "").replace(UNSAFE, "\ufffd");
}

/** The cells that a text takes on a terminal. */
function widthOf(text: string): number {
  return [...text.replace(ZERO_WIDTH, "").replace(DOUBLE_WIDTH, "..")].length;
}

function count(diagnostics: readonly Diagnostic[]): string {
  const errors = diagnostics.filter(isError).length;
  const counted = (number: number, word: string): string[] =>
    number > 0 ? [`${number} ${word}${number > 1 ? "s" : ""}`] : [];
  return [...counted(errors, "error"), ...counted(diagnostics.length - errors, "warning")].join(", ");
}
