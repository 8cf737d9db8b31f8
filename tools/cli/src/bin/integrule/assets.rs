//! The files of the page and of the reports, which are built into the binary.

macro_rules! embedded {
    ($($path:literal),* $(,)?) => { &[$(($path, include_str!(concat!("../../../assets/", $path)))),*] };
}

static FILES: &[(&str, &str)] = embedded![
    "page/address.js",
    "page/answer.js",
    "page/api.js",
    "page/arrangement.js",
    "page/curves.js",
    "page/diagram.js",
    "page/dom.js",
    "page/form.js",
    "page/graph.css",
    "page/graph.js",
    "page/icon.svg",
    "page/index.html",
    "page/main.js",
    "page/order.js",
    "page/page.css",
    "page/plot.js",
    "page/rule.js",
    "page/rulelist.js",
    "page/rules.css",
    "page/rules.js",
    "page/solution.js",
    "page/viewport.js",
    "page/welcome.js",
    "report/report.css",
    "report/report.js",
    "shared/look.css",
    "shared/typeset.js",
    "vendor/LICENSES.txt",
    "vendor/README.md",
    "vendor/dagre.js",
    "vendor/katex.css",
    "vendor/katex.js",
    "vendor/sortable.js",
    "vendor/uplot.css",
    "vendor/uplot.js",
];

/// The text of a file, by its path under `assets/`.
pub fn find(path: &str) -> Option<&'static str> {
    FILES.iter().find(|(known, _)| *known == path).map(|(_, text)| *text)
}
