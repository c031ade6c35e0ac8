/** The explorer's page: GraphiQL, with the plan of the last operation beside it. */
import "graphiql/style.css";
import "./style.css";
import { GraphiQL } from "graphiql";
import { type ReactNode, useMemo, useState } from "react";
import { createRoot } from "react-dom/client";
import type { Explanation } from "../explanation.ts";
import { PlanPanel } from "./plan-panel.tsx";
import { explainingTransport } from "./transport.ts";

const workerOf = (label: string): string => (label === "json" || label === "graphql" ? label : "editor");
Object.assign(globalThis, {
  MonacoEnvironment: { getWorker: (_: string, label: string) => new Worker(`?explorer=${workerOf(label)}.worker.js`) },
});

function Explorer({ query }: { readonly query: string | undefined }): ReactNode {
  const [explanation, setExplanation] = useState<Explanation>();
  const transport = useMemo(() => explainingTransport(location.origin + location.pathname, setExplanation), []);
  return (
    <GraphiQL transport={transport} defaultQuery={query} brand="serger">
      {/* The footer is the one child that gets the theme. Its style moves it to the side. */}
      <GraphiQL.Footer>
        <PlanPanel explanation={explanation} />
      </GraphiQL.Footer>
    </GraphiQL>
  );
}

const root = document.getElementById("explorer");
if (root) createRoot(root).render(<Explorer query={root.dataset.query || undefined} />);
