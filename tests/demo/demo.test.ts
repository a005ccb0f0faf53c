import type { Browser, Page } from "playwright";
import FeedParser from "rss-parser";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { chromiumPath, launchBrowser, openPage } from "../support/browser.js";
import { request } from "../support/http.js";
import { nginxPath, startNginx } from "../support/nginx.js";
import { run } from "../support/processes.js";
import { projectFrom } from "../support/project.js";

const demo = projectFrom("apps/demo");
let server: Awaited<ReturnType<typeof demo.serve>>;
const text = async (path: string) => (await request(server.url + path)).body;

beforeAll(async () => {
  expect(await demo.millrace("build")).toMatchObject({ code: 0 });
  await run([process.execPath, "dist/db/migrate.js"], demo.root);
  server = await demo.serve(["start"]);
});
afterAll(async () => {
  await server?.stop();
  demo.remove();
});

it("passes millrace check", async () => {
  expect(await demo.millrace("check")).toMatchObject({ code: 0, output: expect.stringContaining("No errors") });
});

it("has a feed that a feed reader understands", async () => {
  const feed = await new FeedParser().parseString(await text("/feed.rss"));
  expect(feed.title).toBe("The Sluice");
  expect(feed.items).toContainEqual(
    expect.objectContaining({
      title: 'Is <b> & "quoting" safe in a title?',
      link: `${server.url}/posts/5`,
      isoDate: expect.any(String),
    }),
  );
});

describe.skipIf(!chromiumPath)("in a browser", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();

  it("signs in, posts, edits and signs out, and every cache follows", async () => {
    const { page, errors } = await openPage(browser);
    const cached = () => Promise.all(["/", "/archive", "/feed.rss"].map(text));
    await cached();
    expect(await text("/about")).toContain("6 posts");

    await page.goto(`${server.url}/posts/new`);
    await page.getByText("Please sign in first.").waitFor();
    await page.getByLabel("Password").fill("wrong");
    await press(page, "Sign in");
    await page.getByText("do not match").waitFor();
    await page.getByLabel("Password").fill("waterwheel");
    await press(page, "Sign in");
    await page.getByText("You are signed in.").waitFor();
    await page.reload();
    expect(await page.getByText("You are signed in.").count()).toBe(0);

    await page.getByRole("link", { name: "Write" }).click();
    await page.getByLabel("Title").fill("First title");
    await page.getByLabel("Body").fill("A body.");
    await press(page, "Publish");
    await page.getByText("The post is published.").waitFor();
    expect(await cached()).toEqual(Array(3).fill(expect.stringContaining("First title")));
    expect(await text("/about")).toContain("7 posts");

    await page.getByRole("link", { name: "Edit" }).click();
    await page.getByLabel("Title").fill("Second title");
    await press(page, "Save");
    await page.getByRole("heading", { name: "Second title" }).waitFor();
    expect(await cached()).toEqual(Array(3).fill(expect.stringContaining("Second title")));

    await page.goto(`${server.url}/posts/6`);
    await press(page, "Remove");
    await page.locator(".comment").waitFor({ state: "detached" });
    await page.goto(`${server.url}/archive`);
    await press(page, "Sign out");
    await page.getByText("You are signed out.").waitFor();
    await page.goto(`${server.url}/about`);
    expect(errors).toEqual([]);
  }, 90_000);

  it.each([true, false])("adds a comment with JavaScript enabled: %s", async (javaScriptEnabled) => {
    const { page, errors } = await openPage(browser, { javaScriptEnabled });
    await page.goto(`${server.url}/posts/${javaScriptEnabled ? 1 : 2}`);
    let loads = 0;
    page.on("domcontentloaded", () => loads++);
    await page.getByLabel("Your comment").fill("<script>alert(1)</script> stays text");
    await press(page, "Add comment");
    await page.getByText("Author can't be blank").waitFor();
    await page.getByLabel("Your name").fill("A reader");
    await press(page, "Add comment");
    await page.locator(".comment").getByText("<script>alert(1)</script> stays text").waitFor();
    expect([loads > 0, errors]).toEqual([!javaScriptEnabled, []]);
  });

  it.skipIf(!nginxPath)(
    "shows comments live in other browsers, through two workers behind nginx",
    async () => {
      const workers = await demo.serve(["start", "--workers", "2"]);
      const nginx = await startNginx(`location / { proxy_pass ${workers.url}; proxy_set_header Host $http_host; }`);
      onTestFinished(async () => void (await Promise.all([nginx.stop(), workers.stop()])));
      const readers = [];
      for (let count = 0; count < 4; count++) {
        const reader = await openPage(browser);
        onTestFinished(() => reader.page.close());
        await reader.page.goto(`${nginx.url}/posts/3`);
        await reader.page.locator("millrace-stream-source[connected]").waitFor({ state: "attached" });
        readers.push(reader);
      }
      for (const [at, { page }] of readers.entries()) {
        await page.getByLabel("Your name").fill("A reader");
        await page.getByLabel("Your comment").fill(`Live ${at}`);
        await press(page, "Add comment");
        for (const other of readers) await other.page.locator(".comment").getByText(`Live ${at}`).waitFor();
      }
      for (const { page, errors } of readers)
        expect([await page.locator(".comment").getByText(/^Live/).count(), errors]).toEqual([4, []]);
      await workers.stop();
      const pids = [...workers.output().matchAll(/"pid":(\d+).*"path":"\/(?:millrace\/live|posts\/3\/comments)"/g)].map(
        ([, pid]) => pid,
      );
      expect(new Set(pids).size).toBe(2);
    },
    90_000,
  );

  it("times three dashboards, and fits a phone", async () => {
    const { page, errors } = await openPage(browser, { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
    await page.goto(`${server.url}/dashboard/compare`);
    await expect
      .poll(() => page.locator("[data-moment]").allTextContents(), { timeout: 15_000 })
      .toEqual(Array(24).fill(expect.stringMatching(/^\d+ ms$/)));
    // Only the order is asserted: the slowest panel takes over a second, and a streamed heading does not wait for it.
    const timeOf = async (mode: string, way: string, moment: string) =>
      Number.parseInt(
        (await page.locator(`[data-mode=${mode}] [data-way=${way}][data-moment=${moment}]`).textContent())!,
        10,
      );
    for (const way of ["load", "click"]) {
      expect(await timeOf("streamed", way, "heading")).toBeLessThan(await timeOf("streamed", way, "twoPanels"));
      expect(await timeOf("deferred", way, "twoPanels")).toBeLessThan(await timeOf("deferred", way, "allPanels"));
    }
    expect([await page.evaluate("document.documentElement.scrollWidth"), errors]).toEqual([360, []]);
  });
});
