// Draws the view that the address names, and draws it again when the ruleset changes.

import { here, problem, to } from "./address.js";
import { answerView } from "./answer.js";
import { forget, state } from "./api.js";
import { byId, counted, fault, fill, h, slot } from "./dom.js";
import { showForm, showStrategies } from "./form.js";
import { graphView } from "./graph.js";
import { orderView } from "./order.js";
import { ruleView } from "./rule.js";
import { rulesView } from "./rules.js";
import { welcome } from "./welcome.js";

/** In milliseconds. An edit must show within a second, with the time for loading and solving. */
const BETWEEN_LOOKS = 300;
/** @type {Map<string, () => Promise<Child>>} */
const VIEWS = new Map([
  ["answer", answerView],
  ["graph", graphView],
  ["order", orderView],
  ["rules", rulesView],
  ["rule", ruleView],
]);
const show = slot(byId("view"));
let [version, trouble, drawn] = ["", "", ""];

function link() {
  for (const tab of document.querySelectorAll("a")) {
    if (!tab.dataset.view) continue;
    tab.href = to(tab.dataset.view);
    tab.ariaCurrent = tab.dataset.view.startsWith(here().view) ? "page" : null;
  }
}

async function draw() {
  const { view, params } = here();
  const [place, focus] = [view + (params.get("name") ?? ""), document.activeElement];
  const isOfProblem = !view.startsWith("rule");
  const subject = params.get(isOfProblem ? "q" : "name");
  document.title = subject ? `${subject.slice(0, 80)} · integrule` : "integrule";
  link();
  showForm(isOfProblem);
  const content = isOfProblem && !problem().problem.trim() ? welcome(view) : (VIEWS.get(view) ?? answerView)();
  if (!(await show(content, (error) => h("div.card.trouble", { role: "alert" }, fault(error))))) return;
  if (place !== drawn) scrollTo(0, 0);
  drawn = place;
  // What had the focus may be gone, and the keyboard must not start again from the top.
  if (focus && !focus.isConnected) (document.getElementById(focus.id) ?? byId("view")).focus({ preventScroll: true });
}

/** @param {string} title @param {string} detail */
function warn(title, detail = "") {
  if (trouble === title + detail) return;
  trouble = title + detail;
  fill(byId("trouble"), h("h2.bad", {}, title), detail && h("pre", {}, detail)).hidden = !title;
}

async function look() {
  const now = await state().catch(() => null);
  if (!now) return warn("The server does not answer.");
  warn(now.error ? "The ruleset does not load, so its last good version is in use." : "", now.error ?? "");
  if (now.version === version) return;
  version = now.version;
  fill(byId("ruleset"), h("span.name", {}, now.name), ` · ${counted(now.rules, "rule")}`, now.watched && " · live");
  showStrategies(now);
  forget();
  draw();
}

// The graph is laid out by the sizes of its formulas, which depend on the fonts.
await Promise.allSettled([...document.fonts].map((font) => font.load()));
addEventListener("hashchange", draw);
addEventListener("remembered", link);
for (;;) {
  if (!document.hidden || !version) await look();
  await new Promise((resolve) => setTimeout(resolve, BETWEEN_LOOKS));
}
