/** When each fetch of a plan was under way. */
import type { CSSProperties, ReactNode } from "react";
import { hueOf, milliseconds, type ViewProps } from "./drawing.ts";

export function Waterfall({ explanation }: ViewProps): ReactNode {
  const { planned, total, fetches } = explanation;
  const share = (time: number): string => `${(time / (total || 1)) * 100}%`;
  const span = (start: number, end: number): CSSProperties => ({ marginLeft: share(start), width: share(end - start) });
  return (
    <table className="plan-waterfall" aria-label="Timings">
      <tbody>
        <tr className="own">
          <th scope="row">planning</th>
          <td>
            <i style={span(0, planned)} />
          </td>
          <td>{milliseconds(planned)}</td>
        </tr>
        {[...fetches.entries()].map(([index, { location, sent }]) => (
          <tr key={index} className={sent?.failure && "failed"} style={hueOf(explanation, index)}>
            <th scope="row">{location}</th>
            <td title={sent?.failure}>{sent && <i style={span(sent.start, sent.end)} />}</td>
            <td>{sent ? milliseconds(sent.end - sent.start) : "not sent"}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
