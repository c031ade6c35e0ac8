import type { z } from "zod";
import { ConfigError } from "../base/config-error.ts";

/** The value of a flag or a variable, read as a key in the file would be. */
export function checked<Value>(name: string, given: string | undefined, kind: z.ZodType<Value>): Value | undefined {
  if (given === undefined) return undefined;
  const result = kind.safeParse(given);
  if (result.success) return result.data;
  throw new ConfigError(`${name} ${result.error.issues[0]?.message}.`);
}
