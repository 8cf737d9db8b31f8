// Starts the binary and a headless Chromium, and fails a test whose page reports an error or reaches outside.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { chromium } from "playwright-core";

const REPOSITORY = resolve(import.meta.dirname, "../../..");
const BINARY = resolve(
  REPOSITORY,
  process.env.INTEGRULE ?? join(process.env.CARGO_TARGET_DIR ?? "target", "debug/integrule"),
);
const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));

const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync),
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

/** A scratch directory with the small rulesets and the problems of the end-to-end tests. */
export function sandbox(test) {
  const cwd = mkdtempSync(join(tmpdir(), "integrule-page-"));
  test.after(() => rmSync(cwd, { recursive: true }));
  for (const folder of ["tests/rulesets", "tests/problems"]) cpSync(join(REPOSITORY, folder), cwd, { recursive: true });
  return {
    path: (name) => join(cwd, name),
    run: (...words) => execFileSync(BINARY, words, { cwd, encoding: "utf8", stdio: "pipe" }),
    edit: (name, old, text) =>
      writeFileSync(
        join(cwd, name),
        readFileSync(join(cwd, name), "utf8").replace(old, () => text),
      ),
    /** Gives the address. */
    async serve(...words) {
      const server = spawn(BINARY, ["serve", "--port", "0", ...words], { cwd, stdio: ["ignore", "pipe", "ignore"] });
      test.after(() => server.kill());
      return (await once(createInterface(server.stdout), "line"))[0];
    },
  };
}

export async function open(test, address, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (line) => line.text().includes("Content Security Policy") && faults.push(line.text()));
  page.on("request", (request) => {
    const { protocol, origin } = new URL(request.url());
    if (protocol.startsWith("http") && origin !== new URL(address).origin) faults.push(`it fetched ${request.url()}`);
  });
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  return page;
}

/** Waits for an element that holds this text. KaTeX keeps the LaTeX of a formula as text. */
export function shows(page, selector, hasText, state = "visible") {
  return page.locator(selector, { hasText }).first().waitFor({ state });
}

export async function assertFits(page) {
  assert.equal(await page.evaluate("document.documentElement.scrollWidth > innerWidth"), false, page.url());
}
