// The address holds all that a view shows, as in `#/answer?q=sin(x)&real=on`. A browser never sends that part.

/** The fields of the form, which every view passes on. */
export const PROBLEM = ["q", "assume", "real", "cases", "principal", "strategy"];
/** What is passed on too, so that another order survives a look at a rule. */
const ORDER = ["move", "before", "off"];

export function here() {
  const [, view, query] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/s) ?? [];
  return { view: view || "answer", params: new URLSearchParams(query) };
}

/** The address of a view of this problem, with some changes. @param {string} view @param {Changes} changes */
export function to(view, changes = {}) {
  const params = new URLSearchParams([...here().params].filter(([key]) => [...PROBLEM, ...ORDER].includes(key)));
  for (const [key, value] of Object.entries(changes)) {
    params.delete(key);
    for (const item of value ? [value].flat() : []) params.append(key, item);
  }
  // These are safe in a fragment, and keep a formula readable.
  const query = String(params).replace(/%(2F|28|29|2C|5E)/g, decodeURIComponent);
  return `#/${view}${query && "?"}${query}`;
}

/** Notes what a view has changed by itself, without drawing it again. @param {Changes} changes */
export function remember(changes) {
  history.replaceState(null, "", to(here().view, changes));
  dispatchEvent(new Event("remembered"));
}

/** The address of an integral with no option but the strategy. @param {string} q */
export function toIntegral(q) {
  return to(here().view.startsWith("rule") ? "answer" : here().view, {
    q,
    assume: "",
    real: "",
    cases: "",
    principal: "",
  });
}

/** The problem as the server takes it. */
export function problem() {
  const { params } = here();
  return {
    problem: params.get("q") ?? "",
    assume: params.get("assume") ?? "",
    real: params.has("real"),
    cases: params.has("cases"),
    principal: params.has("principal"),
    strategy: params.get("strategy"),
  };
}
