// The reports, opened as files.

import assert from "node:assert/strict";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { assertFits, open, sandbox, shows } from "./harness.js";

/** Runs a command, and checks what all reports share. */
async function report(t, command) {
  const box = sandbox(t);
  box.run(...command.split(" "), "--html", "report.html");
  const page = await open(t, pathToFileURL(box.path("report.html")).href, { viewport: { width: 400, height: 800 } });
  await shows(page, ".command", `integrule ${command} --html report.html`);
  await page.locator("table .katex").first().waitFor();
  await assertFits(page);
  assert.equal(await page.locator("section:has(table):not(:has(.key))").count(), 0);
  return page;
}

test("the report of bench is by chapter, sortable, and has a key", async (t) => {
  const page = await report(t, "bench graded.m mixed.txt --rules small");
  const summary = page.locator("section").first();
  const chapters = () => summary.locator("td:first-child").allTextContents();
  await summary.getByRole("button", { name: "problems" }).press("Enter");
  assert.deepEqual(await chapters(), ["all", "mixed", "graded"]);
  await page.keyboard.press("Enter");
  assert.deepEqual(await chapters(), ["graded", "mixed", "all"]);
  await summary.getByText("Key to the columns").click();
  await shows(page, ".key", "geometric mean");
  const failed = page.locator("section", { hasText: "Failed:" });
  await failed.getByLabel("Filter the rows").fill("erf");
  assert.equal(await failed.locator("tbody:visible").count(), 1);
});

test("the report of compare has both derivations", async (t) => {
  const page = await report(t, "compare graded.m mixed.txt --rules small --rules eager");
  await shows(page, ".key", "confidence interval", "attached");
  const both = page.locator("tbody", { hasText: "eager/area" }).first();
  await both.getByText("Both derivations").click();
  assert.deepEqual(await both.locator(".parting .name").allTextContents(), ["power/raise", "eager/area"]);
  await both.locator(".parting .katex").last().waitFor();
  await assertFits(page);
});

test("the report of ablate has the derivations with a rule and without it", async (t) => {
  const page = await report(t, "ablate graded.m mixed.txt --rules eager");
  const both = page.locator("tbody", { hasText: "without eager/area" });
  await both.getByText("Both derivations").click();
  assert.deepEqual(await both.locator(".parting .name").allTextContents(), ["eager/area", "power/raise"]);
});
