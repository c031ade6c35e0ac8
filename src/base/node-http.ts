/** An `import` of `node:http` reads all its exports. From Node 22 on, that loads a WebSocket client: 3 MB a thread. */
import type * as Http from "node:http";

export const nodeHttp: typeof Http = process.getBuiltinModule("node:http");
