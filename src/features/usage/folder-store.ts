/** Keeps usage records as `FOLDER/DAY/WRITER.json`. */
import { mkdir, readdir, readFile, rename, rm, rmdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { decodeText, shownPath } from "../../base/text-files.ts";
import { DAY, dayOf, type RecordStore } from "./record.ts";

const DAY_NAME = /^\d{4}-\d\d-\d\d$/;
/** The folder may hold other things, so only what a router has named is ever removed. */
const OWN_FILE = /^[\da-f-]{36}\.json(?:\.tmp)?$/;

export function folderStore(folder: string, days: number): RecordStore {
  let prunedOn = "";

  async function prune(): Promise<void> {
    const firstKept = dayOf(Date.now() - days * DAY);
    for (const day of (await daysIn(folder)).filter((one) => one < firstKept)) {
      for (const name of await namesIn(join(folder, day))) if (OWN_FILE.test(name)) await rm(join(folder, day, name));
      await rmdir(join(folder, day)).catch(() => {});
    }
  }

  return {
    name: shownPath(folder),
    async write(day, writer, json) {
      // It comes first, since it may make room. Another front may be pruning too, and tomorrow brings another try.
      if (prunedOn !== day) await prune().catch(() => {});
      prunedOn = day;
      const file = join(folder, day, `${writer}.json`);
      await mkdir(join(folder, day), { recursive: true });
      // A crash or a full disk leaves the record as it was.
      await writeFile(`${file}.tmp`, json, { flush: true });
      await rename(`${file}.tmp`, file);
    },
    async *read(firstDay) {
      for (const day of (await daysIn(folder)).filter((one) => one >= firstDay)) {
        for (const name of (await namesIn(join(folder, day))).filter((one) => /^[^.].*\.json$/i.test(one))) {
          const file = join(folder, day, name);
          yield { place: shownPath(file), json: decodeText(await readFile(file)) };
        }
      }
    },
    async close() {},
  };
}

const daysIn = async (folder: string): Promise<string[]> =>
  (await namesIn(folder)).filter((name) => DAY_NAME.test(name));

function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return [];
    throw error;
  });
}
