// Makes the tables of a report sortable and searchable, and typesets its formulas. Each record is one `tbody`.

import { typeset, typesetLater } from "../shared/typeset.js";

/** So many formulas are set at once, which lets a usual report be printed whole. */
const EAGER = 300;
const byText = new Intl.Collator("en", { numeric: true }).compare;

/** A missing value comes last, whichever the direction. @param {HTMLTableElement} table @param {HTMLElement} head */
function sort(table, head) {
  const heads = [...table.rows[0].cells];
  const [column, isNumber] = [heads.findIndex((cell) => cell === head), head.matches(".number")];
  const descends = head.ariaSort ? head.ariaSort === "ascending" : isNumber;
  const value = (/** @type {HTMLTableSectionElement} */ record) => record.rows[0].cells[column].textContent ?? "";
  const records = [...table.tBodies].sort((first, second) => {
    const [a, b] = [value(first), value(second)];
    const order = isNumber ? Number(a) - Number(b) : byText(a, b);
    return Number(a === "-") - Number(b === "-") || (descends ? -order : order);
  });
  for (const cell of heads) cell.ariaSort = cell !== head ? null : descends ? "descending" : "ascending";
  for (const record of records) table.append(record);
}

for (const table of document.querySelectorAll("table")) {
  for (const head of table.rows[0].cells) head.addEventListener("click", () => sort(table, head));
  const filter = table.closest("section")?.querySelector("input");
  const texts = new Map([...table.tBodies].map((record) => [record, record.innerText.toLowerCase()]));
  filter?.addEventListener("input", () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    for (const [record, text] of texts) record.hidden = !words.every((word) => text.includes(word));
  });
}

document.querySelectorAll("[data-latex]").forEach((element, index) => {
  (index < EAGER ? typeset : typesetLater)(/** @type {HTMLElement} */ (element));
});
