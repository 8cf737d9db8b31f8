// The list in which rules are dragged and switched off. Each can also be moved by its buttons, or by the arrow keys.

import { fill, h, inline, ruleLink, say } from "./dom.js";

/** @param {Entry[]} entries @param {Arrangement} order @param {() => void} changed */
export function ruleList(entries, order, changed) {
  const element = h("ol.arranged", { ariaLabel: "The rules in their order" });
  const shown = () => [...element.children].map((item) => /** @type {HTMLElement} */ (item).dataset.rule ?? "");

  /** @param {string} rule @param {string | undefined} other */
  function pass(rule, other) {
    if (!other) return;
    order.pass(rule, other);
    say(`${rule} is now number ${order.names().indexOf(rule) + 1}`);
    changed();
  }

  /** @param {Entry} entry */
  function row({ name, left }) {
    const shift = (/** @type {number} */ by) => pass(name, shown()[shown().indexOf(name) + by]);
    const [rank, step] = [h("span.faint"), h("span.badge")];
    const toggle = h("input", { type: "checkbox", ariaLabel: `Use ${name}` });
    toggle.onchange = () => {
      order.toggle(name);
      changed();
    };
    const arrows = h(
      "div.arrows",
      {},
      h("button", { ariaLabel: `Move ${name} up`, onclick: () => shift(-1) }, "▲"),
      h("button", { ariaLabel: `Move ${name} down`, onclick: () => shift(1) }, "▼"),
    );
    arrows.onkeydown = (event) => {
      if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
      event.preventDefault();
      shift(event.key === "ArrowUp" ? -1 : 1);
    };
    const about = h("div", {}, ruleLink(name), h("div.row", {}, inline(left, true), rank, step));
    const item = h("li", {}, h("span.grip", { ariaHidden: "true" }), toggle, about, arrows);
    item.dataset.rule = name;
    return { item, toggle, rank, step };
  }

  const rows = new Map(entries.map((entry) => [entry.name, row(entry)]));

  /** @param {(rule: string) => boolean} shows @param {string[]} used The rules of the new derivation, by step. */
  function draw(shows, used) {
    const items = order.names().flatMap((name, at) => {
      const row = rows.get(name);
      if (!row || !shows(name)) return [];
      row.toggle.checked = !order.isOff(name);
      row.item.classList.toggle("off", order.isOff(name));
      row.item.classList.toggle("moved", order.isMoved(name));
      row.rank.textContent = `no. ${at + 1}`;
      fill(row.step, `step ${used.indexOf(name) + 1}`).hidden = !used.includes(name);
      return [row.item];
    });
    const isSame = items.length === element.children.length && items.every((item, at) => item === element.children[at]);
    if (isSame || Sortable.active) return;
    const [focus, scroll] = [document.activeElement, element.scrollTop];
    fill(element, items).scrollTop = scroll;
    if (focus instanceof HTMLElement && element.contains(focus)) focus.focus();
  }

  Sortable.create(element, {
    animation: matchMedia("(prefers-reduced-motion)").matches ? 0 : 150,
    // A finger must still be able to scroll the list.
    handle: matchMedia("(pointer: coarse)").matches ? ".grip" : "li",
    onEnd({ item, oldIndex = 0, newIndex = 0 }) {
      const other = shown()[newIndex + Math.sign(oldIndex - newIndex)];
      if (oldIndex !== newIndex) pass(item.dataset.rule ?? "", other);
    },
  });
  return { element, draw };
}
