/** Tells graphql-tools' directives from others of the same names, by their arguments. */
import { type DocumentNode, Kind } from "graphql";
import { declarationsIn, usesIn } from "./own-directives.ts";

const TELLING_ARGUMENTS = new Map([
  ["key", ["selectionSet"]],
  ["computed", ["selectionSet"]],
  ["merge", ["keyField", "keyArg", "argsExpr"]],
]);

type Directive = { readonly name: { value: string }; readonly arguments?: readonly { name: { value: string } }[] };

function isTelling({ name, arguments: given = [] }: Directive): boolean {
  const telling = TELLING_ARGUMENTS.get(name.value);
  return telling !== undefined && given.some((argument) => telling.includes(argument.name.value));
}

export function declaresStitchingDirectives({ definitions }: DocumentNode): boolean {
  return definitions.some((node) => node.kind === Kind.DIRECTIVE_DEFINITION && isTelling(node));
}

/** The names of those that the schema applies. */
export function stitchingDirectivesUsedIn(document: DocumentNode): ReadonlySet<string> {
  const declared = declarationsIn(document.definitions);
  const used = new Set<string>();
  for (const use of usesIn(document)) {
    const { value: name } = use.name;
    const declaration = declared.get(name);
    // An undeclared `@merge` or `@canonical` can be no other.
    if (declaration ? isTelling(declaration) : name === "merge" || name === "canonical" || isTelling(use))
      used.add(name);
  }
  return used;
}
