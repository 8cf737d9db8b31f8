// Plots the integrand f and its antiderivative F, and asks for new points when the range or a parameter changes.

import { ask } from "./api.js";
import { broken, interesting } from "./curves.js";
import { fault, fill, h, inline, slot } from "./dom.js";

const HEIGHT = 300;
const scheme = matchMedia("(prefers-color-scheme: dark)");
const colour = (/** @type {string} */ name) => () => getComputedStyle(document.body).getPropertyValue(name);
const short = (/** @type {number} */ value) => Number(value.toPrecision(4));

/** @param {Curves} curves @param {string} variable @param {(window: number[] | null) => void} zoom */
function chart(curves, variable, zoom) {
  const hasF = curves.F.some((value) => value !== null);
  const range = interesting(hasF ? [curves.f, curves.F] : [curves.f]);
  const { f, F } = broken(curves, range);
  const [low, high] = (curves.bounds ?? [0, -0]).toSorted((a, b) => a - b);
  const area = f.map((value, at) => (curves.bounds && low <= curves.x[at] && curves.x[at] <= high ? value : null));
  /** @type {uPlot.Series} */
  const line = { width: 2, points: { show: false }, value: (_, value) => (value === null ? "" : short(value)) };
  /** @type {uPlot.Axis} */
  const axis = {
    stroke: colour("--faint"),
    grid: { stroke: colour("--line"), width: 1 },
    ticks: { show: false },
    values: (_, marks) => marks.map((mark) => (Math.abs(mark) < 1e5 ? short(mark) : short(mark).toExponential())),
  };
  const frame = h("div.chart", {
    role: "img",
    ariaLabel: `A plot of the integrand${hasF ? " and its antiderivative" : ""}`,
  });
  const plot = new uPlot(
    {
      width: 300,
      height: HEIGHT,
      scales: { x: { time: false }, y: { range } },
      axes: [
        { ...axis, size: 28 },
        { ...axis, size: 48 },
      ],
      series: [
        { ...line, label: variable },
        { ...line, class: "area", width: 0, fill: () => `${colour("--series-0")()}38`, fillTo: 0 },
        { ...line, label: `f(${variable})`, stroke: colour("--series-0") },
        { ...line, label: `F(${variable})`, stroke: colour("--series-1"), class: hasF ? undefined : "area" },
      ],
      cursor: { y: false, drag: { setScale: false, dist: 8 } },
      hooks: {
        setSelect: [
          ({ select: { left, width }, posToVal }) =>
            width > 0 && zoom([left, left + width].map((at) => posToVal(at, "x"))),
        ],
        // The axes through the origin, under the curves.
        drawAxes: [
          ({ ctx, bbox, valToPos }) => {
            const [x, y] = [valToPos(0, "x", true), valToPos(0, "y", true)];
            ctx.fillStyle = colour("--edge")();
            ctx.fillRect(bbox.left, y - 0.5, bbox.width, devicePixelRatio);
            if (curves.x[0] < 0 && 0 < Number(curves.x.at(-1)))
              ctx.fillRect(x - 0.5, bbox.top, devicePixelRatio, bbox.height);
          },
        ],
      },
    },
    [curves.x, area, f, F],
    frame,
  );
  frame.ondblclick = () => zoom(null);
  const repaint = () => plot.redraw();
  const resizing = new ResizeObserver(() => {
    if (frame.isConnected) return plot.setSize({ width: frame.clientWidth, height: HEIGHT });
    scheme.removeEventListener("change", repaint);
    resizing.disconnect();
    plot.destroy();
  });
  scheme.addEventListener("change", repaint);
  requestAnimationFrame(() => resizing.observe(frame));
  return frame;
}

/** @param {number} value @param {string} ariaLabel @param {(value: number) => void} change */
function numberField(value, ariaLabel, change) {
  const input = h("input.number", { type: "number", step: "any", valueAsNumber: short(value), ariaLabel });
  input.onchange = () => Number.isFinite(input.valueAsNumber) && change(input.valueAsNumber);
  return input;
}

/** @param {object} problem @param {Solution} solution */
export function plotCard(problem, { variable, status }) {
  /** @type {{antiderivative: string | null, window: number[] | null, values: Record<string, number>}} */
  const view = { antiderivative: status === "timeout" ? "" : null, window: null, values: {} };
  const [picture, parameters] = [h("div.picture"), h("div.row")];
  const show = slot(picture);
  const ends = ["From", "To"].map((label) => numberField(0, label, () => zoom(ends.map((end) => end.valueAsNumber))));

  /** @param {number[] | null} window */
  function zoom(window) {
    view.window = window;
    show(draw(), (error) => h("div.unfinished", {}, fault(error)));
  }

  /** @param {Curves["parameters"][0]} parameter */
  function parameterField({ name, latex, value }) {
    const input = numberField(value, `The value of ${name}`, (value) => {
      view.values[name] = value;
      zoom(view.window);
    });
    return h("label", {}, inline({ text: `${name} =`, latex: latex && `${latex} = {}` }), input);
  }

  async function draw() {
    const curves = await ask("plot", { ...problem, ...view });
    if (!parameters.hasChildNodes()) fill(parameters, curves.parameters.map(parameterField));
    view.antiderivative = curves.antiderivative;
    [ends[0].valueAsNumber, ends[1].valueAsNumber] = [curves.x[0], Number(curves.x.at(-1))].map(short);
    if (curves.f.every((value) => value === null))
      return h("p.faint", {}, "No real value of the integrand was found here.");
    return [
      chart(curves, variable, zoom),
      curves.complex && h("p.faint", {}, "F is complex in places, so its real part is drawn."),
    ];
  }

  zoom(null);
  return h(
    "section.card",
    { id: "plot" },
    h("div.row", {}, h("h2", {}, "Plot"), ends[0], h("span.faint", {}, "to"), ends[1]),
    picture,
    parameters,
  );
}
