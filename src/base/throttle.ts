/**
 * Calls `report` at most once in `quietTime` milliseconds, so that an outage cannot flood the log. `count` is the number
 * of events since the last report, this one included.
 */
export function throttled<Event>(
  quietTime: number,
  report: (event: Event, count: number) => void,
): (event: Event) => void {
  let quietUntil = 0;
  let count = 0;
  return (event) => {
    count++;
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + quietTime;
    report(event, count);
    count = 0;
  };
}
