/** Asks a running service for its schema. */
import { getIntrospectionQuery } from "graphql";
import { reasonOf, UnavailableError } from "../../base/config-error.ts";
import { isRecord } from "../../base/records.ts";
import { decodeText } from "../../base/text-files.ts";
import type { LocationInput } from "../../compose/input.ts";
import { OperationContext } from "../../contracts/operation-context.ts";
import type { Send } from "../../contracts/send.ts";
import { connect, type LocationSettings } from "../../location/connect.ts";
import { introspectionToSdl } from "./introspection.ts";

export interface AskedSchema {
  readonly sdl: string;
  readonly askedBy: NonNullable<LocationInput["askedBy"]>;
}

interface Question {
  readonly askedBy: AskedSchema["askedBy"];
  readonly query: string;
  read(data: Record<string, unknown>): unknown;
}

const introspection = (options: Parameters<typeof getIntrospectionQuery>[0]): Question => ({
  askedBy: "introspection",
  query: getIntrospectionQuery(options),
  read: (data) => data.__schema && introspectionToSdl(data),
});
const EDITION_2021 = { specifiedByUrl: true, directiveIsRepeatable: true, schemaDescription: true };

// A server refuses a whole introspection query over one field that it lacks, so older ones are asked for less.
const QUESTIONS: readonly Question[] = [
  { askedBy: "_service", query: "{ _service { sdl } }", read: ({ _service }) => isRecord(_service) && _service.sdl },
  { askedBy: "_sdl", query: "{ _sdl }", read: ({ _sdl }) => _sdl },
  {
    askedBy: "service",
    query: "{ service { name version schema } }",
    read: ({ service }) => isRecord(service) && service.schema,
  },
  introspection({ ...EDITION_2021, inputValueDeprecation: true, oneOf: true }),
  introspection({ ...EDITION_2021, inputValueDeprecation: true }),
  introspection(EDITION_2021),
  introspection({}),
];

export async function askForSchema(
  settings: LocationSettings,
  wayOut = `Check its url and headers, or name its schema's file in locations.${settings.name}.schema.`,
): Promise<AskedSchema> {
  const location = connect(settings);
  try {
    return await firstAnswer(location.send, settings.url);
  } catch (error) {
    throw new UnavailableError(
      `The location "${settings.name}" gave no schema at ${settings.url}: ${reasonOf(error).replace(/\.$/, "")}. ${wayOut}`,
    );
  } finally {
    await location.close();
  }
}

async function firstAnswer(send: Send, url: string): Promise<AskedSchema> {
  let refusal = "";
  for (const { askedBy, query, read } of QUESTIONS) {
    const request = Buffer.from(JSON.stringify({ query }));
    const { body, failure } = await send({
      body: request,
      kind: "query",
      context: new OperationContext(),
      wave: 1,
      entities: 0,
    });
    const { data, errors } = parseReply(body);
    const message: unknown = Array.isArray(errors) && errors[0]?.message;
    const sdl = isRecord(data) && read(data);
    if (typeof sdl === "string" && sdl.trim() !== "") return { sdl, askedBy };

    refusal = `it ${failure?.reason ?? "sent none"}`;
    if (failure?.cause) refusal += ` (${failure.cause})`;
    if (failure?.redirect && URL.canParse(failure.redirect, url))
      refusal += `, a redirect to ${new URL(failure.redirect, url)}. If that is its endpoint, use that URL`;
    else if (typeof message === "string") refusal += `, and said ${JSON.stringify(message)}`;
    // Only a clear no leads on. After a passing fault, introspection would give a schema that lacks its directives.
    const { status = 0, transient = false } = failure ?? {};
    const isClearNo = !failure || (!transient && status >= 400 && (status < 500 || typeof message === "string"));
    if (!isClearNo) break;
  }
  throw new Error(refusal);
}

function parseReply(body: Buffer | undefined): Record<string, unknown> {
  try {
    const reply: unknown = body && JSON.parse(decodeText(body));
    return isRecord(reply) ? reply : {};
  } catch {
    return {};
  }
}
