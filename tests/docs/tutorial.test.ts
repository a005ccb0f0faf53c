import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { Page } from "playwright";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { freePort } from "../support/ports.js";
import { launchServer, REPOSITORY, run } from "../support/processes.js";
import { startSmtp } from "../support/smtp.js";

const scratch = mkdtempSync(join(tmpdir(), "millrace-tutorial-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** Each hunk's context and removed lines must stand once in the file, as whole lines. */
function patched(text: string, diff: string) {
  return diff.split(/^@@\n/m).reduce((result, hunk) => {
    const side = (marks: string) =>
      hunk
        .split("\n")
        .flatMap((line) => (line && marks.includes(line[0]!) ? `${line.slice(1)}\n` : []))
        .join("");
    const pieces = `\n${result}`.split(`\n${side(" -")}`);
    expect(pieces, `${hunk}\nin\n${result}`).toHaveLength(2);
    return pieces.join(`\n${side(" +")}`).slice(1);
  }, text);
}

/** Does what each block says, in order. Gives the servers that it started and left running. */
async function follow(page: string, env: object, productionEnv: object) {
  const servers: Record<string, Awaited<ReturnType<typeof launchServer>>> = {};
  let cwd = scratch;
  for (const [, language, code] of readFileSync(join(REPOSITORY, page), "utf8").matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
    if (language !== "sh") {
      const [heading, path] = /^(?:\/\/|<%#|#) ([\w/.-]+).*\n/.exec(code!)!;
      const file = join(cwd, path!);
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(
        file,
        language === "diff" ? patched(readFileSync(file, "utf8"), code!.slice(heading.length)) : code!,
      );
      continue;
    }
    for (const line of code!.trim().split("\n")) {
      const command = ["sh", "-c", line.replace("npx create-app", `node ${REPOSITORY}bin/create-app.js`)];
      if (line === "npm run build") Object.assign(env, productionEnv);
      if (line.startsWith("cd ")) cwd = join(cwd, line.slice(3));
      else if (line === "npm run dev" || line === "npm start") {
        servers[line] = await launchServer(command, cwd, env);
        onTestFinished(async () => void (await servers[line]!.stop()));
      } else await run(command, cwd, env);
    }
  }
  return servers;
}

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const click = (page: Page, name: string) => page.getByRole("link", { name, exact: true }).click();

async function signIn(page: Page, password: string, button: string) {
  await page.getByRole("button", { name: button, exact: true }).waitFor();
  await page.getByLabel("Email address").fill("owner@example.com");
  await page.getByLabel("Password").fill(password);
  await press(page, button);
}

it.skipIf(!chromiumPath)(
  "builds a store that works in production",
  async () => {
    const [smtp, port] = [await startSmtp(), await freePort()];
    const url = `http://127.0.0.1:${port}`;
    const production = { PORT: port, APP_URL: url, SMTP_URL: smtp.url, MAIL_FROM: "store@example.com" };
    const servers = await follow("docs/tutorial.md", { npm_config_prefer_offline: "true" }, production);
    const preview = await fetch(`${servers["npm run dev"]!.url}/millrace/mail/previews/product_mailer/inStock`);
    expect(await preview.text()).toContain("Lamp is back");

    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const [owner, other, buyer] = [
      await openPage(browser),
      await openPage(browser),
      await openPage(browser, { locale: "de-DE" }),
    ];

    // Accounts: a reset by mail ends the other browser's sign-in, and its link works once.
    await other.page.goto(`${url}/registration/new`);
    await signIn(other.page, "the first password", "Create account");
    await other.page.getByText("Your account is ready.").waitFor();
    await owner.page.goto(`${url}/products/new`);
    await click(owner.page, "Forgot password?");
    await owner.page.getByRole("heading", { name: "Forgot your password?" }).waitFor();
    await owner.page.getByLabel("Email address").fill("Owner@example.com");
    await press(owner.page, "Send a reset link");
    const link = /http:\S+/.exec((await smtp.arrival()).mail.text!)![0];
    await owner.page.goto(link);
    await owner.page.getByLabel("New password").fill("the second password");
    await press(owner.page, "Save password");
    await signIn(owner.page, "the second password", "Sign in");
    await other.page.goto(`${url}/products/new`);
    await other.page.getByText("Please sign in.").waitFor();
    await other.page.goto(link);
    await other.page.getByText("That link has expired, or has been used.").waitFor();
    expect(servers["npm start"]!.output()).not.toMatch(new RegExp(`owner@example|${link.split("/").at(-2)}`, "i"));

    // A product with a picture.
    await owner.page.getByLabel("Name").fill("Lantern");
    await owner.page.getByLabel("Photo").setInputFiles(join(REPOSITORY, "docs/compare.png"));
    await press(owner.page, "Create Product");
    await owner.page.getByText("Product was created.").waitFor();
    await expect
      .poll(() => owner.page.locator("img").evaluate((image: any) => image.naturalWidth), { timeout: 15_000 })
      .toBeGreaterThan(100);

    // A German visitor pages, sees a page stream, comments and subscribes.
    await buyer.page.goto(url);
    await buyer.page.getByRole("heading", { name: "Produkte" }).waitFor();
    expect(await buyer.page.locator("article").count()).toBe(12);
    expect(await buyer.page.locator("article").last().textContent()).toMatch(/1\.249,50\s€/);
    expect(await (await fetch(`${url}/?page=2`)).text()).toContain("€1,249.50");
    await click(buyer.page, "Lantern");
    await buyer.page.getByText(/Delivery by \d+\. \S+ \d{4}/).waitFor();
    await owner.page.locator("millrace-stream-source[connected]").waitFor({ state: "attached" });
    await buyer.page.getByLabel("Your comment").fill("Is it <b>bright</b>?");
    await press(buyer.page, "Add comment");
    await owner.page.getByText("Is it <b>bright</b>?").waitFor();
    await buyer.page.goto(buyer.page.url());
    expect(await buyer.page.getByText("Is it <b>bright</b>?").count()).toBe(1);
    await buyer.page.getByLabel("Tell me when it is back").fill("buyer@example.com");
    await press(buyer.page, "Notify me");
    await buyer.page.getByText("We will write to you.").waitFor();

    // Restocking mails the subscriber, and the cached list follows.
    await click(owner.page, "Edit this product");
    await owner.page.getByLabel("Stock").fill("777");
    await press(owner.page, "Update Product");
    const { recipients, mail } = await smtp.arrival(1);
    expect([recipients, mail.subject, mail.text]).toEqual([
      ["buyer@example.com"],
      "Lantern is back",
      expect.stringContaining(`${url}/products/16`),
    ]);
    expect(await (await fetch(url)).text()).toContain("<dd>777</dd>");
    expect([owner.errors, buyer.errors]).toEqual([[], []]);
  },
  900_000,
);
