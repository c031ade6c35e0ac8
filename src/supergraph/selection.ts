/**
 * Normalized selections. Fields are collected as GraphQL's executor does it, once for each concrete type, and equal
 * selections are one object. So whatever is memoized by them follows an operation's text, and not its expansion.
 */
import {
  assertCompositeType,
  type DirectiveNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLCompositeType,
  type GraphQLField,
  type GraphQLInterfaceType,
  type GraphQLObjectType,
  type GraphQLSchema,
  isAbstractType,
  isInterfaceType,
  isObjectType,
  Kind,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
} from "graphql";
import { append } from "../base/append.ts";
import { type FieldType, fieldTypeOf } from "./field-type.ts";
import { printArguments } from "./literal.ts";

export interface SelectedField {
  /** The client's response key. For a field that the router selects for itself, its name and arguments. */
  readonly key: string;
  readonly name: string;
  readonly node: FieldNode;
  readonly directives: readonly DirectiveNode[];
  /** Those of the fragments that it stands in, as far out as its parent field. */
  readonly enclosing: readonly FragmentDirective[];
  readonly definition: GraphQLField<unknown, unknown>;
  readonly type: FieldType;
  /** Whether the router selects it for itself: a key, a requirement or a provision. */
  readonly internal: boolean;
  /** Whether the client may not read it. It is then asked of no location, and has nothing below. */
  readonly denied: boolean;
  /** Whether only a deferred fragment needs it. */
  readonly deferred: boolean;
  readonly below: Branch | undefined;
  /** What `below` was collected from. */
  readonly sets: readonly SelectionSetNode[];
  /** The name, arguments and directives, as text. */
  readonly call: string;
}

export interface FragmentDirective {
  readonly node: DirectiveNode;
  readonly place: "INLINE_FRAGMENT" | "FRAGMENT_SPREAD" | "FRAGMENT_DEFINITION";
}

/** The fields of one type, in the order of the reply. */
export interface Selection {
  readonly id: number;
  readonly type: string;
  readonly fields: readonly SelectedField[];
  /** The fragments that are kept out of `fields`, where the operation `defers`. */
  readonly deferred: readonly Deferred[];
}

export interface Deferred {
  readonly label: string | undefined;
  readonly selection: Selection;
}

/** What is selected below a field, for each type that its value can have. */
export interface Branch {
  readonly id: number;
  readonly type: string;
  readonly abstract: boolean;
  readonly byType: ReadonlyMap<string, Selection>;
  /** For an interface: the fields that were asked for with no narrowing condition. */
  readonly own: Selection | undefined;
  /** Whether this is what another location left over, so that each type in it is known to occur. */
  readonly leftover: boolean;
}

/** What a client's document adds to its selection sets. */
export interface DocumentContext {
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  /** Settles `@skip` and `@include`. */
  readonly includes: (directives: readonly DirectiveNode[]) => boolean;
  /** Left out, deferred fragments are collected like any other. */
  readonly defers?: (directives: readonly DirectiveNode[]) => Pick<Deferred, "label"> | undefined;
  readonly denies?: ((parent: Parent, field: GraphQLField<unknown, unknown>) => boolean) | undefined;
}

type Parent = GraphQLObjectType | GraphQLInterfaceType;

const META_FIELDS = new Map([TypeNameMetaFieldDef, SchemaMetaFieldDef, TypeMetaFieldDef].map((def) => [def.name, def]));
const NONE: readonly never[] = [];

// Ids only tell objects apart, and never reach a plan.
let lastId = 0;

/** Equal for fields that select the same under the same key. */
export function signatureOf({ key, call, below, denied, deferred }: SelectedField): string {
  const head = key === call ? call : `${key}:${call}`;
  return (denied ? "!" : deferred ? "~" : "") + (below ? `${head}>${below.id}` : head);
}

/** Whether two fields have the same signature. */
export function selectsAlike(a: SelectedField, b: SelectedField): boolean {
  return (
    a.key === b.key && a.call === b.call && a.below === b.below && a.denied === b.denied && a.deferred === b.deferred
  );
}

/** Whether some location has to be asked for it. */
export const isFetched = ({ name, denied }: SelectedField): boolean => name !== "__typename" && !denied;

/** Collects and interns the selections of one operation or, given none, the router's own. */
export class Selections {
  readonly #schema: GraphQLSchema;
  readonly #operation: DocumentContext | undefined;
  readonly #setIds = new Map<SelectionSetNode, number>();
  readonly #collected = new Map<
    string,
    { readonly type: GraphQLCompositeType; readonly branches: Map<unknown, Branch> }
  >();
  readonly #selections = new Map<string, Selection>();
  readonly #branches = new Map<string | Selection, Branch>();

  constructor(schema: GraphQLSchema, operation?: DocumentContext) {
    this.#schema = schema;
    this.#operation = operation;
  }

  collect(typeName: string, sets: readonly SelectionSetNode[]): Branch {
    let collected = this.#collected.get(typeName);
    if (!collected) {
      collected = { type: assertCompositeType(this.#schema.getType(typeName)), branches: new Map() };
      this.#collected.set(typeName, collected);
    }
    // Most fields have one selection set, which is a cheaper key than any text.
    const key = sets.length === 1 ? sets[0] : sets.map((set) => this.#idOf(set)).join();
    let branch = collected.branches.get(key);
    if (!branch) {
      branch = this.#collectBranch(collected.type, sets);
      collected.branches.set(key, branch);
    }
    return branch;
  }

  selection(type: string, fields: readonly SelectedField[], deferred: readonly Deferred[] = NONE): Selection {
    let signature = `${type} ${fields.map(signatureOf).join(" ")}`;
    for (const { label, selection } of deferred) signature += ` ${selection.id}${JSON.stringify(label)}`;
    let selection = this.#selections.get(signature);
    if (!selection) {
      selection = { id: ++lastId, type, fields, deferred };
      this.#selections.set(signature, selection);
    }
    return selection;
  }

  /** A branch of the same type as `like`, with other selections. */
  branch(like: Omit<Branch, "id" | "byType">, selections: readonly Selection[]): Branch {
    const { type, abstract, own, leftover } = like;
    // An object type's branch is known by its one selection, which saves making a text.
    const signature =
      abstract || leftover
        ? `${type} ${leftover} ${own?.id} ${selections.map(({ id }) => id)}`
        : (selections[0] ?? type);
    let branch = this.#branches.get(signature);
    if (!branch) {
      const byType = new Map<string, Selection>();
      for (const selection of selections) byType.set(selection.type, selection);
      branch = { id: ++lastId, type, abstract, byType, own, leftover };
      this.#branches.set(signature, branch);
    }
    return branch;
  }

  #idOf(set: SelectionSetNode): number {
    if (!this.#setIds.has(set)) this.#setIds.set(set, this.#setIds.size);
    return this.#setIds.get(set) ?? 0;
  }

  #collectBranch(type: GraphQLCompositeType, sets: readonly SelectionSetNode[]): Branch {
    const abstract = !isObjectType(type);
    const own = abstract && isInterfaceType(type) ? this.#collectSelection(type, sets) : undefined;
    const types = abstract ? this.#schema.getPossibleTypes(type) : [type];
    const selections = types.map((concrete) => this.#collectSelection(concrete, sets));
    return this.branch({ type: type.name, abstract, own, leftover: false }, selections);
  }

  #collectSelection(type: Parent, sets: readonly SelectionSetNode[]): Selection {
    const nodesByKey = new Map<string, [FieldNode, ...FieldNode[]]>();
    let spread: Set<SelectionSetNode> | undefined;
    const deferred: Deferred[] = [];
    let enclosingByKey: Map<string, readonly FragmentDirective[]> | undefined;
    const visit = (set: SelectionSetNode, enclosing: readonly FragmentDirective[]): void => {
      for (const node of set.selections) {
        if (node.directives?.length && this.#operation?.includes(node.directives) === false) continue;
        if (node.kind === Kind.FIELD) {
          const key = this.#operation ? (node.alias ?? node.name).value : internalKeyOf(node);
          append(nodesByKey, key, node);
          if (enclosing.length > 0 && !enclosingByKey?.has(key))
            enclosingByKey = (enclosingByKey ?? new Map()).set(key, enclosing);
          continue;
        }
        const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : this.#operation?.fragments.get(node.name.value);
        if (!fragment || !isOfType(this.#schema, type.name, fragment.typeCondition?.name.value)) continue;
        const later = node.directives?.length ? this.#operation?.defers?.(node.directives) : undefined;
        if (later) {
          const selection = selectionFor(this.collect(type.name, [fragment.selectionSet]), type.name);
          if (selection) deferred.push({ label: later.label, selection });
        } else if (!spread?.has(fragment.selectionSet)) {
          spread ??= new Set();
          spread.add(fragment.selectionSet);
          const around = within(enclosing, node, node === fragment ? "INLINE_FRAGMENT" : "FRAGMENT_SPREAD");
          visit(fragment.selectionSet, node === fragment ? around : within(around, fragment, "FRAGMENT_DEFINITION"));
        }
      }
    };
    for (const set of sets) visit(set, NONE);
    const fields: SelectedField[] = [];
    nodesByKey.forEach(
      (nodes, key) => void fields.push(this.#field(type, key, nodes, enclosingByKey?.get(key) ?? NONE)),
    );
    return this.selection(type.name, fields, deferred);
  }

  #field(
    parent: Parent,
    key: string,
    nodes: readonly [FieldNode, ...FieldNode[]],
    enclosing: readonly FragmentDirective[],
  ): SelectedField {
    const node = nodes[0];
    const name = node.name.value;
    const definition = parent.getFields()[name] ?? META_FIELDS.get(name);
    if (!definition) throw new Error(`A selection names ${parent.name}.${name}, which the supergraph lacks.`);
    const type = fieldTypeOf(definition);
    const sets: SelectionSetNode[] = [];
    for (const { selectionSet } of nodes) if (selectionSet) sets.push(selectionSet);
    const denied = this.#operation?.denies?.(parent, definition) ?? false;
    const below = type.composite && !denied ? this.collect(type.composite.name, sets) : undefined;
    const directives = customDirectivesOf(nodes);
    let call = name + printArguments(node.arguments);
    for (const directive of directives) call += `@${directive.name.value}${printArguments(directive.arguments)}`;
    for (const { node, place } of enclosing) call += `@${place}.${node.name.value}${printArguments(node.arguments)}`;
    return {
      key,
      name,
      node,
      directives,
      enclosing,
      definition,
      type,
      internal: !this.#operation,
      denied,
      deferred: false,
      below,
      sets,
      call,
    };
  }
}

/** Whether all objects of a type meet a type condition, if there is one. */
export function isOfType(schema: GraphQLSchema, name: string, condition = name): boolean {
  if (condition === name) return true;
  const [type, wanted] = [schema.getType(name), schema.getType(condition)];
  return isAbstractType(wanted) && (isObjectType(type) || isInterfaceType(type)) && schema.isSubType(wanted, type);
}

export const internalKeyOf = (node: FieldNode): string => node.name.value + printArguments(node.arguments);

/** The selection for objects that are known to be of this type, be it an interface. */
export function selectionFor(branch: Branch, type: string): Selection | undefined {
  return branch.byType.get(type) ?? (type === branch.type ? branch.own : undefined);
}

/** Adds a fragment's directives that are not the router's own. Of those with one name, the innermost count. */
function within(
  outer: readonly FragmentDirective[],
  { directives }: { readonly directives?: readonly DirectiveNode[] },
  place: FragmentDirective["place"],
): readonly FragmentDirective[] {
  if (!directives?.length) return outer;
  const inner = directives.filter(({ name }) => !["skip", "include", "defer"].includes(name.value));
  const kept = outer.filter(({ node }) => inner.every(({ name }) => name.value !== node.name.value));
  return [...kept, ...inner.map((node) => ({ node, place }))];
}

/** Of a directive that stands on several of a field's nodes, those of the first count. */
function customDirectivesOf(nodes: readonly FieldNode[]): readonly DirectiveNode[] {
  let found: readonly DirectiveNode[] = NONE;
  for (const { directives } of nodes) {
    if (!directives?.length) continue;
    const known = ["skip", "include", "stream", ...found.map(({ name }) => name.value)];
    found = [...found, ...directives.filter(({ name }) => !known.includes(name.value))];
  }
  return found;
}
