import { randomUUID } from "node:crypto";
import type { ClientIdentity } from "../../contracts/operation-context.ts";
import { DayCounts } from "./day-counts.ts";
import { dayOf, type RecordStore } from "./record.ts";

/** For a store that fails for longer, the oldest days are given up. */
const MOST_UNSAVED_DAYS = 7;

/** One front's counts. It outlives reloads, so that a front has one record a day however often the graph changes. */
export class UsageLedger {
  /** How many clients a day may name. */
  mostClients = 0;
  readonly #writer = randomUUID();
  #today: DayCounts | undefined;
  #hasCounted = false;
  /** The oldest first. */
  readonly #unsaved = new Set<DayCounts>();
  #saving: Promise<unknown> = Promise.resolve();

  count(client: ClientIdentity, coordinates: readonly string[]): void {
    this.#today ??= new DayCounts(dayOf(Date.now()), this.mostClients);
    this.#today.count(client, coordinates);
    this.#hasCounted = true;
  }

  /** Notes the time of what was counted since the last call, and ends the day if it is over. */
  settle(): void {
    const today = this.#today;
    if (!today) return;
    if (this.#hasCounted) this.#unsaved.add(today);
    this.#hasCounted = false;
    today.settle();
    if (today.day !== dayOf(Date.now())) this.#today = undefined;
    for (const oldest of this.#unsaved) if (this.#unsaved.size > MOST_UNSAVED_DAYS) this.#unsaved.delete(oldest);
  }

  /** Writes the days that have changed. One that fails is written by a later call. Calls run one at a time. */
  save(store: RecordStore): Promise<void> {
    const saved = this.#saving.then(async () => {
      for (const counts of [...this.#unsaved]) {
        this.#unsaved.delete(counts);
        await store.write(counts.day, this.#writer, counts.toJson()).catch((error: unknown) => {
          this.#unsaved.add(counts);
          throw error;
        });
      }
    });
    this.#saving = saved.catch(() => {});
    return saved;
  }
}
