// Appends a line of JSON for each mutation and each refusal: who asked what, and how it went. It holds no variables.
// List it first, so that it also sees what later plugins refuse.
import { open } from "node:fs/promises";

/** @type {import("serger").PluginFactory<{ file: string }>} */
export default ({ file }) => {
  let log;
  return {
    async onStart() {
      log = await open(file, "a");
    },
    onStop: () => log.close(),
    // The reply waits for its line, so a slow disk slows clients and fills no buffer.
    async onResponse({ status, errorCount }, { id, operationType, operationName, claims, address, context }) {
      if (operationType !== "mutation" && status < 400) return;
      const who = claims?.sub ?? context.owner;
      const line = { time: new Date(), id, who, address, operationType, operationName, status, errorCount };
      await log.appendFile(`${JSON.stringify(line)}\n`);
    },
  };
};
