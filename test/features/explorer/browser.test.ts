/**
 * The demo's explorer in Chromium. With SCREENSHOT set to a file, the first test saves what it sees there. With
 * SCREENSHOTS set to a folder, the test of widths saves each width in both themes.
 */
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { eventually } from "../../support/client.ts";
import { shared } from "../../support/guarded-router.ts";
import { startProcess } from "../../support/process.ts";
import { hasBrowser, openExplorer } from "./browser.ts";

describe.runIf(hasBrowser)("in a browser", { timeout: 120_000 }, () => {
  const { cleanUp, run: cleanAll } = shared();
  let [page, faults, plan, status, button, write, run, result] = [];

  beforeAll(async () => {
    const demo = startProcess(["demo", "--port", "0"], { cleanUp });
    const url = await eventually(() => /one graph at (\S+)/.exec(demo.stdout)[1]);
    ({ page, faults, plan, status, button, write, run, result } = await openExplorer(url, cleanUp));
    await page.locator(".view-lines", { hasText: "bookings" }).waitFor();
  }, 180_000);

  afterAll(cleanAll);

  const boxes = () => plan.locator(".plan-node b").allTextContents();

  test("a field's locations are in the schema panel before any run", async () => {
    await button("Show Documentation Explorer").click();
    await page
      .getByRole("region", { name: "Documentation Explorer" })
      .getByText("Hut", { exact: true })
      .first()
      .click();
    await page.getByRole("button", { name: /^forecast.*Served by weather\.$/ }).waitFor();
    await button("Hide Documentation Explorer").click();
  });

  test("the demo's query runs, and its plan is drawn beside the result", async () => {
    await run();
    await result("celsius");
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
    expect((await plan.boundingBox()).x).toBeGreaterThan((await page.locator(".result-window").boundingBox()).x);
    if (process.env.SCREENSHOT) {
      // A first run's times are mostly those of loading code.
      for (let round = 0; round < 8; round++) await run().then(() => page.waitForTimeout(1000));
      await page.mouse.move(600, 800);
      await page.waitForTimeout(1000);
      await page.screenshot({ path: process.env.SCREENSHOT });
    }
    expect(faults).toEqual([]);
  });

  test("each width shows the answer and the whole plan", async () => {
    await run(
      "{ bookings { hut { name rating } } latestReviews(count: 1) { stars } trails { name } freezingLevel huts { lift { name } } }",
    );
    await result("bookings");
    for (const width of [420, 800, 1280, 1440]) {
      await page.setViewportSize({ width, height: 860 });
      await eventually(async () => {
        expect((await page.locator(".result-window .monaco-editor").boundingBox()).width).toBeGreaterThan(300);
        const panel = await plan.boundingBox();
        const cut = await plan.locator(".plan-node, .plan-node > *").evaluateAll(
          (all, { x, width }) =>
            all.filter((one) => {
              const { left, right } = one.getBoundingClientRect();
              return left < x || right > x + width || one.scrollWidth > one.clientWidth + 1;
            }).length,
          panel,
        );
        expect(cut).toBe(0);
      });
      for (const colorScheme of process.env.SCREENSHOTS ? ["light", "dark"] : []) {
        await page.emulateMedia({ colorScheme }).then(() => page.waitForTimeout(800));
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${width}-${colorScheme}.png`) });
      }
    }
    expect((await boxes()).length).toBeGreaterThan(5);
  });

  test("the plan's panel can be resized and closed", async () => {
    const width = async () => Math.round((await plan.boundingBox()).width);
    const { x, y } = await button("Resize the plan").boundingBox();
    await page.mouse.move(x + 4, y + 300);
    await page.mouse.down();
    await page.mouse.move(1440 - 600, y + 300);
    await page.mouse.up();
    expect(await width()).toBe(600);
    await button("Resize the plan").press("ArrowRight");
    expect(await width()).toBe(568);
    await button("Close").click();
    expect(await width()).toBeLessThan(50);
    await button("Open").click();
  });

  test("the editor completes from the schema, and the result holds no explanation", async () => {
    await page.locator(".view-lines", { hasText: "bookings" }).first().click();
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.type("{ freezi");
    await page.locator(".suggest-widget", { hasText: "freezingLevel" }).waitFor();
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.insertText("query Cold { freezingLevel }");
    await run();
    expect(await result("freezingLevel")).not.toContain("extensions");
    expect(await page.locator(".plan-node b").allTextContents()).toEqual(["weather"]);
    expect(faults).toEqual([]);
  });

  test.each([
    [".graphiql-query-editor .graphiql-editor", "# typed"],
    [".graphiql-editor-tool .graphiql-editor:not(.hidden)", " 77"],
  ])("Enter on %s lets the keyboard type there", async (selector, text) => {
    if (await button("Show editor tools").isVisible()) {
      const label = await page
        .locator(".graphiql-editor-tools")
        .evaluate((bar) => getComputedStyle(bar, "::before").content);
      expect(label).toContain("Variables and headers");
    }
    await write("Variables", "");
    await page.locator(selector).press("Enter");
    await page.keyboard.type(text);
    await page.locator(`${selector} .view-lines`, { hasText: text.slice(-2) }).waitFor();
    await write("Variables", "");
  });

  test("an invalid operation shows its error, and the router still counts as connected", async () => {
    await run("{ huts { nmae } }");
    await result("Cannot query field");
    expect(await page.locator(".graphiql-status-bar-conn").textContent()).toBe("Connected");
  });

  test("variables that are no JSON leave nothing of the run before", async () => {
    await run("{ huts { beds } }");
    await result("beds");
    await page.locator(".graphiql-response-header").getByText("Table").click();
    await page.getByRole("columnheader", { name: "beds" }).waitFor();
    await write("Variables", "{ nope");
    await run();
    await result("Request not sent");
    const seen = [status, page.getByRole("columnheader", { name: "beds" }), plan.locator(".plan-graph")];
    expect(await Promise.all(seen.map((one) => one.isVisible()))).toEqual([false, false, false]);
    await write("Variables", "");
  });

  test("the table has deferred fields, and the size is that of the result alone", async () => {
    await run("{ latestReviews(count: 1) { stars ... @defer { hut { beds } } } }");
    await page.getByRole("columnheader", { name: "hut" }).waitFor();
    expect(await page.getByRole("columnheader").allTextContents()).toEqual(["stars", "hut"]);
    const { length } = '{"data":{"latestReviews":[{"stars":3,"hut":{"beds":14}}]}}';
    expect(await page.locator(".graphiql-response-meta").last().textContent()).toBe(`${length} B`);
    await page.locator(".graphiql-response-header").getByText("JSON").click();
  });

  test("each tab has its own plan, whose boxes name fields and keep their colours", async () => {
    const hues = () =>
      plan.locator(".plan-node").evaluateAll((all) => all.map((one) => Number(one.style.getPropertyValue("--hue"))));
    await run("{ cold: freezingLevel }");
    await result("cold");
    const [weather] = await hues();
    await button("New tab").click();
    await run("{ bookings { hut { forecast { sky } rating trails { name } lift { name } } } }");
    await result("sky");
    const all = await hues();
    expect(all[(await boxes()).indexOf("weather")]).toBe(weather);
    expect(Math.min(...all.map((hue) => Math.min(hue, 360 - hue)))).toBeGreaterThan(40);
    await page.locator("#graphiql-session-tab-0").click();
    await result("cold");
    expect(await plan.locator(".plan-node code").allTextContents()).toEqual(["freezingLevel"]);
  });

  test("the fields of the dialog for saving are readable in the dark", async () => {
    await button("Save operation").click();
    const colours = await page.getByLabel("Operation name").evaluate((input) => {
      const { color, backgroundColor } = getComputedStyle(input);
      return [color, backgroundColor];
    });
    const [text, ground] = colours.map((colour) => Number(/^oklch\(([\d.]+)/.exec(colour)?.[1]));
    expect(text - ground).toBeGreaterThan(0.5);
    await button("Cancel").click();
  });
});
