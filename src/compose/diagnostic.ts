import type { ASTNode } from "graphql";
import { append } from "../base/append.ts";

/** Where something was written. What stands in no schema file, such as a `stitch` entry, has only its location. */
export interface Site {
  readonly location: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Diagnostic {
  readonly code: string;
  readonly severity: "error" | "warning";
  /** What is wrong, and how to mend it. */
  readonly message: string;
  readonly coordinate?: string;
  readonly sites: readonly Site[];
}

/** A diagnostic as a rule yields it: an error unless it says otherwise. */
export type DiagnosticInit = Omit<Diagnostic, "severity"> & { readonly severity?: Diagnostic["severity"] };

export function toDiagnostic({ code, severity = "error", message, coordinate, sites }: DiagnosticInit): Diagnostic {
  return { code, severity, message, ...(coordinate === undefined ? {} : { coordinate }), sites };
}

export function isError(diagnostic: DiagnosticInit): boolean {
  return diagnostic.severity !== "warning";
}

export function siteAt(location: string, node: ASTNode | undefined): Site {
  // A definition starts at its description, which may be many lines above its name.
  const loc = node && "description" in node && node.description && "name" in node ? node.name?.loc : node?.loc;
  if (!loc) return { location };
  return { location, file: loc.source.name, line: loc.startToken.line, column: loc.startToken.column };
}

/** Words in a sentence: `a`, `a and b`, `a, b and c`. */
export function listed(words: Iterable<string>, conjunction = "and"): string {
  const all = [...new Set(words)];
  const last = all.pop() ?? "";
  return all.length > 0 ? `${all.join(", ")} ${conjunction} ${last}` : last;
}

interface Located {
  readonly source: { readonly name: string };
}

/** The locations of these parts, as words in a sentence. */
export function locationsOf(parts: readonly Located[]): string {
  return listed(parts.map(({ source }) => source.name));
}

/** How locations differ: `Int in a and b, but String in c`. */
export function byLocation<Part extends Located>(parts: readonly Part[], describe: (part: Part) => string): string {
  const locations = new Map<string, string[]>();
  for (const part of parts) append(locations, describe(part), part.source.name);
  const [first, ...rest] = [...locations].map(([text, names]) => `${text} in ${listed(names)}`);
  return rest.length > 0 ? `${first}, but ${rest.join(", and ")}` : (first ?? "");
}
