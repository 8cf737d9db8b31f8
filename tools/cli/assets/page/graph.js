// The view of the e-graph: the drawing, which can be folded, and the alternatives of the class that is selected.

import { problem, to } from "./address.js";
import { ask } from "./api.js";
import { diagram, onDerivation } from "./diagram.js";
import { bare, block, counted, equation, fill, h, stepName } from "./dom.js";
import { viewport } from "./viewport.js";

/** A graph with more steps starts with only the classes of the derivation unfolded. */
const STEPS_AT_A_GLANCE = 10;

/** @param {GraphClass} selected @returns {Child} */
function alternatives({ integral, forms, ways }) {
  const item = (/** @type {Way} */ way) =>
    h(
      way.chosen ? "li.chosen" : "li",
      {},
      h(
        "div.row",
        {},
        stepName(way),
        h("span.badge", {}, way.cost === null ? "no answer yet" : `cost ${way.cost}`),
        way.chosen && h("span.badge.good", {}, "chosen"),
      ),
      block(equation(null, bare(way.result))),
    );
  const cheapest = ways.toSorted((a, b) => (a.cost ?? Number.MAX_VALUE) - (b.cost ?? Number.MAX_VALUE));
  return [
    h("h2", {}, counted(ways.length, "alternative")),
    block(bare(integral)),
    h("ul.ways", {}, cheapest.map(item)),
    ways.length === 0 && h("p.faint", {}, "No rule applies to this integral, or the search did not come to it."),
    forms.length > 0 && [h("h3", {}, "Equal integrands"), forms.map((form) => block(bare(form)))],
    h(
      "p.faint",
      {},
      "A cost estimates the leaves of the cheapest answer through a step, plus the ruleset's charges for a higher class of function, an i or a jump. The choice is made after simplifying.",
    ),
  ];
}

/** @returns {Promise<Child>} */
export async function graphView() {
  const query = problem();
  const { classes, integrals } = await ask("graph", query);
  if (!classes.length) return h("p.card", {}, "The search met no integral.");
  const steps = classes.flatMap(({ ways }) => ways).length;
  const chosen = onDerivation(classes);
  /** @typedef {"all" | "chosen" | "none"} Unfolded Which steps of a class are shown. */
  /** @type {Unfolded[]} */
  let unfolded = classes.map((_, index) => (steps <= STEPS_AT_A_GLANCE || chosen.has(index) ? "all" : "none"));
  const panel = h("aside.card", { id: "alternatives", ariaLive: "polite" });
  const drawing = diagram(classes, { select, toggle });
  const window = viewport(drawing.element);
  const draw = () =>
    drawing.draw((index, way) => unfolded[index] === "all" || (unfolded[index] === "chosen" && way.chosen));

  /** @param {number} index */
  function select(index) {
    drawing.mark(index);
    fill(panel, alternatives(classes[index]));
  }

  /** @param {number} index */
  function toggle(index) {
    const isWhole =
      unfolded[index] === "all" || (unfolded[index] === "chosen" && classes[index].ways.every((way) => way.chosen));
    unfolded[index] = isWhole ? "none" : "all";
    window.steady(drawing.box(index), draw);
  }

  /** @param {Unfolded} [everywhere] */
  function start(everywhere) {
    unfolded = unfolded.map((own) => everywhere ?? own);
    draw();
    window.start(drawing.box(0));
  }

  // Sizes are known only once the drawing is in the document.
  const placed = new ResizeObserver(() => {
    placed.disconnect();
    start();
  });
  placed.observe(window.element);
  select(0);
  const left = integrals - classes.length;
  return h(
    "div.beside.wide",
    {},
    h(
      "section.card",
      {},
      h(
        "div.row",
        {},
        h("h1", {}, "E-graph"),
        h("button.small", { onclick: () => start("chosen") }, "Derivation only"),
        h("button.small", { onclick: () => start("all") }, "Unfold all"),
        h("div.row", {}, window.controls),
      ),
      window.element,
      h(
        "p.faint",
        {},
        `${counted(classes.length, "class", "classes")} and ${counted(steps, "step")}`,
        left > 0 && `, without ${counted(left, "further integral")}`,
        ". The derivation is marked in blue, and dashes mark what led to no answer. ",
        query.strategy !== "saturate" &&
          h("a", { href: to("graph", { strategy: "saturate" }) }, "Saturate for every alternative."),
      ),
    ),
    panel,
  );
}
