/**
 * `@defer` is the router's own, and no location hears of it. The operation is routed whole. The first part of the reply
 * and each deferred fragment are then shapes over the same results, each with the fetches that it waits for.
 */
import {
  DirectiveLocation,
  GraphQLBoolean,
  GraphQLDirective,
  GraphQLNonNull,
  GraphQLSchema,
  GraphQLString,
} from "graphql";
import { type Branch, type Selection, type Selections, selectionFor } from "../supergraph/selection.ts";

const DEFER = new GraphQLDirective({
  name: "defer",
  description: "Lets the router send this fragment after the rest of the reply.",
  locations: [DirectiveLocation.FRAGMENT_SPREAD, DirectiveLocation.INLINE_FRAGMENT],
  args: { if: { type: new GraphQLNonNull(GraphQLBoolean), defaultValue: true }, label: { type: GraphQLString } },
});

const served = new WeakMap<GraphQLSchema, GraphQLSchema>();

/** The API schema as clients are served it. */
export function withDefer(api: GraphQLSchema): GraphQLSchema {
  let schema = served.get(api);
  if (!schema) {
    const config = api.toConfig();
    schema = new GraphQLSchema({
      ...config,
      directives: [...config.directives.filter(({ name }) => name !== DEFER.name), DEFER],
    });
    served.set(api, schema);
  }
  return schema;
}

/** Marks the fields of `whole` that `first` lacks, so that routing keeps their fetches apart from the first part's. */
export function markDeferred(selections: Selections, whole: Branch, first: Branch): Branch {
  const memo = new Map<string, Branch>();

  function markBranch(all: Branch, early: Branch | undefined): Branch {
    const key = `${all.id} ${early?.id}`;
    let marked = memo.get(key);
    if (!marked) {
      const mark = (selection: Selection): Selection =>
        markSelection(selection, early && selectionFor(early, selection.type));
      marked = selections.branch({ ...all, own: all.own && mark(all.own) }, [...all.byType.values()].map(mark));
      memo.set(key, marked);
    }
    return marked;
  }

  function markSelection({ type, fields }: Selection, early: Selection | undefined): Selection {
    const byKey = new Map(early?.fields.map((field) => [field.key, field]));
    const marked = fields.map((field) => ({
      ...field,
      deferred: !byKey.has(field.key),
      below: field.below && markBranch(field.below, byKey.get(field.key)?.below),
    }));
    return selections.selection(type, marked);
  }

  return markBranch(whole, first);
}
