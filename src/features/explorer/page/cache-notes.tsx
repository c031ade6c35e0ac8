/** What the response cache did for each fetch. */
import type { ReactNode } from "react";
import type { ExplainedCache } from "../explanation.ts";
import { hueOf, type ViewProps } from "./drawing.ts";

export function CacheNotes({ explanation }: ViewProps): ReactNode {
  const rows = [...explanation.fetches.entries()].flatMap(([index, { location, sent }]) =>
    sent?.cache ? (
      <tr key={index} style={hueOf(explanation, index)}>
        <th scope="row">{location}</th>
        <td>{sentenceOn(sent.cache)}</td>
      </tr>
    ) : (
      []
    ),
  );
  if (rows.length === 0) return null;
  return (
    <>
      <h3>Cache</h3>
      <table className="plan-cache" aria-label="Cache">
        <tbody>{rows}</tbody>
      </table>
    </>
  );
}

function sentenceOn({ served, stale, notKept }: ExplainedCache): string {
  const from = `from the cache${stale ? ", stale" : ""}`;
  if (served === "all") return `All ${from}.`;
  const fetched = notKept ? `not kept, since ${notKept}` : "kept";
  return served === "some" ? `Some ${from}. The rest was ${fetched}.` : `Fetched, and ${fetched}.`;
}
