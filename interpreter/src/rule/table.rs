//! Tables: one record stands for a copy of itself for each row.

use super::expression::for_each_part;
use super::names::Nearness;
use crate::syntax::{self, Expr, Form};
use crate::term::same_name;
use integrule_schema::{Diagnostic, Entry, Source, Table, Text, nearest};
use std::borrow::Cow;
use std::sync::OnceLock;

/// The most rows that the tables of one record may multiply to.
const MOST_ROWS: usize = 4096;

/// The value of each name of a table's header.
#[derive(Clone, Default)]
pub struct Row(Vec<(String, Expr)>);

/// The tables that records share. Each is read when it is first used.
pub struct Tables<'a>(Vec<(&'a Entry<Table>, OnceLock<Vec<Row>>)>);

impl<'a> Tables<'a> {
    pub fn new(shared: &'a [Entry<Table>]) -> Self {
        Self(shared.iter().map(|entry| (entry, OnceLock::new())).collect())
    }

    /// The rows of a record's `table` field: a table of its own, or every combination of the rows of shared ones.
    pub fn rows(&self, table: &[Text], source: &Source) -> Result<Cow<'_, [Row]>, Diagnostic> {
        if table.len() > 1 && self.find(&table[0], source).is_none() {
            return parse(table, source).map(Cow::Owned);
        }
        let mut rows: Cow<[Row]> = Cow::Owned(vec![Row::default()]);
        for (place, name) in table.iter().enumerate() {
            let more = self.shared(name, source)?;
            if rows.len() * more.len() > MOST_ROWS {
                let message = format!("these tables multiply to over {MOST_ROWS} rows");
                return Err(Diagnostic::at(source, name, 0..name.len(), message));
            }
            let joined = |row: &Row| more.iter().map(|other| Row([&row.0[..], &other.0].concat())).collect::<Vec<_>>();
            rows = if place == 0 { Cow::Borrowed(more) } else { rows.iter().flat_map(joined).collect() };
        }
        Ok(rows)
    }

    fn find(&self, name: &str, user: &Source) -> Option<&(&'a Entry<Table>, OnceLock<Vec<Row>>)> {
        let nearness =
            |Entry { record, source }: &Entry<Table>| Nearness::of(record.home.as_ref().unwrap_or(source), true, user);
        let named = self.0.iter().filter(|(entry, _)| entry.record.name.value == name && nearness(entry).is_some());
        named.max_by_key(|(entry, _)| nearness(entry))
    }

    fn shared(&self, name: &Text, source: &Source) -> Result<&[Row], Diagnostic> {
        let Some((entry, read)) = self.find(name, source) else {
            let near = nearest(name, self.0.iter().map(|(entry, _)| &*entry.record.name));
            let hint =
                near.map_or("a table needs a header and a row".to_owned(), |near| format!("did you mean `{near}`?"));
            return Err(
                Diagnostic::at(source, name, 0..name.len(), format!("unknown table `{}`", name.value)).hint(hint)
            );
        };
        match read.get() {
            Some(rows) => Ok(rows),
            None => parse(&entry.record.rows, &entry.source).map(|rows| &read.get_or_init(|| rows)[..]),
        }
    }
}

fn parse(lines: &[Text], source: &Source) -> Result<Vec<Row>, Diagnostic> {
    let [header, rows @ ..] = lines else { return Ok(Vec::new()) };
    let problem = |line: &Text, message: String| Diagnostic::at(source, line, 0..line.len(), message);
    let names: Vec<String> = header.split(',').map(|name| name.trim().to_owned()).collect();
    let row = |line: &Text| match syntax::parse_rule(&format!("[{}]", line.value)).map(|expr| expr.form) {
        Ok(Form::List(cells)) if cells.len() == names.len() => Ok(Row(names.iter().cloned().zip(cells).collect())),
        Ok(_) => {
            Err(problem(line, format!("this row needs {} values, one for each of `{}`", names.len(), header.value)))
        }
        Err(error) => Err(problem(line, error.message)),
    };
    rows.iter().map(row).collect()
}

impl Row {
    /// The expression with this row's values in place of the header's names, also where they name a function.
    pub fn fill<'e>(&self, expr: &'e Expr) -> Cow<'e, Expr> {
        let mut filled = Cow::Borrowed(expr);
        if self.occurs_in(expr) {
            self.fill_in_place(filled.to_mut());
        }
        filled
    }

    /// Whether an expression uses one of the header's names.
    pub fn occurs_in(&self, expr: &Expr) -> bool {
        let named = |name: &str| self.0.iter().any(|(known, _)| same_name(known, name));
        let within = |parts: &[Expr]| parts.iter().any(|part| self.occurs_in(part));
        match &expr.form {
            _ if self.0.is_empty() => false,
            Form::Number(_) | Form::Optional(_) => false,
            Form::Name(name) => named(name),
            Form::Call(head, parts) => named(head) || within(parts),
            Form::Sum(parts) | Form::Product(parts) | Form::List(parts) | Form::And(parts) | Form::Or(parts) => {
                within(parts)
            }
            Form::Power(a, b) | Form::Compare(_, a, b) | Form::Bind(a, b) => self.occurs_in(a) || self.occurs_in(b),
            Form::Not(inner) => self.occurs_in(inner),
        }
    }

    fn fill_in_place(&self, expr: &mut Expr) {
        let value = |name: &str| self.0.iter().find(|(known, _)| same_name(known, name)).map(|(_, value)| &value.form);
        match &mut expr.form {
            Form::Name(name) => {
                if let Some(form) = value(name) {
                    expr.form = form.clone();
                    point_at(expr.span.clone(), expr);
                }
                return;
            }
            Form::Call(head, _) => {
                if let Some(Form::Name(name)) = value(head) {
                    head.clone_from(name);
                }
            }
            _ => {}
        }
        for_each_part(expr, &mut |part| self.fill_in_place(part));
    }
}

/// Makes an error anywhere in a table's value point at the name that it replaced.
fn point_at(span: std::ops::Range<usize>, expr: &mut Expr) {
    for_each_part(expr, &mut |part| point_at(span.clone(), part));
    expr.span = span;
}
