// Draws an e-graph: a box for each class, a pill for each step, and arrows to the integrals that a step leaves.

import { bare, block, counted, fill, h } from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";

/** A smooth line along the points of the layout, with an arrowhead. @param {{x: number, y: number}[]} points */
function curve(points) {
  const end = points[points.length - 1];
  const bends = points.slice(1, -1).map((point, at, inner) => {
    const next = inner[at + 1];
    return next
      ? `Q${point.x} ${point.y} ${(point.x + next.x) / 2} ${(point.y + next.y) / 2}`
      : `Q${point.x} ${point.y} ${end.x} ${end.y}`;
  });
  const angle = Math.atan2(end.y - points[points.length - 2].y, end.x - points[points.length - 2].x);
  const barbs = [-0.45, 0.45].map(
    (turn) => `M${end.x} ${end.y}l${-7 * Math.cos(angle + turn)} ${-7 * Math.sin(angle + turn)}`,
  );
  return `M${points[0].x} ${points[0].y}${bends.join("")}${barbs.join("")}`;
}

/** The classes that the steps of the answer reach. @param {GraphClass[]} classes */
export function onDerivation(classes) {
  const reached = new Set([0]);
  for (const index of reached) {
    for (const way of classes[index].ways) if (way.chosen) way.needs.forEach((need) => reached.add(need));
  }
  return reached;
}

/** @param {GraphClass[]} classes @param {{select: (index: number) => void, toggle: (index: number) => void}} actions */
export function diagram(classes, { select, toggle }) {
  const lines = document.createElementNS(SVG, "svg");
  const element = h("div.drawing", {}, lines);
  const chosen = onDerivation(classes);
  /** @type {{box: HTMLElement, face: HTMLElement, fold: HTMLElement, pills: HTMLElement[]}[]} */
  const made = [];

  /** A class is typeset when it is first shown. @param {number} index */
  function parts(index) {
    if (made[index]) return made[index];
    const { integral, text, ways } = classes[index];
    const onclick = () => select(index);
    const face = h("button.face", { onclick, ariaLabel: `The class of ${text}` }, block(bare(integral)));
    const fold = h("button.fold", {
      onclick: () => toggle(index),
      hidden: !ways.length,
      ariaLabel: `The ${counted(ways.length, "step")} of ${text}`,
    });
    const kind = chosen.has(index) ? "chosen" : ways.some((way) => way.cost !== null) ? "" : "open";
    const pills = ways.map(({ rule, cost, chosen }) =>
      h(
        `div.way.${chosen ? "chosen" : cost === null ? "open" : ""}`,
        { onclick },
        h("small", {}, rule.slice(0, rule.indexOf("/") + 1), cost !== null && h("b", {}, String(cost))),
        rule.slice(rule.indexOf("/") + 1),
      ),
    );
    made[index] = { box: h(`div.class.${kind}`, {}, face, fold), face, fold, pills };
    element.append(made[index].box, ...pills);
    return made[index];
  }

  /** @param {(index: number, way: Way) => boolean} shows */
  function draw(shows) {
    /** @type {[HTMLElement, HTMLElement, boolean][]} */
    const edges = [];
    const reached = new Set([0]);
    for (const index of reached) {
      const [{ box, fold, pills }, { ways }] = [parts(index), classes[index]];
      const hidden = ways.filter((way) => !shows(index, way)).length;
      fill(fold, hidden ? `+${hidden}` : "−").ariaExpanded = String(!hidden);
      ways.forEach((way, at) => {
        if (!shows(index, way)) return;
        edges.push([box, pills[at], way.chosen]);
        for (const need of way.needs) edges.push([pills[at], parts(need).box, way.chosen]) && reached.add(need);
      });
    }
    const shown = [...new Set([parts(0).box, ...edges.map(([, target]) => target)])];
    for (const node of made.flatMap(({ box, pills }) => [box, ...pills])) node.hidden = !shown.includes(node);
    place(shown, edges);
  }

  /** @param {HTMLElement[]} nodes @param {[HTMLElement, HTMLElement, boolean][]} edges */
  function place(nodes, edges) {
    const layout = new dagre.graphlib.Graph().setGraph({
      nodesep: 14,
      edgesep: 10,
      ranksep: 30,
      marginx: 24,
      marginy: 24,
    });
    const id = (/** @type {HTMLElement} */ node) => `n${nodes.indexOf(node)}`;
    for (const node of nodes) layout.setNode(id(node), { width: node.offsetWidth, height: node.offsetHeight });
    for (const [from, to, isChosen] of edges) layout.setEdge(id(from), id(to), { weight: isChosen ? 8 : 1 });
    dagre.layout(layout);
    for (const node of nodes) {
      const { x, y, width, height } = layout.node(id(node));
      Object.assign(node.style, { left: `${x - width / 2}px`, top: `${y - height / 2}px` });
    }
    const path = (/** @type {(typeof edges)[0]} */ [from, to, isChosen]) => {
      const line = document.createElementNS(SVG, "path");
      line.setAttribute("d", curve(layout.edge(id(from), id(to)).points));
      line.classList.toggle("chosen", isChosen);
      return line;
    };
    fill(lines, edges.map(path));
    Object.assign(element.style, { width: `${layout.graph().width}px`, height: `${layout.graph().height}px` });
  }

  /** @param {number} selected */
  function mark(selected) {
    parts(selected);
    made.forEach(({ face }, index) => (face.ariaPressed = String(index === selected)));
  }

  return { element, draw, mark, box: (/** @type {number} */ index) => parts(index).box };
}
