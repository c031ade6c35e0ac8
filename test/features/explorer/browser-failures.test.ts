/** The explorer in Chromium, before a graph that needs a token and whose services fail. */
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { eventually } from "../../support/client.ts";
import { shared, signer } from "../../support/guarded-router.ts";
import { startRadio } from "../../support/radio.ts";
import { hasBrowser, openExplorer } from "./browser.ts";

describe.runIf(hasBrowser)("in a browser", { timeout: 120_000 }, () => {
  const { cleanUp, run: cleanAll } = shared();
  let [radio, token, page, plan, status, button, write, run, result] = [];

  beforeAll(async () => {
    const { jwks, sign } = await signer();
    token = await sign();
    const settings = {
      explorer: { enabled: true },
      jwt: { jwks: "keys.json", required: true },
      defaults: { retries: 0 },
    };
    radio = await startRadio(settings, { files: { "keys.json": jwks }, cleanUp });
    ({ page, plan, status, button, write, run, result } = await openExplorer(radio.url, cleanUp));
  }, 180_000);

  afterAll(cleanAll);

  const states = () => plan.locator(".plan-node").evaluateAll((all) => all.map(({ classList }) => classList[1]));
  function answering(answer) {
    const usual = radio.charts.answer;
    radio.charts.answer = (response, call) => answer(response, call, usual);
    onTestFinished(() => void Object.assign(radio.charts, { answer: usual }));
  }

  test("without a token, the page and a subscription say why, and with one the schema loads", async () => {
    await button("Try again").click();
    await run("subscription { played { id } }");
    await status.getByText("401").waitFor();
    await result("needs a bearer token");
    await write("Headers", JSON.stringify({ authorization: `Bearer ${token}` }));
    await run('{ echo(text: "in") }');
    await result('"echo": "in"');
    await page.getByText("Connected", { exact: true }).waitFor();
    expect(await button("Try again").isVisible()).toBe(false);
  });

  test("headers outlast a reload, and the browser's lasting storage never has the token", async () => {
    const stored = (name) => page.evaluate((storage) => JSON.stringify(globalThis[storage]), name);
    await eventually(async () =>
      expect(await page.evaluate(() => sessionStorage["graphiql:tabState"])).toContain(token),
    );
    expect(await stored("localStorage")).toMatch(/graphiql:queries.*echo/);
    expect(await stored("localStorage")).not.toContain(token);
    await page.reload({ timeout: 120_000 });
    await run('{ echo(text: "again") }');
    await result('"echo": "again"');
  });

  test("a location that answers 200 with only errors has failed", async () => {
    answering((response) => response.writeHead(200).end('{"errors":[{"message":"No charts."}]}'));
    await run("{ song(id: 1) { title rank } }");
    await result("No charts");
    expect(await states()).toEqual(["done", "failed"]);
  });

  test("two fetches to one location in a wave each have their own time and state", async () => {
    answering((response, call, usual) =>
      call.body.includes("late") || /\b2\b/.test(JSON.parse(call.body).query.replace(/^[^{]*/, ""))
        ? setTimeout(() => response.writeHead(500).end(), 300)
        : usual(response, call),
    );
    await run("{ ranked(id: 1) { rank } ... @defer { late: ranked(id: 2) { rank } } }");
    await result("500");
    expect(await states()).toEqual(["done", "failed"]);
    const [early, late] = (await plan.locator(".plan-waterfall tr:not(.own) td + td").allTextContents()).map(
      parseFloat,
    );
    expect(late).toBeGreaterThan(290);
    expect(early).not.toBe(late);
  });

  test("a mutation that is stopped says that it may have been applied", async () => {
    await new Promise((began) => {
      radio.songs.skip = () => new Promise(began);
      void run("mutation { skip }");
    });
    await button("Stop operation").click();
    await result("Stopped. It may have been applied.");
    expect(await status.isVisible()).toBe(false);
  });

  test("quick events of a subscription are a list with a count", async () => {
    await run("subscription { played { id } }");
    await eventually(() => expect(radio.songs.listeners()).toBe(1));
    for (const id of [1, 2, 3, 4, 5]) radio.songs.play(id);
    expect(await result('"count": 5')).toMatch(/"id": "5".*"id": "4"|"id": "4".*"id": "5"/);
    await button("Stop operation").click();
    await eventually(() => expect(radio.songs.listeners()).toBe(0));
  });

  test.each(["{ echo }", "subscription { played { id } }"])("with the router stopped, %s says so", async (query) => {
    await radio.daemon.stop();
    await run(query);
    expect(await result("does not answer")).not.toMatch(/stack|Failed/);
  });
});
