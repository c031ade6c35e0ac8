/** The one place where users' files become text, however they were saved, and text becomes files. */
import { isUtf8 } from "node:buffer";
import { mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, relative } from "node:path";
import { ConfigError, reasonOf } from "./config-error.ts";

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
  return new TextDecoder(encodingOf(bytes))
    .decode(bytes)
    .replace(/^\ufeff+/, "")
    .replace(/\r+\n|\r/g, "\n");
}

function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  // Without a mark, UTF-16 shows in the zero byte of the first character, which is ASCII in all of our formats.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** A path as messages give it: from the working folder if it lies within, so that terminals can open it. */
export function shownPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short === "" || short.startsWith("..") || isAbsolute(short) ? path : short;
}
