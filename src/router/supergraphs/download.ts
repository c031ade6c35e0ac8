/** Fetches a supergraph from a URL. */
import { Agent, request } from "undici";
import { toBytes } from "../../base/bytes.ts";
import { reasonOf, UnavailableError } from "../../base/config-error.ts";
import { isHttpUrl } from "../../base/http-url.ts";
import { decodeText } from "../../base/text-files.ts";
import { USER_AGENT } from "../../base/version.ts";
import type { SchemaFile } from "../../compose/input.ts";
import type { Config } from "../../config/config.ts";

export interface Download {
  readonly supergraph: SchemaFile;
  /** By which the server knows this version. */
  readonly etag?: string | undefined;
  /** How many milliseconds the server wants between polls. */
  readonly leastPoll?: number | undefined;
}

export const DOWNLOAD_TIME = 30_000;
const MOST_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

/** A URL as it may be shown. The query of a signed one is a secret. */
export function shownUrl(url: string): string {
  const { origin, pathname } = new URL(url);
  return origin + pathname;
}

/** Gives `known` back, if the server says that its ETag still holds. */
export async function download(first: string, config: Config, known?: Download): Promise<Download> {
  const name = shownUrl(first);
  const etag = known?.supergraph.name === name ? known.etag : undefined;
  const registry = config.registry?.protocol === "download" ? config.registry : undefined;
  const dispatcher = new Agent({ maxResponseSize: config.limits.responseSize });
  const signal = AbortSignal.timeout(DOWNLOAD_TIME);
  try {
    for (let url = new URL(first), redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      // undici's own redirects would take a header such as x-api-key along to any other host.
      const own = registry?.urls.some((one) => new URL(one).origin === url.origin) ? registry.headers : {};
      const headers = [
        ...Object.entries({ ...USER_AGENT, ...own })
          .flat()
          .map(toBytes),
        ...(etag ? ["if-none-match", etag] : []),
      ];
      const { statusCode, headers: given, body } = await request(url, { dispatcher, signal, headers });
      const bytes = Buffer.from(await body.arrayBuffer());
      if (statusCode === 304 && known && etag) return known;
      if (statusCode === 200) {
        const supergraph = { name, text: decodeText(bytes) };
        return { supergraph, etag: typeof given.etag === "string" ? given.etag : undefined };
      }
      if (!REDIRECTS.has(statusCode) || typeof given.location !== "string") {
        throw new Error(`it answered with status ${statusCode}`);
      }
      url = new URL(given.location, url);
      if (!isHttpUrl(url.href)) throw new Error("it redirects to something other than a plain HTTP URL");
    }
    throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
  } catch (error) {
    throw new UnavailableError(`Cannot fetch the supergraph from ${name}: ${reasonOf(error)}.`);
  } finally {
    await dispatcher.destroy();
  }
}
