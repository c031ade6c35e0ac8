/** The demo's explorer in Chromium. With SCREENSHOT set to a file, the first test saves what it sees there. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { eventually } from "../../support/client.ts";
import { startProcess } from "../../support/process.ts";

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
  .find(existsSync);

describe.runIf(executablePath || process.env.CI)("in a browser", { timeout: 120_000 }, () => {
  const cleanUps = [];
  const faults = [];
  let page = null;

  beforeAll(async () => {
    const demo = startProcess(["demo", "--port", "0"], { cleanUp: (end) => cleanUps.push(end) });
    const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    cleanUps.push(() => browser.close());
    const url = await eventually(() => /one graph at (\S+)/.exec(demo.stdout)[1]);
    page = await browser.newPage({ viewport: { width: 1440, height: 860 }, colorScheme: "dark" });
    page.setDefaultTimeout(90_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(url) || faults.push(`It asked for ${request.url()}`));
    await page.goto(url);
    await page.locator(".view-lines", { hasText: "bookings" }).waitFor();
  }, 180_000);

  afterAll(() => Promise.all(cleanUps.map((end) => end())));

  const run = () =>
    page
      .getByRole("button", { name: /^Run\b/ })
      .first()
      .click();
  const result = (hasText) => page.locator(".result-window .view-lines", { hasText });

  test("the demo's query runs, and its plan is drawn beside the result", async () => {
    await run();
    await result("celsius").waitFor();
    const plan = page.getByRole("complementary", { name: "Plan" });
    const locations = await plan.locator(".plan-node b").allTextContents();
    expect([...new Set(locations)].sort()).toEqual(["bookings", "huts", "reviews", "trails", "weather"]);
    expect(await plan.locator("svg path").count()).toBeGreaterThanOrEqual(locations.length - 1);
    expect(await plan.locator(".plan-fields li > div").allTextContents()).toEqual(
      expect.arrayContaining(["nightbookings", "huthuts", "celsiusweather", "ratingreviews"]),
    );
    const first = await plan
      .getByRole("row", { name: /bookings/ })
      .locator("i")
      .boundingBox();
    const later = await plan
      .getByRole("row", { name: /weather/ })
      .locator("i")
      .boundingBox();
    expect(later.x).toBeGreaterThan(first.x + first.width - 2);
    expect((await plan.boundingBox()).x).toBeGreaterThan((await result("celsius").boundingBox()).x);
    if (process.env.SCREENSHOT) {
      // A first run's times are mostly those of loading code.
      for (let round = 0; round < 8; round++) await run().then(() => page.waitForTimeout(1000));
      await page.mouse.move(600, 800);
      await page.waitForTimeout(1000);
      await page.screenshot({ path: process.env.SCREENSHOT });
    }
    expect(faults).toEqual([]);
  });

  test("the editor completes from the schema, and the result holds no explanation", async () => {
    await page.locator(".view-lines", { hasText: "bookings" }).first().click();
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.type("{ freezi");
    await page.locator(".suggest-widget", { hasText: "freezingLevel" }).waitFor();
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.insertText("query Cold { freezingLevel }");
    await run();
    expect(await result("freezingLevel").textContent()).not.toContain("extensions");
    expect(await page.locator(".plan-node b").allTextContents()).toEqual(["weather"]);
    expect(faults).toEqual([]);
  });
});
