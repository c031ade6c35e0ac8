/** `@source` and `@connect` as they were written, whether in a location's schema or in Apollo's supergraph. */
import { assertInputType, type GraphQLSchema } from "graphql";
import { buildASTSchema, coerceInputValue, parse } from "../../base/graphql-versions.ts";
import type { SchemaLink } from "../apollo/links.ts";
import type { HeaderMapping, HTTP_METHODS } from "./connector.ts";

export interface DirectiveUse {
  readonly values: unknown;
  /** Where a `@connect` stands. */
  readonly type?: string | undefined;
  readonly field?: string | undefined;
}

/** Something wrong in one directive. */
export interface ConnectorFault {
  readonly code: string;
  readonly message: string;
  readonly severity?: "warning";
  readonly use: DirectiveUse;
  /** Leads from the directive's arguments to the value at fault, and `at` is an offset into that, if it is a string. */
  readonly path: readonly (string | number)[];
  readonly at?: number | undefined;
}

export interface CommonArguments {
  readonly http?: {
    readonly headers?: readonly HeaderMapping[];
    readonly path?: string;
    readonly queryParams?: string;
  };
  readonly errors?: { readonly message?: string; readonly extensions?: string };
  readonly isSuccess?: string;
}

interface Arguments {
  source: CommonArguments & { readonly name: string; readonly http: { readonly baseURL: string } };
  connect: CommonArguments & {
    readonly source?: string;
    readonly id?: string;
    readonly http?: { readonly [Name in (typeof HTTP_METHODS)[number] | "body"]?: string };
    readonly selection: string;
    readonly entity?: boolean;
    readonly batch?: { readonly maxSize?: number };
  };
}

export type ConnectArguments = Arguments["connect"];

const NEWEST_VERSION = 3;
const ARGUMENTS = `
  input source { name: String!, http: SourceHTTP!, errors: ConnectorErrors, isSuccess: String }
  input connect {
    source: String, id: String, http: ConnectHTTP, selection: String!, entity: Boolean
    batch: ConnectBatch, errors: ConnectorErrors, isSuccess: String
  }
  input SourceHTTP { baseURL: String!, headers: [HTTPHeaderMapping!], path: String, queryParams: String }
  input ConnectHTTP {
    GET: String, POST: String, PUT: String, PATCH: String, DELETE: String
    body: String, headers: [HTTPHeaderMapping!], path: String, queryParams: String
  }
  input HTTPHeaderMapping { name: String!, from: String, value: String }
  input ConnectorErrors { message: String, extensions: String }
  input ConnectBatch { maxSize: Int }`;

let vocabulary: GraphQLSchema | undefined;

/** Gives nothing if they do not fit their types. A null counts as left out. */
export function argumentsOf<Name extends keyof Arguments>(
  name: Name,
  use: DirectiveUse,
  faults: ConnectorFault[],
): Arguments[Name] | undefined {
  vocabulary ??= buildASTSchema(parse(ARGUMENTS));
  const before = faults.length;
  const values = coerceInputValue(use.values, assertInputType(vocabulary.getType(name)), ({ message }, path) => {
    const where = path.length > 0 ? ` at ${path.join(".")}` : "";
    faults.push({ code: "INVALID_GRAPHQL", message: `@${name} has a wrong value${where}. ${message}`, use, path });
  });
  return faults.length > before ? undefined : JSON.parse(JSON.stringify(values), (_, value) => value ?? undefined);
}

export function whyVersionUnsupported({ url, identity, version }: SchemaLink): string | undefined {
  if (version?.major === 0 && version.minor >= 1 && version.minor <= NEWEST_VERSION) return undefined;
  return `serger does not implement ${url}, only connectors from v0.1 to v0.${NEWEST_VERSION}. Link ${identity}/v0.${NEWEST_VERSION}.`;
}
