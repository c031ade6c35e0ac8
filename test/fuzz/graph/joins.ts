/** Adds what depends on where the fields ended up: requirements, provisions, contexts, overrides and differences of locations. */
import { addContext } from "./contexts.ts";
import { type Design, type Field, isAbstract, type Location, mayHold, type Path, type Type } from "./design.ts";
import { placeType } from "./spread.ts";

export function addJoins(design: Design): void {
  const entities = design.types.filter(({ kind }) => kind === "entity");
  for (const type of entities) {
    if (type.gapsAt && !allowsGaps(design, type, type.gapsAt)) type.gapsAt = undefined;
  }
  const fields = design.types
    .filter((type) => !isAbstract(type))
    .flatMap((type) => type.fields.filter((field) => !field.inherited).map((field) => ({ type, field })));
  for (const { type, field } of fields) {
    if (field.role === "narrower") narrow(field);
    if (field.role === "defaults" && type.kind !== "value") varyDefault(field, design);
    if (field.role === "override" && type.kind === "entity") override(type, field);
  }
  const inputs = new Set<Field>();
  for (const { type, field } of fields) {
    // A field that another requires gets no requirement afterwards, which rules out cycles.
    if (field.role === "requires" && type.kind === "entity" && !inputs.has(field))
      addRequirement(design, type, field, inputs);
  }
  for (const { field } of fields) {
    if (field.role === "provides") addProvision(field);
  }
  addContext(design, inputs);
}

/** One server can answer as a null merge does only if nothing but that location's own fields depends on its resolver. */
function allowsGaps(design: Design, type: Type, location: Location): boolean {
  const isTarget = design.types.some(({ fields }) => fields.some((field) => field.foreignKey?.target === type));
  const there = type.fields.filter((field) => field.role !== "key" && field.at.has(location));
  // A gap would make a non-null foreign key fail, as `failsAlone` rules out for what a requirement reads.
  const mayBeMissing = (field: Field): boolean => field.at.size === 1 && !(field.foreignKey && field.nonNull[0]);
  return !isTarget && type.keysAt.get(location)?.length === 1 && there.every(mayBeMissing);
}

function narrow(field: Field): void {
  if (typeof field.type !== "string" || field.at.size < 2 || field.nonNull[0] || field.flaky) return;
  field.narrowerAt = field.dice.choose("narrower", field.at);
}

/** The first default is the API schema's. Federation and Composite Schemas want no other. */
function varyDefault(field: Field, design: Design): void {
  const locations = design.locations.filter((location) => field.at.has(location));
  if (locations.length > 1 && !locations.some(hasRequirements)) field.otherDefaultAt = locations.at(-1);
}

function override(type: Type, field: Field): void {
  const location = soleLocation(field);
  if (!location || !hasRequirements(location) || typeof field.type !== "string") return;
  const others = [...type.at].filter((other) => other !== location && other.dialect === location.dialect);
  [field.overriddenAt] = field.dice.rank("overridden", others);
}

function addRequirement(design: Design, type: Type, field: Field, inputs: Set<Field>): void {
  const location = soleLocation(field);
  if (!location || !hasRequirements(location)) return;
  const isInput = (parent: Type, input: Field): boolean =>
    input !== field &&
    input.arguments.every(({ type }) => !type.endsWith("!")) &&
    (failsAlone(parent, input) || (isPlainLeaf(input) && !parent.gapsAt && isNulledAlone(design, parent)));
  const paths = field.dice
    .rank("requires", type.fields)
    .filter((input) => isInput(type, input) && isForeign(input, location))
    .flatMap((input): Path[] => {
      const below = input.type;
      if (typeof below === "string") return [[input]];
      const isWhole = below.kind === "value";
      if (below.kind !== "entity" && location.dialect === "federation" && !(isWhole && below.at.has(location)))
        return [];
      const [leaf] = field.dice
        .rank("leaf", below.kind === "query" || isAbstract(below) ? [] : below.fields)
        .filter((leaf) => isPlainLeaf(leaf) && isInput(below, leaf) && (isWhole || isForeign(leaf, location)));
      return leaf ? [[input, leaf]] : [];
    })
    .slice(0, field.dice.chance("two", 0.3) ? 2 : 1);
  if (paths.length === 0) return;
  field.requires = paths;
  for (const path of paths) {
    for (const input of path) inputs.add(input);
    if (location.dialect === "federation") declareExternal(path, location);
  }
}

function addProvision(field: Field): void {
  const type = field.type;
  const [location] = field.dice.rank("provider", field.at).filter(hasRequirements);
  if (!location || typeof type === "string" || type.kind !== "entity") return;
  // A key that may be null is not provided, since the key to fall back on might not be at hand.
  const fits = (candidate: Field): boolean =>
    candidate.arguments.length === 0 && !candidate.requires && candidate.name !== "code";
  const isLeaf = (leaf: Field): boolean => fits(leaf) && isPlainLeaf(leaf) && isForeign(leaf, location);
  const [path] = field.dice.rank("provides", type.fields).flatMap((first): Path[] => {
    if (typeof first.type === "string") return isLeaf(first) ? [[first]] : [];
    if (first.type.kind !== "entity" || !fits(first) || first.relation) return [];
    const [leaf] = field.dice.rank("leaf", first.type.fields).filter(isLeaf);
    return leaf && (first.at.has(location) || isForeign(first, location)) ? [[first, leaf]] : [];
  });
  if (!path) return;
  field.provides = { at: location, path };
  declareExternal(path, location);
}

function declareExternal(path: Path, location: Location): void {
  for (const field of path) {
    if (!field.at.has(location)) field.externalAt.add(location);
    if (typeof field.type !== "string") placeType(field.type, location);
  }
}

/** Whether the location lacks the field, and can declare it as the others have it. */
function isForeign(field: Field, location: Location): boolean {
  const differs = field.narrowerAt ?? field.otherDefaultAt ?? field.overriddenAt;
  return field.at.size > 0 && !field.at.has(location) && !differs && !field.relation;
}

/** A non-null field that fails takes its object along in its location, whether or not the client selected it. */
function failsAlone(type: Type, field: Field): boolean {
  return !field.nonNull[0] || !(field.flaky || field.requires || (type.gapsAt && field.at.has(type.gapsAt)));
}

/** Whether a null in place of one such object never bubbles, so that asking again without its field costs no other. */
function isNulledAlone({ types }: Design, type: Type): boolean {
  return (
    type.kind === "entity" &&
    types.every(({ fields }) => fields.every((field) => !mayHold(field, type) || !field.nonNull.at(-1)))
  );
}

function isPlainLeaf(field: Field): boolean {
  return typeof field.type === "string" && !field.requires;
}

function hasRequirements({ dialect }: Location): boolean {
  return dialect === "federation" || dialect === "composite";
}

function soleLocation(field: Field): Location | undefined {
  return field.at.size === 1 ? [...field.at][0] : undefined;
}
