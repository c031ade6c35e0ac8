/** Reads a REST location from the header of serger's supergraph file. */
import { type Connector, HTTP_METHODS, type RestService } from "../connectors/connector.ts";
import { loadConnectors } from "../connectors/lazy.ts";
import { damaged } from "./error.ts";
import type { Mark } from "./marks.ts";

export function readRest({ values, node }: Mark & { name: "rest" }, header: readonly Mark[]): RestService {
  const { in: location, ...service } = values;
  const connectors = header.flatMap((mark): Connector[] => {
    if (mark.name !== "connector" || mark.values.in !== location) return [];
    const { in: _, ...connector } = mark.values;
    const isWhole =
      HTTP_METHODS.includes(connector.method) &&
      service.sources.some(({ name }) => name === connector.source) &&
      (connector.batch?.maxSize ?? 1) > 0;
    return isWhole ? [connector] : damaged(`${connector.coordinate} has no proper method, source or batch.`, mark.node);
  });
  if (connectors.length === 0) damaged(`The location "${location}" has no connector.`, node);
  const rest = { ...service, connectors };
  // It throws for a mapping that does not parse.
  loadConnectors().inputsOf(rest);
  return rest;
}
