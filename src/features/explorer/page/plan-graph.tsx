/** A plan as a graph: a row for each wave, and a line to each fetch from those that it waits for. */
import { type ReactNode, useLayoutEffect, useRef, useState } from "react";
import type { ExplainedFetch, ExplainedField } from "../explanation.ts";
import { counted, hueOf, type ViewProps } from "./drawing.ts";

interface Box {
  readonly middle: number;
  readonly top: number;
  readonly bottom: number;
}

const BEND = 20;

export function PlanGraph({ explanation }: ViewProps): ReactNode {
  const { fetches, fields } = explanation;
  const figure = useRef<HTMLElement>(null);
  const [boxes, setBoxes] = useState<readonly (Box | undefined)[]>([]);
  // The browser lays the boxes out, so that a wave wraps where the panel is narrow. The lines follow them.
  useLayoutEffect(() => {
    const element = figure.current;
    if (!element) return;
    const observer = new ResizeObserver(() => setBoxes(fetches.map((_, index) => boxOf(element, index))));
    observer.observe(element);
    return () => observer.disconnect();
  }, [fetches]);

  if (fetches.length === 0) return <p className="plan-empty">No location is asked.</p>;
  const nodes = fetches.map((fetch, index) => ({ fetch, index }));
  const waves = [...new Set(fetches.map(({ wave }) => wave))].sort((a, b) => a - b);
  return (
    <figure ref={figure} className="plan-graph" aria-label="The fetches, by wave">
      <svg aria-hidden="true">
        {nodes.flatMap(({ fetch, index }) =>
          fetch.after.map((from) => (
            <path key={`${from} ${index}`} d={curve(boxes[from], boxes[index])} style={hueOf(explanation, index)} />
          )),
        )}
      </svg>
      {waves.map((wave) => (
        <section key={wave} className="plan-wave">
          <span>wave {wave}</span>
          <div>
            {nodes
              .filter(({ fetch }) => fetch.wave === wave)
              .map(({ fetch, index }) => (
                <div
                  key={index}
                  data-fetch={index}
                  className={`plan-node ${stateOf(fetch)}`}
                  style={hueOf(explanation, index)}
                >
                  <b>{fetch.location}</b>
                  <small>{noteOn(fetch)}</small>
                  <code>{[...new Set(entriesOf(fields, index))].join(", ") || "what other fetches need"}</code>
                </div>
              ))}
          </div>
        </section>
      ))}
    </figure>
  );
}

function boxOf(figure: HTMLElement, index: number): Box | undefined {
  const node = figure.querySelector<HTMLElement>(`[data-fetch="${index}"]`);
  if (!node) return undefined;
  return {
    middle: node.offsetLeft + node.offsetWidth / 2,
    top: node.offsetTop,
    bottom: node.offsetTop + node.offsetHeight,
  };
}

function curve(from: Box | undefined, to: Box | undefined): string {
  if (!from || !to) return "";
  return `M${from.middle},${from.bottom} C${from.middle},${from.bottom + BEND} ${to.middle},${to.top - BEND} ${to.middle},${to.top}`;
}

const stateOf = ({ sent }: ExplainedFetch): string => (sent ? (sent.failure ? "failed" : "done") : "skipped");

function noteOn({ sent }: ExplainedFetch): string {
  if (!sent) return "not sent";
  if (sent.failure) return "failed";
  if (sent.hasErrors) return "some errors";
  if (sent.cache?.stale) return "stale";
  if (sent.cache && sent.cache.served !== "none") return sent.cache.served === "all" ? "cached" : "part cached";
  return sent.keys ? counted(sent.keys, "key") : "";
}

/** The names of the outermost fields that a fetch brings. */
function entriesOf(fields: readonly ExplainedField[], fetch: number): string[] {
  return fields.flatMap((field) => (field.fetches.includes(fetch) ? [field.name] : entriesOf(field.fields, fetch)));
}
