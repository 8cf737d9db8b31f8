// The form for a problem. It shows how the text is read while it is typed, and puts it into the address.

import { PROBLEM, here, problem, to } from "./address.js";
import { ask } from "./api.js";
import { bare, block, byId, fault, fill, h, prose, slot } from "./dom.js";

/** In milliseconds. */
const PAUSE = 180;
const form = /** @type {HTMLFormElement} */ (byId("problem"));
const field = (/** @type {string} */ name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
const preview = byId("preview");
const showPreview = slot(preview);
let pause = 0;
/** The address that the fields were last filled from. @type {string | undefined} */
let shown;

/** @param {boolean} isWanted */
export function showForm(isWanted) {
  form.hidden = !isWanted;
  const { params } = here();
  // When only the rules have changed, what is being typed stays.
  if (shown === location.hash) return;
  shown = location.hash;
  for (const input of PROBLEM.map(field)) {
    if (input.type === "checkbox") input.checked = params.has(input.name);
    else input.value = params.get(input.name) ?? "";
  }
  hidePreview();
  if (isWanted && !params.has("q") && document.activeElement === document.body) field("q").focus();
}

/** @param {State} state */
export function showStrategies({ strategies, strategy }) {
  const options = strategies.map((name) => h("option", { value: name === strategy ? "" : name }, name));
  fill(field("strategy"), options).value = here().params.get("strategy") ?? "";
}

function hidePreview() {
  clearTimeout(pause);
  preview.hidden = true;
}

async function read() {
  const query = { problem: field("q").value, assume: field("assume").value };
  if (!query.problem.trim()) return hidePreview();
  const reading = ask("read", query).then(({ latex, notes }) => [
    block(bare(latex)),
    notes.map((note) => h("p.faint", {}, prose([note]))),
  ]);
  await showPreview(reading, (error) => h("div.unfinished", {}, fault(error)));
  preview.hidden =
    !field("q").value.trim() || (field("q").value === problem().problem && query.assume === problem().assume);
}

function submit() {
  const data = new FormData(form);
  hidePreview();
  const address = to(here().view, Object.fromEntries(PROBLEM.map((name) => [name, String(data.get(name) ?? "")])));
  if (new URL(address, location.href).hash === location.hash) dispatchEvent(new Event("hashchange"));
  else location.hash = address;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  submit();
});
for (const input of PROBLEM.map(field)) {
  if (input.type !== "text") input.addEventListener("change", submit);
  else {
    input.addEventListener("input", () => {
      clearTimeout(pause);
      pause = setTimeout(read, PAUSE);
    });
  }
}
addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof HTMLInputElement && event.target.type !== "checkbox";
  if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  /** @type {HTMLInputElement | null} */ (form.hidden ? document.querySelector("#search") : field("q"))?.select();
});
