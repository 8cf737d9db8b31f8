//! The tables of a report, as text, JSON or CSV.

use crate::answer::FORMAT;
use crate::terminal::{self, FAINT, HEADING};
use anyhow::Result;
use clap::ValueEnum;
use serde_json::{Map, Value};
use std::io::{self, Write};

/// In text, an expression is cut at this length.
const LONGEST_EXPRESSION: usize = 700;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}

pub struct Table {
    /// Its key in JSON.
    pub name: &'static str,
    pub title: String,
    pub columns: Vec<&'static str>,
    /// How many of the last columns hold expressions, which get a line each.
    pub expressions: usize,
    pub rows: Vec<Vec<Value>>,
}

/// The cells of a row.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$(serde_json::json!($cell)),*] };
}
pub(crate) use cells;

pub fn rounded(value: f64, places: i32) -> f64 {
    (value * 10f64.powi(places)).round() / 10f64.powi(places)
}

pub fn text(cell: &Value) -> String {
    match cell {
        Value::Null => "-".to_owned(),
        Value::String(text) => text.replace(char::is_control, " "),
        other => other.to_string(),
    }
}

/// A CSV file holds one table, the last.
pub fn print(tables: &[Table], format: Format) -> Result<()> {
    let mut out = Vec::new();
    match format {
        Format::Table => {
            for (index, table) in tables.iter().enumerate() {
                out.extend((index > 0).then_some(b'\n'));
                table.write_text(&mut out)?;
            }
            return Ok(anstream::stdout().write_all(&out)?);
        }
        Format::Json => {
            let mut report: Map<_, _> = tables.iter().map(|table| (table.name.to_owned(), table.json())).collect();
            report.insert("format".to_owned(), FORMAT.into());
            writeln!(out, "{}", Value::Object(report))?;
        }
        Format::Csv => tables.last().map_or(Ok(()), |table| table.write_csv(&mut out))?,
    }
    Ok(io::stdout().write_all(&out)?)
}

impl Table {
    pub fn new(
        name: &'static str,
        title: impl Into<String>,
        columns: &[&'static str],
        expressions: &[&'static str],
    ) -> Self {
        let (columns, expressions) = ([columns, expressions].concat(), expressions.len());
        Self { name, title: title.into(), columns, expressions, rows: Vec::new() }
    }

    pub fn with(self, rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        Self { rows: rows.into_iter().collect(), ..self }
    }

    fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        if !self.title.is_empty() {
            writeln!(out, "{HEADING}{}{HEADING:#}", self.title)?;
        }
        let narrow = self.columns.len() - self.expressions;
        let header: Vec<Value> = self.columns.iter().map(|name| Value::from(*name)).collect();
        let width =
            |column: usize| self.rows.iter().chain([&header]).map(|row| text(&row[column]).chars().count()).max();
        let is_text = |column: usize| self.rows.iter().any(|row| row[column].is_string());
        let layout: Vec<_> =
            (0..narrow).map(|column: usize| (width(column).unwrap_or(0).min(70), is_text(column))).collect();
        let line = |row: &[Value]| {
            let pad = |(cell, &(width, left)): (&Value, &(usize, bool))| {
                if left { format!("{:width$}", text(cell)) } else { format!("{:>width$}", text(cell)) }
            };
            row.iter().zip(&layout).map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned()
        };
        if !self.rows.is_empty() {
            writeln!(out, "{FAINT}{}{FAINT:#}", line(&header))?;
        }
        let label = self.columns[narrow..].iter().map(|name| name.len()).max().unwrap_or(0);
        for row in &self.rows {
            writeln!(out, "{}", line(row))?;
            for (name, cell) in self.columns.iter().zip(row).skip(narrow).filter(|(_, cell)| !cell.is_null()) {
                writeln!(
                    out,
                    "    {FAINT}{name:label$}{FAINT:#}  {}",
                    terminal::clipped(&text(cell), LONGEST_EXPRESSION)
                )?;
            }
        }
        Ok(())
    }

    fn json(&self) -> Value {
        let object = |row: &Vec<Value>| {
            Value::Object(self.columns.iter().map(|name| name.to_string()).zip(row.clone()).collect())
        };
        self.rows.iter().map(object).collect()
    }

    fn write_csv(&self, out: impl Write) -> csv::Result<()> {
        let field = |cell: &Value| match cell {
            Value::Null => String::new(),
            // A spreadsheet would run such a cell as a formula.
            Value::String(words) if text(cell).trim_start().starts_with(['=', '+', '-', '@']) => format!("'{words}"),
            other => text(other),
        };
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(self.columns.iter().chain(&["format"]))?;
        self.rows.iter().try_for_each(|row| writer.write_record(row.iter().map(field).chain([FORMAT.to_string()])))?;
        Ok(writer.flush()?)
    }
}
