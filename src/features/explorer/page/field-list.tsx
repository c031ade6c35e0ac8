/** The operation's fields, each with the locations that serve it. */
import type { ReactNode } from "react";
import type { ExplainedField } from "../explanation.ts";
import { hueOf, type ViewProps } from "./drawing.ts";

export function FieldList({ explanation }: ViewProps): ReactNode {
  const list = (fields: readonly ExplainedField[]): ReactNode => (
    <ul>
      {fields.map(({ key, name, fetches, fields: below }) => (
        <li key={key}>
          <div>
            <code>{key === name ? key : `${key}: ${name}`}</code>
            {fetches.length === 0 && <span className="own">router</span>}
            {fetches.map((index) => (
              <span key={index} style={hueOf(explanation, index)}>
                {explanation.fetches[index]?.location}
              </span>
            ))}
          </div>
          {below.length > 0 && list(below)}
        </li>
      ))}
    </ul>
  );
  return (
    <div className="plan-fields">
      {list(explanation.fields)}
      {explanation.truncated && <p className="plan-empty">The operation has more fields than are listed.</p>}
    </div>
  );
}
