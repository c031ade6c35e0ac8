import { type Config, type ConfigFlags, loadConfig } from "../config/config.ts";

/** For a command that has no log. */
export function readConfig(flags: ConfigFlags): Config {
  const config = loadConfig(flags);
  for (const warning of config.warnings ?? []) process.stderr.write(`warning: ${warning}\n`);
  return config;
}
