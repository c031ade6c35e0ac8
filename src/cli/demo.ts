import { fileURLToPath } from "node:url";
import { serve } from "./serve.ts";

/** What config/demo/services.js exports. It is plain JavaScript, for users to read and copy. */
interface DemoServices {
  startServices(): Promise<Readonly<Record<string, string>>>;
}

const FOLDER = new URL("../../../config/demo/", import.meta.url);
const QUERY = "{ bookings { night hut { name forecast { celsius } rating trails { name } lift { name running } } } }";
const SUBSCRIPTION = "subscription { gusts { kmh hut { name } } }";

export async function demo({ port }: { readonly port?: string }): Promise<void> {
  const { startServices }: DemoServices = await import(new URL("services.js", FOLDER).href);
  for (const [name, url] of Object.entries(await startServices())) process.env[`${name.toUpperCase()}_URL`] = url;
  const config = fileURLToPath(new URL("serger.yaml", FOLDER));
  const url = await serve({ config, port });
  process.stdout.write(`
Six services of a mountain hut network, five in GraphQL dialects and one in REST, are one graph at ${url}
Their schemas and the configuration are in ${fileURLToPath(FOLDER)}

Open that address in a browser to explore it. This query needs all six:

  curl ${url} -H 'content-type: application/json' -d '${JSON.stringify({ query: QUERY })}'

This subscription joins an event each second:

  curl -N ${url} -H 'accept: text/event-stream' -H 'content-type: application/json' -d '${JSON.stringify({ query: SUBSCRIPTION })}'

Press Ctrl-C to stop.
`);
}
