// Turns LaTeX into formulas. An element holds its formula as plain text until then, and for good if KaTeX refuses it.

/** Longer LaTeX takes seconds to set, and nobody reads it. */
const LONGEST_LATEX = 20000;
/** Commands that link, load or style are refused, and macros and sizes are bounded, since rule files supply LaTeX. */
const KATEX = { trust: false, strict: false, maxExpand: 1000, maxSize: 20 };

/** Sets the element's `data-latex`. @param {HTMLElement} element */
export function typeset(element) {
  const latex = element.dataset.latex ?? "";
  const formula = document.createElement("span");
  if (latex.length > LONGEST_LATEX) return;
  try {
    // Inline mode breaks lines, which display mode never does.
    katex.render(element.matches(".formula") ? `\\displaystyle ${latex}` : latex, formula, KATEX);
    element.replaceChildren(...formula.childNodes);
  } catch {
    element.title = "This formula could not be typeset.";
  }
}

const approaching = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      approaching.unobserve(target);
      typeset(/** @type {HTMLElement} */ (target));
    }
  },
  { rootMargin: "1500px" },
);

/** Sets a formula once it comes near the screen. @param {HTMLElement} element */
export function typesetLater(element) {
  approaching.observe(element);
}
