/** A location's connectors, each prepared when it is first called. */
import { append } from "../../base/append.ts";
import { type Json, parseOwnJson } from "../../mapping/json.ts";
import { parseMapping } from "../../mapping/parse.ts";
import { makesPath, type ResultShape, shapeOf, type VariableUses } from "../../mapping/shape.ts";
import type { Connector } from "../../supergraph/connectors/connector.ts";
import { keysRead, mappingsOf, shapesOf } from "../../supergraph/connectors/mappings.ts";
import type { InputObjects } from "./arguments.ts";
import { type AskedField, parseFields } from "./asked-fields.ts";
import { prepareAnswer, type ReadAnswer } from "./read-answer.ts";
import type { RestSettings } from "./settings.ts";
import { prepareCall, type WriteCall } from "./write-call.ts";

export interface PreparedConnector {
  readonly connector: Connector;
  readonly base: URL;
  readonly config: Json | undefined;
  /** Of its selection. */
  readonly shape: ResultShape;
  /** By which the results of a batch are matched. */
  readonly key: readonly AskedField[] | undefined;
  /** Whether it reads a reply by `$args`, `$this` or `$batch`, so that equal calls may have different answers. */
  readonly readsBySubject: boolean;
  readonly write: WriteCall;
  readonly read: ReadAnswer;
}

export class PreparedConnectors {
  readonly inputObjects: InputObjects;
  readonly #location: string;
  readonly #settings: RestSettings;
  readonly #byName = new Map<string, Connector[]>();
  readonly #prepared = new Map<string, readonly PreparedConnector[]>();

  constructor(location: string, settings: RestSettings) {
    this.#location = location;
    this.#settings = settings;
    this.inputObjects = new Map(settings.service.inputs.map(({ name, fields }) => [name, fields]));
    for (const connector of settings.service.connectors) {
      if (connector.root) append(this.#byName, `${connector.root} ${connector.field}`, connector);
      if (connector.resolver) append(this.#byName, connector.resolver, connector);
    }
  }

  /** A root field may have several, each for some of its result's fields. */
  ofRootField(operation: string, field: string): readonly PreparedConnector[] {
    return this.#named(`${operation} ${field}`);
  }

  ofResolver(name: string): PreparedConnector | undefined {
    return this.#named(name)[0];
  }

  #named(name: string): readonly PreparedConnector[] {
    const prepared = this.#prepared.get(name) ?? this.#byName.get(name)?.map((one) => this.#prepare(one)) ?? [];
    this.#prepared.set(name, prepared);
    return prepared;
  }

  #prepare(connector: Connector): PreparedConnector {
    const { service, sources } = this.#settings;
    const { version } = service;
    const source = service.sources.find(({ name }) => name === connector.source);
    const configured = sources.find(({ name }) => name === connector.source);
    if (!source || !configured) throw new Error(`The source of ${connector.coordinate} is not declared.`);
    const ofReply: VariableUses = new Map();
    for (const mapping of [source, connector].flatMap(mappingsOf))
      if (mapping.seesReply) shapesOf(mapping, version, ofReply);
    const replyHeaders = ["content-type", ...keysRead(ofReply, "response", "headers")];
    return {
      connector,
      base: new URL(configured.url),
      config: parseOwnJson(configured.config),
      shape: shapeOf(parseMapping(connector.selection, version)),
      key: connector.batch && parseFields(connector.batch.key),
      readsBySubject: ["args", "this", "batch"].some((name) => ofReply.has(name)),
      write: prepareCall(connector, source, version, replyHeaders),
      read: prepareAnswer(this.#location, connector, source, version),
    };
  }
}

/** Few of a field's connectors that together give what is asked for: again and again, the one that gives most of the rest. */
export function needed(
  all: readonly PreparedConnector[],
  asked: readonly AskedField[] = [],
): readonly PreparedConnector[] {
  if (all.length < 2) return all;
  const chosen = new Set<PreparedConnector>();
  for (let rest = pathsOf(asked); rest.length > 0 || chosen.size === 0; ) {
    const options = all.map((one) => ({ one, left: rest.filter((path) => !makesPath(one.shape, path)) }));
    const best = options.reduce((a, b) => (b.left.length < a.left.length ? b : a));
    if (chosen.size > 0 && best.left.length === rest.length) break;
    chosen.add(best.one);
    rest = best.left;
  }
  return all.filter((one) => chosen.has(one));
}

/** The names that lead to each leaf. Aliases of one field count as one. */
function pathsOf(fields: readonly AskedField[]): string[][] {
  const byName = new Map<string, AskedField[]>();
  for (const field of new Set(fields)) append(byName, field.name, field);
  return [...byName].flatMap(([name, aliases]) => {
    const below = pathsOf(aliases.flatMap((field) => field.below ?? []));
    return below.length > 0 ? below.map((path) => [name, ...path]) : [[name]];
  });
}
