/**
 * Changes to one generated location. Whether a change breaks the graph is for the two composers to say.
 * They keep clear of the deliberate differences, which reading.test.ts covers.
 */

const KEY_FIELDS = ["id", "code", "flag", "land"];

const typesOf = (location, ...kinds) => [...location.types.values()].filter(({ kind }) => kinds.includes(kind));
const membersOf = (location, ...kinds) =>
  typesOf(location, ...kinds).flatMap((parent) =>
    [...parent.members].map(([name, member]) => ({ parent, name, member })),
  );
const argumentsOf = (location) =>
  membersOf(location, "type").flatMap(({ member }) =>
    [...member.args.values()].map((input) => Object.assign(input, { field: member })),
  );
const inputsOf = (location) => [...argumentsOf(location), ...membersOf(location, "input").map(({ member }) => member)];
const has = ({ directives }, name) => directives.some((directive) => directive.startsWith(name));

function apply(element, directive) {
  if (element && !has(element, directive.replace(/\(.*/, ""))) element.directives.push(directive);
}

const onField = (change) => (random, location, all) =>
  change(random.pick(membersOf(location, "type", "interface")), random, location, all);
const onEntity = (change) => (random, location, all) => {
  const type = random.pick(typesOf(location, "type", "interface").filter((type) => has(type, "@key")));
  if (type) change(type, random, location, all);
};
const onInput = (change) => (random, location) => {
  const input = random.pick(inputsOf(location));
  if (input) change(input, random);
};
/** Apollo's composer knows these directives only with a link. */
const inVersion2 = (change) => (random, location, all) => location.version === 2 && change(random, location, all);

export const CHANGES = {
  "drop a member": (random, location) => {
    const { parent, name } = random.pick(membersOf(location, "type", "interface", "enum", "input", "union"));
    if (parent.members.size > 1) parent.members.delete(name);
  },
  "drop a field's directive": (random, location) => {
    random
      .pick(membersOf(location, "type").filter(({ member }) => member.directives.length > 0))
      ?.member.directives.pop();
  },
  "drop a type's directive": (random, location) => {
    const type = random.pick(typesOf(location, "type", "interface").filter(({ extend }) => !extend));
    type?.directives.splice(random.below(type.directives.length), 1);
  },
  "drop an argument": (random, location) => {
    const args = random.pick(membersOf(location, "type").filter(({ member }) => member.args.size > 0))?.member.args;
    args?.delete(random.pick([...args.keys()]));
  },
  "add an argument": onField(({ member }, random) => {
    member.args.set("extra", { type: random.pick(["Int", "Int!", "Int! = 1"]), directives: [] });
  }),
  "add a member": (random, location) => {
    const type = random.pick(typesOf(location, "type", "interface", "enum", "input"));
    const inputs = ["Int", "Int!", "Int! = 1"];
    location.add(
      type,
      "added",
      type.kind === "enum" ? undefined : random.pick(type.kind === "input" ? inputs : ["Int"]),
    );
  },
  "copy a field": (random, location, all) => {
    const { parent, name, member } = random.pick(membersOf(random.pick(all), "type"));
    const type = location.types.get(parent.name);
    if (!type || type.members.has(name)) return;
    const args = Object.fromEntries([...member.args].map(([name, { type }]) => [name, type]));
    location.add(type, name, member.type, random.pick([[], location.shareable(), ["@external"]]), args);
  },
  "change a named type": onField(({ member }, random, location) => {
    const name = random.pick(["Int", "String", "Order", "Boat", "Found"]);
    member.type = member.type.replace(/\w+/, name);
    location.need(name);
  }),
  "change a nullability": onField(({ member }) => {
    member.type = member.type.endsWith("!") ? member.type.slice(0, -1) : `${member.type}!`;
  }),
  "make a list": onField(({ member }) => {
    member.type = `[${member.type}]`;
  }),
  "change an input": onInput((input, random) => {
    input.type = random.pick([
      "Int",
      "Int!",
      "Int = 2",
      "Int = 7",
      "Int! = 10",
      "String",
      "Size = LARGE",
      'Size = "LARGE"',
    ]);
  }),
  "take a returned enum": (random, location) => {
    location.add(location.types.get("Query"), `${location.name}Sized`, "Int", [], {
      size: random.pick(["Size", "Size = SMALL"]),
    });
    if (random.chance(50)) location.add(location.types.get("Size"), "HUGE");
  },
  "change a kind": (random, location) => {
    location.types.delete("Day");
    location.define(random.pick(["enum", "type"]), "Day", { day: undefined });
    const day = location.types.get("Day");
    if (day.kind === "type") location.add(day, "day", "Int");
  },
  "make a key unresolvable": inVersion2(
    onEntity((type, _random, _location, all) => {
      const fields = all.flatMap((location) => [...(location.types.get(type.name)?.members.values() ?? [])]);
      if (fields.some((field) => has(field, "@requires"))) return;
      type.directives = type.directives.map((directive) => directive.replace(/^(@key.*")\)/, "$1, resolvable: false)"));
    }),
  ),
  "add a key": onEntity((type, random, { version }) => {
    if (version === 1 && type.members.has("size") && has(type.members.get("size"), "@external")) return;
    type.directives.push(
      `@key(fields: "${random.pick(["size", "nothing", "mate", "mate { id }", "id {", "id @skip(if: true)", "rank"])}")`,
    );
  }),
  "mark a field external": onField(({ name, member }, _, { version }) => {
    if (version === 2 || !KEY_FIELDS.includes(name)) apply(member, "@external");
  }),
  "deprecate a field": onField(({ member }) => apply(member, '@deprecated(reason: "Old.")')),
  "require a field": onField(({ parent, member }, random) => {
    apply(member, `@requires(fields: "${random.pick([...parent.members.keys(), "nothing", "size(scale: 3)"])}")`);
  }),
  "provide a field": onField(({ member }, random) =>
    apply(member, `@provides(fields: "${random.pick(["id", "size", "rank"])}")`),
  ),
  "share a field": inVersion2(onField(({ member }) => apply(member, "@shareable"))),
  "override a field": inVersion2(
    onField(({ name, member }, random, _, all) => {
      const label = random.pick(["", "", ', label: "trial"', ', label: "percent(101)"']);
      if (KEY_FIELDS.includes(name) || has(member, "@external")) return;
      apply(member, `@override(from: "${random.pick([...all.map(({ name }) => name), "gone"])}"${label})`);
    }),
  ),
  "hide a member": inVersion2((random, location) => {
    apply(random.pick(membersOf(location, "type", "interface", "enum", "input")).member, "@inaccessible");
  }),
  "hide an input": inVersion2(
    onInput((input) => (input.field && has(input.field, "@external")) || apply(input, "@inaccessible")),
  ),
  "hide a type": inVersion2((random, location) => apply(random.pick([...location.types.values()]), "@inaccessible")),
  "tag a field": inVersion2(onField(({ member }) => apply(member, '@tag(name: "public")'))),
  "guard what is required": (random, _, all) => {
    // Apollo's composer takes these directives only on the fields that a location of version 2 resolves.
    const fields = all
      .filter(({ version }) => version === 2)
      .flatMap((location) => membersOf(location, "type"))
      .filter(({ name, member }) => (name === "size" || has(member, "@requires")) && !has(member, "@external"));
    const rules = [
      "@authenticated",
      '@requiresScopes(scopes: [["a"]])',
      '@requiresScopes(scopes: [["a", "b"], ["c"]])',
    ];
    for (const { member } of random.some(fields)) apply(member, random.pick(rules));
  },
  "write @extends for every entity": (_random, _location, all) => {
    for (const type of all.flatMap((location) => typesOf(location, "type")))
      if (has(type, "@key") && !type.extend && !has(type, "@interfaceObject")) apply(type, "@extends");
  },
  "implement an interface": (random, location) => {
    const type = random.pick(typesOf(location, "type").filter(({ members }) => members.has("id")));
    if (!type || type.interfaces.includes("Node") || has(type, "@interfaceObject")) return;
    const name = random.pick([...type.members.keys()]);
    location.define("interface", "Node", { [name]: type.members.get(name).type });
    location.add(location.types.get("Query"), `${location.name}Node`, "Node");
    type.interfaces.push("Node");
  },
  "add a type of gear": inVersion2((random, location) => {
    if (!location.types.has("Gear")) location.define("interface", "Gear", { id: "ID!" });
    const hook = location.define("type", "Hook", { id: "ID!", label: "String" }, random.some(['@key(fields: "id")']));
    if (location.types.get("Gear").kind === "interface") hook.interfaces = ["Gear"];
  }),
  "declare a directive": (random, location, all) => {
    for (const each of random.chance(70) ? all : [location]) {
      const places = random.pick(["FIELD", "FIELD | QUERY", "QUERY | OBJECT", "OBJECT"]);
      each.extras = [
        `directive @trace${random.pick(["", "(level: Int)", "(level: Int!)"])} ${random.pick(["", "repeatable"])} on ${places}`,
      ];
    }
  },
};
