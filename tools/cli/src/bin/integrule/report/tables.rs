//! A table of a report, with its title and the key to its columns.

use super::escape;
use crate::table::{self, Table};
use serde_json::Value;

/// A longer table gets a filter.
const ROWS_AT_A_GLANCE: usize = 12;

/// What a report must know of the columns of some tables. A name that a table lacks is passed over.
#[derive(Clone, Copy)]
pub struct Columns<'a> {
    /// Those among the table's expressions that are typeset.
    pub formulas: &'a [&'a str],
    /// Lists of names with their meanings. The first meaning of a name counts.
    pub keys: &'a [&'a [(&'a str, &'a str)]],
}

impl Columns<'_> {
    fn meaning(&self, name: &str) -> Option<String> {
        self.keys.iter().copied().flatten().find(|(known, _)| *known == name).map(|(_, meaning)| escape(meaning))
    }
}

pub fn section(table: &Table, columns: Columns, details: &[String], formula: &dyn Fn(&str) -> String) -> String {
    let title = escape(if table.title.is_empty() { "Summary" } else { &table.title });
    let filter = r#"<input type="search" placeholder="Filter" aria-label="Filter the rows">"#;
    let filter = if table.rows.len() > ROWS_AT_A_GLANCE { filter } else { "" };
    let mut html = format!("<div class=\"row\"><h2>{title}</h2>{filter}</div>\n");
    if table.rows.is_empty() {
        return html;
    }
    let narrow = table.columns.len() - table.expressions;
    let is_number = |column: usize| table.rows.iter().all(|row| row[column].is_number() || row[column].is_null());
    let classes: Vec<_> = (0..narrow).map(|column| if is_number(column) { " class=\"number\"" } else { "" }).collect();
    html += "<div class=\"scroll\"><table>\n<thead><tr>";
    for (name, class) in table.columns.iter().zip(&classes) {
        let (meaning, name) = (columns.meaning(name).unwrap_or_default(), escape(&name.replace('_', " ")));
        html += &format!("<th{class}><button title=\"{meaning}\">{name}</button></th>");
    }
    html += "</tr></thead>\n";
    for (index, row) in table.rows.iter().enumerate() {
        let cell = |(cell, class)| format!("<td{class}>{}</td>", escape(&table::text(cell)));
        let fact = |(name, cell): (&&str, &Value)| {
            let text = table::text(cell);
            let shown = if columns.formulas.contains(name) { formula(&text) } else { escape(&text) };
            format!("<dt>{}</dt><dd>{shown}</dd>", escape(&name.replace('_', " ")))
        };
        let wide = table.columns.iter().zip(row).skip(narrow).filter(|(_, cell)| !cell.is_null());
        let (facts, more) = (wide.map(fact).collect::<String>(), details.get(index).map_or("", String::as_str));
        html += &format!("<tbody><tr>{}</tr>", row.iter().zip(&classes).map(cell).collect::<String>());
        if !facts.is_empty() || !more.is_empty() {
            html += &format!("\n<tr><td colspan=\"{narrow}\"><dl class=\"facts\">{facts}</dl>{more}</td></tr>");
        }
        html += "</tbody>\n";
    }
    html + "</table></div>\n" + &key(table, columns)
}

fn key(table: &Table, columns: Columns) -> String {
    let entry =
        |name: &&str| Some(format!("<dt>{}</dt><dd>{}</dd>", escape(&name.replace('_', " ")), columns.meaning(name)?));
    match table.columns.iter().filter_map(entry).collect::<String>() {
        entries if entries.is_empty() => entries,
        entries => {
            format!("<details><summary>Key to the columns</summary><dl class=\"facts key\">{entries}</dl></details>\n")
        }
    }
}
