/** What the explorer adds to GraphiQL's state: it keeps the schema, the result and the plan in step with what really happened. */
import { useGraphiQL, useGraphiQLActions } from "@graphiql/react";
import { formatResult } from "@graphiql/toolkit";
import { type ReactNode, useEffect, useMemo } from "react";
import { PlanPanel } from "./plan-panel.tsx";
import type { ExplainedResponse, RouterTransport } from "./transport.ts";

export function Session({ transport }: { readonly transport: RouterTransport }): ReactNode {
  const { introspect, updateActiveTabValues } = useGraphiQLActions();
  const responseEditor = useGraphiQL((state) => state.responseEditor);
  const hasNoSchema = useGraphiQL((state) => state.fetchError !== null);
  const response = useCurrentResponse();
  useEditorSettings();

  useEffect(() => {
    transport.onStop = (message) => {
      const text = formatResult({ message });
      responseEditor?.setValue(text);
      updateActiveTabValues({ response: text });
    };
    // Another token may see another profile.
    transport.onAnswer = (hasOtherHeaders) => void ((hasNoSchema || hasOtherHeaders) && introspect());
  }, [transport, responseEditor, hasNoSchema, introspect, updateActiveTabValues]);

  return (
    // The style hides the status and the table of a response that is not the current one.
    <div data-has-response={response !== undefined}>
      {hasNoSchema && (
        <p className="notice" role="status">
          The schema could not be loaded. If the graph needs a token, enter it under Headers.
          <button type="button" onClick={introspect}>
            Try again
          </button>
        </p>
      )}
      <PlanPanel explanation={response?.explanation} />
    </div>
  );
}

/** GraphiQL keeps its last response when a run is stopped, or is never sent. Then the tab's text is no longer that response's. */
function useCurrentResponse(): ExplainedResponse | undefined {
  const last = useGraphiQL((state) => state.lastResponse);
  const shown = useGraphiQL((state) => state.tabs[state.activeTabIndex]?.response);
  return useMemo(() => (last && formatResult(last.body) === shown ? last : undefined), [last, shown]);
}

function useEditorSettings(): void {
  const operation = useGraphiQL((state) => state.queryEditor);
  const variables = useGraphiQL((state) => state.variableEditor);
  const headers = useGraphiQL((state) => state.headerEditor);
  useEffect(() => {
    const editors = { Operation: operation, Variables: variables, Headers: headers };
    // On Enter, GraphiQL focuses the editor's textarea, which takes text only while `editContext` is off.
    for (const [ariaLabel, editor] of Object.entries(editors)) editor?.updateOptions({ ariaLabel, editContext: false });
    headers?.updateOptions({ placeholder: '{ "authorization": "Bearer …" }, kept until this browser tab is closed' });
  }, [operation, variables, headers]);
}
