// The parts of a solution, which the answer and the two sides of an order share.

import { block, counted, equation, h, prose, stepName } from "./dom.js";

/** Later steps are typeset when they come near the screen. */
const STEPS_AT_ONCE = 30;

/** @param {Solution} solution */
export function verdict({ status, reason, verified }) {
  if (status === "solved")
    return h(verified ? "span.badge.good" : "span.badge.warn", {}, verified ? "✓ verified" : "not verified");
  const hasAnswer = status === "numeric" || status === "divergent";
  return h(hasAnswer ? "span.badge.warn" : "span.badge.bad", {}, reason ? `${status}: ${reason}` : status);
}

/** The result, after the integral as it was read if that is asked for. @param {Solution} solution @returns {Child} */
export function result(solution, withIntegral = true) {
  const { integral, result, status, value, error, remarks } = solution;
  const isOpen = status === "unsolved" || status === "divergent" || result.latex === integral.latex;
  const isDecimal = value && status === "solved" && value !== result.text;
  return [
    h("div.result", {}, block(isOpen ? integral : equation(withIntegral ? integral : null, result))),
    isDecimal && h("p.value", {}, `≈ ${value}`),
    status === "numeric" && h("p.faint", {}, `No closed form was found. The error is below ${error}.`),
    remarks.length > 0 &&
      h(
        "ul.remarks",
        {},
        remarks.map((remark) => h("li", {}, prose(remark))),
      ),
  ];
}

/** @param {Solution} solution */
export function effort({ leaves, work, ms }) {
  const time = `${ms.toLocaleString("en", { maximumSignificantDigits: 2 })} ms`;
  return h("span.faint", {}, `${counted(leaves, "leaf", "leaves")} · ${work.toLocaleString("en")} work · ${time}`);
}

/** @param {Solution} solution @param {number} parting The index of a step to mark. */
export function stepList({ steps, definite }, parting = -1) {
  const item = (/** @type {Step} */ step, /** @type {number} */ index) =>
    h(
      index === parting ? "li.parting" : "li",
      {},
      stepName(step),
      h("p.faint", {}, prose(step.note)),
      step.legend.length > 0 &&
        h(
          "div.legend",
          {},
          step.legend.map((line) => block(line, index >= STEPS_AT_ONCE)),
        ),
      // The steps of a definite integral are no chain of equals: one finds an antiderivative, and the next a limit.
      step.working.map((line) => block(definite ? line : equation(null, line), index >= STEPS_AT_ONCE)),
    );
  return h("ol.steps", {}, steps.map(item));
}
