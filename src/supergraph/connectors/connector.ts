/**
 * How a REST location is called. It is plain data, uses the location's own names, and is all that its Source needs.
 * Mappings and templates are text here.
 */

export interface RestService {
  /** The minor version of the connect specification, which says how mappings are parsed. */
  readonly version: number;
  readonly sources: readonly RestSource[];
  readonly connectors: readonly Connector[];
  /** The input objects that the connectors' arguments have. */
  readonly inputs: readonly { readonly name: string; readonly fields: readonly ConnectorInput[] }[];
}

/** What a source and a connector can both say. */
export interface CallMappings {
  readonly headers?: readonly HeaderMapping[] | undefined;
  readonly path?: string | undefined;
  readonly queryParams?: string | undefined;
  readonly isSuccess?: string | undefined;
  /** Of an error. */
  readonly message?: string | undefined;
  readonly extensions?: string | undefined;
}

/** It copies the client's header `from`, or has a template for its `value`. Names are in lower case. */
export interface HeaderMapping {
  readonly name: string;
  readonly from?: string | undefined;
  readonly value?: string | undefined;
}

/** A connector with an absolute URL gets a source that is named by that URL's origin. */
export interface RestSource extends CallMappings {
  readonly name: string;
  readonly baseURL: string;
}

export interface Connector extends CallMappings {
  /** As errors name it: `Query.hut@connect[0]`. */
  readonly coordinate: string;
  /** Left out where it stands on a type. */
  readonly field?: string | undefined;
  /** Set for a root field. */
  readonly root?: string | undefined;
  readonly nonNull?: boolean | undefined;
  readonly arguments?: readonly ConnectorInput[] | undefined;
  /** The path of the resolver that it is, if it finds entities. */
  readonly resolver?: string | undefined;
  /** Set where one call takes many entities. Its results are matched to them by `key`, a field set. */
  readonly batch?: { readonly key: string; readonly maxSize?: number | undefined } | undefined;
  readonly source: string;
  readonly method: (typeof HTTP_METHODS)[number];
  /** A template, relative to the source. */
  readonly url: string;
  readonly body?: string | undefined;
  readonly selection: string;
}

export interface ConnectorInput {
  readonly name: string;
  readonly type: string;
  /** As JSON. */
  readonly default?: string | undefined;
}

export const CONNECT_SPECIFICATION = "https://specs.apollo.dev/connect";
export const HTTP_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;

/** All that may vary in a base URL. It is filled in once, as the router starts, so no client can change the host. */
export const BASE_URL_PLACEHOLDER = /\{\s*\$(config|env)((?:\.\w+)+)\s*\}/g;
