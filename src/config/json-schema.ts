/**
 * The JSON Schema of `serger.yaml`, for editors, made from the loader's own kinds. zod's generator would describe a
 * value once it is read, and so refuse `${NAME}`, one item for a list, and a key with no value.
 */
import { z } from "zod";
import { configSchema } from "./schema.ts";
import { FORMS, type Form } from "./values.ts";

type JsonSchema = Readonly<Record<string, unknown>>;

const REFERENCE = { type: "string", pattern: "\\$\\{" };

export function configJsonSchema(): JsonSchema {
  return { $schema: "http://json-schema.org/draft-07/schema#", title: "serger.yaml", ...describe(configSchema) };
}

function describe(kind: z.core.$ZodType): JsonSchema {
  const form = FORMS.get(kind);
  if (form) return describeForm(form);
  // A refinement is a copy of its kind with one more check.
  if (kind._zod.parent && isFormed(kind._zod.parent)) return describe(kind._zod.parent);
  if (kind instanceof z.ZodOptional) return describe(kind.unwrap());
  if (kind instanceof z.ZodPrefault || kind instanceof z.ZodDefault) {
    const value: unknown = kind.def.defaultValue;
    return { ...describe(kind.unwrap()), ...(typeof value === "object" ? {} : { default: value }) };
  }
  if (kind instanceof z.ZodPipe) return describe(kind.in instanceof z.ZodTransform ? kind.out : kind.in);
  if (kind instanceof z.ZodUnion) return { anyOf: kind.options.map(describe) };
  if (kind instanceof z.ZodRecord) return { type: ["object", "null"], additionalProperties: describe(kind.valueType) };
  if (kind instanceof z.ZodArray) return { type: ["array", "null"], items: describe(kind.element) };
  if (!(kind instanceof z.ZodObject)) {
    const { $schema: _, ...plain } = z.toJSONSchema(kind, { io: "input", target: "draft-7", unrepresentable: "any" });
    return plain;
  }

  const members = Object.entries<z.core.$ZodType>(kind.shape);
  const required = members.filter(([, member]) => !z.safeParse(member, undefined).success).map(([key]) => key);
  return {
    type: ["object", "null"],
    properties: Object.fromEntries(members.map(([key, member]) => [key, describe(member)])),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  };
}

const isFormed = (kind: z.core.$ZodType): boolean =>
  FORMS.has(kind) || (kind._zod.parent !== undefined && isFormed(kind._zod.parent));

function describeForm(form: Form): JsonSchema {
  if ("anyOf" in form) return { anyOf: form.anyOf.map(describe) };
  if ("item" in form) return { anyOf: [{ type: "array", items: describe(form.item) }, describe(form.item)] };
  if ("words" in form) return { anyOf: [{ enum: [...form.words, null] }, REFERENCE] };
  return { description: `Must be ${form.expected}.`, type: ["string", "number", "boolean", "null"] };
}
