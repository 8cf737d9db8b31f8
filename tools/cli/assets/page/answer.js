// The view of one problem: how it was read, its answer, its steps and its plot.

import { problem, toIntegral } from "./address.js";
import { ask } from "./api.js";
import { h, say } from "./dom.js";
import { plotCard } from "./plot.js";
import { effort, result, stepList, verdict } from "./solution.js";

/** @param {string} label @param {string} text */
function copyButton(label, text) {
  const button = h("button.small", {}, label);
  button.onclick = async () => {
    const copied = navigator.clipboard.writeText(text).then(() => "Copied");
    say((button.textContent = await copied.catch(() => "Not allowed")));
    setTimeout(() => (button.textContent = label), 1200);
  };
  return button;
}

/** @returns {Promise<Child>} */
export async function answerView() {
  const query = problem();
  const solution = await ask("solve", query);
  const { text, latex } = solution.result;
  say(`${solution.status}: ${text.slice(0, 300)}`);
  const hasResult = ["solved", "partial", "numeric"].includes(solution.status);
  const copies = hasResult && [copyButton("Copy", text), latex && copyButton("Copy LaTeX", latex)];
  const href = toIntegral(`Int(${solution.integral.text}, ${solution.variable})`);
  const indefinite = solution.definite && h("a", { href }, "Without the bounds");
  return [
    h(
      "section.card",
      { id: "answer" },
      h("div.row", {}, h("h1", {}, "Answer"), effort(solution), verdict(solution)),
      result(solution),
      hasResult && h("div.row.plain", {}, h("code", {}, text), h("div.row", {}, copies)),
    ),
    h(
      "div.beside",
      {},
      solution.steps.length > 0 &&
        h("section.card", {}, h("div.row", {}, h("h2", {}, "Steps"), indefinite), stepList(solution)),
      plotCard(query, solution),
    ),
  ];
}
