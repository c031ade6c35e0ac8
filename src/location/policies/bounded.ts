import type { LocationReply, Send } from "../../contracts/send.ts";
import { overloaded } from "../fetch-errors.ts";

/**
 * Fails at once while `most` fetches are under way. Each holds a client's place in `limits.inflight`, so without this
 * a location that hangs would gather them all, and the router would refuse requests that do not need it.
 */
export function bounded(send: Send, most: number): Send {
  const refused: Promise<LocationReply> = Promise.resolve({ failure: overloaded(most) });
  let underWay = 0;

  const release = (reply: LocationReply): LocationReply => {
    underWay--;
    return reply;
  };

  return (request) => {
    if (underWay >= most) return refused;
    underWay++;
    return send(request).then(release);
  };
}
