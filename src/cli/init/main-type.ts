/** Finds the type that a service is mostly about. */
import { type DocumentNode, type FieldDefinitionNode, Kind } from "graphql";
import { lowerFirst } from "../../base/lower-first.ts";
import { isBrambleService } from "../../compose/read/detect.ts";
import { rootsOf, typeNodesOf } from "../../compose/read/roots.ts";
import { namedType } from "../../compose/source/type-nodes.ts";
import { pluralOf } from "./names.ts";

/** Types that only carry others. */
const WRAPPER = /^_|(Connection|Edge|Payload|Result|Response|List|PageInfo)$/;

/**
 * Words that might name the service, the best first: its main type, spelled as a root field spells it if one does, and
 * then its root fields. The main type is the one that most root fields lead to, and then the one with most fields.
 */
export function wordsForSchema(document: DocumentNode): string[] {
  const objects = new Map<string, readonly FieldDefinitionNode[]>();
  for (const node of typeNodesOf(document))
    if (node.kind === Kind.OBJECT_TYPE_DEFINITION || node.kind === Kind.OBJECT_TYPE_EXTENSION)
      objects.set(node.name.value, node.fields ?? []);
  const roots = Object.values(rootsOf(document));
  const rootFields = roots.flatMap((root) => objects.get(root) ?? []);

  const reachedBy = ({ type }: FieldDefinitionNode): Set<string> => {
    const reached = new Set([namedType(type)]);
    // The loop also meets the types that it adds.
    for (const name of reached)
      for (const field of (WRAPPER.test(name) && objects.get(name)) || []) reached.add(namedType(field.type));
    return reached;
  };
  const uses = new Map<string, number>();
  for (const field of rootFields) for (const name of reachedBy(field)) uses.set(name, (uses.get(name) ?? 0) + 1);
  const [main] = [...objects]
    .filter(([name]) => !roots.includes(name) && !WRAPPER.test(name) && !isBrambleService(document, name))
    .sort(([a, own], [b, other]) => (uses.get(b) ?? 0) - (uses.get(a) ?? 0) || other.length - own.length);

  const names = rootFields.map(({ name }) => name.value);
  if (!main) return names;
  const word = lowerFirst(main[0]);
  return [names.find((name) => name === word || name === pluralOf(word)) ?? word];
}
