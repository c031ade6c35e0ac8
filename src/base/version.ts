import { createRequire } from "node:module";

/** serger's own. The package names itself, so this holds from `src/` and from `dist/`. */
export const VERSION: string = createRequire(import.meta.url)("#package").version;

/** Some firewalls and public APIs refuse a request that does not name its sender. */
export const USER_AGENT = { "user-agent": `serger/${VERSION}` };
