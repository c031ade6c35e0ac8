#!/usr/bin/env node
// graphql reads this as it loads, and is slower without it. So everything else is imported afterwards.
process.env.NODE_ENV ||= "production";

// A reader such as `head` may close the pipe early, and a log collector may go away. Neither is our fault.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (error.code !== "EPIPE") throw error;
  });
}

const { run } = await import("./program.ts");
await run(process.argv);
