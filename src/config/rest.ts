/** How a REST location is reached: its connectors, with the base URLs, `$config` and `$env` of the configuration. */

import { ConfigError } from "../base/config-error.ts";
import { isHttpUrl } from "../base/http-url.ts";
import { isRecord, own } from "../base/records.ts";
import { suggest } from "../base/suggest.ts";
import type { LocationSettings } from "../location/connect.ts";
import { BASE_URL_PLACEHOLDER, type RestService } from "../supergraph/connectors/connector.ts";
import { loadConnectors } from "../supergraph/connectors/lazy.ts";
import type { Config } from "./config.ts";
import { locationSettings } from "./locations.ts";

const CALLS = { concurrent: 16, perOperation: 1000 };

/** Adds to `warnings`. */
export function restLocationSettings(
  config: Config,
  name: string,
  service: RestService,
  warnings: string[],
): LocationSettings {
  const given = own(config.locations, name) ?? {};
  const key = `${config.file}: locations.${name}`;
  const names = service.sources.map((source) => source.name);
  const stranger = Object.keys(given.sources ?? {}).find((source) => !names.includes(source));
  if (stranger !== undefined)
    throw new ConfigError(`${key}.sources.${stranger} is no @source of that location. ${suggest(stranger, names)}`);

  const { clientHeaders, readsContext, env: read } = loadConnectors().inputsOf(service);
  const allowed = given.env ?? [];
  const env = Object.fromEntries(
    Object.entries(process.env).flatMap(([one, value = ""]) => (allowed.includes(one) ? [[one, value]] : [])),
  );
  for (const variable of read.filter((one) => !Object.hasOwn(env, one))) {
    const wayOut = allowed.includes(variable) ? "Set it" : `Allow it under locations.${name}.env`;
    warnings.push(`The location "${name}" reads $env.${variable}, and gets nothing. ${wayOut}.`);
  }

  const sources = service.sources.map((source) => {
    const { url: override, config: values = {} } = own(given.sources ?? {}, source.name) ?? {};
    const url = override ?? filledIn(source.baseURL, { config: values, env });
    if (url !== undefined && isHttpUrl(url)) return { name: source.name, url, config: JSON.stringify(values) };
    throw new ConfigError(
      `${key}: the baseURL "${source.baseURL}" gives no http:// or https:// URL. Set what it reads under env or sources.${source.name}.config, or set sources.${source.name}.url.`,
    );
  });
  const calls = { ...CALLS, ...config.defaults.calls, ...given.calls };
  // The settings of TLS are read only for a URL that needs them.
  const url = (sources.find((source) => /^https:/i.test(source.url)) ?? sources[0])?.url;
  const settings = locationSettings({ ...config, locations: { [name]: { ...given, url } } }, name);
  // The usual bound is for fetches, each of which has several calls under way here.
  const inflight = given.inflight ?? config.defaults.inflight ?? settings.inflight * calls.concurrent;
  return { ...settings, inflight, uploads: false, rest: { service, sources, env, clientHeaders, readsContext, calls } };
}

/** Undefined where a value is missing. */
function filledIn(template: string, variables: Record<string, unknown>): string | undefined {
  let isWhole = true;
  const url = template.replace(BASE_URL_PLACEHOLDER, (_, variable: string, keys: string) => {
    const path = `${variable}${keys}`.split(".");
    const value = path.reduce<unknown>((object, key) => (isRecord(object) ? own(object, key) : undefined), variables);
    isWhole &&= typeof value === "string" || typeof value === "number";
    return String(value);
  });
  return isWhole ? url : undefined;
}
