/** Readings, which are plain data that crosses threads, and their sum in Prometheus's text format. */
import { type Buckets, FAMILIES, type FamilyName, SECONDS } from "./families.ts";

export interface Reading {
  readonly name: FamilyName;
  readonly labels?: Readonly<Record<string, string>>;
  /** A number, or a histogram's cells. */
  readonly value: number | Float64Array;
}

export const METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

export class Histogram {
  /** The count of each bucket alone, and then the sum. */
  readonly cells: Float64Array;
  readonly #buckets: Buckets;

  constructor(buckets = SECONDS) {
    this.cells = new Float64Array(buckets.bounds.length + 1);
    this.#buckets = buckets;
  }

  /** An infinite amount is counted, and left out of the sum. */
  record(amount: number): void {
    const { cells } = this;
    const { bounds, scale } = this.#buckets;
    const value = amount / scale;
    let bucket = 0;
    while (value > (bounds[bucket] ?? Infinity)) bucket++;
    cells[bucket] = (cells[bucket] ?? 0) + 1;
    if (value < Infinity) cells[bounds.length] = (cells[bounds.length] ?? 0) + value;
  }
}

/**
 * Readings of one name and equal labels are added up. `skipEmpty` leaves out the families that have none, whose names
 * a host may use for its own.
 */
export function printMetrics(readings: readonly Reading[], { skipEmpty = false } = {}): string {
  const sums = new Map<string, Map<string, number[]>>();
  for (const { name, labels = {}, value } of readings) {
    const family = sums.get(name) ?? new Map<string, number[]>();
    const key = Object.entries(labels).map(printLabel).join();
    const known = family.get(key);
    const cells = Array.from(typeof value === "number" ? [value] : value, (cell, at) => cell + (known?.[at] ?? 0));
    sums.set(name, family.set(key, cells));
  }
  let text = "";
  for (const [name, { type, help, buckets }] of Object.entries(FAMILIES)) {
    if (skipEmpty && !sums.has(name)) continue;
    text += `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
    for (const [labels, cells] of sums.get(name) ?? []) {
      text += buckets ? printHistogram(name, labels, cells, buckets) : printSample(name, labels, cells[0]);
    }
  }
  return text;
}

function printHistogram(name: string, labels: string, cells: readonly number[], { bounds }: Buckets): string {
  let text = "";
  let count = 0;
  for (const [bucket, bound] of bounds.entries()) {
    count += cells[bucket] ?? 0;
    text += printSample(`${name}_bucket`, `${labels && `${labels},`}le="${bound < Infinity ? bound : "+Inf"}"`, count);
  }
  return text + printSample(`${name}_sum`, labels, cells[bounds.length]) + printSample(`${name}_count`, labels, count);
}

const printSample = (name: string, labels: string, value = 0): string => `${name}${labels && `{${labels}}`} ${value}\n`;

const printLabel = ([name, value]: [string, string]): string =>
  `${name}="${value.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n")}"`;
