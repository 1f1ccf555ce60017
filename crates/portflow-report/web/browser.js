// Starts a headless browser: the one that CHROMIUM or FIREFOX names, or else the first on the PATH.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import puppeteer from "puppeteer-core";

const BROWSERS = {
  chromium: {
    names: ["chromium", "chromium-browser", "google-chrome"],
    browser: "chrome",
    // Chromium cannot use its sandbox as root.
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-component-update",
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
  },
  firefox: { names: ["firefox-esr", "firefox"], browser: "firefox" },
};

export function launch(kind) {
  const [{ names, ...options }, variable] = [BROWSERS[kind], kind.toUpperCase()];
  const folders = process.env.PATH.split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = process.env[variable] ?? found.find(existsSync);
  if (!executablePath)
    throw new Error(`${kind} is not on the PATH: install it, or set ${variable} to its path`);
  return puppeteer.launch({ executablePath, timeout: 120_000, ...options });
}
