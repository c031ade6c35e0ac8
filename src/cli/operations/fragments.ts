/** Finds the fragments that an operation spreads. They may stand in other files, and two apps may use one name. */
import { type ASTNode, type DefinitionNode, type FragmentDefinitionNode, Kind, visit } from "graphql";
import { append } from "../../base/append.ts";
import { print } from "../../base/graphql-versions.ts";

export interface DocumentInFile {
  readonly file: string;
  readonly definitions: readonly DefinitionNode[];
}

export interface NeededFragments {
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  /** A sentence for each that cannot be found. What it uses would seem unused. */
  readonly faults: readonly string[];
}

interface FoundFragment {
  readonly node: FragmentDefinitionNode;
  readonly document: DocumentInFile;
}

export class FragmentIndex {
  readonly #byName = new Map<string, FoundFragment[]>();

  constructor(documents: readonly DocumentInFile[]) {
    for (const document of documents)
      for (const node of document.definitions)
        if (node.kind === Kind.FRAGMENT_DEFINITION) append(this.#byName, node.name.value, { node, document });
  }

  neededBy(operation: ASTNode, document: DocumentInFile): NeededFragments {
    const needed = new Map<string, FoundFragment>();
    const faults = new Set<string>();
    const addSpreads = (node: ASTNode, from: DocumentInFile): void =>
      void visit(node, {
        FragmentSpread: ({ name: { value: name } }) => {
          const found = needed.get(name) ?? this.#nearest(name, from);
          if (typeof found === "string") faults.add(found);
          else needed.set(name, found);
        },
      });
    addSpreads(operation, document);
    for (const fragment of needed.values()) addSpreads(fragment.node, fragment.document);
    return { fragments: new Map(Array.from(needed, ([name, { node }]) => [name, node])), faults: [...faults] };
  }

  /** That of the same document, or else of the file whose path starts most alike. */
  #nearest(name: string, from: DocumentInFile): FoundFragment | string {
    const all = this.#byName.get(name) ?? [];
    const own = all.find(({ document }) => document === from);
    if (own) return own;
    const nearness = all.map(({ document }) => commonSteps(document.file, from.file));
    const best = nearness.reduce((most, steps) => Math.max(most, steps), 0);
    const [first, ...others] = all.filter((_, index) => nearness[index] === best);
    if (!first) return `None of the files has the fragment ${name}. Name its file too.`;
    const rival = others.find(({ node }) => print(node) !== print(first.node));
    if (!rival) return first;
    return `The fragment ${name} differs in ${first.document.file} and ${rival.document.file}. Rename one, or leave one out.`;
  }
}

function commonSteps(path: string, other: string): number {
  const [steps, otherSteps] = [path.split(/[/\\]/), other.split(/[/\\]/)];
  const apart = steps.findIndex((step, index) => step !== otherSteps[index]);
  return apart < 0 ? steps.length : apart;
}
