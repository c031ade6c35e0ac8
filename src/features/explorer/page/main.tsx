/** The explorer's page: GraphiQL, with the plan of each tab's operation beside it. */
// The style sheet of `graphiql` has older copies of these, which lack the rules for a dialog's fields.
import "@graphiql/react/style.css";
import "@graphiql/plugin-collections/style.css";
import "@graphiql/plugin-doc-explorer/style.css";
import "@graphiql/plugin-history/style.css";
import "@graphiql/plugin-query-builder/style.css";
import "graphiql/graphiql.css";
import "./layout.css";
import "./plan.css";
import { GraphiQL } from "graphiql";
import { createRoot } from "react-dom/client";
import { Session } from "./session.tsx";
import { pageStorage } from "./storage.ts";
import { routerTransport, SCHEMA_QUERY } from "./transport.ts";

const workerOf = (label: string): string => (label === "json" || label === "graphql" ? label : "editor");
Object.assign(globalThis, {
  MonacoEnvironment: { getWorker: (_: string, label: string) => new Worker(`?explorer=${workerOf(label)}.worker.js`) },
});

const transport = routerTransport(location.origin + location.pathname);
const root = document.getElementById("explorer");
if (root) {
  createRoot(root).render(
    <GraphiQL
      transport={transport}
      storage={pageStorage()}
      shouldPersistHeaders
      introspectionQueryName={SCHEMA_QUERY}
      defaultQuery={root.dataset.query || undefined}
      brand="serger"
    >
      {/* The footer is the one child that gets the theme. The plan's style moves it to the side. */}
      <GraphiQL.Footer>
        <Session transport={transport} />
      </GraphiQL.Footer>
    </GraphiQL>,
  );
}
