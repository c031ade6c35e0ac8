/** A generated location that gives its replies lifetimes and tags, and notes each stamp in the history. */
import type { GraphQLResolveInfo } from "graphql";
import type { LocationReply, LocationRequest } from "../../../src/contracts/send.ts";
import { unreachable } from "../../../src/location/fetch-errors.ts";
import type { Dice } from "../dice.ts";
import { readJson, writeJson } from "../exact-json.ts";
import type { Thing, Values } from "../graph/data.ts";
import type { Design, Location } from "../graph/design.ts";
import { type Observations, Service } from "../location.ts";
import type { OwnNames } from "../own-names.ts";
import type { History, SeenFetch, SeenOperation, User } from "./history.ts";
import { isStamp, stamped } from "./stamps.ts";

type Path = GraphQLResolveInfo["path"];
type Lifetime = Pick<SeenFetch, "bound" | "freshUntil" | "staleWhileRevalidate" | "staleIfError">;

export const tagOf = ({ type, id }: Thing): string => `${type.name}-é${id}`;

export class CachingService {
  readonly location: Location;
  /** Its part of the router's configuration. */
  readonly settings: object;
  readonly sendsTags: boolean;
  readonly names: OwnNames;
  readonly #service: Service;
  readonly #history: History;
  readonly #forwarded: readonly (keyof User)[];
  readonly #ignored: readonly (keyof User)[];
  /** In milliseconds. */
  readonly #ttl: number;
  readonly #staleIfError: number;

  constructor(design: Design, location: Location, sdl: string, names: OwnNames, history: History) {
    const dice = location.dice.of("cache");
    this.location = location;
    this.sendsTags = location.dialect === "federation" && dice.chance("tags", 0.7);
    this.#service = new Service(design, location, sdl, names);
    this.names = names;
    this.#history = history;
    this.#forwarded = dice.pick("forwarded", [[], ["authorization"], ["authorization", "x-device"]]);
    this.#ignored = dice.pick("ignored", [[], [], ["x-device"], ["authorization", "x-device"]]);
    this.#ttl = dice.pick("ttl", [0, 20_000]);
    this.#staleIfError = dice.pick("staleIfError", [0, 40_000]);
    this.settings = {
      forwardHeaders: this.#forwarded,
      cache: { ttl: `${this.#ttl}ms`, staleIfError: `${this.#staleIfError}ms`, ignoreHeaders: this.#ignored },
    };
  }

  async answer(request: LocationRequest, operation: SeenOperation, seen: Observations): Promise<LocationReply> {
    const { location } = this;
    const began = this.#history.nextEvent();
    const dice = location.dice.of(began);
    if (operation.down.has(location)) return { failure: unreachable("it is down") };
    const { headers, ...lifetime } = this.#lifetime(dice, operation.user);
    const fetch = { location, began, operation, user: operation.user, ...lifetime };
    const entries = new Entries();
    const { body } = await this.#service.answer(request, seen, (field, self, value, { path }) => {
      const entry = entries.around(path, self);
      if (!isStamp(field) || typeof value !== "string") return value;
      return stamped(value, this.#history.readings.push({ fetch, entry }) - 1);
    });
    // A reply may be long on its way.
    for (let turns = dice.pick("delay", [0, 0, 20, 200]); turns > 0; turns--) await undefined;
    return { status: 200, headers, body: body && this.sendsTags ? entries.withTags(body) : body };
  }

  #lifetime(dice: Dice, user: User): Lifetime & Pick<LocationReply, "headers"> {
    const maxAge = dice.chance("no max-age", 0.15) ? undefined : dice.pick("max-age", [0, 10, 30, 60, 60, 600, 600]);
    const age = dice.pick("age", [0, 0, 0, 15]);
    const revalidate = dice.pick("stale-while-revalidate", [0, 0, 30]);
    const ifError = dice.pick("stale-if-error", [0, 300]);
    const flag = dice.pick("flag", ["", "", "", "", "public", "private", "private", "must-revalidate", "no-store"]);
    const varies = dice.chance("vary", 0.2);
    const directives = [
      maxAge === undefined ? "" : `max-age=${maxAge}`,
      `stale-while-revalidate=${revalidate}, stale-if-error=${ifError}`,
      flag,
    ];
    const headers: [string, string][] = [
      ["cache-control", directives.filter(Boolean).join(", ")],
      ["age", String(age)],
      ["vary", varies ? "X-Device" : "accept-encoding"],
    ];
    const isIdentified = this.#forwarded.includes("authorization") && user.authorization !== undefined;
    const left = (maxAge === undefined ? this.#ttl : maxAge * 1000) - age * 1000;
    const mayBeKept = left > 0 && flag !== "no-store" && (flag !== "private" || isIdentified);
    const mayBeStale = mayBeKept && flag !== "must-revalidate";
    return {
      headers,
      bound: this.#forwarded.filter(
        (name) => !this.#ignored.includes(name) || flag === "private" || (varies && name === "x-device"),
      ),
      freshUntil: this.#history.now + (mayBeKept ? left : 0),
      staleWhileRevalidate: mayBeStale ? revalidate * 1000 : 0,
      staleIfError: mayBeStale ? Math.max(ifError * 1000, this.#staleIfError) : 0,
    };
  }
}

/** Finds the entities and the root that one request asks for, as their fields are resolved. */
class Entries {
  root: Thing | undefined;
  readonly entities = new Map<Path, Thing>();
  /** By the path of each field. */
  readonly #byField = new Map<Path, Thing>();

  /** The one that this field of `self` lies in. Fields come from the top down, and a resolver of entities is none. */
  around(field: Path, self: Thing): Thing {
    let entry: Thing | undefined;
    for (let above = field.prev; above && !entry; above = above.prev) entry = this.#byField.get(above);
    if (!entry && field.prev) this.entities.set(field.prev, self);
    else if (!entry) this.root = self;
    this.#byField.set(field, entry ?? self);
    return entry ?? self;
  }

  /** As a server does whose `_entities` sets the extension, so that of several calls only the last is tagged. */
  withTags(body: Buffer): Buffer {
    // The service has written this.
    const reply = readJson(body) as { data: Values | null };
    const last = [...this.entities.keys()].at(-1)?.prev;
    const list = last && reply.data?.[last.key];
    const tags = Array.isArray(list) ? list.map((): string[] => []) : undefined;
    for (const [{ prev, key }, thing] of this.entities) if (prev === last) tags?.[Number(key)]?.push(tagOf(thing));
    const extensions = {
      apolloCacheTags: this.root && [tagOf(this.root)],
      apolloEntityCacheTags: last && (tags ?? []),
    };
    return Buffer.from(writeJson({ ...reply, extensions }));
  }
}
