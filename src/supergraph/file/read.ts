/** Reads serger's own supergraph file. */
import {
  type ASTNode,
  type DefinitionNode,
  type DocumentNode,
  type FieldDefinitionNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  isAbstractType,
  isCompositeType,
  isInterfaceType,
  isObjectType,
  Kind,
  parseConstValue,
  parseType,
} from "graphql";
import { append } from "../../base/append.ts";
import { AccessAndCostBuilder } from "../access-and-cost.ts";
import type { RestService } from "../connectors/connector.ts";
import { entitiesResolver } from "../entities.ts";
import { parseFieldSet } from "../field-set.ts";
import { sharedDefaults } from "../input-defaults.ts";
import type {
  AccessAndCost,
  DirectiveAt,
  FieldAt,
  Location,
  Member,
  Resolver,
  Supergraph,
  TypeAt,
  ValueMap,
} from "../model.ts";
import {
  buildChecked,
  checkedContextArgument,
  checkedFieldSet,
  checkedType,
  isName,
  namedTypeIn,
  parseInner,
} from "./checks.ts";
import { damaged } from "./error.ts";
import {
  END,
  type Marks,
  type MemberMark,
  PREFIX,
  plainField,
  plainKind,
  plainMembers,
  type ValueMark,
} from "./format.ts";
import { type Mark, takeMarks } from "./marks.ts";
import { readRest } from "./read-rest.ts";

interface LocationDraft extends Location {
  readonly types: Map<string, TypeDraft>;
  readonly directives: Map<string, DirectiveAt>;
  otherDefaults?: Set<string>;
  renamed?: Map<string, string>;
  cacheTags?: Map<string, string[]>;
  rest?: RestService;
}

interface TypeDraft extends TypeAt {
  readonly fields: Map<string, FieldAt>;
  readonly resolvers: Resolver[];
  uncertain?: boolean;
}

export function readOwnFormat(file: DocumentNode): Supergraph {
  const last = file.definitions.at(-1);
  if (last?.kind !== Kind.SCALAR_TYPE_DEFINITION || last.name.value !== END) {
    damaged(`The file does not end with "scalar ${END}", so it may have been cut short.`, last);
  }
  const { document, marks } = takeMarks(file);
  const reader = new Reader(buildChecked(document), marks);
  const locations = reader.readLocations();
  const isDefinition = (node: DefinitionNode): boolean =>
    node.kind === Kind.DIRECTIVE_DEFINITION && node.name.value === `${PREFIX}otherDefault`;
  reader.readOtherDefaults(file.definitions.some(isDefinition));
  return { document, schema: reader.schema, locations, ...reader.readCoordinates() };
}

class Reader {
  readonly schema: GraphQLSchema;
  readonly #marks: ReadonlyMap<string, readonly Mark[]>;
  readonly #locations = new Map<string, LocationDraft>();

  constructor(schema: GraphQLSchema, marks: ReadonlyMap<string, readonly Mark[]>) {
    this.schema = schema;
    this.#marks = marks;
  }

  readLocations(): ReadonlyMap<string, Location> {
    for (const { name, values, node } of this.#marksAt("")) {
      if (name === "location") {
        if (this.#locations.has(values.name)) damaged(`The location "${values.name}" is declared twice.`, node);
        this.#locations.set(values.name, { ...values, types: new Map(), directives: new Map() });
      } else if (name === "directive") {
        const directive = { on: values.on, repeatable: values.repeatable ?? false };
        this.#location(values.in, node).directives.set(values.name, directive);
      }
    }
    for (const mark of this.#marksAt("")) {
      if (mark.name === "rest") this.#location(mark.values.in, mark.node).rest = readRest(mark, this.#marksAt(""));
    }
    this.#readRenames();
    this.#readCacheTags();
    for (const type of Object.values(this.schema.getTypeMap())) {
      if (isCompositeType(type) && type.astNode) this.#readType(type);
    }
    return this.#locations;
  }

  readCoordinates(): Pick<
    Supergraph,
    "entrypoints" | "inaccessible" | "profiles" | "unmergedTags" | keyof AccessAndCost
  > {
    const draft = new AccessAndCostBuilder();
    const entrypoints = new Map<string, string>();
    const inaccessible = new Set<string>();
    const profiles = new Map<string, readonly string[]>();
    const tags = new Map<string, string[]>();
    for (const [coordinate, marks] of this.#marks) {
      for (const { name, values, node } of marks) {
        if (name === "entrypoint") entrypoints.set(coordinate, this.#location(values.in, node).name);
        else if (name === "inaccessible") inaccessible.add(coordinate || this.#directive(values.directive, node));
        else if (name === "profiles") profiles.set(coordinate || this.#directive(values.directive, node), values.names);
        else if (name === "tag") append(tags, coordinate, values.name);
        else if (name === "access") draft.require(coordinate, { needs: "scopes", anyOf: values.scopes });
        else if (name === "policy") draft.require(coordinate, { needs: "policies", anyOf: values.policies });
        else if (name === "cost") draft.weigh(coordinate, values.weight);
        else if (name === "listSize") draft.size(coordinate, { slicing: [], sized: [], requireOne: true, ...values });
      }
    }
    return {
      entrypoints,
      inaccessible,
      profiles,
      unmergedTags: tags.size > 0 ? tags : undefined,
      ...draft.accessAndCost,
    };
  }

  /** A file of release 0.1 does not say where a default differs, so it may wherever several locations have it. */
  readOtherDefaults(areMarked: boolean): void {
    const add = (location: LocationDraft | undefined, coordinate: string): void => {
      if (location) location.otherDefaults = (location.otherDefaults ?? new Set<string>()).add(coordinate);
    };
    for (const [coordinate, marks] of this.#marks) {
      for (const { name, values, node } of marks)
        if (name === "otherDefault") add(this.#location(values.in, node), coordinate);
    }
    for (const [coordinate, names] of areMarked ? [] : sharedDefaults(this.#locations.values(), this.schema)) {
      for (const name of names) add(this.#locations.get(name), coordinate);
    }
  }

  #readRenames(): void {
    for (const [coordinate, marks] of this.#marks) {
      for (const { name, values, node } of marks) {
        if (name !== "renamed") continue;
        if (!isName(values.from)) damaged(`${JSON.stringify(values.from)} is no name.`, node);
        const location = this.#location(values.in, node);
        location.renamed = (location.renamed ?? new Map<string, string>()).set(coordinate, values.from);
      }
    }
  }

  #readCacheTags(): void {
    for (const [coordinate, marks] of this.#marks) {
      for (const { name, values, node } of marks) {
        if (name !== "cacheTag") continue;
        const location = this.#location(values.in, node);
        location.cacheTags ??= new Map();
        append(location.cacheTags, coordinate, values.format);
      }
    }
  }

  #readType(type: GraphQLNamedType): void {
    const everywhere = new Map<string, TypeDraft>();
    const at = (location: string, site: ASTNode): TypeDraft =>
      everywhere.get(location) ?? damaged(`The location "${location}" does not have ${type.name}.`, site);

    for (const { name, values, node } of this.#marksAt(type.name)) {
      if (name === "type") {
        for (const location of values.in) {
          const draft = this.#typeAt(type, location, values, node);
          this.#location(location, node).types.set(type.name, draft);
          everywhere.set(location, draft);
        }
      } else if (name === "entities" || name === "resolver") {
        const key = checkedFieldSet(this.schema, type.name, values.key, node);
        at(values.in, node).resolvers.push(name === "entities" ? entitiesResolver(key) : resolver(key, values, node));
      } else if (name === "uncertain") {
        at(values.in, node).uncertain = true;
      } else if (name === "gives") {
        const { resolvers } = at(values.in, node);
        const index = resolvers.findLastIndex(({ path }) => path.join() === values.path.join());
        const found = resolvers[index] ?? damaged(`No resolver has the path ${values.path.join(".")}.`, node);
        resolvers[index] = { ...found, gives: checkedFieldSet(this.schema, type.name, values.fields, node) };
      } else if (name === "nestedResolver") {
        const key = checkedFieldSet(this.schema, type.name, values.key, node);
        at(values.in, node).resolvers.push(nestedResolver(key, values, node));
      }
    }

    if (!isObjectType(type) && !isInterfaceType(type)) return;
    for (const { name, astNode, type: result } of Object.values(type.getFields())) {
      if (!astNode) continue;
      const marks = this.#marksAt(`${type.name}.${name}`).filter((mark) => mark.name === "field");
      if (marks.length === 0) {
        const field = plainField(astNode);
        for (const { fields } of everywhere.values()) fields.set(name, field);
      }
      for (const { values, node } of marks) {
        const field = this.#fieldAt(type.name, getNamedType(result).name, astNode, values, node);
        for (const location of values.in) at(location, node).fields.set(name, field);
      }
      for (const mark of this.#marksAt(`${type.name}.${name}`)) {
        if (mark.name !== "computed" && mark.name !== "fromContext" && mark.name !== "relation") continue;
        const { fields, location } = at(mark.values.in, mark.node);
        const field = fields.get(name) ?? damaged(`The location "${location}" does not have this field.`, mark.node);
        fields.set(name, { ...field, ...this.#addedBy(mark, type.name, field) });
      }
    }
  }

  /** What one of version 2's marks adds to a field. */
  #addedBy({ name, values, node }: Mark, parent: string, { requires, fromContext = [] }: FieldAt): Partial<FieldAt> {
    if (name === "fromContext")
      return { fromContext: [...fromContext, checkedContextArgument(this.schema, values, node)] };
    if (name === "relation") {
      const { name: location } = this.#location(values.location, node);
      const key = checkedFieldSet(this.schema, parent, values.field, node);
      const renamed = new Map(values.renamed?.map((one) => [one.name, one.as]));
      return { relation: { field: values.field, location, resolver: resolver(key, values, node), renamed } };
    }
    if (!requires) damaged('A computed field needs "requires".', node);
    return { requires: { fields: requires.fields, into: "resolver" } };
  }

  #typeAt(type: GraphQLNamedType, location: string, values: Marks["type"], site: ASTNode): TypeDraft {
    const kind = values.kind ?? plainKind(type);
    if (values.kind && !(values.kind === "namespace" ? isObjectType(type) : isInterfaceType(type))) {
      damaged(`${type.name} cannot be of the kind ${kind}.`, site);
    }
    for (const name of values.members ?? []) {
      const member = this.schema.getType(name);
      if (isAbstractType(type) && isObjectType(member) && this.schema.isSubType(type, member)) continue;
      damaged(`${name} is not a member of ${type.name}.`, site);
    }
    const has = (name: string): boolean =>
      this.#marksAt(name).some((mark) => mark.name === "type" && mark.values.in.includes(location));
    const members = values.members ?? plainMembers(this.schema, type, kind, has);
    return {
      location,
      type: type.name,
      name: values.name ?? this.#location(location, site).renamed?.get(type.name) ?? type.name,
      kind,
      fields: new Map(),
      members,
      resolvers: [],
    };
  }

  #fieldAt(parent: string, result: string, node: FieldDefinitionNode, values: Marks["field"], site: ASTNode): FieldAt {
    const { type, provides, requires, into, relation, label } = values;
    const plain = plainField(node);
    for (const argument of values.arguments ?? []) {
      if (argument.default !== undefined) parseInner(argument.default, parseConstValue, site);
    }
    if (into && requires === undefined) damaged('"into" needs "requires".', site);
    if (relation) {
      this.#location(relation.location, site);
      checkedFieldSet(this.schema, parent, relation.field, site);
      checkedFieldSet(this.schema, result, relation.key, site);
    }
    return {
      type: type === undefined ? plain.type : checkedType(this.schema, type, site),
      arguments: values.arguments ? new Map(values.arguments.map((one) => [one.name, one.default])) : plain.arguments,
      ...(values.external && { external: true }),
      ...(provides !== undefined && {
        provides: checkedFieldSet(this.schema, type ? namedTypeIn(type) : result, provides, site),
      }),
      ...(requires !== undefined && {
        requires: {
          fields: checkedFieldSet(this.schema, parent, requires, site),
          into: into ? members(into, site) : "representation",
        },
      }),
      ...(relation && { relation }),
      ...(label && { label }),
      ...(values.commonMembers && { commonMembers: true }),
    };
  }

  #marksAt(coordinate: string): readonly Mark[] {
    return this.#marks.get(coordinate) ?? [];
  }

  #directive(name: string | undefined, site: ASTNode): string {
    return this.schema.getDirective(name ?? "")?.astNode ? `@${name}` : damaged(`@${name} is not defined.`, site);
  }

  #location(name: string, site: ASTNode): LocationDraft {
    return this.#locations.get(name) ?? damaged(`The location "${name}" is not declared.`, site);
  }
}

function resolver(key: Resolver["key"], values: Omit<Marks["resolver"], "key">, site: ASTNode): Resolver {
  const { path, list = false, pieced = false, constants = "" } = values;
  if (path.length === 0 || !path.every(isName)) damaged("A resolver's path must be field names.", site);
  checkArguments(constants, site);
  return { path, list, key, pieced, arguments: members(values.arguments, site), constants };
}

function nestedResolver(key: Resolver["key"], values: Marks["nestedResolver"], site: ASTNode): Resolver {
  const { around } = values;
  if (around.length !== values.arguments.length + 1)
    damaged('"around" must have one more item than "arguments".', site);
  checkArguments(around.join("[]"), site);
  return { ...resolver(key, values, site), list: true, around };
}

function members(marks: readonly MemberMark[], site: ASTNode): Member[] {
  return marks.map(({ name, type, value }) => {
    parseInner(type, parseType, site);
    return { name, type, value: valueMap(value, site) };
  });
}

function valueMap(mark: ValueMark, site: ASTNode): ValueMap {
  if (mark.field !== undefined && isName(mark.field)) {
    checkArguments(mark.arguments, site);
    return {
      kind: "field",
      name: mark.field,
      ...(mark.arguments !== undefined && { arguments: mark.arguments }),
      ...(mark.below && { below: valueMap(mark.below, site) }),
    };
  }
  if (mark.object) return { kind: "object", members: members(mark.object, site) };
  if (mark.on !== undefined && mark.value) return { kind: "on", type: mark.on, value: valueMap(mark.value, site) };
  if (mark.first) return { kind: "first", options: mark.first.map((option) => valueMap(option, site)) };
  if (mark.representation) return { kind: "representation" };
  if (mark.constant === undefined) damaged("A value must say how it is made.", site);
  parseInner(mark.constant, JSON.parse, site);
  return { kind: "constant", json: mark.constant };
}

function checkArguments(text: string | undefined, site: ASTNode): void {
  if (text) parseInner(text, (inner) => parseFieldSet(`field(${inner})`), site);
}
