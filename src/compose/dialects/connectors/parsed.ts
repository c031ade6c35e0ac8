/** A location's connectors, parsed once for all of its rules, and where in its files their faults lie. */
import type { ConstDirectiveNode, ConstValueNode } from "graphql";
import { Kind } from "graphql";
import { memoized } from "../../../base/memoized.ts";
import type { ConnectorFault, DirectiveUse } from "../../../supergraph/connectors/directives.ts";
import { type ParsedService, readConnectors } from "../../../supergraph/connectors/read.ts";
import { valuesOf } from "../../../supergraph/syntax.ts";
import { type DiagnosticInit, siteAt } from "../../diagnostic.ts";
import { OPERATIONS } from "../../read/roots.ts";
import { isWrittenExternal } from "../../source/field-set-uses.ts";
import { argumentOf, type SourceSchema } from "../../source/source-schema.ts";
import { positionInString } from "./string-position.ts";
import { type TakenDirective, takeConnectors } from "./written.ts";

export interface RestLocation extends ParsedService {
  readonly source: SourceSchema;
  diagnosticOf(fault: ConnectorFault): DiagnosticInit;
}

export type ConnectorRule = (location: RestLocation) => Iterable<DiagnosticInit>;

/** Gives nothing for a location that has no connector, which is then a GraphQL service. */
export const restLocationOf = memoized(read);

function read(source: SourceSchema): RestLocation | undefined {
  const taken = takeConnectors(source.name, source.written);
  if (!taken?.connectors.length) return undefined;
  const nodes = new Map<DirectiveUse, ConstDirectiveNode>();
  const noted = ({ node, coordinate }: TakenDirective): DirectiveUse => {
    const [type, field] = coordinate.split(".");
    const root = OPERATIONS.find((operation) => source.ownRoots[operation] === type);
    const use = { values: valuesOf(node), type: root ? source.roots[root] : type, field };
    nodes.set(use, node);
    return use;
  };
  const parsed = readConnectors({
    schema: source.schema,
    version: taken.link.version?.minor ?? 0,
    sources: taken.sources.map(noted),
    connectors: taken.connectors.map(noted),
    owns(type, name) {
      const field = source.types.get(type)?.fields.get(name);
      return field !== undefined && !isWrittenExternal(field);
    },
  });
  return {
    ...parsed,
    source,
    diagnosticOf({ code, severity, message, use, path, at }) {
      const directive = nodes.get(use);
      const value = directive && valueAt(directive, path);
      const within = value?.kind === Kind.STRING && at !== undefined ? positionInString(value, at) : undefined;
      const coordinate = [use.type, use.field].filter(Boolean).join(".") || undefined;
      return {
        code,
        severity,
        message: coordinate ? `In the connector of ${coordinate}: ${message}` : message,
        coordinate,
        sites: [{ ...siteAt(source.name, value ?? directive), ...within }],
      };
    },
  };
}

/** As far as the path leads. */
function valueAt(directive: ConstDirectiveNode, [name, ...rest]: ConnectorFault["path"]): ConstValueNode | undefined {
  return rest.reduce(
    (value, key) => {
      if (value?.kind === Kind.LIST) return value.values[Number(key)] ?? value;
      return (value?.kind === Kind.OBJECT && value.fields.find((field) => field.name.value === key)?.value) || value;
    },
    argumentOf(directive, String(name)),
  );
}
