/** Rows as aligned text: the first `labels` columns to the left, and figures to the right. */
export function formatTable(rows: readonly (readonly string[])[], labels = 1): string {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string =>
    column < labels ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  ")).join("\n");
}

/** Whole from 100 up, and to three digits below. */
export function formatFigure(value: number | null): string {
  if (value === null) return "-";
  return value.toLocaleString("en-US", value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}
