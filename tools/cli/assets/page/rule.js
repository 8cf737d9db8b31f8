// One rule or identity in full: its formula, conditions, derivation, examples and source.

import { here, to, toIntegral } from "./address.js";
import { ask } from "./api.js";
import { block, equation, h, inline, listed, prose, ruleLink } from "./dom.js";
import { sort } from "./rules.js";

/** @type {Record<string, string>} */
const MARKS = {
  Final: "Once it has solved an integral, no alternative is looked for.",
  EveryMatch: "Each way of matching gives an alternative.",
  Fallback: "It is tried only where nothing before it has succeeded.",
  Whole: "It is tried on a sum before that is taken term by term.",
  Jumps: "The result can jump where the integrand is continuous.",
  Real: "It holds for real values only.",
  UpToConstant: "The sides differ by a piecewise constant.",
  Explores: "Only saturation uses it.",
};

/** @param {[string, Child[]][]} facts */
function factList(facts) {
  return h(
    "dl.facts",
    {},
    facts.map(([label, items]) => items.length > 0 && [h("dt", {}, label), h("dd", {}, items)]),
  );
}

/** @param {Formula[][]} rows The first is the header. */
function rowTable([header, ...rows]) {
  if (header.length === 1) return h("p", {}, inline(header[0]), " = ", listed(rows.map(([cell]) => inline(cell))));
  const line = (/** @type {"th" | "td"} */ tag, /** @type {Formula[]} */ cells) =>
    h(
      "tr",
      {},
      cells.map((cell) => h(tag, {}, inline(cell))),
    );
  return h(
    "div.formula",
    {},
    h(
      "table.rows",
      {},
      line("th", header),
      rows.map((cells) => line("td", cells)),
    ),
  );
}

/** @returns {Promise<Child>} */
export async function ruleView() {
  const { params } = here();
  const rule = await ask("rule", { name: params.get("name") ?? "", identity: params.has("identity") });
  const { name, identity, left, right, conditions, names, tables, vars, method } = rule.entry;
  const blocks = (/** @type {Formula[]} */ formulas) => formulas.map((formula) => block(formula));
  const line = (/** @type {Child[]} */ items, between = ", ") => (items.length ? [listed(items, between)] : []);
  const example = (/** @type {Formula} */ formula) =>
    identity
      ? block(formula)
      : h("a.chip", { href: toIntegral(formula.text), title: `Integrate ${formula.text}` }, block(formula));
  const helper = (/** @type {Rule["helpers"][0]} */ { name, note, source }) =>
    h("details", {}, h("summary", {}, h("code", {}, name), ": ", prose(note)), h("pre", {}, source));
  const tags = method.map((tag) => h("a.badge", { href: to("rules", { search: tag }) }, tag));
  return [
    h(
      "section.card",
      { id: "rule" },
      h(
        "div.row",
        {},
        h("h1.name", {}, name),
        tags,
        h("span.faint", {}, identity ? "identity" : `number ${rule.priority} in the order`),
      ),
      h("div.result", {}, block(equation(left, right))),
      factList([
        ["if", blocks(conditions)],
        ["where", blocks(names)],
        ["for each of", tables.map(rowTable)],
        ["matched after", rule.view.map((view) => h("code", {}, view))],
        ["sorts", line(vars.map(sort), "; ")],
        ["may be absent", line(rule.optional.map((formula) => inline(formula)))],
        ["worth using if", blocks(rule.tactic)],
      ]),
    ),
    h(
      "div.columns.even",
      {},
      h(
        "section.card",
        {},
        h("h2", {}, "Derivation"),
        h("p", {}, prose(rule.derivation)),
        factList([
          ["rests on", blocks(rule.basis)],
          ["marks", rule.marks.map((mark) => h("p", {}, h("code", {}, mark), " ", h("span.faint", {}, MARKS[mark])))],
          ["published as", line(rule.sources)],
          ["other cases", rule.cases.map((name) => h("p", {}, ruleLink(name)))],
        ]),
      ),
      rule.examples.length > 0 &&
        h("section.card", {}, h("h2", {}, "Examples"), h("div.row", {}, rule.examples.map(example))),
    ),
    h(
      "section.card",
      {},
      h("div.row", {}, h("h2", {}, "Source"), h("code.faint", {}, rule.file)),
      h("pre", { tabIndex: 0 }, rule.source),
      rule.helpers.length > 0 && [h("h3", {}, "Helpers"), rule.helpers.map(helper)],
    ),
  ];
}
