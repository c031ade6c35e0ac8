import type { RestService } from "../../supergraph/connectors/connector.ts";

/** A REST location's connectors, with all that the configuration adds to them. It is plain data. */
export interface RestSettings {
  readonly service: RestService;
  /** One for each of the service's sources. `config` is the JSON of its `$config`. */
  readonly sources: readonly { readonly name: string; readonly url: string; readonly config: string }[];
  /** The variables that mappings read and that the configuration allows. */
  readonly env: Readonly<Record<string, string>>;
  /** The client's headers that mappings read. */
  readonly clientHeaders: readonly string[];
  /** Whether a mapping reads what plugins have put in an operation's context. */
  readonly readsContext: boolean;
  /** The most calls that one fetch has under way, and that one operation makes. */
  readonly calls: { readonly concurrent: number; readonly perOperation: number };
}
