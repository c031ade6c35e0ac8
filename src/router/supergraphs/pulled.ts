/** The file that `serger pull` makes of a service's schema. Its first line keeps how that was asked for, which tells the dialect. */
import { join } from "node:path";
import type { SchemaFile } from "../../compose/input.ts";
import type { AskedSchema } from "./ask.ts";

const FIRST_LINE = /^# Saved by serger pull, from (\w+)\n/;

export const pulledPath = (folder: string, location: string): string =>
  join(folder, `${encodeURIComponent(location)}.graphql`);

export const pulledText = ({ sdl, askedBy }: AskedSchema): string =>
  `# Saved by serger pull, from ${askedBy}\n${sdl.trim()}\n`;

export function pulledBy(files: readonly SchemaFile[]): AskedSchema["askedBy"] | undefined {
  // Only `pulledText` writes that line.
  return files.map(({ text }) => FIRST_LINE.exec(text)?.[1]).find(Boolean) as AskedSchema["askedBy"] | undefined;
}
