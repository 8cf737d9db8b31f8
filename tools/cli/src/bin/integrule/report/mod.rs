//! A report as one HTML file in the look of the page, with nothing to fetch. It can be read without its script,
//! which only sorts, filters and typesets.

mod derivations;
mod document;
pub mod plot;
mod tables;

pub use derivations::derivations;
pub use document::escape;
pub use tables::Columns;

use crate::table::Table;
use crate::{output, terminal};
use anyhow::Result;
use integrule_interpreter::api::{Engine, Options, Syntax};
use std::path::Path;

const LONGEST_EXPRESSION: usize = 4000;

pub struct Html<'a> {
    command: &'static str,
    /// It knows how functions are written.
    engine: &'a Engine,
    /// The links to the sections.
    contents: String,
    body: String,
    sections: usize,
}

impl<'a> Html<'a> {
    /// The report of a command, such as `compare`. It will show the arguments of this process.
    pub fn new(command: &'static str, engine: &'a Engine) -> Self {
        Self { command, engine, contents: String::new(), body: String::new(), sections: 0 }
    }

    /// Adds a table that can be sorted, with a key to its columns.
    pub fn table(&mut self, table: &Table, columns: Columns) {
        self.table_with(table, columns, &[]);
    }

    /// The same with more HTML under each row.
    pub fn table_with(&mut self, table: &Table, columns: Columns, details: &[String]) {
        let html = tables::section(table, columns, details, &|text| self.formula(text));
        self.section(table.name, "card", &html);
    }

    /// Adds HTML, which must be escaped already, under a name in the list of contents.
    pub fn section(&mut self, name: &str, class: &str, html: &str) {
        self.sections += 1;
        let (id, (initial, rest)) = (self.sections, name.split_at_checked(1).unwrap_or_default());
        let name = escape(&(initial.to_uppercase() + &rest.replace('_', " ")));
        self.contents += &format!("<a href=\"#section-{id}\">{name}</a>");
        self.body += &format!("<section id=\"section-{id}\" class=\"{class}\">\n{html}</section>\n");
    }

    /// An expression in any syntax as a formula, after the cause of a failure if it has one. What cannot be read stays text.
    pub fn formula(&self, text: &str) -> String {
        let (cause, text) = match text.split_once(": ") {
            Some(("error", _)) => return format!("<span class=\"bad\">{}</span>", escape(text)),
            Some((cause, result)) => (format!("<span class=\"bad\">{}</span>", escape(cause)), result),
            None => (String::new(), text),
        };
        let shown = terminal::clipped(text, LONGEST_EXPRESSION);
        let options = Options::default().variable("x").syntax(Syntax::Latex);
        let read = || match ["Int", "int(", "integrate", r"\int", "∫"].iter().any(|sign| text.contains(sign)) {
            true => self
                .engine
                .as_read(text, &options)
                .ok()
                .map(|read| read.integral)
                .or_else(|| self.engine.rule_latex(text)),
            false => self.engine.rewrite(text, &options).ok(),
        };
        let latex = (shown == text && text != "timeout").then(read).flatten();
        let latex = latex.map(|latex| format!(" data-latex=\"{}\"", escape(&latex))).unwrap_or_default();
        format!("{cause}<div class=\"formula\"{latex}><code>{}</code></div>", escape(&shown))
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        output::replace(path, document::whole(self.command, &self.contents, &self.body).as_bytes())
    }
}
