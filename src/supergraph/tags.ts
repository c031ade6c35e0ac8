import { type ConstDirectiveNode, Kind } from "graphql";

/** The names that `@tag(name:)` gives among these directives. */
export function tagsIn(directives: readonly ConstDirectiveNode[] = []): string[] {
  return directives.flatMap(({ name, arguments: given }) => {
    const value = name.value === "tag" ? given?.find((one) => one.name.value === "name")?.value : undefined;
    return value?.kind === Kind.STRING ? value.value : [];
  });
}
