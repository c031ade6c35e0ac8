/** Makes Federation locations from a seed: a graph that is meant to be valid, and then a few careless changes. */
import { v2 } from "../../../support/apollo.ts";
import { CHANGES } from "./changes.ts";

function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const below = (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  return {
    below,
    chance: (percent) => below(100) < percent,
    pick: (items) => items[below(items.length)],
    some: (items) => items.filter(() => below(2) === 0),
  };
}

const ENTITIES = ["Boat", "Crew", "Dock"];
const KEYS = { id: { id: "ID!" }, code: { code: "String!" }, "id flag { land }": { id: "ID!", flag: "Flag!" } };
const LEAVES = ["Int", "String!", "[Int!]", "Size", "Money", "Day"];

class Location {
  types = new Map();
  extras = [];

  constructor(name, version) {
    this.name = name;
    this.version = version;
  }

  /** Members are `{ type, args, directives }` by name, whatever the kind. */
  define(kind, name, members = {}, directives = []) {
    const type = this.types.get(name) ?? { kind, name, extend: false, interfaces: [], directives, members: new Map() };
    this.types.set(name, type);
    for (const [member, of] of Object.entries(members)) if (!type.members.has(member)) this.add(type, member, of);
    return type;
  }

  add(parent, name, type, directives = [], args = {}) {
    const inputs = Object.entries(args).map(([name, type]) => [name, { type, directives: [] }]);
    parent.members.set(name, { type, directives, args: new Map(inputs) });
    for (const used of [type, ...Object.values(args)]) this.need(used?.match(/\w+/)[0]);
  }

  need(name) {
    if (this.types.has(name)) return;
    const values = (...names) => Object.fromEntries(names.map((value) => [value, undefined]));
    if (ENTITIES.includes(name)) this.entity(name, "id");
    else if (name === "Money") this.define("type", name, { amount: "Int!", unit: "String" }, this.shareable());
    else if (name === "Flag") this.define("type", name, { land: "String!" }, this.shareable());
    else if (name === "Size") this.define("enum", name, values("SMALL", "LARGE"));
    else if (name === "Order") this.define("enum", name, values("UP", "DOWN"));
    else if (name === "Filter") this.define("input", name, { text: "String", order: "Order", limit: "Int = 5" });
    else if (name === "Day") this.define("scalar", name);
  }

  entity(name, key) {
    const type = this.define("type", name, KEYS[key]);
    const directive = `@key(fields: "${key}")`;
    if (!type.directives.includes(directive)) type.directives.push(directive);
    return type;
  }

  shareable() {
    return this.version === 2 ? ["@shareable"] : [];
  }

  toString() {
    const member = ([name, { type, args, directives }]) =>
      `${name}${args?.size ? `(${[...args].map(member).join(", ")})` : ""}${type ? `: ${type}` : ""} ${directives.join(" ")}`;
    const types = [...this.types.values()].map(({ kind, name, extend, interfaces, directives, members }) => {
      const faces = interfaces.length > 0 ? `implements ${interfaces.join(" & ")}` : "";
      const body =
        kind === "union" ? `= ${[...members.keys()].join(" | ")}` : `{ ${[...members].map(member).join(" ")} }`;
      return `${extend ? "extend " : ""}${kind} ${name} ${faces} ${directives.join(" ")} ${members.size > 0 ? body : ""}`;
    });
    const sdl = [...this.extras, ...types].join("\n").replace(/ +/g, " ");
    return this.version === 2 ? v2(sdl, "@authenticated @requiresScopes") : sdl;
  }
}

function addEntity(random, locations, name) {
  const owner = random.pick(locations);
  const keys = ["id", ...random.some(Object.keys(KEYS).slice(1))];
  for (const key of keys) owner.entity(name, key);
  const base = owner.types.get(name);
  const own = { size: random.pick(LEAVES.slice(0, 4)), mate: random.pick(ENTITIES), rank: "Int" };
  const args = random.chance(40) ? { scale: random.pick(["Int", "Int = 2"]) } : {};
  owner.add(base, "size", own.size, owner.shareable(), args);
  owner.add(base, "mate", own.mate);
  owner.add(base, "rank", own.rank);
  owner.add(owner.define("type", "Query"), `find${name}`, name, [], { filter: "Filter", first: "Int! = 10" });

  for (const other of random.some(locations.filter((location) => location !== owner))) {
    const key = random.pick(keys);
    const type = other.entity(name, key);
    if (random.chance(30) && type.directives.length === 1) {
      type.extend = true;
      for (const field of Object.keys(KEYS[key])) type.members.get(field).directives.push("@external");
    }
    other.add(type, `${other.name}Note`, random.pick(LEAVES));
    const plan = random.below(5);
    if (plan === 0) other.add(type, "size", own.size, other.shareable(), args);
    if (plan === 1 || plan === 2) other.add(type, "size", own.size, ["@external"], args);
    if (plan === 1 || (plan === 2 && args.scale))
      other.add(type, `${other.name}Fee`, "Int", ['@requires(fields: "size")']);
    else if (plan === 2)
      other.add(other.define("type", "Query"), `${other.name}${name}`, name, ['@provides(fields: "size")']);
    if (plan === 3 && other.version === 2) {
      const label = random.chance(40) ? ', label: "percent(25)"' : "";
      other.add(type, "rank", own.rank, [`@override(from: "${owner.name}"${label})`]);
    }
  }
}

function addAbstractTypes(random, locations) {
  for (const location of random.some(locations)) {
    const members = ["Boat", ...random.some(ENTITIES.slice(1))];
    for (const member of members) location.need(member);
    location.define("union", "Found", Object.fromEntries(members.map((member) => [member, undefined])));
    const field = random.chance(50) ? "search" : `${location.name}Search`;
    location.add(location.define("type", "Query"), field, "[Found]", location.shareable());
  }
  if (random.chance(50)) return;
  const [home, ...others] = locations.filter(({ version }) => version === 2);
  if (!home) return;
  const key = ['@key(fields: "id")'];
  home.define("interface", "Gear", { id: "ID!", label: "String" }, [...key]);
  for (const name of ["Rope", "Sail"])
    home.define("type", name, { id: "ID!", label: "String" }, [...key]).interfaces.push("Gear");
  home.add(home.define("type", "Query"), "gear", "[Gear]");
  for (const other of random.some(others)) {
    other.define("type", "Gear", { id: "ID!", [`${other.name}Stock`]: "Int" }, [...key, "@interfaceObject"]);
    if (random.chance(50)) other.add(other.define("type", "Query"), `${other.name}Gear`, "Gear");
  }
}

/** The locations' schemas by name, and the names of the changes that were made. */
export function generate(seed) {
  const random = dice(seed);
  const names = ["a", "b", "c"].slice(0, 2 + random.below(2));
  const locations = names.map((name) => new Location(name, random.chance(20) ? 1 : 2));
  for (const name of ENTITIES) addEntity(random, locations, name);
  addAbstractTypes(random, locations);
  for (const location of locations)
    location.add(location.define("type", "Query"), `${location.name}Total`, random.pick(LEAVES));

  const changes = Array.from({ length: random.below(4) }, () => random.pick(Object.keys(CHANGES)));
  for (const change of changes) CHANGES[change](random, random.pick(locations), locations);
  return { changes, schemas: Object.fromEntries(locations.map((location) => [location.name, String(location)])) };
}
