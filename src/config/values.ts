/**
 * The kinds of value in a configuration. Each also takes its value as text, which is all that `${NAME}` can give.
 * A message completes the sentence that starts with the key.
 */

import { z } from "zod";
import { isHttpUrl } from "../base/http-url.ts";
import { suggest } from "../base/suggest.ts";

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const BYTES: Readonly<Record<string, number>> = { b: 1, kb: 2 ** 10, mb: 2 ** 20, gb: 2 ** 30 };
// A longer timer overflows and fires at once. A larger body is no string.
const LONGEST = 24 * 24 * 3_600_000;
const LARGEST = 500 * 2 ** 20;
/** These describe one connection or one body, so they cannot be set or passed on. */
const RESERVED_HEADERS =
  /^(connection|content-length|content-encoding|expect|keep-alive|te|transfer-encoding|upgrade)$/;

type Scalar = string | number | boolean;

/** How a kind may be written, where zod cannot tell since a function reads it. The JSON Schema is made from this. */
export type Form =
  | { readonly expected: string }
  | { readonly words: readonly string[] }
  | { readonly item: z.ZodType }
  | { readonly anyOf: readonly z.ZodType[] };

export const FORMS = new WeakMap<z.core.$ZodType, Form>();

export function written<Kind extends z.ZodType>(kind: Kind, form: Form): Kind {
  FORMS.set(kind, form);
  return kind;
}

/** A value that `read` makes of a scalar's text, or refuses by giving undefined. */
export function scalar<Value>(expected: string, read: (text: string) => Value | undefined): z.ZodType<Value, Scalar> {
  const missing = ({ input }: { input?: unknown }): string =>
    input === undefined ? `is missing: it must be ${expected}` : `must be ${expected}`;
  const kind = z.union([z.string(), z.number(), z.boolean()], { error: missing }).transform((input, context) => {
    const value = read(String(input));
    if (value === undefined) context.issues.push({ code: "custom", message: `must be ${expected}`, input });
    return value ?? z.NEVER;
  });
  return written(kind, { expected });
}

function quantity(text: string, units: Readonly<Record<string, number>>): number {
  const [, amount, unit = ""] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]{0,3})\s*$/.exec(text.toLowerCase()) ?? [];
  return Number(amount) === 0 ? 0 : Math.ceil(Number(amount) * (units[unit.replace("ib", "b")] ?? Number.NaN));
}

const within = (value: number, least: number, most: number): number | undefined =>
  value >= least && value <= most ? value : undefined;

export const text = scalar("some text", (value) => value || undefined);

export const flag = scalar("true or false", (value) =>
  /^(true|false)$/i.test(value) ? value.toLowerCase() === "true" : undefined,
);

export function whole(least: number, most = Number.MAX_SAFE_INTEGER): z.ZodType<number, Scalar> {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  return scalar(`a whole number ${range}`, (value) => readWhole(value, least, most));
}

export function readWhole(value: string, least: number, most: number): number | undefined {
  return /^\s*\d+\s*$/.test(value) ? within(Number(value), least, most) : undefined;
}

/** In milliseconds. */
export const duration = scalar("a time with its unit, such as 500ms, 30s or 5m, of at most 24 days", (value) =>
  within(quantity(value, MILLISECONDS), 0, LONGEST),
);

export const timeLimit = scalar("a time above 0 with its unit, such as 500ms, 30s or 5m, of at most 24 days", (value) =>
  within(quantity(value, MILLISECONDS), 1, LONGEST),
);

/** In bytes. */
export const size = scalar("a size such as 512kb or 2mb, above 0 and at most 500mb", (value) =>
  within(quantity(value, { ...BYTES, "": 1 }), 1, LARGEST),
);

export function oneOf<const Word extends string>(...words: [Word, ...Word[]]): z.ZodType<Word, unknown> {
  const anyCase = (value: unknown): unknown => (typeof value === "string" ? value.toLowerCase() : value);
  return written(z.preprocess(anyCase, z.enum(words, { error: `must be one of ${words.join(", ")}` })), { words });
}

export const graphqlName = scalar("a GraphQL name", (value) => (/^[_a-z]\w*$/i.test(value) ? value : undefined));

export const httpUrl = scalar(
  "an http:// or https:// URL with no user or password in it (credentials go under headers)",
  (value) => (isHttpUrl(value) ? value.trim() : undefined),
);

/** In lower case. */
export const headerName = scalar(
  "the name of a header, and none that describes the connection, such as content-length",
  (value) => {
    const name = value.toLowerCase();
    return /^[\w!#$%&'+.^`|~-]+$/.test(name) && !RESERVED_HEADERS.test(name) ? name : undefined;
  },
);

/** Or a pattern, in which one `*` stands for any text. */
export const headerPattern = scalar(
  "the name of a header or a pattern with one *, and none that describes the connection, such as content-length",
  (value) => (headerName.safeParse(value.replace("*", "_")).success ? value.toLowerCase() : undefined),
);

/** Secrets that were read from a file often end in a line break, which is dropped. */
export const headerValue = scalar("text on one line", (value) =>
  /[^\t\P{Cc}]/u.test(value.trim()) ? undefined : value.trim(),
);

/** A list, for which one item may stand. */
export function list<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[], unknown> {
  return written(
    z.preprocess(
      (value) => (value === undefined || Array.isArray(value) ? value : [value]),
      // A missing list says what its items must be.
      z.array(item, { error: () => item.safeParse(undefined).error?.issues[0]?.message }),
    ),
    { item },
  );
}

/** Text, or a mapping that says more. Unlike a union, it reports the faults of the one that was meant. */
export function textOr<Long extends z.ZodType>(
  long: Long,
  short: z.ZodType<string> = text,
): z.ZodType<string | z.output<Long>, unknown> {
  const kind = z
    .unknown()
    .transform((input, context) => parsedAs(typeof input === "object" ? long : short, input, context));
  return written(kind, { anyOf: [short, long] });
}

/** A mapping, or `false` to turn off what it would set. `true` stands for an empty one. */
export function falseOr<Long extends z.ZodType>(long: Long): z.ZodType<false | z.output<Long>, unknown> {
  return written(
    z.unknown().transform((input, context) => {
      const given = typeof input === "object" ? input : flag.safeParse(input).data;
      return given !== false && parsedAs(long, given === true ? {} : (given ?? input), context);
    }),
    { anyOf: [flag, long] },
  );
}

function parsedAs<Kind extends z.ZodType>(kind: Kind, input: unknown, context: z.core.$RefinementCtx): z.output<Kind> {
  const result = kind.safeParse(input);
  // A finished issue is a raw one that has its message.
  context.issues.push(...((result.error?.issues ?? []) as z.core.$ZodRawIssue[]));
  return result.data ?? z.NEVER;
}

/** A mapping whose keys are the user's own. */
export function mapping<Value extends z.ZodType>(key: z.ZodType<string>, value: Value): z.ZodRecord<typeof key, Value> {
  return z.record(key, value, {
    error: (issue) =>
      issue.code === "invalid_key" ? issue.issues[0]?.message : "must be a mapping, with a `name: value` on each line",
  });
}

/** A mapping of known keys. For each other key, its message has a line that names the nearest. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => `is not a known key. ${suggest(key, known)}`).join("\n")
        : `must be a mapping, with keys such as ${known.slice(0, 3).join(", ")}`,
  });
}
