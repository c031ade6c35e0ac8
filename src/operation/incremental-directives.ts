/** `@defer` and `@stream` are the router's own, and no location hears of them. */
import {
  type ASTVisitor,
  DirectiveLocation,
  GraphQLBoolean,
  GraphQLDirective,
  GraphQLError,
  GraphQLInt,
  GraphQLNonNull,
  GraphQLSchema,
  GraphQLString,
  getNullableType,
  isListType,
  type ValidationContext,
} from "graphql";
import { memoized } from "../base/memoized.ts";

const ARGUMENTS = {
  if: { type: new GraphQLNonNull(GraphQLBoolean), defaultValue: true },
  label: { type: GraphQLString },
};

const DEFER = new GraphQLDirective({
  name: "defer",
  description: "Lets the router send this fragment after the rest of the reply.",
  locations: [DirectiveLocation.FRAGMENT_SPREAD, DirectiveLocation.INLINE_FRAGMENT],
  args: ARGUMENTS,
});

const STREAM = new GraphQLDirective({
  name: "stream",
  description: "Allows a list to come in parts. The router gets lists whole, and so sends them whole.",
  locations: [DirectiveLocation.FIELD],
  args: { ...ARGUMENTS, initialCount: { type: new GraphQLNonNull(GraphQLInt), defaultValue: 0 } },
});

/** The API schema as clients are served it. */
export const withIncrementalDirectives = memoized((api: GraphQLSchema): GraphQLSchema => {
  const config = api.toConfig();
  const others = config.directives.filter(({ name }) => name !== DEFER.name && name !== STREAM.name);
  return new GraphQLSchema({ ...config, directives: [...others, DEFER, STREAM] });
});

/** Only a list can be streamed. GraphQL's incremental delivery, "Stream Directives Are Used On List Fields". */
export function streamOnListField(context: ValidationContext): ASTVisitor {
  return {
    Field(node) {
      const directive = node.directives?.find(({ name }) => name.value === STREAM.name);
      const field = context.getFieldDef();
      if (!directive || !field || isListType(getNullableType(field.type))) return;
      const message = `Directive "@stream" cannot be used on non-list field "${context.getParentType()}.${field.name}".`;
      context.reportError(new GraphQLError(message, { nodes: directive }));
    },
  };
}
