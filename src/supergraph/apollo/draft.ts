/** A location while it is being read from Apollo's supergraph. */
import { type GraphQLCompositeType, type GraphQLField, type GraphQLSchema, getNamedType } from "graphql";
import { entitiesResolver, selectedFields } from "../entities.ts";
import { checkedFieldSet, checkedType, namedTypeIn } from "../file/checks.ts";
import { damaged } from "../file/error.ts";
import { plainField, plainKind } from "../file/format.ts";
import type { FieldAt, Resolver, TypeAt } from "../model.ts";
import type { JoinDirective } from "./joins.ts";

export type ApolloField = GraphQLField<unknown, unknown>;

export interface TypeDraft extends TypeAt {
  readonly fields: Map<string, FieldAt>;
  readonly members: string[];
  readonly resolvers: Resolver[];
  uncertain?: boolean;
}

export class LocationDraft {
  readonly name: string;
  readonly url: string;
  readonly types = new Map<string, TypeDraft>();
  /** The coordinates that its keys select, resolvable or not. */
  readonly keyFields = new Set<string>();
  readonly #schema: GraphQLSchema;

  constructor(schema: GraphQLSchema, name: string, url: string) {
    this.#schema = schema;
    this.name = name;
    this.url = url;
  }

  /** Adds the type unless it is there, and the key of a `@join__type`. */
  addType(type: GraphQLCompositeType, join?: JoinDirective): TypeDraft {
    const { name } = type;
    const kind = join?.flag("isInterfaceObject") ? "interfaceObject" : plainKind(type);
    if (kind === "interfaceObject" && plainKind(type) !== "interface") damaged(`${name} is no interface.`, join?.node);
    const draft: TypeDraft = this.types.get(name) ?? {
      location: this.name,
      type: name,
      name,
      kind,
      fields: new Map(),
      members: [],
      resolvers: [],
    };
    this.types.set(name, draft);
    const text = join?.text("key");
    if (!join || !text) return draft;
    const key = checkedFieldSet(this.#schema, name, text, join.node);
    if (join.flag("resolvable") !== false) draft.resolvers.push(entitiesResolver(key));
    for (const { type, field } of selectedFields(this.#schema, name, key)) this.keyFields.add(`${type}.${field}`);
    return draft;
  }

  /** Adds the field as a `@join__field` describes it, or else as the supergraph has it. */
  addField(parent: string, field: ApolloField, join?: JoinDirective, marks?: Partial<FieldAt>): void {
    const draft = this.types.get(parent) ?? damaged(`The location "${this.name}" does not have ${parent}.`, join?.node);
    if (!field.astNode) return;
    draft.fields.set(field.name, {
      ...plainField(field.astNode),
      ...(join && this.#said(parent, field, join)),
      ...marks,
    });
  }

  #said(parent: string, field: ApolloField, join: JoinDirective): Partial<FieldAt> {
    const [type, provides, requires] = [join.text("type"), join.text("provides"), join.text("requires")];
    const result = type ? namedTypeIn(type) : getNamedType(field.type).name;
    return {
      ...(type && { type: checkedType(this.#schema, type, join.node) }),
      ...(join.flag("external") && { external: true }),
      ...(provides && { provides: checkedFieldSet(this.#schema, result, provides, join.node) }),
      ...(requires && {
        requires: { fields: checkedFieldSet(this.#schema, parent, requires, join.node), into: "representation" },
      }),
    };
  }
}

/** The location that a join's `graph` names. */
export type LocationDraftOf = (join: JoinDirective) => LocationDraft;
