/** The text of the files that `init` writes. Every guess at a join is a comment, which does nothing until it is taken up. */
import { stringify } from "yaml";
import { listed } from "../../compose/diagnostic.ts";
import type { DialectName, StitchEntry } from "../../compose/input.ts";
import { ownNameOf, ownTypeOf } from "../../compose/source/renamed.ts";
import type { RestSchema } from "./openapi/index.ts";
import type { ProposedPrefix } from "./prefixes.ts";
import type { SuggestedRelation } from "./relations.ts";
import { schemaFileName } from "./rest-service.ts";

export interface FoundLocation {
  readonly name: string;
  readonly url: string;
  /** Set for a REST service, which has no `url`. */
  readonly rest?: RestSchema | undefined;
  /** Missing if its schema has faults. */
  readonly dialect: DialectName | undefined;
  readonly prefix: ProposedPrefix | undefined;
  readonly relations: readonly SuggestedRelation[];
  readonly resolvers: readonly StitchEntry[];
}

/** A `${` would read the environment. */
const scalar = (text: string): string =>
  stringify(
    text.replaceAll("${", () => "$${"),
    { lineWidth: 0 },
  ).trim();

export const overlayName = (location: string): string => `${location}.relations.graphql`;

/** The environment variable that holds a header's value, which may be a secret and so stays out of the file. */
export const variableFor = (header: string): string => `SERGER_${header.toUpperCase().replace(/\W/g, "_")}`;

export function configText(locations: readonly FoundLocation[], headers: readonly string[]): string {
  return [
    "# `serger serve` runs this graph. Paths are relative to this file.",
    "",
    "listen: { host: 127.0.0.1, port: 4000 }",
    "",
    "limits:",
    "  deadline: 30s # by then a client gets what has arrived",
    "",
    "# Each location may override these.",
    "defaults:",
    "  timeout: 30s",
    "  errors: # the services' errors go to the log, and clients see only those with these codes",
    "    mask: true",
    "    keep: [BAD_USER_INPUT, UNAUTHENTICATED, FORBIDDEN]",
    "  forwardHeaders: [] # the clients' headers to pass on, such as authorization",
    ...(headers.length > 0 ? ["  headers: # sent with every request; the values come from the environment"] : []),
    ...headers.map((name) => `    ${scalar(name)}: "\${${variableFor(name)}}"`),
    "",
    "# A location is asked for its schema at start-up and on SIGHUP. To read files instead, add `schema: FILE`.",
    "locations:",
    ...locations.flatMap(locationLines),
    "",
  ].join("\n");
}

function locationLines({ name, url, rest, dialect, prefix, relations, resolvers }: FoundLocation): string[] {
  return [
    `  ${scalar(name)}:`,
    ...(rest ? restLines(name, rest) : [`    url: ${scalar(url)}`]),
    ...(dialect && !rest
      ? [`    dialect: ${dialect} # stitch (also for a plain service), federation, composite, bramble or graphql-tools`]
      : []),
    ...(prefix ? [`    prefix: ${scalar(prefix.prefix)} # ${reasonFor(prefix)}`] : []),
    ...(relations.length > 0 ? [`    overlay: ${overlayName(name)} # added to the service's schema`] : []),
    ...(resolvers.length > 0
      ? [
          "    # Other services have these fields' types too. If they mean the same objects, remove the prefix that",
          "    # sets them apart, and uncomment:",
          "    # stitch:",
        ]
      : []),
    ...resolvers.map(({ field, key }) => `    #   - { field: ${scalar(field)}, key: ${scalar(key)} }`),
  ];
}

const MOST_COLLISIONS_SHOWN = 4;

export function reasonFor({ collisions }: ProposedPrefix): string {
  const more = collisions.length - MOST_COLLISIONS_SHOWN;
  const shown = [...collisions.slice(0, MOST_COLLISIONS_SHOWN), ...(more > 0 ? [`${more} more`] : [])];
  return `another service has ${listed(shown)} too`;
}

function restLines(name: string, { source, baseUrl = "http://localhost" }: RestSchema): string[] {
  return [
    `    schema: ${schemaFileName(name)} # says how to call the service`,
    "    sources:",
    `      ${source}:`,
    `        url: ${scalar(baseUrl)}`,
  ];
}

export function overlayText({ name: location, relations }: FoundLocation): string {
  const suggestions = relations.flatMap(({ on, guess, field, needless }) => {
    const extend = (sdl: string): string => `# extend type ${ownNameOf(on)} { ${sdl} }`;
    return [
      "",
      `# ${guess}. To join them:`,
      extend(field),
      ...(needless
        ? [
            `# And to hide ${needless.name} from clients:`,
            extend(`${needless.name}: ${ownTypeOf(needless)} @visibility(profiles: [])`),
          ]
        : []),
    ];
  });
  return [
    `# The router adds this file to the schema of ${location}. The service itself does not change.`,
    "# These are guesses from the fields' names. Uncomment the lines that are right.",
    ...suggestions,
    "",
  ].join("\n");
}
