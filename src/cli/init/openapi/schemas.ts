/** Says what a JSON Schema describes, in the few kinds that GraphQL has. */
import { type ApiDocument, type ApiNode, asNode, asNodes, asText, keysOf } from "./document.ts";

export type Described = {
  /** Stands for it, wherever it is referred to. */
  readonly node: ApiNode;
  /** That of its component, if it is one. */
  readonly name?: string | undefined;
  readonly nullable: boolean;
} & (
  | { readonly kind: "scalar"; readonly scalar: string }
  | { readonly kind: "enum"; readonly values: readonly string[] }
  | { readonly kind: "list"; readonly items: unknown }
  | {
      readonly kind: "object";
      readonly properties: ReadonlyMap<string, ApiNode>;
      readonly required: readonly unknown[];
    }
  /** `why` is set where the document says more than the type `JSON` does. */
  | { readonly kind: "any"; readonly why?: string }
);

const SCALARS = new Map([
  ["string", "String"],
  ["number", "Float"],
  ["boolean", "Boolean"],
]);

/** `above` are the schemas that this one is a part of, so that one which includes itself comes to an end. */
export function describe(document: ApiDocument, value: unknown, above: readonly ApiNode[] = []): Described {
  const node = asNode(value);
  const types = [node.type ?? []].flat();
  const values: unknown[] | undefined = Array.isArray(node.enum) ? node.enum : undefined;
  const nullable = node.nullable === true || types.includes("null") || values?.includes(null) === true;
  const own = { node, nullable };
  if (above.includes(node)) return { ...own, kind: "any" };
  const part = (inner: unknown): Described => describe(document, inner, [...above, node]);
  const orNull = (one: Described, isNullable = nullable): Described => ({
    ...one,
    nullable: one.nullable || isNullable,
  });

  const parts = asNodes(node.allOf).map(part);
  if (typeof node.$ref === "string") {
    const target = part(document.follow(node.$ref));
    const [, section, name, deeper] = keysOf(node.$ref);
    parts.unshift({ ...target, name: target.name ?? (section === "schemas" && !deeper ? name : undefined) });
  }
  const telling = parts.filter((one) => one.kind !== "any" || one.why);
  const objects = telling.filter((one) => one.kind === "object");
  const ownProperties = Object.entries(asNode(node.properties)).map(([key, one]) => [key, asNode(one)] as const);
  const required = [node, ...parts.map((one) => one.node)].flatMap((one) =>
    Array.isArray(one.required) ? one.required : [],
  );
  const addsNothing = objects.length < 2 && required.every((key) => objects[0]?.required.includes(key) ?? true);
  if (telling[0] && ownProperties.length === 0 && addsNothing) return orNull(telling[0]);
  if (ownProperties.length + objects.length > 0) {
    const properties = new Map(objects.flatMap((one) => [...one.properties]));
    // One that only adds a description to an inherited property leaves its type as it is.
    for (const [key, one] of ownProperties)
      if (!properties.has(key) || part(one).kind !== "any") properties.set(key, one);
    return { ...own, kind: "object", properties, required: [...required, ...objects.flatMap((one) => one.required)] };
  }

  const alternatives = [...asNodes(node.oneOf), ...asNodes(node.anyOf)];
  const options = alternatives.filter(({ type }) => type !== "null").map(part);
  if (options.length > 0) {
    const isNullable = nullable || options.length < alternatives.length || options.some((one) => one.nullable);
    return orNull(oneOf(options, node), isNullable);
  }

  const given = (values ?? ("const" in node ? [node.const] : [])).filter((one) => one !== null);
  const isOfText = given.length > 0 && given.every((one) => typeof one === "string");
  if (values && isOfText) return { ...own, kind: "enum", values: [...new Set(given)] };
  const [type = node.items ? "array" : typeOfValues(given), other] = types.filter((one) => one !== "null");
  if (other) return { ...own, kind: "any", why: "it may be of several types" };
  if (type === "array") return { ...own, kind: "list", items: node.items };
  const scalar = type === "integer" ? (isLarge(node) ? "BigInt" : "Int") : SCALARS.get(String(type));
  return scalar ? { ...own, kind: "scalar", scalar } : { ...own, kind: "any" };
}

function oneOf(options: readonly Described[], node: ApiNode): Described {
  const [first, second] = options;
  if (first && !second) return first;
  const own = { node, nullable: false };
  const values = options.map((one) => (one.kind === "enum" ? one.values : asText(one.node.const)));
  if (values.every((one) => one !== undefined)) return { ...own, kind: "enum", values: [...new Set(values.flat())] };
  const scalars = new Set(options.map((one) => (one.kind === "enum" ? "String" : one.kind === "scalar" && one.scalar)));
  if (scalars.has("Float")) scalars.delete("Int");
  const [scalar, another] = scalars;
  if (scalar && another === undefined) return { ...own, kind: "scalar", scalar };
  return { ...own, kind: "any", why: "it is one of several schemas" };
}

function typeOfValues(values: readonly unknown[]): string | undefined {
  const [type, other] = new Set(values.map((value) => (Number.isInteger(value) ? "integer" : typeof value)));
  return other ? undefined : type;
}

const isLarge = ({ format }: ApiNode): boolean => /^(u?int64|uint32|long|unix-time)$/.test(String(format));
