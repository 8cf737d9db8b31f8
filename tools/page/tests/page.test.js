// The page, as a person uses it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { assertFits, open, sandbox, shows } from "./harness.js";

test("an integral is typed, read, solved and plotted, and its steps lead to their rules", async (t) => {
  const page = await open(t, await sandbox(t).serve());
  await shows(page, ".example .katex", "\\sin");
  await page.keyboard.type("x exp(a x");
  await shows(page, "#preview", "^");
  await page.keyboard.type(")");
  await shows(page, "#preview .katex", "\\int x e^{a x}");
  await page.keyboard.press("Enter");
  await shows(page, "#answer", "verified");
  await page.reload();
  await shows(page, "#answer .remarks .katex", "a \\neq 0");
  await page.locator("#plot canvas").waitFor();
  const replotted = page.waitForResponse((response) => response.request().postData()?.includes('"a":-1'));
  await page.getByLabel("The value of a").fill("-1");
  await page.keyboard.press("Enter");
  const { x, f } = await (await replotted).json();
  assert.ok(Math.abs(f[0] - x[0] * Math.exp(-x[0])) < 1e-9);
  const name = await page.locator(".steps a").first().textContent();
  await page.locator(".steps a").first().press("Enter");
  await shows(page, "#rule h1", name);
  await shows(page, "#rule .result .katex", "\\int");
  await shows(page, "#view pre", "derivation:");
  await page.locator(".chip").first().click();
  await shows(page, "#answer", "verified");
});

test("bounds, assumptions and real answers work, and bad input is pointed at", async (t) => {
  const page = await open(t, `${await sandbox(t).serve()}#/answer?q=sin(x)+from+0+to+pi/3`);
  await shows(page, "#answer .value", "0.5");
  const integrate = async (text) => {
    await page.getByLabel("Integral", { exact: true }).fill(text);
    await page.keyboard.press("Enter");
  };
  await page.getByLabel("Assume").fill("a > 0");
  await integrate("Integrate[Exp[-a x], {x, 0, Infinity}]");
  await shows(page, "#answer .katex", "= \\frac{1}{a}");
  await integrate("1/x^2 from -1 to 1");
  await shows(page, "#answer .badge", "divergent");
  await integrate("1/x");
  await page.getByLabel("Real").check();
  await shows(page, "#answer .katex", "\\left|x\\right|");
  assert.match(page.url(), /q=1\/x&.*real=on/);
  await integrate("sin(x)^2*cos(x)^3");
  await shows(page, ".steps .legend .katex", "t = \\sin");
  await integrate("sin(x))");
  await shows(page, "#view [role=alert] pre", "^");
  await page.goBack();
  await shows(page, ".steps .legend .katex", "t = \\sin");
});

test("every shipped rule can be typeset, and the table can be searched", async (t) => {
  const address = await sandbox(t).serve();
  const page = await open(t, `${address}#/rules`);
  await shows(page, ".entries .katex", "\\int");
  const entries = await (await page.request.post(`${address}api/rules`, { data: {} })).json();
  const formulas = entries.flatMap(({ left, right, conditions, names }) => [left, right, ...conditions, ...names]);
  const refused = await page.evaluate(
    (all) =>
      all.filter(
        ({ latex }) =>
          !latex || katex.renderToString(latex, { throwOnError: false, output: "mathml" }).includes("katex-error"),
      ),
    formulas,
  );
  assert.deepEqual(refused, []);
  await page.keyboard.type("/dilogarithm");
  await page.reload();
  await shows(page, ".entries li:visible", "logarithm/dilogarithm");
  assert.ok((await page.locator(".entries li:visible").count()) < entries.length / 10);
});

test("the e-graph zooms, folds, and lists the alternatives of a class", async (t) => {
  const address = await sandbox(t).serve("--rules", "eager", "--strategy", "saturate");
  const page = await open(t, `${address}#/graph?q=(x%2B1)^3%2Bx*exp(x)`);
  await page.getByLabel("The class of (x + 1)^3", { exact: true }).press("Enter");
  await shows(page, "#alternatives li.chosen", /power\/raise.*cost \d+/);
  await shows(page, "#alternatives li:not(.chosen)", "eager/area");
  const steps = () => page.locator(".way:visible").count();
  const [all, chosen] = [await steps(), await page.locator(".way.chosen").count()];
  await page.getByText("Derivation only").click();
  assert.ok(chosen < all && (await steps()) === chosen);
  await page.getByText("Unfold all").click();
  await page.locator(".fold").first().click();
  assert.equal(await steps(), 0);
  const width = async () => (await page.locator(".class").first().boundingBox()).width;
  const before = await width();
  await page.keyboard.press("+");
  assert.ok((await width()) > 1.2 * before);
});

test("rules are dragged, moved by key and switched off, and the manifest gives the new answer", async (t) => {
  const box = sandbox(t);
  const page = await open(t, `${await box.serve("--rules", "eager")}#/order?q=(x%2B1)^3`);
  const row = (name) => page.locator(`[data-rule="${name}"] .grip`);
  await row("power/raise").dragTo(row("eager/area"), { targetPosition: { x: 10, y: 2 }, steps: 5 });
  await shows(page, "#after .steps", "power/raise");
  await shows(page, "#before .steps", "eager/area");
  const downloading = page.waitForEvent("download");
  await page.getByText("Download the manifest").click();
  const download = await downloading;
  await download.saveAs(box.path(`saved/${download.suggestedFilename()}`));
  assert.equal(box.run("--rules", "saved", "(x + 1)^3"), "(x + 1)^4/4\n");
  await page.getByLabel("Move power/raise up").press("ArrowDown");
  await shows(page, "#after", "Drag a rule");
  assert.equal(await page.evaluate("document.activeElement.ariaLabel"), "Move power/raise up");
  await page.getByLabel("Use eager/area").press("Space");
  await shows(page, "#after .steps", "power/raise");
  await page.getByLabel("Use power/raise").press("Space");
  await page.reload();
  await shows(page, "#after", "answer lost");
});

test("an edit shows by itself, and so does its error, and what files say stays text", async (t) => {
  const box = sandbox(t);
  const markup = "<img src=x onerror=alert(1)>";
  const page = await open(t, `${await box.serve("--rules", "eager")}#/answer?q=(x%2B1)^3`);
  const assertIsText = async () => assert.equal(await page.locator("img, a[href*=elsewhere]").count(), 0);
  await shows(page, ".steps", "The definition of area.");
  box.edit("eager/rules.ron", "The definition of area.", markup);
  await shows(page, ".steps", markup);
  box.edit(
    "eager/rules.ron",
    "derivatives:",
    String.raw`latex: r"\href{http://elsewhere.invalid}{A}(#1, #2)", derivatives:`,
  );
  box.edit("eager/rules.ron", "eager/area", `eager/${markup}`);
  await shows(page, ".steps a", markup);
  await assertIsText();
  for (const view of ["E-graph", "Order", "Rules"]) {
    await page.getByRole("link", { name: view, exact: true }).click();
    await shows(page, { "E-graph": ".way", Order: ".arranged", Rules: ".entries" }[view], markup);
    await assertIsText();
  }
  box.edit("eager/rules.ron", "area(n, a + x)", markup);
  await shows(page, "#trouble", /rules\.ron:\d+.*<img/s);
  await assertIsText();
  box.edit("eager/rules.ron", `result: "${markup}`, 'result: "area(n, a + x)');
  await page.locator("#trouble").waitFor({ state: "hidden" });
  await page.goto(page.url().replace(/#.*/, `#/answer?q=${encodeURIComponent(markup)}`));
  await shows(page, "#view [role=alert]", markup);
  await assertIsText();
});

test("each view fits a phone, and is dark where the system is", async (t) => {
  const address = await sandbox(t).serve("--rules", "small");
  const page = await open(t, address, { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
  const views = { answer: "canvas", graph: ".way", order: ".arranged li", rules: ".entries .katex", rule: "#rule" };
  for (const [view, part] of Object.entries(views)) {
    await page.goto(`${address}#/${view}?q=x^9*exp(a*x)&name=exponential/by-parts`);
    await page.locator(part).first().waitFor();
    await assertFits(page);
  }
  const paper = await page.evaluate("getComputedStyle(document.body).backgroundColor");
  assert.ok(paper.match(/\d+/g).every((part) => part < 50));
});
