// Asks the server. Answers are kept until the rules change, so going back is instant.

const MOST_KEPT = 60;
/** @type {Map<string, Promise<any>>} */
const kept = new Map();

/** What the server says is wrong with a request. */
export class Refusal extends Error {
  /** @param {{message: string, hint?: string, excerpt?: string}} error */
  constructor({ message, hint, excerpt }) {
    super(message);
    this.hint = hint;
    this.excerpt = excerpt;
  }
}

/** @param {string} name @param {RequestInit} [request] @returns {Promise<any>} */
async function send(name, request, tries = 3) {
  const response = await fetch(`/api/${name}`, request).catch(() => {
    throw new Refusal({ message: "the server does not answer", hint: "start `integrule serve` again" });
  });
  // A browser opens connections ahead of need, and one that the server has given up on answers with plain text.
  if (response.headers.get("content-type") !== "application/json" && tries > 1) return send(name, request, tries - 1);
  const body = await response.json().catch(() => ({ error: { message: `the server said ${response.status}` } }));
  if (!response.ok) throw new Refusal(body.error);
  return body;
}

/** @template {keyof Answers} Name @param {Name} name @returns {Promise<Answers[Name]>} */
export function ask(name, query = {}) {
  const body = JSON.stringify(query);
  const key = name + body;
  const answer = kept.get(key) ?? send(name, { method: "POST", headers: { "content-type": "application/json" }, body });
  kept.delete(key);
  kept.set(key, answer);
  if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
  answer.catch(() => kept.delete(key));
  return answer;
}

/** @returns {Promise<State>} */
export function state() {
  return send("state");
}

export function forget() {
  kept.clear();
}
