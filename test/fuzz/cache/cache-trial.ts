/**
 * One generated graph behind a router with its cache on. In each round some users send operations at once, while a
 * location may be down or send an invalidation. Between rounds time passes.
 */
import { setImmediate } from "node:timers/promises";
import { parse } from "graphql";
import { RequestError } from "../../../src/base/errors.ts";
import { compose } from "../../../src/compose/compose.ts";
import { configSchema } from "../../../src/config/schema.ts";
import { OperationContext } from "../../../src/contracts/operation-context.ts";
import { StateKey } from "../../../src/contracts/state.ts";
import { noPlacesTaken } from "../../../src/features/limits/capacity.ts";
import { lazyCounter } from "../../../src/features/limits/lazy-counter.ts";
import { AutomaticDocuments } from "../../../src/features/persisted-documents/automatic-documents.ts";
import { ResponseStore } from "../../../src/features/response-cache/response-store.ts";
import { Meter } from "../../../src/features/telemetry/meter.ts";
import { UsageLedger } from "../../../src/features/usage/ledger.ts";
import { LocalPlanner } from "../../../src/plan/local-planner.ts";
import { buildRouter, type RouterInstance } from "../../../src/router/build-router.ts";
import { deploymentOf } from "../../../src/router/deployment.ts";
import * as caching from "../../../src/router/response-cache.ts";
import { compareData, compareErrors, compareMutations, type Reply } from "../compare.ts";
import type { Dice } from "../dice.ts";
import { readJson, writeJson } from "../exact-json.ts";
import type { GraphGene, OperationGene } from "../genes.ts";
import type { Values, World } from "../graph/data.ts";
import type { Design, Location } from "../graph/design.ts";
import { grow } from "../graph/grow.ts";
import { locationSchema } from "../graph/sdl.ts";
import { Observations } from "../location.ts";
import { writeOperation } from "../operation/write.ts";
import { Oracle, type PossibleError } from "../oracle.ts";
import { OwnNames } from "../own-names.ts";
import { locationInput, requestOf } from "../trial.ts";
import { CachingService } from "./caching-service.ts";
import { History, type SeenOperation, type User } from "./history.ts";
import { invalidationAt } from "./invalidations.ts";
import { addStampFields, selectingStamps, unstamped } from "./stamps.ts";

/** An operation with one set of variables, and what one server answers. */
interface Call {
  readonly query: string;
  readonly operationName: string | undefined;
  readonly variables: Values;
  readonly expected: { readonly data: unknown; readonly world: World; readonly errors: readonly PossibleError[] };
}

const USERS: readonly User[] = ["ann", "bob", undefined].flatMap((authorization) =>
  ["phone", undefined].map((device) => ({ authorization, "x-device": device })),
);
const RUNNING = new StateKey<{ readonly operation: SeenOperation; readonly seen: Observations }>();
const NO_LOG = { info() {}, warn() {}, error() {} };

export class CacheTrial {
  readonly history = new History();
  readonly #design: Design;
  readonly #services: CachingService[] = [];
  readonly #calls: Call[];
  readonly #router: RouterInstance;
  readonly #reached: (situation: string) => void;
  #bug: unknown;

  constructor(gene: GraphGene, operations: readonly OperationGene[], dice: Dice, reached: (situation: string) => void) {
    const design = grow(gene);
    addStampFields(design);
    this.#design = design;
    this.#reached = reached;
    const inputs = design.locations.map((location) => {
      const schema = locationSchema(design, location);
      const names = new OwnNames(location, `${schema.sdl}\n${schema.overlay}`);
      this.#services.push(new CachingService(design, location, schema.sdl, names, this.history));
      return locationInput(location, schema, names);
    });
    const { supergraph, diagnostics } = compose(inputs);
    if (!supergraph) throw new Error(`The graph does not compose: ${diagnostics.map(({ message }) => message)}`);
    const oracle = new Oracle(design);
    this.#calls = operations.flatMap((one) => callsOf(one, design, oracle, dice.of(one.seed)));

    const locations = Object.fromEntries(this.#services.map(({ location, settings }) => [location.name, settings]));
    const settings = configSchema.parse({ responseCache: true, locations });
    const config = { ...settings, supergraph: undefined, registry: undefined, file: "the fuzzer", folder: "." };
    const store = new ResponseStore(dice.pick("size", [16 << 10, 1 << 20, 1 << 20]));
    this.#router = buildRouter(deploymentOf(config, { supergraph, sdl: "", warnings: [] }), {
      planner: new LocalPlanner(supergraph),
      caching,
      recording: undefined,
      shadowing: undefined,
      plugins: [],
      usage: new UsageLedger(),
      telemetry: { log: NO_LOG, meter: new Meter(), startTrace: undefined },
      placesTaken: noPlacesTaken(),
      countRates: lazyCounter(),
      documents: new AutomaticDocuments(1),
      responses: { store, forgetOnAllFronts: (invalidation) => store.forget(invalidation) },
      // They take the place of the configured URLs.
      localLocations: this.#services.map((service) => ({
        name: service.location.name,
        subscribe: async function* () {},
        async send(request) {
          const running = RUNNING.get(request.context.request);
          return running ? service.answer(request, running.operation, running.seen) : {};
        },
      })),
      reportBug: (error) => {
        this.#bug ??= error;
      },
    });
  }

  /** Gives how many operations it ran, and the first fault. */
  async round(dice: Dice): Promise<{ readonly operations: number; readonly fault: string | undefined }> {
    const { history } = this;
    history.now += dice.pick("pause", [0, 0, 0, 1000, 1000, 5000, 25_000, 70_000]);
    const down = new Set(dice.chance("outage", 0.2) ? [dice.choose("down", this.#design.locations)] : []);
    const favourite = dice.pick("call", this.#calls);
    const runs = Array.from({ length: dice.pick("operations", [1, 1, 2, 4]) }, async (_, index) => {
      const own = dice.of(index);
      await turns(own.pick("delay", [0, 0, 60, 300]));
      const call = own.chance("same", 0.6) ? favourite : own.pick("call", this.#calls);
      return this.#run(call, own.pick("user", USERS), down);
    });
    const invalidating = dice.chance("invalidates", 0.4) ? this.#invalidate(dice.of("invalidation")) : undefined;
    const faults = await Promise.all([...runs, invalidating]);
    // Renewals in the background end before time passes.
    await setImmediate();
    if (this.#bug) throw this.#bug;
    return { operations: runs.length, fault: faults.find(Boolean) };
  }

  close(): Promise<void> {
    return this.#router.close();
  }

  async #invalidate(dice: Dice): Promise<string | undefined> {
    const { item, covers } = invalidationAt(dice.pick("location", this.#services), this.#design, dice);
    await turns(dice.below("delay", 200));
    const began = this.history.nextEvent();
    const count = await this.#router.invalidations?.carryOut(Buffer.from(writeJson([item])));
    if (count instanceof RequestError) return `${writeJson(item)} was refused: ${count.body}`;
    this.history.invalidations.push({ item, covers, began, ended: this.history.nextEvent() });
    if (count) this.#reached(`invalidation: ${item.kind}`);
    return undefined;
  }

  async #run(call: Call, user: User, down: ReadonlySet<Location>): Promise<string | undefined> {
    const { pipeline } = this.#router;
    const { query, variables, expected } = call;
    const began = this.history.nextEvent();
    const operation = { user, began, down, isMutation: /^mutation/m.test(query) };
    const headers = new Map(Object.entries(user));
    const request = pipeline.accept("call", { header: (name) => headers.get(name), address: () => "" });
    const { seen } = RUNNING.set(request, { operation, seen: new Observations() });
    const result = await pipeline.execute(new OperationContext(request, requestOf(call, variables)));
    request.end();

    const { body, readings } = unstamped(result.body);
    // The comparisons find any other shape.
    const actual = readJson(body) as Reply;
    const difference =
      down.size > 0
        ? undefined
        : (compareData(expected.data, actual.data) ??
          compareErrors(actual, expected.errors) ??
          compareMutations(expected.world, seen.world, expected.data === null));
    const fault = seen.faults[0] ?? difference ?? this.#judge(readings, operation);
    return fault && `${fault}\n\n${query}\n${writeJson(variables)}\n\n${result.body}`;
  }

  #judge(numbers: ReadonlySet<number>, operation: SeenOperation): string | undefined {
    const { history } = this;
    const readings = [...numbers].flatMap((number) => history.readings[number] ?? []);
    const cached = readings.map(({ fetch }) => fetch).filter((fetch) => fetch.operation !== operation);
    const situations = {
      "served from the cache": cached.length > 0,
      "served to another user": cached.some(({ user }) => user.authorization !== operation.user.authorization),
      "served stale": cached.some(({ freshUntil }) => history.now >= freshUntil),
      "served in an outage": cached.some(
        (one) => operation.down.has(one.location) && history.now >= one.freshUntil + one.staleWhileRevalidate,
      ),
      "served from a fetch under way": cached.some(({ began }) => began > operation.began),
      "partly served": cached.length > 0 && cached.length < readings.length,
      mutation: operation.isMutation && readings.length > 0,
    };
    for (const [situation, holds] of Object.entries(situations)) if (holds) this.#reached(situation);
    return readings.map((reading) => history.faultOf(reading, operation)).find(Boolean);
  }
}

function callsOf(gene: OperationGene, design: Design, oracle: Oracle, dice: Dice): Call[] {
  const { query: plain, operationName, runs } = writeOperation(gene, design);
  const query = selectingStamps(plain, oracle.schema, dice);
  return runs.map((variables) => {
    const run = { document: parse(query), operationName, variables };
    const { result, world } = oracle.answer(run, new Set());
    return {
      query,
      operationName,
      variables,
      expected: { data: result.data, world, errors: oracle.possibleErrors(run) },
    };
  });
}

async function turns(count: number): Promise<void> {
  for (let left = count; left > 0; left--) await undefined;
}
