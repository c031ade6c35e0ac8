/**
 * The keys of `serger.yaml` that say who may ask what. docs/guides/access.md, docs/guides/headers.md and
 * docs/guides/limits.md explain them.
 */
import { z } from "zod";
import {
  duration,
  flag,
  headerName,
  headerPattern,
  headerValue,
  httpUrl,
  list,
  mapping,
  scalar,
  section,
  text,
  textOr,
  timeLimit,
  whole,
  written,
} from "./values.ts";

const ruleOver = (name: typeof headerName, alone = name) =>
  textOr(section({ from: headerName, to: name.optional(), default: headerValue.optional() }), alone);

const replyHeaderName = headerName.refine((name) => name !== "content-type" && !name.startsWith("access-control-"), {
  error: "must be neither content-type nor a header of CORS, which the router sets itself",
});

export const forwardHeaders = list(ruleOver(headerName, headerPattern));
export const returnHeaders = list(
  ruleOver(replyHeaderName).refine(
    (rule) => typeof rule === "string" || replyHeaderName.safeParse(rule.to ?? rule.from).success,
    {
      error: "needs another name under `to`, since the router sets that header itself",
    },
  ),
);
export const replyHeaders = mapping(replyHeaderName, headerValue);

export const locationErrors = section({ mask: flag, keep: list(text), status: list(whole(400, 599)) }).partial();

const profileName = z
  .string()
  .refine((name) => name !== "*", { error: "must have another name: * is the whole graph" });

export const visibility = section({
  header: headerName.optional(),
  claim: text.optional(),
  default: text.optional(),
  tags: mapping(profileName, section({ include: list(text).prefault([]), exclude: list(text).prefault([]) })).prefault(
    {},
  ),
});

export const tls = section({ ca: text, cert: text, key: text, passphrase: text, serverName: text }).partial();

const origin = scalar(
  '"*", or an origin with no path, such as https://app.example.com or https://*.example.com',
  (value) => {
    const given = value.trim().toLowerCase().replace(/\/$/, "");
    if (given === "*") return given;
    if (!/^[a-z][\w+.-]*:\/\/(\*\.)?[^\s/*?#@]+$/.test(given) || !URL.canParse(given)) return undefined;
    // A browser sends the host in Punycode, and leaves a default port out.
    const { protocol, host } = new URL(given);
    return `${protocol}//${host}`;
  },
);

export const cors = section({
  origins: list(origin),
  credentials: flag.prefault(false),
  headers: list(headerName).optional(),
  exposeHeaders: list(headerName).prefault([]),
  maxAge: duration.prefault("10m"),
}).refine(({ origins, credentials }) => !(credentials && origins.includes("*")), {
  error: 'cannot have credentials with the origin "*", since any site could then act for your users. List the origins',
});

const ALGORITHMS = "RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519".split(" ");
const algorithm = scalar(`one of ${ALGORITHMS.join(", ")}`, (value) =>
  ALGORITHMS.find((known) => known.toLowerCase() === value.toLowerCase()),
);

const some = <Item extends z.ZodType>(item: Item) =>
  list(item).refine((items) => items.length > 0, { error: "must not be an empty list" });

export const jwt = section({
  jwks: text.refine((value) => !value.includes("://") || httpUrl.safeParse(value).success, {
    error: "must be a file, or an http:// or https:// URL with no user or password in it",
  }),
  issuer: some(text).optional(),
  audience: some(text).optional(),
  algorithms: some(algorithm).prefault(ALGORITHMS),
  header: headerName.prefault("authorization"),
  scopesClaim: text.prefault("scope"),
  required: flag.prefault(false),
  clockTolerance: duration.prefault("5s"),
  refresh: timeLimit.prefault("10m"),
});

const scope = scalar("a scope, which has no space in it", (value) => (/^\S+$/.test(value) ? value : undefined));

const allOf = some(scope);
const anyOf = z.array(allOf, { error: "is missing: it must be a list of scopes" });

/** A list of scopes asks for all of them, and a list of such lists for any one. */
const scopeSets = written(
  z.preprocess(
    (value) =>
      value === undefined || (Array.isArray(value) && value.length > 0 && value.every(Array.isArray)) ? value : [value],
    anyOf,
  ),
  { anyOf: [allOf, anyOf] },
);

const authenticated = scalar('"authenticated", or a mapping such as { scopes: [read, write] }', (value) =>
  value.toLowerCase() === "authenticated" ? "authenticated" : undefined,
);

export const access = mapping(z.string(), textOr(section({ scopes: scopeSets }), authenticated));

export const rateLimits = list(
  section({
    requests: whole(1),
    per: timeLimit.refine((time) => time % 1000 === 0, { error: "must be a whole number of seconds" }),
    header: headerName.optional(),
    claim: text.optional(),
    proxies: whole(0, 16).prefault(0),
  }).refine(({ header, claim }) => header === undefined || claim === undefined, {
    error: "counts by a header or by a claim, not by both. Write two limits",
  }),
);
