// Builds elements. Text only ever goes in as text: nothing in the page is parsed as HTML.

import { typeset, typesetLater } from "../shared/typeset.js";
import { to } from "./address.js";
import { Refusal } from "./api.js";

/**
 * An element, such as `h("p.faint", { title }, "text")`. Children that are false, null or empty are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag | `${Tag}.${string}`} selector
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = Object.assign(document.createElement(/** @type {Tag} */ (tag)), properties);
  if (classes.length) element.classList.add(...classes.filter(Boolean));
  return fill(element, ...children);
}

/** @template {Element} Parent @param {Parent} parent @param {Child[]} children */
export function fill(parent, ...children) {
  /** @type {(child: Child) => (Node | string)[]} */
  const nodes = (child) => (Array.isArray(child) ? child.flatMap(nodes) : child ? [child] : []);
  parent.replaceChildren(...nodes(children));
  return parent;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {HTMLElement} element @param {Formula} formula @param {boolean} later */
function set(element, { text, latex }, later) {
  element.append(h("code", {}, text));
  if (latex) {
    element.dataset.latex = latex;
    (later ? typesetLater : typeset)(element);
  }
  return element;
}

/** A formula on lines of its own. @param {Formula} formula */
export function block(formula, later = false) {
  return set(h("div.formula"), formula, later);
}

/** A formula within a line. @param {Formula} formula */
export function inline(formula, later = false) {
  return set(h("span"), formula, later);
}

/** A formula that has no other text than its LaTeX. @param {string} latex */
export function bare(latex) {
  return { text: latex, latex };
}

/** @param {Formula | null} left @param {Formula} right @returns {Formula} */
export function equation(left, right) {
  const isSet = right.latex && left?.latex !== null;
  return { text: `${left?.text ?? ""} = ${right.text}`, latex: isSet ? `${left?.latex ?? ""} = ${right.latex}` : null };
}

/** A sentence with its formulas set, and its `names` in another face. @param {Prose} pieces @returns {Child} */
export function prose(pieces) {
  const words = (/** @type {string} */ text) =>
    text.split("`").map((part, at) => (at % 2 ? h("code", {}, part) : part));
  return pieces.map((piece) => (typeof piece === "string" ? words(piece) : inline(piece)));
}

/** @param {Child[]} items @returns {Child} */
export function listed(items, between = ", ") {
  return items.map((item, at) => [at > 0 && between, item]);
}

/** @param {number} count @param {string} noun */
export function counted(count, noun, plural = `${noun}s`) {
  return `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
}

/** @param {string} name */
export function ruleLink(name, identity = false) {
  return h("a.name", { href: to("rule", { name, identity: identity ? "on" : "" }) }, name);
}

/** The name of a step, which links to its rule unless it is the engine's own. @param {Applied} step */
export function stepName({ rule, is_rule }) {
  return is_rule ? ruleLink(rule) : h("span.name", {}, rule);
}

/** @param {unknown} error @returns {Child} */
export function fault(error) {
  if (!(error instanceof Refusal)) reportError(error);
  const { message, hint, excerpt } = /** @type {Refusal} */ (error);
  return [h("p.bad", {}, prose([message])), excerpt && h("pre", {}, excerpt), hint && h("p.faint", {}, prose([hint]))];
}

/** Tells a screen reader. @param {string} text */
export function say(text) {
  byId("spoken").textContent = text;
}

/** Fills an element when its content comes, unless a later call has overtaken this one. @param {HTMLElement} parent */
export function slot(parent) {
  let latest = 0;
  return async (/** @type {Promise<Child>} */ coming, failed = fault) => {
    const turn = ++latest;
    parent.ariaBusy = "true";
    const content = await coming.catch(failed);
    if (turn !== latest) return false;
    fill(parent, content).ariaBusy = null;
    return true;
  };
}
