// The ruleset as a table of integrals, by family, with a search.

import { here, remember } from "./address.js";
import { ask } from "./api.js";
import { block, counted, equation, h, inline, listed, ruleLink } from "./dom.js";

const IDENTITIES = "identities";
/** A longer list is left to the rule's own view. */
const MOST_CLAUSES = 6;

/** @param {string} word @param {Formula[]} formulas @returns {Child} */
function clauses(word, formulas) {
  const shown = formulas.slice(0, MOST_CLAUSES).map((formula) => inline(formula, true));
  return (
    formulas.length > 0 && h("span", {}, `${word} `, listed(shown, ",\u2002"), formulas.length > MOST_CLAUSES && ", …")
  );
}

/** The rows of a table, the first after its header. @param {Formula[][]} table @returns {Formula[]} */
function tuples(table) {
  const [header, first, ...others] = table.map((cells) => {
    const [text, latex] = [cells.map((cell) => cell.text).join(", "), cells.map((cell) => cell.latex).join(", ")];
    return cells.length > 1 ? { text: `(${text})`, latex: `(${latex})` } : { text, latex };
  });
  return [equation(header, first), ...others];
}

/** `a b: NonInteger` in words. @param {string} declaration */
export function sort(declaration) {
  const [names, kind] = declaration.split(/: (.*)/s);
  const words = kind.includes("(") ? h("code", {}, kind) : kind.replace(/\B[A-Z]/g, " $&").toLowerCase();
  return h("span", {}, h("i", {}, names.split(" ").join(", ")), ": ", words);
}

/** @param {Entry} entry @param {number} index */
function row(entry, index) {
  const { name, identity, left, right, conditions, names, tables, vars, method, words } = entry;
  const sorts = vars.filter((declaration) => !/: (Any|Constant)$/.test(declaration)).map(sort);
  const element = h(
    "li",
    {},
    h("span.faint.rank", { title: "Its place in the order" }, !identity && String(index + 1)),
    h(
      "div",
      {},
      block(equation(left, right), true),
      h(
        "div.clauses",
        {},
        sorts.length > 0 && h("span", {}, listed(sorts, "; ")),
        clauses("if", conditions),
        clauses("where", names),
        tables.map((table) => clauses("for", tuples(table))),
      ),
    ),
    h("div.about", {}, ruleLink(name, identity), h("span.faint", {}, method.join(", "))),
  );
  const formulas = [left, right, ...conditions, ...names, ...tables.flat(2)].map(({ text }) => text);
  // Without the marks and the spaces of a pattern, `a+b*x` finds `a? + b?*x`.
  const text = [name, words, ...method, ...formulas, ...formulas.map((text) => text.replace(/[? ]/g, ""))]
    .join(" ")
    .toLowerCase();
  return { element, text, family: identity ? IDENTITIES : name.includes("/") ? name.split("/")[0] : "other" };
}

/** @returns {Promise<Child>} */
export async function rulesView() {
  const rows = (await ask("rules")).map(row);
  const families = [...new Set(rows.map(({ family }) => family))].sort(
    (a, b) => Number(a === IDENTITIES) - Number(b === IDENTITIES) || a.localeCompare(b),
  );
  const sections = families.map((family) => {
    const own = rows.filter((row) => row.family === family);
    const list = h(
      "ul.entries",
      {},
      own.map(({ element }) => element),
    );
    return { own, element: h("section.card", {}, h("h2.family", {}, family.replaceAll("-", " ")), list) };
  });
  const { params } = here();
  const search = h("input", {
    id: "search",
    type: "search",
    ariaLabel: "Search the rules",
    placeholder: "Search: a name, a method, a function, a source",
    value: params.get("search") ?? "",
  });
  const options = families.map((family) => h("option", { selected: family === params.get("family") }, family));
  const family = h(
    "select",
    { id: "family", ariaLabel: "Family" },
    h("option", { value: "" }, "all families"),
    options,
  );
  const count = h("span.faint", { role: "status" });

  function filter() {
    const words = search.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      row.element.hidden =
        (family.value !== "" && row.family !== family.value) || !words.every((word) => row.text.includes(word));
    }
    for (const { own, element } of sections) element.hidden = own.every((row) => row.element.hidden);
    count.textContent = `${rows.filter((row) => !row.element.hidden).length} of ${counted(rows.length, "entry", "entries")}`;
  }

  search.oninput = family.onchange = () => {
    filter();
    remember({ search: search.value, family: family.value });
  };
  filter();
  return [
    h("div.row.finder", {}, h("h1", {}, "Table of integrals"), count, search, family),
    sections.map(({ element }) => element),
  ];
}
