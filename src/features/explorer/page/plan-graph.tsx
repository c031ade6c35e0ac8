/** A plan as a graph: a row for each wave, and a line to each fetch from those that it waits for. */
import type { ReactNode } from "react";
import type { ExplainedFetch, ExplainedField } from "../explanation.ts";
import { counted, hueOf, type ViewProps } from "./drawing.ts";

const HEIGHT = 48;
/** Boxes narrow so that a wave fits, and below the least width it scrolls. */
const WIDTH = { all: 462, least: 102, most: 142 };
const GAP = { x: 12, y: 30 };
const MARGIN = 44;

export function PlanGraph({ explanation }: ViewProps): ReactNode {
  const { fetches, fields } = explanation;
  if (fetches.length === 0) return <p className="plan-empty">No location is asked.</p>;
  const waves = [...new Set(fetches.map(({ wave }) => wave))].sort((a, b) => a - b);
  const rows = waves.map((wave) => fetches.filter((fetch) => fetch.wave === wave));
  const busiest = Math.max(3, ...rows.map(({ length }) => length));
  const width = Math.max(WIDTH.least, Math.min(WIDTH.most, Math.floor(WIDTH.all / busiest) - GAP.x));
  const across = (count: number): number => count * (width + GAP.x) - GAP.x;
  const widest = across(busiest);
  const top = (row: number): number => row * (HEIGHT + GAP.y);
  const nodes = fetches.map((fetch, index) => {
    const row = waves.indexOf(fetch.wave);
    const peers = rows[row] ?? [];
    const x = MARGIN + (widest - across(peers.length)) / 2 + peers.indexOf(fetch) * (width + GAP.x);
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
                <path
                  key={`${from.index} ${to.index}`}
                  d={curve(from, to, width)}
                  style={hueOf(explanation, to.index)}
                />
              )),
          )}
        </svg>
        {waves.map((wave, row) => (
          <span key={wave} className="plan-wave" style={{ top: top(row), lineHeight: `${HEIGHT}px` }}>
            wave {wave}
          </span>
        ))}
        {nodes.map(({ fetch, index, x, y }) => {
          const style = hueOf(explanation, index);
          const brings = [...new Set(entriesOf(fields, index))].join(", ") || "what other fetches need";
          const state = fetch.sent ? (fetch.sent.failure ? "failed" : "done") : "skipped";
          return (
            <div
              key={index}
              className={`plan-node ${state}`}
              style={{ ...style, width, height: HEIGHT, left: x, top: y }}
            >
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

function curve(from: { x: number; y: number }, to: { x: number; y: number }, width: number): string {
  const [x1, y1, x2, y2] = [from.x + width / 2, from.y + HEIGHT, to.x + width / 2, to.y];
  return `M${x1},${y1} C${x1},${y1 + GAP.y * 0.7} ${x2},${y2 - GAP.y * 0.7} ${x2},${y2}`;
}

function noteOn({ sent }: ExplainedFetch): string {
  if (!sent) return "not sent";
  if (sent.failure) return "failed";
  if (sent.cache?.stale) return "stale";
  if (sent.cache && sent.cache.served !== "none") return sent.cache.served === "all" ? "cached" : "part cached";
  return sent.keys ? counted(sent.keys, "key") : "";
}

/** The outermost fields that a fetch brings. */
function entriesOf(fields: readonly ExplainedField[], fetch: number): string[] {
  return fields.flatMap((field) => (field.fetches.includes(fetch) ? [field.key] : entriesOf(field.fields, fetch)));
}
