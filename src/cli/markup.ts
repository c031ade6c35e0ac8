/** The two ways to write a report: as text for a terminal, and as Markdown for a pull request. */
import { formatTable } from "./table.ts";

/** A line, and the lines that belong to it. */
export type ListItem = readonly [line: string, ...details: string[]];

export interface Markup {
  text(plain: string): string;
  /** For a name. Clients choose some, so it must not become a link or a mention. */
  quote(name: string): string;
  list(title: string, items: readonly ListItem[]): string;
  /** The first row is the head. The first `labels` columns go to the left, and figures to the right. */
  table(rows: readonly (readonly string[])[], labels: number): string;
  /** Repeats what standard error has as paragraphs, for a reader who does not see that. */
  notes(kind: "Error" | "Warning", messages: readonly string[]): string[];
}

const linesOf = (items: readonly ListItem[], outer: string, inner: string): string =>
  items.flatMap(([line, ...details]) => [outer + line, ...details.map((detail) => inner + detail)]).join("\n");

const text: Markup = {
  text: (plain) => plain,
  quote: (name) => name,
  list: (title, items) => `${title}\n${linesOf(items, "  ", "    ")}`,
  table: formatTable,
  notes: () => [],
};

const markdown: Markup = {
  // An invisible character keeps a directive from mentioning the user of its name.
  text: (plain) => plain.replace(/[\\`*_[\]<>|&~#]/g, "\\$&").replaceAll("@", "@&#8203;"),
  quote: (name) => `\`${name.replaceAll("`", "'")}\``,
  list: (title, items) => `### ${title}\n\n${linesOf(items, "- ", "  - ")}`,
  table([head = [], ...rows], labels) {
    const rule = head.map((_, column) => (column < labels ? "---" : "---:"));
    const cellOf = (cell: string): string => cell.replace(/\\*\|/g, "\\|");
    return [head, rule, ...rows].map((row) => `| ${row.map(cellOf).join(" | ")} |`).join("\n");
  },
  notes: (kind, messages) => messages.map((message) => `**${kind}:** ${markdown.text(message)}`),
};

export const MARKUPS = { text, markdown };
