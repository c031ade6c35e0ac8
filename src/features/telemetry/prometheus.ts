/** Readings, which are plain data that crosses threads, and their sum in Prometheus's text format. */
import { FAMILIES, type FamilyName } from "./families.ts";

export interface Reading {
  readonly name: FamilyName;
  readonly labels?: Readonly<Record<string, string>>;
  /** A number, or a histogram's cells. */
  readonly value: number | Float64Array;
}

export const METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

/** In seconds. */
const BOUNDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, Infinity];
const MILLISECONDS = Float64Array.from(BOUNDS, (bound) => bound * 1000);
const SUM = BOUNDS.length;

export class Histogram {
  /** The count of each bucket alone, and then the sum in seconds. */
  readonly cells = new Float64Array(SUM + 1);

  record(milliseconds: number): void {
    const { cells } = this;
    let bucket = 0;
    while (milliseconds > (MILLISECONDS[bucket] ?? Infinity)) bucket++;
    cells[bucket] = (cells[bucket] ?? 0) + 1;
    cells[SUM] = (cells[SUM] ?? 0) + milliseconds / 1000;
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
  for (const [name, { type, help }] of Object.entries(FAMILIES)) {
    if (skipEmpty && !sums.has(name)) continue;
    text += `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n`;
    for (const [labels, cells] of sums.get(name) ?? []) {
      text += type === "histogram" ? printHistogram(name, labels, cells) : printSample(name, labels, cells[0]);
    }
  }
  return text;
}

function printHistogram(name: string, labels: string, cells: readonly number[]): string {
  let text = "";
  let count = 0;
  for (const [bucket, bound] of BOUNDS.entries()) {
    count += cells[bucket] ?? 0;
    text += printSample(`${name}_bucket`, `${labels && `${labels},`}le="${bound < Infinity ? bound : "+Inf"}"`, count);
  }
  return text + printSample(`${name}_sum`, labels, cells[SUM]) + printSample(`${name}_count`, labels, count);
}

const printSample = (name: string, labels: string, value = 0): string => `${name}${labels && `{${labels}}`} ${value}\n`;

const printLabel = ([name, value]: [string, string]): string =>
  `${name}="${value.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n")}"`;
