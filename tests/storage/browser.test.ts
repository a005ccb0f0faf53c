import { expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { run } from "../support/processes.js";
import { newProject } from "../support/project.js";
import { PNG } from "./files.js";

test.skipIf(!chromiumPath)(
  "in a generated app in production, a person uploads a picture and sees it",
  { timeout: 180_000 },
  async () => {
    const app = newProject("database", "sqlite");
    onTestFinished(app.remove);
    for (const words of ["generate scaffold Product name photo:attachment", "build"]) {
      expect(await app.millrace(...words.split(" "))).toMatchObject({ code: 0 });
    }
    await run([process.execPath, "dist/db/migrate.js"], app.root, { NODE_ENV: "" });
    const server = await app.serve(["start"]);
    onTestFinished(async () => void (await server.stop()));
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page } = await openPage(browser);

    await page.goto(`${server.url}/products/new`);
    await page.getByLabel("Name").fill("Lamp");
    await page.getByLabel("Photo").setInputFiles({ name: "lamp.png", mimeType: "image/png", buffer: PNG });
    await page.getByRole("button", { name: "Create Product" }).click();
    await page.getByRole("link", { name: "Edit this product" }).click();
    await page.getByLabel("Name").fill("Desk lamp");
    await page.getByRole("button", { name: "Update Product" }).click();
    await page.getByText("Product was updated.").waitFor();

    const picture = page.getByRole("img", { name: "lamp.png" });
    expect(await picture.evaluate((image: any) => image.decode().then(() => image.naturalWidth))).toBe(1);
  },
);
