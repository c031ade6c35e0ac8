/** A plan as a graph: a row for each wave, and a line to each fetch from those that it waits for. */
import type { ReactNode } from "react";
import type { ExplainedFetch, ExplainedField } from "../explanation.ts";
import { counted, hueOf, type ViewProps } from "./drawing.ts";

const NODE = { width: 138, height: 48 };
const GAP = { x: 12, y: 30 };
const MARGIN = 44;

export function PlanGraph({ explanation }: ViewProps): ReactNode {
  const { fetches, fields } = explanation;
  if (fetches.length === 0) return <p className="plan-empty">No location is asked.</p>;
  const waves = [...new Set(fetches.map(({ wave }) => wave))].sort((a, b) => a - b);
  const rows = waves.map((wave) => fetches.filter((fetch) => fetch.wave === wave));
  const across = (count: number): number => count * (NODE.width + GAP.x) - GAP.x;
  const widest = across(Math.max(3, ...rows.map(({ length }) => length)));
  const top = (row: number): number => row * (NODE.height + GAP.y);
  const nodes = fetches.map((fetch, index) => {
    const row = waves.indexOf(fetch.wave);
    const peers = rows[row] ?? [];
    const x = MARGIN + (widest - across(peers.length)) / 2 + peers.indexOf(fetch) * (NODE.width + GAP.x);
    return { fetch, index, x, y: top(row) };
  });

  return (
    <figure className="plan-graph" aria-label="The fetches, by wave">
      <div style={{ width: MARGIN + widest, height: top(waves.length) - GAP.y }}>
        <svg aria-hidden="true">
          {nodes.flatMap((to) =>
            nodes
              .filter(({ index }) => to.fetch.after.includes(index))
              .map((from) => (
                <path key={`${from.index} ${to.index}`} d={curve(from, to)} style={hueOf(explanation, to.index)} />
              )),
          )}
        </svg>
        {waves.map((wave, row) => (
          <span key={wave} className="plan-wave" style={{ top: top(row), lineHeight: `${NODE.height}px` }}>
            wave {wave}
          </span>
        ))}
        {nodes.map(({ fetch, index, x, y }) => {
          const style = hueOf(explanation, index);
          const brings = [...new Set(entriesOf(fields, index))].join(", ") || "what other fetches need";
          const state = fetch.sent ? (fetch.sent.failure ? "failed" : "done") : "skipped";
          return (
            <div key={index} className={`plan-node ${state}`} style={{ ...style, ...NODE, left: x, top: y }}>
              <b title={fetch.location}>{fetch.location}</b>
              <small>{noteOn(fetch)}</small>
              <code title={brings}>{brings}</code>
            </div>
          );
        })}
      </div>
    </figure>
  );
}

function curve(from: { x: number; y: number }, to: { x: number; y: number }): string {
  const [x1, y1, x2, y2] = [from.x + NODE.width / 2, from.y + NODE.height, to.x + NODE.width / 2, to.y];
  return `M${x1},${y1} C${x1},${y1 + GAP.y * 0.7} ${x2},${y2 - GAP.y * 0.7} ${x2},${y2}`;
}

function noteOn({ sent }: ExplainedFetch): string {
  if (!sent) return "not sent";
  return sent.failure ? "failed" : sent.keys ? counted(sent.keys, "key") : "";
}

/** The outermost fields that a fetch brings. */
function entriesOf(fields: readonly ExplainedField[], fetch: number): string[] {
  return fields.flatMap((field) => (field.fetches.includes(fetch) ? [field.key] : entriesOf(field.fields, fetch)));
}
