/** The one place where users' files become text, however they were saved, and text becomes files. */
import { isUtf8 } from "node:buffer";
import { mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import encodings from "encoding-japanese";
import iconv from "iconv-lite";
import { ConfigError, reasonOf } from "./config-error.ts";

export function readText(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    const hint =
      sep === "/" && path.includes("\\") ? " Write / between folders: a backslash does that only on Windows." : "";
    throw new ConfigError(`Cannot read ${shownPath(path)}: ${reasonOf(error)}.${hint}`);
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

/** Gives text with no byte order mark, whose lines end in LF. Files of 0.1.0 may be in any of these encodings. */
export function decodeText(bytes: Buffer): string {
  return iconv
    .decode(bytes, encodings.detect(bytes.subarray(0, 2), "UTF16") || (isUtf8(bytes) ? "utf-8" : "windows-1252"))
    .replace(/^\ufeff+/, "")
    .replace(/\r+\n|\r/g, "\n");
}

/** A path as messages give it: from the working folder if it lies within, so that terminals can open it. */
export function shownPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short === "" || short.startsWith("..") || isAbsolute(short) ? path : short;
}
