/** Tells the explorer's own requests from operations, which have the same path. */
import type { Exchange } from "../../contracts/exchange.ts";
import { sendFile, sendPage } from "./files.ts";

/** What it gives answers a GET for the page or one of its files, and tells whether it was one. `query` is the first that the page shows. */
export function explorerPages(query: string | undefined): (exchange: Exchange) => boolean {
  return (exchange) => {
    const search = new URLSearchParams(exchange.search());
    const file = search.get("explorer");
    const isOperation = ["query", "documentId", "extensions"].some((name) => search.has(name));
    if (file !== null) sendFile(exchange, file);
    else if (!isOperation && exchange.header("accept")?.includes("text/html")) sendPage(exchange, query);
    else return false;
    return true;
  };
}
