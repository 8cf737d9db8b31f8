// Copies the libraries that the page embeds out of node_modules: `npm ci && node vendor.js`.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const VENDOR = new URL("../cli/assets/vendor/", import.meta.url);
/** The faces that our LaTeX calls for. KaTeX has twice as many. */
const FONTS = /KaTeX_(AMS-Regular|Main-Regular|Main-Italic|Math-Italic|Size\d-Regular)\.woff2/;
const LIBRARIES = [
  { name: "katex", job: "Typesetting", files: { "katex.js": "dist/katex.min.js", "katex.css": "dist/katex.min.css" } },
  { name: "uplot", job: "Plots", files: { "uplot.js": "dist/uPlot.iife.min.js", "uplot.css": "dist/uPlot.min.css" } },
  { name: "@dagrejs/dagre", job: "Graph layout", files: { "dagre.js": "dist/dagre.min.js" } },
  { name: "sortablejs", job: "Dragging", files: { "sortable.js": "Sortable.min.js" } },
];

/** @param {string} path */
const read = (path) => readFileSync(new URL(`node_modules/${path}`, import.meta.url));

/** A report is one file, so the fonts go into the style sheet. @param {string} css */
function withFonts(css) {
  return css.replace(/@font-face\{[^}]*\}/g, (face) => {
    const font = face.match(FONTS);
    const data = font && read(`katex/dist/fonts/${font[0]}`).toString("base64");
    return data ? face.replace(/src:[^;}]*/, `src:url(data:font/woff2;base64,${data})`) : "";
  });
}

rmSync(VENDOR, { recursive: true, force: true });
mkdirSync(VENDOR);
let [table, licences] = ["", ""];
for (const { name, job, files } of LIBRARIES) {
  for (const [target, source] of Object.entries(files)) {
    const text = String(read(`${name}/${source}`)).replace(/^\/\/# sourceMappingURL=.*/m, "");
    writeFileSync(new URL(target, VENDOR), withFonts(text));
  }
  const { version, license } = JSON.parse(String(read(`${name}/package.json`)));
  table += `| \`${name}\` | ${version} | ${license} | ${job} | ${Object.keys(files).join(", ")} |\n`;
  licences += `${name} ${version}\n\n${String(read(`${name}/LICENSE`)).trim()}\n\n\n`;
}
writeFileSync(new URL("LICENSES.txt", VENDOR), `${licences.trim()}\n`);
writeFileSync(
  new URL("README.md", VENDOR),
  `# Embedded libraries

\`tools/page/vendor.js\` writes this folder from the npm packages below. It takes their minified builds, drops the links
to source maps, and puts the fonts that are used into \`katex.css\`. [LICENSES.txt](LICENSES.txt) has their licences.

| package | version | licence | job | files |
|---|---|---|---|---|
${table}`,
);
