import { once } from "node:events";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createServices } from "../../../../config/composite/services.js";
import { startRouter } from "../../../support/daemon.ts";

const FOLDER = new URL("../../../../config/composite/", import.meta.url);

test("the example in config/composite runs", async () => {
  const env = {};
  for (const [name, server] of createServices()) {
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    env[`${name.toUpperCase()}_URL`] = `http://127.0.0.1:${server.address().port}/graphql`;
  }
  const router = await startRouter(fileURLToPath(FOLDER), { env });

  expect((await router.ask(readFileSync(new URL("order.graphql", FOLDER), "utf8"))).json).toEqual({
    data: {
      lastFew: [
        { name: "Fig", price: 2400, postage: 1200 },
        { name: "Royal fern", price: 1200, postage: 300 },
      ],
    },
  });
  expect((await router.ask('{ currency plant(by: { id: "2" }) { name price left postage } }')).json).toEqual({
    data: { currency: "EUR", plant: { name: "Thyme", price: 350, left: 80, postage: 100 } },
  });
});
