import type { LocationReply, LocationRequest, Send } from "../../contracts/send.ts";
import { overloaded, whyCancelled } from "../fetch-errors.ts";

/**
 * Fails at once while `inflight` fetches are under way. Each holds a client's place in `limits.inflight`, so without this
 * a location that hangs would gather them all, and the router would refuse requests that do not need it.
 *
 * One event may start a join for every subscription at once. Those hold no such place, so they wait for their turn, for
 * at most `timeout`. They take only half of the fetches, which leaves the rest to queries and mutations.
 */
export function bounded(send: Send, { inflight, timeout }: { inflight: number; timeout: number }): Send {
  const refused: LocationReply = { failure: overloaded(inflight) };
  const mostJoins = Math.ceil(inflight / 2);
  /** Each function starts a join that waits. */
  const waiting = new Set<() => void>();
  let underWay = 0;
  let joins = 0;

  const hasRoomForJoin = (): boolean => underWay < inflight && joins < mostJoins;

  const release = (reply: LocationReply): LocationReply => {
    underWay--;
    if (waiting.size > 0 && hasRoomForJoin()) waiting.values().next().value?.();
    return reply;
  };

  async function join(request: LocationRequest): Promise<LocationReply> {
    underWay++;
    joins++;
    const reply = await send(request);
    joins--;
    return release(reply);
  }

  function joinInTurn(request: LocationRequest): Promise<LocationReply> {
    const { context } = request;
    return new Promise((resolve) => {
      const leaveWith = (reply: LocationReply | Promise<LocationReply>): void => {
        waiting.delete(start);
        clearTimeout(timer);
        context.offCancel(giveUp);
        resolve(reply);
      };
      const start = (): void => leaveWith(join(request));
      const giveUp = (): void => leaveWith(context.cancelled ? { failure: whyCancelled(context) } : refused);
      const timer = setTimeout(giveUp, timeout);
      waiting.add(start);
      if (context.cancelled) giveUp();
      else context.onCancel(giveUp);
    });
  }

  return (request) => {
    if (request.context.plan?.operation === "subscription")
      return hasRoomForJoin() ? join(request) : joinInTurn(request);
    if (underWay >= inflight) return Promise.resolve(refused);
    underWay++;
    return send(request).then(release);
  };
}
