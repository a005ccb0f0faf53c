import { type Browser, type BrowserContextOptions, chromium } from "playwright";
import { findProgram } from "./programs.js";

export const chromiumPath = process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");

export function launchBrowser() {
  return chromium.launch({
    executablePath: chromiumPath,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}

/** A page whose console errors and uncaught exceptions are collected. A 422 is a form's ordinary answer. */
export async function openPage(browser: Browser, options: BrowserContextOptions = {}) {
  const page = await browser.newPage(options);
  const errors: string[] = [];
  page.setDefaultTimeout(15_000);
  page.on(
    "console",
    (message) => message.type() === "error" && !message.text().includes("status of 422") && errors.push(message.text()),
  );
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("dialog", (dialog) => dialog.accept());
  return { page, errors };
}
