/** One subscription at a location. It fills the inbox of each client that shares it, until the last has left. */
import type { Bytes } from "../../base/bytes.ts";
import type { LocationReply } from "../../contracts/send.ts";
import type { Inbox } from "./inbox.ts";
import { type EventSink, type EventSource, open } from "./protocol.ts";

let lastId = 0;

export class Upstream implements EventSink {
  readonly id = ++lastId;
  isOpen = true;
  onClose: (() => void) | undefined;
  readonly #inboxes = new Set<Inbox>();
  #events = 0;
  #unsubscribe: (() => void) | undefined;

  /** The first inbox opens it, by its `source`. */
  join(inbox: Inbox, source: EventSource): void {
    this.#inboxes.add(inbox);
    inbox.position = this.#events;
    inbox.onEnd = () => this.#leave(inbox);
    if (this.#inboxes.size === 1) this.#unsubscribe = open(source, this);
  }

  add(json: Bytes): void {
    this.#events++;
    for (const inbox of this.#inboxes) inbox.add(json);
  }

  end(last?: LocationReply): void {
    for (const inbox of this.#inboxes) inbox.end(last);
  }

  #leave(inbox: Inbox): void {
    this.#inboxes.delete(inbox);
    if (this.#inboxes.size > 0) return;
    this.isOpen = false;
    this.onClose?.();
    this.#unsubscribe?.();
  }
}
