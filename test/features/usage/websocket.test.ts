import { createClient } from "graphql-ws";
import { expect, test } from "vitest";
import WebSocket from "ws";
import { startRouter } from "../../support/daemon.ts";
import { library } from "../../support/library.ts";

test("a WebSocket's parameters name its client, in each of the usual ways", async () => {
  const { folder } = await library({ log: { operations: true } });
  const router = await startRouter(folder);
  for (const connectionParams of [
    { client: { name: "hive", version: "1" } },
    { "Apollographql-Client-Name": "apollo", "apollographql-client-version": "2" },
    { headers: { "graphql-client-name": "red\u001b[31m" } },
    { client: "no object" },
  ]) {
    const client = createClient({ url: router.url, webSocketImpl: WebSocket, connectionParams });
    await client.iterate({ query: "{ open }" }).next();
    await client.dispose();
  }
  const lines = router.logs().filter(({ msg }) => msg === "Answered");
  expect(lines.map(({ client, client_version }) => [client, client_version])).toEqual([
    ["hive", "1"],
    ["apollo", "2"],
    ["red\ufffd[31m", undefined],
    [undefined, undefined],
  ]);
});

test("such a parameter does not stand for the header, which a proxy may have removed", async () => {
  const { folder } = await library({ visibility: { header: "graphql-client-name" } });
  const { url } = await startRouter(folder);
  const client = createClient({ url, webSocketImpl: WebSocket, connectionParams: { "graphql-client-name": "staff" } });
  const first = client.iterate({ query: "{ book { price } }" }).next();
  await expect(first).rejects.toMatchObject([{ extensions: { code: "GRAPHQL_VALIDATION_FAILED" } }]);
  await client.dispose();
});
