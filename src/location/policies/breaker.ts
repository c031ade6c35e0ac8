import type { LocationReply, Send } from "../../contracts/send.ts";
import { CANCELLED, CIRCUIT_OPEN, isOutage } from "../fetch-errors.ts";

export interface BreakerSettings {
  /** How many failures in a row open the circuit. */
  readonly failures: number;
  /** The milliseconds between trials while it is open. */
  readonly pause: number;
}

const REFUSED: Promise<LocationReply> = Promise.resolve({ failure: CIRCUIT_OPEN });

/** Stops asking a location that is down, so that clients do not wait for it. Any answer closes the circuit again. */
export function withBreaker(
  send: Send,
  { failures, pause }: BreakerSettings,
  onChange?: (open: boolean) => void,
): Send {
  let inARow = 0;
  let nextTrial = 0;

  const note = (reply: LocationReply): LocationReply => {
    const { failure } = reply;
    if (failure && isOutage(failure)) {
      if (++inARow === failures) {
        nextTrial = performance.now() + pause;
        onChange?.(true);
      }
    } else if (failure !== CANCELLED) {
      if (inARow >= failures) onChange?.(false);
      inARow = 0;
    }
    return reply;
  };

  return (request) => {
    if (inARow >= failures) {
      const now = performance.now();
      if (now < nextTrial) return REFUSED;
      nextTrial = now + pause;
    }
    return send(request).then(note);
  };
}
