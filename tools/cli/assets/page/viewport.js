// A window on a large drawing. It scrolls as any element does, and adds zooming and dragging with the mouse.

import { h } from "./dom.js";

const [LEAST, MOST, STEP] = [0.05, 2.5, 1.25];
/** Any smaller, and a formula cannot be read. */
const LEGIBLE = 0.7;

/** @param {HTMLElement} drawing */
export function viewport(drawing) {
  const extent = h("div.extent", {}, drawing);
  const element = h(
    "div.viewport",
    { tabIndex: 0, role: "group", ariaLabel: "The e-graph. + and - zoom, and 0 fits it." },
    extent,
  );
  let scale = 1;

  /** Keeps a point of the window in place, by default its middle. @param {number} wanted */
  function zoom(wanted, x = element.clientWidth / 2, y = element.clientHeight / 2) {
    const [left, top] = [element.scrollLeft + x - extent.offsetLeft, element.scrollTop + y - extent.offsetTop];
    const ratio = Math.max(LEAST, Math.min(MOST, wanted)) / scale;
    scale *= ratio;
    drawing.style.scale = String(scale);
    extent.style.width = `${drawing.offsetWidth * scale}px`;
    extent.style.height = `${drawing.offsetHeight * scale}px`;
    element.scrollTo(left * ratio + extent.offsetLeft - x, top * ratio + extent.offsetTop - y);
  }

  const fitting = () =>
    Math.min(1, element.offsetWidth / (drawing.offsetWidth + 8), element.offsetHeight / (drawing.offsetHeight + 8));
  const actions = { "+": () => zoom(scale * STEP), "-": () => zoom(scale / STEP), 0: () => zoom(fitting()) };

  /** Runs `change`, and scrolls so that `anchor` stays where it was. @param {Element} anchor @param {() => void} change */
  function steady(anchor, change) {
    const before = anchor.getBoundingClientRect();
    change();
    zoom(scale);
    const after = anchor.getBoundingClientRect();
    element.scrollBy(after.left - before.left, after.top - before.top);
  }

  /** Shows as much as stays legible, from `top` downwards. @param {HTMLElement} top */
  function start(top) {
    zoom(Math.max(LEGIBLE, fitting()));
    element.scrollTo((top.offsetLeft + top.offsetWidth / 2) * scale - element.clientWidth / 2, 0);
  }

  element.onkeydown = (event) => {
    const action = Object.entries(actions).find(([key]) => key === event.key.replace("=", "+"));
    if (!event.ctrlKey && !event.metaKey) action?.[1]();
  };
  // A pinch on a touchpad comes as this too.
  element.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { left, top } = element.getBoundingClientRect();
    zoom(scale * STEP ** Math.max(-1, Math.min(1, -event.deltaY / 40)), event.clientX - left, event.clientY - top);
  };
  element.onpointermove = (event) => {
    if (event.pointerType === "mouse" && event.buttons === 1) element.scrollBy(-event.movementX, -event.movementY);
  };
  const controls = [
    h("button.small", { ariaLabel: "Zoom out", onclick: actions["-"] }, "−"),
    h("button.small", { ariaLabel: "Zoom in", onclick: actions["+"] }, "+"),
    h("button.small", { onclick: actions[0] }, "Fit"),
  ];
  return { element, controls, steady, start };
}
