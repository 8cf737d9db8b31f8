//! The comparison as one page, with no script and nothing to fetch.

use super::{Run, plot};
use crate::table::{self, Table};
use crate::terminal;

const LONGEST_EXPRESSION: usize = 2000;
const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>integrule compare</title>
<style>
body { font: 15px/1.4 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem; color: #222; background: #fff }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .6rem; text-align: left; vertical-align: top }
tbody { border-top: 1px solid #ccc }
tbody th { font-weight: normal; color: #666 }
code { overflow-wrap: anywhere }
figure { display: inline-block; vertical-align: top; width: 30rem; max-width: 100%; margin: 1rem 2rem 1rem 0 }
svg { font-size: 12px }
</style>
</head>
<body>
<h1>integrule compare</h1>
"#;

/// Any text, as HTML that shows it.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

pub(super) fn page(runs: &[Run], [figures, counts, changes]: &[Table; 3]) -> String {
    let sizes: String =
        runs.iter().enumerate().skip(1).map(|(index, run)| plot::size_against_size(&runs[0], run, index)).collect();
    let [figures, counts, changes] = [figures, counts, changes].map(section);
    format!("{HEAD}{figures}{counts}{}{sizes}{changes}</body>\n</html>\n", plot::solved_against_work(runs))
}

fn section(table: &Table) -> String {
    let narrow = table.columns.len() - table.expressions;
    let mut html = if table.title.is_empty() { String::new() } else { format!("<h2>{}</h2>\n", escape(&table.title)) };
    html += "<table>\n<thead><tr>";
    html.extend(table.columns[..narrow].iter().map(|name| format!("<th>{name}</th>")));
    html += "</tr></thead>\n";
    for row in &table.rows {
        let cell = |column: usize| escape(&terminal::clipped(&table::text(&row[column]), LONGEST_EXPRESSION));
        html += "<tbody><tr>";
        html.extend((0..narrow).map(|column| format!("<td>{}</td>", cell(column))));
        for (column, name) in table.columns.iter().enumerate().skip(narrow) {
            html +=
                &format!("</tr>\n<tr><th>{name}</th><td colspan=\"{}\"><code>{}</code></td>", narrow - 1, cell(column));
        }
        html += "</tr></tbody>\n";
    }
    html + "</table>\n"
}
