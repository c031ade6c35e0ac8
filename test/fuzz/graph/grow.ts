/** From genes to a design: the types and their fields, each in the locations that its gene asks for. */
import { Dice } from "../dice.ts";
import type { EntityGene, FieldGene, GraphGene, LocationGene, TypeGene } from "../genes.ts";
import {
  type Design,
  type Field,
  isAbstract,
  type Key,
  type Leaf,
  type Location,
  mayHold,
  newField,
  newType,
  type Type,
} from "./design.ts";
import { argumentsFor } from "./inputs.ts";
import { addJoins } from "./joins.ts";
import { ID, MORE_KEYS } from "./keys.ts";
import { spread } from "./spread.ts";

const LEAVES: readonly Leaf[] = ["String", "String", "String", "Int", "Int", "Float", "Boolean", "ID", "Shade", "Big"];
const LOCATIONS = ["one", "two", "three", "four", "five", "six"];
const ENTITIES = ["Ant", "Bee", "Cat", "Dog"];
// All types draw on the same names, so that one name has different types in neighbouring fragments.
const FIELDS = "abcdefghij";

export function grow(gene: GraphGene): Design {
  const design = new Grower(gene).grow();
  spread(design);
  addJoins(design);
  return design;
}

class Grower {
  readonly #gene: GraphGene;
  readonly #locations: Location[];
  /** Kept free of all else, since it may not know the types that its `@interfaceObject` stands for. */
  readonly #outpost: Location | undefined;
  readonly #types: Type[] = [];
  readonly #query = this.#add("Query", "query", 1);

  constructor(gene: GraphGene) {
    this.#gene = gene;
    const federated = gene.interfaceObject.length > 0;
    this.#locations = gene.locations.map((location, index, all) =>
      growLocation(location, index, federated && (index === 0 || index === all.length - 1)),
    );
    this.#outpost = federated ? this.#locations.pop() : undefined;
  }

  grow(): Design {
    const gene = this.#gene;
    const entities = gene.entities.map((entity, index) => [this.#entity(entity, index), entity] as const);
    const values = gene.values.map((value, index) => [this.#add(`Value${index}`, "value", value.seed), value] as const);
    const objects = [...entities, ...values].map(([type]) => type);
    const interfaces = gene.interfaces.map(
      (face, index) => [this.#abstract(`Face${index}`, "interface", face.seed, objects), face] as const,
    );
    for (const [index, { seed }] of gene.unions.entries()) this.#abstract(`Either${index}`, "union", seed, objects);
    if (this.#outpost) this.#interfaceObject(this.#outpost);
    for (const [type, { fields }] of [...entities, ...values]) this.#fill(type, fields, this.#locations);
    for (const [type, face] of interfaces) this.#fillInterface(type, face);
    for (const type of objects) if (type.fields.length === 0) type.fields.push(newField("a", "Int", type.dice));
    this.#fillRoot(this.#query, gene.query);
    const mutation = gene.mutation.length > 0 ? this.#add("Mutation", "mutation", 2) : undefined;
    if (mutation) this.#fillRoot(mutation, gene.mutation);
    this.#loner();
    for (const [type] of entities) if (type.dice.chance("brittle", 0.3)) this.#makeBrittle(type);
    const locations = this.#outpost ? [...this.#locations, this.#outpost] : this.#locations;
    return { locations, types: this.#types, query: this.#query, mutation };
  }

  #add(name: string, kind: Type["kind"], seed: number): Type {
    const type = newType(name, kind, new Dice(seed));
    this.#types.push(type);
    return type;
  }

  #entity(gene: EntityGene, index: number): Type {
    const type = this.#add(ENTITIES[index] ?? `Entity${index}`, "entity", gene.seed);
    const home = type.dice.choose("home", this.#locations);
    const more = gene.moreKeys && home.dialect !== "bramble" ? type.dice.rank("keys", MORE_KEYS).slice(0, 2) : [];
    const keys = [ID, ...more];
    type.home = home;
    for (const location of this.#locations) {
      const dice = type.dice.of(location.dice.seed);
      const chosen = dice.rank("keys", keys).slice(0, dice.chance("two keys", 0.2) ? 2 : 1);
      type.keysAt.set(location, location === home ? keys : location.dialect === "bramble" ? [ID] : chosen);
    }
    const optional = type.dice.chance("optional key", 0.5) ? keys.find(({ name }) => name === "code") : undefined;
    if (optional) makeOptional(type, optional);
    for (const key of keys) {
      const parts = key.name === "spot" ? [{ name: "spot", type: this.#spot() }] : key.leaves;
      for (const part of parts)
        type.fields.push(
          newField(part.name, part.type, type.dice.of(part.name), { role: "key", nonNull: [key !== optional] }),
        );
    }
    if (gene.gaps) [type.gapsAt] = type.dice.rank("gaps", this.#locations).filter((location) => location !== home);
    return type;
  }

  #spot(): Type {
    const known = this.#types.find((type) => type.name === "Spot");
    if (known) return known;
    const spot = this.#add("Spot", "value", 3);
    spot.fields.push(newField("zone", "String", spot.dice.of("zone"), { role: "key" }));
    spot.fields.push(newField("row", "Int", spot.dice.of("row"), { role: "key" }));
    return spot;
  }

  #abstract(name: string, kind: Type["kind"], seed: number, objects: readonly Type[]): Type {
    const type = this.#add(name, kind, seed);
    type.members.push(...mostOf(objects, type.dice));
    type.home = type.dice.choose("home", this.#locations);
    return type;
  }

  #fillInterface(type: Type, gene: TypeGene): void {
    const prefix = type.name.toLowerCase();
    type.fields.push(newField(prefix, "String", type.dice.of("tag")));
    for (const [index, field] of gene.fields.entries()) {
      type.fields.push(this.#field(type, `${prefix}${FIELDS[index]}`, field, this.#locations));
    }
    for (const member of type.members) {
      for (const field of type.fields) {
        const dice = field.dice.of(member.dice.seed);
        const at = new Set(member.kind === "entity" ? [dice.choose("at", this.#locations)] : []);
        member.fields.push({ ...field, dice, at, externalAt: new Set(), inherited: true });
      }
    }
  }

  #interfaceObject(outpost: Location): void {
    const [home] = this.#locations;
    if (!home) return;
    const entities = this.#types.filter((type) => type.kind === "entity");
    const type = this.#add("Keyed", "interface", outpost.dice.of("keyed").seed);
    type.members.push(...mostOf(entities, type.dice));
    type.home = home;
    type.objectAt = outpost;
    type.fields.push(newField("id", "ID", type.dice.of("id"), { role: "key" }));
    const outside = { at: new Set([outpost]), yields: type.members };
    for (const [index, gene] of this.#gene.interfaceObject.entries()) {
      const dice = new Dice(gene.seed);
      const target = gene.target === "leaf" ? dice.pick("leaf", LEAVES) : type;
      const field = newField(`keyed${FIELDS[index]}`, target, dice, { ...shapeOf(gene), ...outside });
      type.fields.push(field);
      for (const member of type.members) member.fields.push({ ...field, at: new Set(), inherited: true });
    }
    this.#query.fields.push(newField("keyed", type, type.dice.of("root"), { nonNull: [false, false], ...outside }));
  }

  #fillRoot(root: Type, genes: readonly FieldGene[]): void {
    const brambles = this.#gene.namespaces ? this.#locations.filter(({ dialect }) => dialect === "bramble") : [];
    const isGrouped = (gene: FieldGene): boolean => brambles.length > 0 && new Dice(gene.seed).chance("grouped", 0.4);
    const role = root.kind === "mutation" ? "mutation" : undefined;
    const direct = genes.filter((gene) => !isGrouped(gene));
    this.#fill(root, direct, this.#locations, role);
    if (direct.length === genes.length) return;
    const namespace = this.#add(`Group${root.name}`, "namespace", root.dice.of("group").seed);
    this.#fill(namespace, genes.filter(isGrouped), brambles, role);
    const at = new Set(namespace.fields.flatMap((field) => [...field.at]));
    root.fields.push(newField("group", namespace, namespace.dice, { at }));
  }

  #fill(type: Type, genes: readonly FieldGene[], locations: readonly Location[], role?: "mutation"): void {
    for (const [index, gene] of genes.entries()) {
      const field = this.#field(type, FIELDS[index] ?? `field${index}`, gene, locations, role);
      type.fields.push(field);
      if (type.kind === "entity" && gene.role === "relation") this.#relate(type, field);
    }
  }

  #field(parent: Type, name: string, gene: FieldGene, locations: readonly Location[], role?: "mutation"): Field {
    const dice = new Dice(gene.seed);
    const ranked = dice.rank("at", locations);
    // Bramble leaves out the fields of a value type that one of its locations lacks.
    const hosts = ranked.filter(({ dialect }) => dialect !== "bramble").slice(0, dice.chance("three", 0.3) ? 3 : 2);
    const more = { ...shapeOf(gene), role: role ?? gene.role };
    if (gene.target === "split" && gene.split.length > 0 && hosts.length > 1 && parent.kind !== "value" && !role) {
      return newField(name, this.#split(gene, hosts), dice, { ...more, at: new Set(hosts) });
    }
    const type = this.#target(gene, dice);
    const shared = !role && (gene.shared || gene.role === "narrower" || gene.role === "defaults");
    const at = new Set(parent.kind === "value" ? [] : ranked.slice(0, shared ? 2 : 1));
    // An interface with a key must have all of its types wherever it is resolved, so none is left out of it.
    const yields = isAbstract(type) ? (type.objectAt ? type.members : mostOf(type.members, dice)) : [];
    return newField(name, type, dice, { ...more, at, yields });
  }

  #target(gene: FieldGene, dice: Dice): Leaf | Type {
    if (gene.target === "leaf") return dice.pick("leaf", LEAVES);
    if (gene.target === "root") return this.#query;
    const fits = (type: Type): boolean => (gene.target === "abstract" ? isAbstract(type) : type.kind === gene.target);
    const options = this.#types.filter((type) => fits(type) && type.kind !== "split" && type.name !== "Spot");
    return dice.choose("target", options.length > 0 ? options : this.#types.filter(({ kind }) => kind === "entity"));
  }

  #split(gene: FieldGene, hosts: readonly Location[]): Type {
    const type = this.#add(`Split${this.#types.length}`, "split", gene.seed + 1);
    this.#fill(type, gene.split, hosts);
    const bare = hosts.filter((host) => !type.fields.some((field) => field.at.has(host)));
    if (bare.length > 0) type.fields.push(newField("rest", "Int", type.dice.of("rest"), { at: new Set(bare) }));
    return type;
  }

  /** Moves the field's data into a foreign key beside it. */
  #relate(parent: Type, field: Field): void {
    const target = field.type;
    if (typeof target === "string" || target.kind !== "entity" || !target.home) return;
    const keys = (target.keysAt.get(target.home) ?? []).filter(
      (key) => key.leaves.length === 1 && key !== target.optionalKey,
    );
    const key = field.dice.choose("key", keys);
    const at = new Set([field.dice.choose("at", this.#locations)]);
    const foreignKey = newField(`${field.name}Key`, key.leaves[0]?.type ?? "ID", field.dice.of("foreign key"), {
      at,
      nonNull: [...field.nonNull],
      // A non-null field that fails takes its object along, whether or not the client selected it.
      flaky: field.flaky && !field.nonNull.includes(true),
      foreignKey: { target, key },
    });
    parent.fields.pop();
    parent.fields.push(foreignKey, { ...field, arguments: [], at: new Set(at), relation: foreignKey });
  }

  /** Makes the entity nullable wherever it stands, and its leaves non-null and flaky. A requirement may then read those. */
  #makeBrittle(entity: Type): void {
    for (const field of this.#types.flatMap(({ fields }) => fields))
      if (mayHold(field, entity)) field.nonNull[field.nonNull.length - 1] = false;
    for (const [index, field] of entity.fields.entries()) {
      const isFree = field.role !== "key" && field.role !== "requires" && !field.inherited && !field.foreignKey;
      if (isFree && typeof field.type === "string")
        entity.fields[index] = { ...field, nonNull: field.nonNull.with(0, true), flaky: true };
    }
  }

  /** An entity that a plain service alone has, and only a relation leads to. Its resolver is then left to inference. */
  #loner(): void {
    const home = this.#locations.find(({ dialect }) => dialect === "relation");
    if (!home) return;
    const dice = home.dice.of("loner");
    const parent = dice.choose(
      "parent",
      this.#types.filter(({ kind }) => kind === "entity"),
    );
    const type = this.#add("Owl", "entity", dice.seed);
    type.home = home;
    type.keysAt.set(home, [ID]);
    type.mustExist = dice.chance("must exist", 0.6);
    type.fields.push(newField("id", "ID", dice.of("id"), { role: "key" }));
    type.fields.push(newField("a", "String", dice.of("a"), { at: new Set([home]), flaky: true }));
    const relation = newField("owl", type, dice, { nonNull: [false, dice.chance("non-null", 0.5)] });
    parent.fields.push(relation);
    this.#relate(parent, relation);
  }
}

/** Wherever the key is, it comes first, and `id` is there to fall back on. */
function makeOptional(type: Type, key: Key): void {
  type.optionalKey = key;
  for (const [location, keys] of type.keysAt) {
    if (keys.includes(key)) type.keysAt.set(location, [...new Set([key, ID, ...keys])]);
  }
}

function growLocation(gene: LocationGene, index: number, federated: boolean): Location {
  const dialect = federated ? "federation" : gene.dialect;
  const name = LOCATIONS[index] ?? `location${index}`;
  const dice = new Dice(gene.seed);
  return {
    ...gene,
    name,
    dice,
    dialect,
    writer:
      dialect === "composite"
        ? dice.pick("writer", ["specification", "Hot Chocolate", "Grafbase"] as const)
        : undefined,
    quotesDefaults: dialect !== "composite" && dice.chance("quotes defaults", 0.3),
    ownDirectives: dice.chance("own directives", 0.2),
    renamesRoots: gene.renamesRoots && dialect !== "composite",
  };
}

function shapeOf(gene: FieldGene): Pick<Field, "nonNull" | "arguments" | "flaky"> {
  return {
    nonNull: [gene.nonNull, ...Array.from({ length: gene.lists }, () => gene.nonNullItems)],
    arguments: gene.takesArguments || gene.role === "defaults" ? argumentsFor(new Dice(gene.seed)) : [],
    flaky: gene.flaky,
  };
}

/** At least one. */
function mostOf(types: readonly Type[], dice: Dice): Type[] {
  const first = dice.choose("first member", types);
  return types.filter((type) => type === first || dice.of(type.dice.seed).chance("member", 0.7));
}
