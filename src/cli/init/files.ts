/** The text of the files that `init` writes. Every guess is a comment, which does nothing until it is taken up. */
import { stringify } from "yaml";
import type { DialectName, StitchEntry } from "../../compose/input.ts";
import { listDepth } from "../../compose/source/type-nodes.ts";
import type { RestSchema } from "./openapi/index.ts";
import { schemaFileName } from "./rest-service.ts";
import type { SuggestedRelation } from "./suggestions.ts";

export interface FoundLocation {
  readonly name: string;
  readonly url: string;
  /** Set for a REST service, which has no `url`. */
  readonly rest?: RestSchema | undefined;
  /** Missing if its schema has faults. */
  readonly dialect: DialectName | undefined;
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
    "# Each location may override these.",
    "defaults:",
    "  timeout: 30s",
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

function locationLines({ name, url, rest, dialect, relations, resolvers }: FoundLocation): string[] {
  return [
    `  ${scalar(name)}:`,
    ...(rest ? restLines(name, rest) : [`    url: ${scalar(url)}`]),
    ...(dialect && !rest
      ? [`    dialect: ${dialect} # stitch (also for a plain service), federation, composite or bramble`]
      : []),
    ...(relations.length > 0 ? [`    overlay: ${overlayName(name)} # added to the service's schema`] : []),
    ...(resolvers.length > 0
      ? [
          "    # Other services have these fields' types too. If they mean the same objects, uncomment:",
          "    # stitch:",
        ]
      : []),
    ...resolvers.map(({ field, key }) => `    #   - { field: ${scalar(field)}, key: ${scalar(key)} }`),
  ];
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
  const suggestions = relations.flatMap(({ foreignKey, name, target, key }) => {
    const extend = (field: string): string => `# extend type ${foreignKey.parent.name} { ${field} }`;
    const type = listDepth(foreignKey.node.type) > 0 ? `[${target}]` : target;
    return [
      "",
      `# ${foreignKey.coordinate} may hold the ${key} of a ${target}. To join them:`,
      extend(`${name}: ${type} @relation(field: "${foreignKey.name}"${key === "id" ? "" : `, key: "${key}"`})`),
      `# And to hide ${foreignKey.name} from clients:`,
      extend(`${foreignKey.name}: ${foreignKey.type} @visibility(profiles: [])`),
    ];
  });
  return [
    `# The router adds this file to the schema of ${location}. The service itself does not change.`,
    "# These are guesses from the fields' names. Uncomment the lines that are right.",
    ...suggestions,
    "",
  ].join("\n");
}
