/** The one place where users' files become text, however they were saved, and text becomes files. */
import { mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, relative } from "node:path";
import { ConfigError, reasonOf } from "./config-error.ts";

const require = createRequire(import.meta.url);

const ENCODINGS = ["ascii", "utf-8", "utf-16", "utf-16-le", "utf-16-be", "windows-1252"];

export function readText(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    throw new ConfigError(`Cannot read ${shownPath(path)}: ${reasonOf(error)}.`);
  }
}

/** Replaces the file in one step, so that a router that polls it never reads half, and a full disk loses nothing. */
export function writeText(path: string, text: string): void {
  try {
    const present = statSync(path, { throwIfNoEntry: false });
    // A pipe or a device cannot be replaced.
    if (present && !present.isFile()) return void writeFileSync(path, text);
    const target = present ? realpathSync(path) : path;
    const draft = `${target}.${process.pid}.tmp`;
    mkdirSync(dirname(target), { recursive: true });
    try {
      writeFileSync(draft, text, { mode: present?.mode });
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw new ConfigError(`Cannot write ${shownPath(path)}: ${reasonOf(error)}.`);
  }
}

/** Gives text with no byte order mark, whose lines end in LF. */
export function decodeText(bytes: Buffer): string {
  // Loaded here, because a thread that reads no file should not hold the detector's tables.
  const { chardet }: typeof import("jschardet") = require("jschardet");
  const { decode }: typeof import("iconv-lite") = require("iconv-lite");
  const { encoding } = chardet.detect(bytes, { includeEncodings: ENCODINGS, maxBytes: Number.MAX_SAFE_INTEGER });
  // The detector names no encoding for what looks like a binary format, such as text that starts with "BM".
  return decode(bytes, encoding ?? "utf-8")
    .replace(/^\ufeff+/, "")
    .replace(/\r+\n|\r/g, "\n");
}

/** A path as messages give it: from the working folder if it lies within, so that terminals can open it. */
export function shownPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short === "" || short.startsWith("..") || isAbsolute(short) ? path : short;
}
