import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { readText } from "../base/text-files.ts";
import type { Diagnostic } from "../compose/diagnostic.ts";

export interface Stale {
  readonly diagnostic: Diagnostic;
  /** Unified, from the file to what it should hold. Empty where there is no file, or too much to show. */
  readonly diff: string;
}

/** Finding a diff takes time with the square of its length. */
const MOST_CHANGED_LINES = 2000;

/** Compares a file with what `compose` would write to it. Line endings and a byte order mark do not count. */
export function staleness(file: string, text: string): Stale | undefined {
  const present = existsSync(file) ? readText(resolve(file)) : undefined;
  if (present === text) return undefined;
  const options = { headerOptions: FILE_HEADERS_ONLY, maxEditLength: MOST_CHANGED_LINES };
  const diff =
    present === undefined ? "" : createTwoFilesPatch(file, file, present, text, "present", "composed", options);
  const state =
    present === undefined
      ? "does not exist"
      : `is out of date${diff ? "" : `, by more than ${MOST_CHANGED_LINES} lines`}`;
  const message = `${file} ${state}. Run the same command without --check to write it.`;
  return { diagnostic: { code: "OUTPUT_STALE", severity: "error", message, sites: [] }, diff: diff ?? "" };
}
