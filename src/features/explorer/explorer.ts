/** Puts the explorer in front of an endpoint. A router that has it off never comes here. */

import type { Planner } from "../../contracts/planner.ts";
import type { GraphOptions } from "../../pipeline/graph.ts";
import type { Executor } from "../../pipeline/run.ts";
import type { Endpoint } from "../../transport/http/endpoint.ts";
import { explain } from "./explain.ts";
import { EXPLAIN_HEADER } from "./explanation.ts";
import { sendFile, sendPage } from "./files.ts";

type Entrance = Pick<Endpoint, "handle" | "close">;

interface ExplorerSettings {
  /** Those of the graph behind the endpoint. */
  readonly graph: GraphOptions & { readonly planner: Planner };
  /** Makes another endpoint like it, with the same streams, in front of another graph. */
  endpointOf(graph: Executor): Entrance;
  readonly query: string | undefined;
}

export function withExplorer(plain: Entrance, { graph, endpointOf, query }: ExplorerSettings): Entrance {
  const explaining = endpointOf({ execute: (request) => explain(graph, request) });
  return {
    handle(exchange, trace) {
      if (exchange.method === "GET") {
        const search = new URLSearchParams(exchange.search());
        const file = search.get("explorer");
        if (file !== null) return void sendFile(exchange, file);
        const isOperation = ["query", "documentId", "extensions"].some((name) => search.has(name));
        if (!isOperation && exchange.header("accept")?.includes("text/html")) return void sendPage(exchange, query);
      }
      return (exchange.header(EXPLAIN_HEADER) === undefined ? plain : explaining).handle(exchange, trace);
    },
    close: () => plain.close(),
  };
}
