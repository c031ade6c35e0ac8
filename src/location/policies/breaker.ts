import { OperationContext, WAS_CANCELLED } from "../../contracts/operation-context.ts";
import type { LocationReply, Send } from "../../contracts/send.ts";
import { CANCELLED, CIRCUIT_OPEN, isOutage, whyCancelled } from "../fetch-errors.ts";

export interface BreakerSettings {
  /** How many failures in a row put the location in doubt. */
  readonly failures: number;
  /** The milliseconds between trials while the circuit is open. */
  readonly pause: number;
}

const REFUSED: Promise<LocationReply> = Promise.resolve({ failure: CIRCUIT_OPEN });
const TRIAL = Buffer.from('{"query":"{__typename}"}');

/**
 * Stops asking a location that is down, so that clients do not wait for it. One client can make its own fetches fail, as
 * by asking for a slow field. So only a trial of the router's own, which goes by `sendTrial`, opens the circuit.
 */
export function withBreaker(
  send: Send,
  sendTrial: Send,
  { failures, pause }: BreakerSettings,
  onChange?: (open: boolean) => void,
): Send {
  let inARow = 0;
  let isOpen = false;
  let nextTrial = 0;
  let trial: Promise<void> | undefined;

  function setOpen(open: boolean): void {
    if (open) nextTrial = performance.now() + pause;
    else inARow = 0;
    if (open !== isOpen) onChange?.(open);
    isOpen = open;
  }

  async function tryLocation(): Promise<void> {
    const context = new OperationContext();
    const { failure } = await sendTrial({ body: TRIAL, kind: "query", context, wave: 1, entities: 0 });
    trial = undefined;
    // A fetch may have been answered meanwhile.
    setOpen(failure !== undefined && isOutage(failure) && inARow >= failures);
  }

  const note = (reply: LocationReply): LocationReply => {
    const { failure } = reply;
    if (failure && isOutage(failure)) {
      if (++inARow === failures) trial ??= tryLocation();
    } else if (inARow > 0 && failure !== CANCELLED) setOpen(false);
    return reply;
  };

  return (request) => {
    if (inARow < failures) return send(request).then(note);
    if (isOpen && (trial || performance.now() < nextTrial)) return REFUSED;
    trial ??= tryLocation();
    return request.context.unlessCancelled(trial).then((outcome) => {
      if (outcome === WAS_CANCELLED) return { failure: whyCancelled(request.context) };
      return isOpen ? REFUSED : send(request).then(note);
    });
  };
}
