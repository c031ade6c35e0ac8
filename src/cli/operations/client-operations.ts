/** The operations that clients send, from GraphQL files, scripts and manifests. */
import {
  type DefinitionNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type OperationDefinitionNode,
} from "graphql";
import { parse } from "../../base/graphql-versions.ts";
import { readText, shownPath } from "../../base/text-files.ts";
import type { SchemaFile } from "../../compose/input.ts";
import { parseManifest } from "../../config/manifests.ts";
import { FragmentIndex } from "./fragments.ts";
import { documentsInScript, type EmbeddedDocument, isScript } from "./scripts.ts";

export interface OperationPlace {
  readonly name: string | null;
  readonly file: string;
  /** In a manifest, the line within its document. */
  readonly line: number;
  /** Its document's, in a manifest. */
  readonly id?: string;
}

export interface ClientOperation {
  readonly place: OperationPlace;
  readonly node: OperationDefinitionNode;
  /** Those that it needs. */
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
}

export interface ClientOperations {
  readonly operations: readonly ClientOperation[];
  /** A message for each document that cannot be read. */
  readonly unreadable: readonly string[];
}

interface WrittenDocument extends EmbeddedDocument {
  readonly file: string;
  readonly id?: string;
}

const WHOLE = { line: 1, isMarked: true, isComputed: false };

export function readOperationFiles(paths: readonly string[]): ClientOperations {
  return readOperations([...new Set(paths)].map((path) => ({ name: shownPath(path), text: readText(path) })));
}

export function readOperations(files: readonly SchemaFile[]): ClientOperations {
  const unreadable: string[] = [];
  const documents = files.flatMap(documentsIn).map((one) => ({ ...one, definitions: definitionsOf(one, unreadable) }));
  const index = new FragmentIndex(documents);
  const operations = documents.flatMap((document) => {
    const { file, line, id, definitions } = document;
    return definitions
      .filter((node) => node.kind === Kind.OPERATION_DEFINITION)
      .map((node): ClientOperation => {
        const name = node.name?.value ?? null;
        const place = { name, file, line: line - 1 + (node.loc?.startToken.line ?? 1), ...(id && { id }) };
        const { fragments, faults } = index.neededBy(node, document);
        // A manifest's document is sent as it is, so one that lacks a fragment is only invalid.
        if (id === undefined) unreadable.push(...faults.map((fault) => `${file}:${place.line}: ${fault}`));
        return { place, node, fragments };
      });
  });
  return { operations, unreadable };
}

export function documentOf({ node, fragments }: ClientOperation): DocumentNode {
  return { kind: Kind.DOCUMENT, definitions: [node, ...fragments.values()] };
}

export function describePlace({ name, file, line, id }: OperationPlace): string {
  return `${name ?? "an operation"} ${id === undefined ? `at ${file}:${line}` : `in ${file}, with the id ${id}`}`;
}

function documentsIn({ name: file, text }: SchemaFile): WrittenDocument[] {
  if (isScript(file)) return documentsInScript(file, text).map((document) => ({ ...document, file }));
  // No GraphQL document has a string just after its first brace.
  if (/\.json$/i.test(file) || /^\s*\{\s*"/.test(text))
    return parseManifest(file, text).map(({ id, text }) => ({ ...WHOLE, file, id, text }));
  return [{ ...WHOLE, file, text }];
}

function definitionsOf(
  { file, line, text, isMarked, isComputed }: WrittenDocument,
  unreadable: string[],
): readonly DefinitionNode[] {
  const refuse = (within: number, fault: string): [] => {
    unreadable.push(`${file}:${line - 1 + within}: ${fault} Mend the file, or leave it out.`);
    return [];
  };
  if (isComputed && isMarked)
    return refuse(1, `A \${…} stands within a selection, where only a fragment's spread can be read.`);
  try {
    return parse(text).definitions;
  } catch (error) {
    if (!isMarked) return [];
    if (error instanceof GraphQLError) return refuse(error.locations?.[0]?.line ?? 1, error.message);
    if (error instanceof RangeError) return refuse(1, "It nests too deeply.");
    throw error;
  }
}
