// What a view shows before there is a problem: what it is for, and integrals to try.

import { to } from "./address.js";
import { ask } from "./api.js";
import { bare, block, h } from "./dom.js";

/** @type {Record<string, string>} */
const INVITATIONS = {
  answer: "Type an integrand or a whole integral, in infix, SymPy, Wolfram or LaTeX syntax. Or try one of these.",
  graph: "Give an integral to see each way that the search tried, and what it costs. Or try one of these.",
  order: "Give an integral, then drag the rules that apply to it, and see its answer change. Or try one of these.",
};
const EXAMPLES = [
  { label: "By parts", q: "x^2 sin(x)" },
  { label: "Partial fractions", q: "1/(x^3 + 1)" },
  { label: "With parameters", q: "exp(a x) cos(b x)" },
  { label: "A special function", q: "log(x)/(1 + x)" },
  { label: "Without jumps", q: "1/(2 + cos(x))", real: "on" },
  { label: "Definite", q: "x sin(x) from 0 to pi" },
  { label: "Under an assumption", q: "Integrate[x^2 Exp[-a x^2], {x, 0, Infinity}]", assume: "a > 0" },
  { label: "From LaTeX", q: String.raw`\int \sqrt{1 - t^2} \, dt` },
];

/** @param {string} view @returns {Promise<Child>} */
export async function welcome(view) {
  const cards = EXAMPLES.map(async ({ label, q, real = "", assume = "" }) => {
    const { latex } = await ask("read", { problem: q }).catch(() => ({ latex: "" }));
    const href = to(view, { q, real, assume });
    return latex && h("a.card.example", { href }, h("span.faint", {}, label), block(bare(latex)), h("code", {}, q));
  });
  return [h("p.faint", {}, INVITATIONS[view] ?? INVITATIONS.answer), h("div.examples", {}, await Promise.all(cards))];
}
