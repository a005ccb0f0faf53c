import { chromium } from "playwright";
import { findProgram } from "./programs.js";

export const chromiumPath = process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");

export function launchBrowser() {
  return chromium.launch({
    executablePath: chromiumPath,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}
