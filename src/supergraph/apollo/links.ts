/** `@link`, and the older `@core`: how a schema says which specifications it uses, and what it calls their parts. */
import { type ConstDirectiveNode, type DocumentNode, Kind } from "graphql";
import { valuesOf } from "../syntax.ts";

/** A directive is written `@name` here, and a type `Name`. */
export interface SchemaLink {
  readonly url: string;
  /** The URL without its version. */
  readonly identity: string;
  /** The specification's own name. */
  readonly name: string;
  readonly version: { readonly major: number; readonly minor: number } | undefined;
  /** What the schema calls the specification. */
  readonly prefix: string;
  readonly purpose: unknown;
  /** The schema's name for each part that it imports. */
  readonly imports: ReadonlyMap<string, string>;
  /** The imports that are not well formed, as they were given. */
  readonly malformed: readonly unknown[];
  readonly node: ConstDirectiveNode;
}

export const APOLLO = "https://specs.apollo.dev/";

export function schemaDirectivesOf(document: DocumentNode): ConstDirectiveNode[] {
  return document.definitions.flatMap((node) =>
    node.kind === Kind.SCHEMA_DEFINITION || node.kind === Kind.SCHEMA_EXTENSION ? (node.directives ?? []) : [],
  );
}

export function linksOf(document: DocumentNode): SchemaLink[] {
  const candidates = schemaDirectivesOf(document).flatMap((node) => readLink(node) ?? []);
  // The linking directive may itself be renamed, in the use that links its own specification.
  const own = candidates.find((link) => isLinking(link) && link.node.name.value === link.prefix);
  return candidates.filter(({ node }) => node.name.value === (own?.prefix ?? "link"));
}

export function isLinking({ identity }: SchemaLink): boolean {
  return identity === `${APOLLO}link` || identity === `${APOLLO}core`;
}

/** What the schema calls a part of the specification. */
export function localName(link: SchemaLink, part: string): string {
  const imported = link.imports.get(part);
  if (imported) return imported;
  if (!part.startsWith("@")) return `${link.prefix}__${part}`;
  return part === `@${link.name}` ? `@${link.prefix}` : `@${link.prefix}__${part.slice(1)}`;
}

/** Whether the type or directive that the schema calls `name` belongs to the specification. */
export function belongsTo(link: SchemaLink, name: string): boolean {
  if (name === `@${link.prefix}` || name.startsWith(`${link.prefix}__`, name.startsWith("@") ? 1 : 0)) return true;
  for (const imported of link.imports.values()) if (imported === name) return true;
  return false;
}

export function readLink(node: ConstDirectiveNode, values = valuesOf(node)): SchemaLink | undefined {
  const url = values.url ?? values.feature;
  if (typeof url !== "string") return undefined;
  const [, identity = "", major, minor] = /^(.*?)(?:\/v(\d+)\.(\d+))?\/?(?:[?#].*)?$/s.exec(url) ?? [];
  const name = identity.slice(identity.lastIndexOf("/") + 1);
  const imports = new Map<string, string>();
  const malformed: unknown[] = [];
  for (const item of [values.import ?? []].flat()) {
    const pair = readImport(item);
    if (pair) imports.set(...pair);
    else malformed.push(item);
  }
  return {
    url,
    identity,
    name,
    version: major === undefined ? undefined : { major: Number(major), minor: Number(minor) },
    prefix: typeof values.as === "string" ? values.as : name,
    purpose: values.for,
    imports,
    malformed,
    node,
  };
}

function readImport(item: unknown): [string, string] | undefined {
  const isName = (name: unknown): name is string => typeof name === "string" && /^@?[_A-Za-z]\w*$/.test(name);
  if (isName(item)) return [item, item];
  if (typeof item !== "object" || item === null || !("name" in item) || !isName(item.name)) return undefined;
  const as = "as" in item ? item.as : item.name;
  if (Object.keys(item).some((key) => key !== "name" && key !== "as")) return undefined;
  return isName(as) && as.startsWith("@") === item.name.startsWith("@") ? [item.name, as] : undefined;
}
