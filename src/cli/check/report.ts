/** A comparison, for a pull request or the log of its CI. */
import { listed } from "../../compose/diagnostic.ts";
import type { ListItem, Markup } from "../markup.ts";
import { describePlace } from "../operations/client-operations.ts";
import type { ClientUse } from "../usage/totals.ts";
import { counted, shownClient, shownTime } from "../usage/wording.ts";
import { breaks, type Comparison, type ReportedChange } from "./compare.ts";

const MOST_OPERATIONS = 5;
const MOST_CLIENTS = 20;

/** Its paragraphs. */
export function formatComparison({ ok, changes, invalidOperations }: Comparison, markup: Markup): string[] {
  const changeItems = (keep: (change: ReportedChange) => boolean): ListItem[] =>
    changes.filter(keep).map((change) => describe(change, markup));
  const operationItems = (wasInvalid: boolean): ListItem[] =>
    invalidOperations
      .filter((operation) => operation.wasInvalid === wasInvalid)
      .map((operation) => [markup.text(describePlace(operation)), ...operation.errors.map(markup.text)]);
  const nobody = changes.some(({ clients }) => clients) ? "no client" : "none of the operations";
  const sections: [string, ListItem[]][] = [
    ["Breaking", changeItems(breaks)],
    ["Operations that would be refused", operationItems(false)],
    [`Breaking, but used by ${nobody}`, changeItems((change) => change.level === "breaking" && !breaks(change))],
    ["Dangerous", changeItems(({ level }) => level === "dangerous")],
    ["Safe", changeItems(({ level }) => level === "safe")],
    ["Operations that were already refused", operationItems(true)],
  ];
  const lists = sections
    .filter(([, items]) => items.length > 0)
    .map(([title, items]) => markup.list(`${title} (${items.length})`, items));
  const verdict = !ok
    ? "This would break clients."
    : changes.length > 0
      ? "No client would break."
      : "Clients would see no change.";
  return [...lists, verdict];
}

function describe({ message, profiles, operations = [], clients = [] }: ReportedChange, markup: Markup): ListItem {
  const seenBy = profiles?.map((profile) => (profile === null ? "no profile" : `the profile ${profile}`));
  return [
    // A description's line breaks would read as more changes.
    markup.text(`${message.replace(/\s+/g, " ")}${seenBy ? ` (with ${listed(seenBy, "or")})` : ""}`),
    ...usedBy(clients, MOST_CLIENTS, (use) => describeUse(use, markup)),
    ...usedBy(operations, MOST_OPERATIONS, (place) => markup.text(describePlace(place))),
  ];
}

function usedBy<User>(users: readonly User[], most: number, nameOf: (user: User) => string): string[] {
  const more = users.length > most ? [`and by ${users.length - most} more`] : [];
  return [...users.slice(0, most).map((user) => `used by ${nameOf(user)}`), ...more];
}

function describeUse(use: ClientUse, { quote }: Markup): string {
  const name = `${shownClient(use)}${use.version ? ` ${use.version}` : ""}`;
  return `${quote(name)}: ${counted(use.count, "time")}, last on ${shownTime(use.lastSeen)}`;
}
