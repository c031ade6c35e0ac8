/** Cuts off the clients of this thread that have stopped reading. One timer serves all, and only while some are behind. */

/** What waits for one client to read. */
export interface Backlog {
  /** Sends what can be sent, and tells whether the client has taken anything since the last call. */
  advance(): boolean;
  cutOff(): void;
}

/** A client that takes nothing for so many milliseconds has stalled. */
export const STALL_TIME = 60_000;
/** Well below the 10 s after which uWebSockets.js closes a connection that nobody has tried to write to. */
const TICK = 2000;

/** Each with the milliseconds since its client last took anything. */
const backlogs = new Map<Backlog, number>();
let timer: NodeJS.Timeout | undefined;

export function watch(backlog: Backlog): void {
  if (!backlogs.has(backlog)) backlogs.set(backlog, 0);
  timer ??= setInterval(tick, TICK).unref();
}

export function unwatch(backlog: Backlog): void {
  if (!backlogs.delete(backlog) || backlogs.size > 0) return;
  clearInterval(timer);
  timer = undefined;
}

function tick(): void {
  for (const [backlog, stalled] of backlogs) {
    backlogs.set(backlog, stalled + TICK);
    if (backlog.advance()) {
      if (backlogs.has(backlog)) backlogs.set(backlog, 0);
    } else if (stalled + TICK >= STALL_TIME) {
      unwatch(backlog);
      backlog.cutOff();
    }
  }
}
