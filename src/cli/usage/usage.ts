/** `serger usage`: which client uses which coordinate. */
import { ConfigError, UnavailableError } from "../../base/config-error.ts";
import { suggest } from "../../base/suggest.ts";
import type { Config, ConfigFlags } from "../../config/config.ts";
import { readInputs } from "../../router/supergraphs/inputs.ts";
import { buildSupergraph } from "../../router/supergraphs/supergraph.ts";
import { apiSchema } from "../../supergraph/api-schema.ts";
import { type SchemaFlags, withCandidates } from "../candidates.ts";
import { MARKUPS, type Markup } from "../markup.ts";
import { readConfig } from "../read-config.ts";
import { type SchemaCoordinate, schemaCoordinates } from "./schema-coordinates.ts";
import { type ClientUse, clientKey, readTotals, type UsageTotals } from "./totals.ts";
import { coverageOf, doubtsAbout, shownClient, shownTime } from "./wording.ts";

interface UsageFlags extends Pick<ConfigFlags, "config" | "supergraph">, SchemaFlags {
  readonly coordinate?: string;
  readonly deprecated?: boolean;
  readonly unused?: boolean;
  /** In milliseconds since 1970. */
  readonly since?: number;
  readonly format: "text" | "json" | "markdown";
}

interface Row extends Omit<ClientUse, "lastSeen"> {
  readonly coordinate: string;
  readonly lastSeen: string | null;
  /** Set where the client only uses this other coordinate, which may lead to it. */
  readonly through?: string;
}

type Known = ReadonlyMap<string, SchemaCoordinate>;

const UNUSED = { client: null, version: null, count: 0, lastSeen: null };
/** Records also have types, directives and `__typename`, which `serger check` needs. */
const MEMBER = /^\w+\.(?!__)/;

export async function usage(flags: UsageFlags): Promise<void> {
  const config = withCandidates(readConfig(flags), flags);
  const totals = await readTotals(config, flags.since);
  const warnings = [...totals.unreadable, ...doubtsAbout(totals)];
  const known = await knownCoordinates(config).catch((error: unknown): Known => {
    if (!(error instanceof UnavailableError) || flags.deprecated || flags.unused) throw error;
    warnings.push(`Unused coordinates are left out, since the schema is not at hand. ${error.message}`);
    return new Map();
  });
  const rows = chosenCoordinates(known, totals, flags)
    .flatMap((coordinate) => rowsOf(coordinate, known.get(coordinate), totals))
    .filter(({ count }) => !flags.unused || count === 0);

  for (const warning of warnings) process.stderr.write(`Warning: ${warning}\n`);
  if (flags.format === "json") {
    process.stdout.write(`${JSON.stringify({ usage: rows, days: totals.days.length }, null, 2)}\n`);
    return;
  }
  const markup = MARKUPS[flags.format];
  const table = rows.length > 0 ? tableOf(rows, known, markup) : "No coordinate matches.";
  process.stdout.write(
    `${[table, markup.text(coverageOf(totals)), ...markup.notes("Warning", warnings)].join("\n\n")}\n`,
  );
}

async function knownCoordinates(config: Config): Promise<Known> {
  const { supergraph } = await buildSupergraph(await readInputs(config), config);
  return schemaCoordinates(apiSchema(supergraph, "*"));
}

/** One that the schema has lost is listed for as long as it has records. */
function chosenCoordinates(known: Known, { uses }: UsageTotals, { coordinate, deprecated }: UsageFlags): string[] {
  const recorded = [...uses].flatMap(([one, clients]) => (clients.length > 0 ? one : []));
  const asked = coordinate?.trim();
  const all = [...new Set([...known.keys(), ...recorded.filter((one) => MEMBER.test(one) || one === asked)])].sort();
  const isAsked = (one: string): boolean => one === asked || one.startsWith(`${asked}.`) || one.startsWith(`${asked}(`);
  const chosen = asked === undefined ? all : all.filter(isAsked);
  if (asked !== undefined && chosen.length === 0) {
    const hint = all.length > 0 ? suggest(asked, all) : "";
    throw new ConfigError(`Neither the schema nor the records have the coordinate ${asked}. ${hint}`);
  }
  return chosen.filter((one) => !deprecated || known.get(one)?.isDeprecated);
}

function rowsOf(coordinate: string, known: SchemaCoordinate | undefined, { uses }: UsageTotals): Row[] {
  const rows = new Map<string, Row>();
  for (const source of [coordinate, ...(known?.reachedBy ?? [])]) {
    for (const use of uses.get(source) ?? []) {
      if (rows.has(clientKey(use))) continue;
      rows.set(clientKey(use), { coordinate, ...use, ...(source !== coordinate && { through: source }) });
    }
  }
  return rows.size > 0 ? [...rows.values()] : [{ coordinate, ...UNUSED }];
}

function tableOf(rows: readonly Row[], known: Known, { quote, table }: Markup): string {
  const cellsOf = (row: Row): string[] => {
    const { coordinate, version, count, lastSeen, through } = row;
    const notes = [known.get(coordinate)?.isDeprecated && "deprecated", through && `through ${quote(through)}`];
    return [
      quote(coordinate),
      notes.filter(Boolean).join(", "),
      lastSeen ? quote(shownClient(row)) : "-",
      version ? quote(version) : "-",
      count.toLocaleString("en-US"),
      lastSeen ? shownTime(lastSeen) : "never",
    ];
  };
  return table([["coordinate", "", "client", "version", "count", "last seen"], ...rows.map(cellsOf)], 4);
}
