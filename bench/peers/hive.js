// Hive Gateway on node:http, with its own planner or its Rust one: hive.js SUPERGRAPH PORT [rust]
import { readFileSync } from "node:fs";
import { createServer } from "node:http";

// Hive uses this, and Node has it only from version 22.
Promise.withResolvers ??= () => {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return { promise, ...settlers };
};

const [supergraph, port, planner] = process.argv.slice(2);
const { createGatewayRuntime } = await import("@graphql-hive/gateway-runtime");
const { unifiedGraphHandler } = planner === "rust" ? await import("@graphql-hive/router-runtime") : {};
const gateway = createGatewayRuntime({
  supergraph: readFileSync(supergraph, "utf8"),
  unifiedGraphHandler,
  logging: "error",
  // The race sends one operation many times at once. Sharing one answer among those would measure no routing.
  inboundInflightRequestDeduplication: false,
});
createServer(gateway).listen(Number(port), "127.0.0.1");
