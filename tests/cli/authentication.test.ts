import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { run } from "../support/processes.js";
import { newProject } from "../support/project.js";

describe.skipIf(!chromiumPath)("generated authentication in a browser", () => {
  let app: ReturnType<typeof newProject>;
  let server: Awaited<ReturnType<typeof app.serve>>;

  beforeAll(async () => {
    app = newProject("database", "sqlite");
    expect(await app.millrace("generate", "authentication")).toMatchObject({ code: 0 });
    expect(await app.millrace("build")).toMatchObject({ code: 0 });
    await run([process.execPath, "dist/db/migrate.js"], app.root, { NODE_ENV: "production" });
    server = await app.serve(["start"]);
  }, 120_000);

  afterAll(async () => {
    await server?.stop();
    app.remove();
  });

  it("returns to the page that was asked for, whatever else the browser has fetched since", async () => {
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page } = await openPage(browser);
    await page.clock.install();
    await page.goto(`${server.url}/?wanted`);

    for (const next of ["Forgot password?", "Sign in", "Create an account", undefined]) {
      // Turbo fetches a link that the pointer has rested on.
      await page.locator("header a").first().hover();
      await page.clock.runFor(1000);
      await page.waitForLoadState("networkidle");
      if (next === undefined) break;
      const link = page.getByRole("main").getByRole("link", { name: next });
      await link.click();
      await link.waitFor({ state: "detached" });
    }
    await page.evaluate(`new Promise((onerror) => Object.assign(new Image(), { onerror, src: "/?picture" }))`);
    await page.getByLabel("Email address").fill("ann@example.com");
    await page.getByLabel("Password").fill("a long password");
    await page.getByRole("button", { name: "Create account" }).click();

    await page.getByText("Your account is ready.").waitFor();
    expect(page.url()).toBe(`${server.url}/?wanted`);
  }, 60_000);
});
