// Another order of the rules, with some switched off. It lives in the address.

import { here, remember } from "./address.js";

/** @param {string[]} own The names in the ruleset's own order. */
export function arrangement(own) {
  const { params } = here();
  /** One after another, a rule goes just before another, or else last. @type {[string, string | null][]} */
  let moves = params.getAll("move").map((rule, at) => [rule, params.getAll("before")[at] || null]);
  const off = new Set(params.getAll("off"));

  function names() {
    const order = [...own];
    for (const [rule, before] of moves) {
      if (rule === before || !own.includes(rule) || (before !== null && !own.includes(before))) continue;
      order.splice(order.indexOf(rule), 1);
      order.splice(before === null ? order.length : order.indexOf(before), 0, rule);
    }
    return order;
  }

  function save() {
    if (names().every((name, at) => name === own[at])) moves = [];
    remember({ move: moves.map(([rule]) => rule), before: moves.map(([, before]) => before ?? ""), off: [...off] });
  }

  return {
    names,
    /** As the server takes it. */
    query: () => ({ moves: [...moves], off: [...off] }),
    isOwn: () => moves.length + off.size === 0,
    isOff: (/** @type {string} */ rule) => off.has(rule),
    isMoved: (/** @type {string} */ rule) => moves.some(([moved]) => moved === rule),

    /** Puts a rule just beyond another, whether that is above it or below. @param {string} rule @param {string} other */
    pass(rule, other) {
      const order = names();
      const before = order.indexOf(rule) > order.indexOf(other) ? other : (order[order.indexOf(other) + 1] ?? null);
      if (moves.at(-1)?.[0] === rule) moves.pop();
      moves.push([rule, before]);
      save();
    },

    /** @param {string} rule */
    toggle(rule) {
      if (!off.delete(rule)) off.add(rule);
      save();
    },

    reset() {
      moves = [];
      off.clear();
      save();
    },
  };
}
