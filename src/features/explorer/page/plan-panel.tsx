import { type ReactNode, useState } from "react";
import type { Explanation } from "../explanation.ts";
import { CacheNotes } from "./cache-notes.tsx";
import { counted, milliseconds } from "./drawing.ts";
import { FieldList } from "./field-list.tsx";
import { PlanGraph } from "./plan-graph.tsx";
import { ResizeHandle } from "./resize-handle.tsx";
import { Waterfall } from "./waterfall.tsx";

export function PlanPanel({ explanation }: { readonly explanation: Explanation | undefined }): ReactNode {
  const [isOpen, setOpen] = useState(true);
  return (
    <aside className={isOpen ? "plan" : "plan closed"} aria-label="Plan">
      {isOpen && <ResizeHandle />}
      <header>
        <h2>Plan</h2>
        {isOpen && explanation && <p>{summaryOf(explanation)}</p>}
        <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? "Close" : "Open"}
        </button>
      </header>
      {isOpen && <Views explanation={explanation} />}
    </aside>
  );
}

function Views({ explanation }: { readonly explanation: Explanation | undefined }): ReactNode {
  if (!explanation)
    return <p className="plan-empty">Run a query or a mutation to see which locations serve it, and when.</p>;
  return (
    <div className="plan-views">
      <PlanGraph explanation={explanation} />
      <h3>Timings</h3>
      <Waterfall explanation={explanation} />
      <CacheNotes explanation={explanation} />
      <h3>Fields</h3>
      <FieldList explanation={explanation} />
    </div>
  );
}

function summaryOf({ fetches, total }: Explanation): string {
  const sent = fetches.filter((fetch) => fetch.sent);
  const waves = new Set(sent.map(({ wave }) => wave)).size;
  return `${counted(sent.length, "fetch", "fetches")} in ${counted(waves, "wave")} · ${milliseconds(total)}`;
}
