/** Asks one endpoint of Apollo's Uplink for the supergraph. */
import { Agent } from "undici";
import { z } from "zod";
import { bodyText } from "../../base/body-text.ts";
import { KeyRefusedError, reasonOf, UnavailableError } from "../../base/config-error.ts";
import { postJson } from "../../base/post-json.ts";
import type { UplinkRegistry } from "../../config/registry.ts";
import { DOWNLOAD_TIME, type Download, shownUrl } from "./download.ts";

const QUERY = `query SupergraphSdl($apiKey: String!, $ref: String!, $ifAfterId: ID) {
  routerConfig(apiKey: $apiKey, ref: $ref, ifAfterId: $ifAfterId) {
    __typename
    ... on RouterConfigResult { id minDelaySeconds supergraphSDL }
    ... on Unchanged { id minDelaySeconds }
    ... on FetchError { code message }
  }
}`;

const version = { id: z.string(), minDelaySeconds: z.number().min(0).catch(10) };
const routerConfig = z.discriminatedUnion("__typename", [
  z.object({ __typename: z.literal("RouterConfigResult"), ...version, supergraphSDL: z.string() }),
  z.object({ __typename: z.literal("Unchanged"), ...version }),
  z.object({ __typename: z.literal("FetchError"), code: z.string(), message: z.string() }),
]);
const uplinkReply = z.object({ data: z.object({ routerConfig }) });

const REFUSALS = ["AUTHENTICATION_FAILED", "ACCESS_DENIED"];
const LONGEST_DELAY = 3600;

export async function askUplink(
  url: string,
  registry: UplinkRegistry,
  mostBytes: number,
  known?: Download,
): Promise<Download> {
  const { key: apiKey, graphRef: ref } = registry;
  const fault = (cause: string): string =>
    `Cannot fetch the supergraph of ${ref} from ${shownUrl(url)}: ${cause.replaceAll(apiKey, "APOLLO_KEY").replace(/\.$/, "")}.`;
  const result = await ask(url, { apiKey, ref, ifAfterId: known?.etag ?? null }, mostBytes).catch((error: unknown) => {
    throw new UnavailableError(fault(reasonOf(error)));
  });
  if (result.__typename === "FetchError") {
    const message = fault(`it says ${result.code}, ${result.message}`);
    if (!REFUSALS.includes(result.code)) throw new UnavailableError(message);
    throw new KeyRefusedError(
      `${message} Check APOLLO_KEY and APOLLO_GRAPH_REF. It is not asked again until a reload.`,
    );
  }
  const supergraph = result.__typename === "Unchanged" ? known?.supergraph : { name: ref, text: result.supergraphSDL };
  if (!supergraph) throw new UnavailableError(fault("it says that nothing has changed, though it has sent nothing"));
  return { supergraph, etag: result.id, leastPoll: Math.min(result.minDelaySeconds, LONGEST_DELAY) * 1000 };
}

async function ask(url: string, variables: object, mostBytes: number): Promise<z.output<typeof routerConfig>> {
  const dispatcher = new Agent({ maxResponseSize: mostBytes });
  try {
    const json = JSON.stringify({ query: QUERY, operationName: "SupergraphSdl", variables });
    const { status, body } = await postJson({ url, dispatcher, timeout: DOWNLOAD_TIME }, json);
    if (status !== 200) throw new Error(`it answered with status ${status}`);
    const reply = uplinkReply.safeParse(JSON.parse(bodyText(body))).data;
    if (!reply) throw new Error("its reply has no routerConfig");
    return reply.data.routerConfig;
  } finally {
    await dispatcher.destroy();
  }
}
