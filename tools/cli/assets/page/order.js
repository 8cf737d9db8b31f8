// The view for trying another order: the rules, the old answer beside the new one, and the manifest.

import { problem, to } from "./address.js";
import { ask } from "./api.js";
import { arrangement } from "./arrangement.js";
import { counted, fault, fill, h, say, slot } from "./dom.js";
import { ruleList } from "./rulelist.js";
import { effort, result, stepList, verdict } from "./solution.js";

/** @param {Solution} solution @param {Solution | null} other What it is set against. @returns {Child} */
function side(solution, other) {
  const differs = (/** @type {Step} */ { rule, working }, /** @type {number} */ at) =>
    rule !== other?.steps[at]?.rule || working[0]?.text !== other.steps[at].working[0]?.text;
  const steps = stepList(solution, other ? solution.steps.findIndex(differs) : -1);
  const open = matchMedia("(min-width: 60rem)").matches;
  return [
    result(solution, false),
    h("div.row", {}, verdict(solution), effort(solution)),
    solution.steps.length > 0 &&
      h("details", { open }, h("summary", {}, counted(solution.steps.length, "step")), steps),
  ];
}

/** @param {Solution} before @param {Solution} after @returns {[string, string]} Words, and their tone. */
function difference(before, after) {
  const [had, has, growth] = [before.status === "solved", after.status === "solved", after.leaves - before.leaves];
  if (before.result.text === after.result.text) return ["the same answer", ""];
  if (had !== has) return has ? ["answer gained", "good"] : ["answer lost", "bad"];
  if (!has || growth === 0) return ["another answer", "warn"];
  return [
    `${counted(Math.abs(growth), "leaf", "leaves")} ${growth < 0 ? "shorter" : "longer"}`,
    growth < 0 ? "good" : "bad",
  ];
}

/** @param {string} text */
function download(text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  h("a", { href, download: "ruleset.ron" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @returns {Promise<Child>} */
export async function orderView() {
  const query = problem();
  const [all, before, applying] = await Promise.all([ask("rules"), ask("solve", query), ask("candidates", query)]);
  const entries = all.filter((entry) => !entry.identity);
  const order = arrangement(entries.map(({ name }) => name));
  const list = ruleList(entries, order, update);
  const relevant = new Set(applying);
  const [old, fresh, change, manifest] = [h("div.stack"), h("div.stack"), h("span"), h("pre")];
  const [showNew, showManifest] = [slot(fresh), slot(manifest)];
  const scope = h(
    "select",
    { ariaLabel: "Rules to list", onchange: drawList },
    h("option", {}, "that apply here"),
    h("option", {}, "all"),
  );
  const search = h("input", {
    type: "search",
    placeholder: "Add rules by name",
    ariaLabel: "Find rules by name",
    oninput: drawList,
  });
  const reset = h("button.small", {}, "Reset");
  const written = () => ask("manifest", { strategy: query.strategy, ...order.query() });
  let used = before.steps.map(({ rule }) => rule);

  function drawList() {
    const name = search.value.trim().toLowerCase();
    const isKept = (/** @type {string} */ rule) => relevant.has(rule) || order.isMoved(rule) || order.isOff(rule);
    list.draw(
      (rule) => scope.value === "all" || isKept(rule) || (name !== "" && rule.toLowerCase().includes(name)),
      used,
    );
  }

  /** @returns {Promise<Child>} */
  async function compare() {
    const asked = order.isOwn() ? query : { ...query, ...order.query() };
    const isCurrent = (
      (key) => () =>
        key === JSON.stringify(order.query())
    )(JSON.stringify(order.query()));
    const after = await ask("solve", asked);
    if (!isCurrent()) return null;
    const [words, tone] = difference(before, after);
    fill(change, !order.isOwn() && h(`span.badge.${tone}`, {}, words));
    fill(old, side(before, order.isOwn() ? null : after));
    used = after.steps.map(({ rule }) => rule);
    drawList();
    if (order.isOwn())
      return h("p.faint", {}, "Drag a rule to another place, or switch it off, and the new answer appears here.");
    say(words);
    const widen = (/** @type {string[]} */ rules) => rules.forEach((rule) => relevant.add(rule));
    ask("candidates", asked).then(widen).then(drawList, drawList);
    return side(after, before);
  }

  function update() {
    reset.disabled = order.isOwn();
    drawList();
    fill(change);
    showNew(compare());
    showManifest(written());
  }

  reset.onclick = () => {
    order.reset();
    update();
  };
  fill(old, side(before, null));
  update();
  const save = () => written().then(download, (error) => fill(manifest, fault(error)));
  return h(
    "div.laboratory",
    {},
    h(
      "div.columns.even",
      {},
      h("section.card", { id: "before" }, h("h2", {}, "The ruleset's order"), old),
      h("section.card", { id: "after" }, h("div.row", {}, h("h2", {}, "Your order"), change), fresh),
    ),
    h(
      "section.card",
      {},
      h("div.row", {}, h("h1", {}, "Rules"), scope, search),
      list.element,
      query.strategy !== "first" &&
        h(
          "p.faint",
          {},
          "A search that tries alternatives makes up for most orders. ",
          h("a", { href: to("order", { strategy: "first" }) }, "Use the strategy first"),
          " to see the order alone.",
        ),
      h("div.row", {}, h("button.small.primary", { onclick: save }, "Download the manifest"), reset),
      h("details", {}, h("summary", {}, "ruleset.ron"), manifest),
    ),
  );
}
