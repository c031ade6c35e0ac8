/** The explorer's page in Chromium, as a user drives it. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
  .find(existsSync);

export const hasBrowser = executablePath || process.env.CI;

export async function openExplorer(url, cleanUp) {
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  cleanUp(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 }, colorScheme: "dark" });
  const faults = [];
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(url) || faults.push(`It asked for ${request.url()}`));
  await page.goto(url, { timeout: 120_000 });

  const button = (name) => page.getByRole("button", { name, exact: true });
  /** `name` is Operation, Variables or Headers. */
  async function write(name, text) {
    if (name !== "Operation") {
      if (await button("Show editor tools").isVisible()) await button("Show editor tools").click();
      await page.locator(".graphiql-var-headers-strip-bar").getByText(name).click();
    }
    await page.getByRole("textbox", { name, exact: true }).focus();
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.press("Delete");
    await page.keyboard.insertText(text);
  }
  return {
    page,
    faults,
    button,
    write,
    plan: page.getByRole("complementary", { name: "Plan" }),
    status: page.locator(".graphiql-response-status"),
    async run(query) {
      if (query) await write("Operation", query);
      await button("Run operation").click();
    },
    /** Waits until the result's pane shows the text, and gives all that it shows. */
    async result(text) {
      const pattern = new RegExp(text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&").replaceAll(" ", "\\s*"));
      const lines = page.locator(".result-window .view-lines", { hasText: pattern });
      await lines.waitFor();
      return (await lines.textContent()).replace(/\s+/g, " ");
    },
  };
}
