/** How `serger usage` and `serger check` speak of usage. */
import { DAY, dayOf } from "../../features/usage/record.ts";
import type { ClientUse, UsageTotals } from "./totals.ts";

/** Fewer days miss a weekly job, or an app that is opened at weekends. */
const ENOUGH_DAYS = 7;

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

export const shownTime = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;

export const shownClient = ({ client }: Pick<ClientUse, "client">): string => client ?? "(unnamed)";

export function coverageOf({ days, store }: UsageTotals): string {
  if (days.length === 0) return `There are no usage records in ${store}.`;
  const span = days.length === 1 ? days[0] : `from ${days[0]} to ${days.at(-1)}`;
  return `The usage records cover ${counted(days.length, "day")}, ${span}.`;
}

/** Why a coordinate that the records lack may be in use all the same. */
export function doubtsAbout({ days }: UsageTotals): string[] {
  const newest = days.at(-1);
  if (newest === undefined) return [];
  const doubts = [
    days.length < ENOUGH_DAYS &&
      `The usage records cover only ${counted(days.length, "day")}, so a client that comes seldom may be missing.`,
    newest < dayOf(Date.now() - 2 * DAY) && `The newest usage record is of ${newest}, so newer clients are missing.`,
  ];
  return doubts.filter((doubt) => doubt !== false);
}
