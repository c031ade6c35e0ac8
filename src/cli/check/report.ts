/** A comparison as text, for the log of a pull request's CI. */
import { listed } from "../../compose/diagnostic.ts";
import { describePlace } from "../operations/client-operations.ts";
import { breaks, type Comparison, type ReportedChange } from "./compare.ts";

const MOST_OPERATIONS = 5;

export function formatComparison({ ok, changes, invalidOperations }: Comparison): string {
  const changeLines = (keep: (change: ReportedChange) => boolean): string[][] => changes.filter(keep).map(describe);
  const operationLines = (wasInvalid: boolean): string[][] =>
    invalidOperations
      .filter((operation) => operation.wasInvalid === wasInvalid)
      .map((operation) => [describePlace(operation), ...operation.errors.map((error) => `  ${error}`)]);
  const sections: [string, string[][]][] = [
    ["Breaking", changeLines(breaks)],
    ["Operations that would be refused", operationLines(false)],
    [
      "Breaking, but used by none of the operations",
      changeLines((change) => change.level === "breaking" && !breaks(change)),
    ],
    ["Dangerous", changeLines(({ level }) => level === "dangerous")],
    ["Safe", changeLines(({ level }) => level === "safe")],
    ["Operations that were already refused", operationLines(true)],
  ];
  const blocks = sections
    .filter(([, items]) => items.length > 0)
    .map(([title, items]) => [`${title} (${items.length})`, ...items.flat().map((line) => `  ${line}`)].join("\n"));
  const verdict = !ok
    ? "This would break clients."
    : changes.length > 0
      ? "No client would break."
      : "Clients would see no change.";
  return `${[...blocks, verdict].join("\n\n")}\n`;
}

function describe({ message, profiles, operations = [] }: ReportedChange): string[] {
  const seenBy = profiles?.map((profile) => (profile === null ? "no profile" : `the profile ${profile}`));
  const more = operations.length - MOST_OPERATIONS;
  return [
    // A description's line breaks would read as more changes.
    `${message.replace(/\s+/g, " ")}${seenBy ? ` (with ${listed(seenBy, "or")})` : ""}`,
    ...operations.slice(0, MOST_OPERATIONS).map((operation) => `  used by ${describePlace(operation)}`),
    ...(more > 0 ? [`  and by ${more} more`] : []),
  ];
}
