#!/usr/bin/env node
// graphql reads this as it loads, and is slower without it. So everything else is imported afterwards.
process.env.NODE_ENV ||= "production";

const { run } = await import("./program.ts");
await run(process.argv);
