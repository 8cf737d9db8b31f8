//! Splits the rows of a table.
//!
//! A reader of strict CSV would not do: people leave the commas of `Int[f, x]` unquoted, and put spaces before quotes.

use super::comments;
use super::labels::{self, Numbering};
use super::lines::{Line, Lines};
use std::io::{self, BufRead};

/// The most lines that one row may span.
const MOST_LINES: usize = 100;

/// The trimmed cells of a row, unless a quote is left open. A space as the separator stands for two or more.
pub fn split(row: &str, separator: char) -> Option<Vec<String>> {
    if separator == ' ' {
        return Some(row.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(str::to_owned).collect());
    }
    let (cells, balanced) = split_with(row, separator, matches!(separator, ',' | ';'))?;
    if balanced { Some(cells) } else { Some(split_with(row, separator, false)?.0) }
}

/// Also tells whether every bracket was closed.
fn split_with(mut row: &str, separator: char, brackets: bool) -> Option<(Vec<String>, bool)> {
    let (mut cells, mut depth) = (Vec::new(), 0_usize);
    loop {
        let mut cell = String::new();
        if let Some(mut quoted) =
            row.trim_start_matches(|c: char| c != separator && c.is_whitespace()).strip_prefix('"')
        {
            loop {
                let (part, rest) = quoted.split_once('"')?;
                cell.push_str(part);
                row = rest;
                let Some(rest) = rest.strip_prefix('"') else { break };
                cell.push('"');
                quoted = rest;
            }
        }
        let end = row.char_indices().find(|&(at, c)| {
            match c {
                '(' | '[' | '{' if brackets => depth += 1,
                ')' | ']' | '}' => depth = depth.saturating_sub(1),
                _ => {}
            }
            // LaTeX has `\,` and `\;` for spaces.
            c == separator && depth == 0 && !(brackets && row[..at].ends_with('\\'))
        });
        cell.push_str(&row[..end.map_or(row.len(), |(at, _)| at)]);
        cells.push(cell.trim().replace('\n', " "));
        match end {
            Some((at, _)) => row = &row[at + separator.len_utf8()..],
            None => return Some((cells, depth == 0)),
        }
    }
}

/// The cells between the tabs of a line. A tab that stands inside a formula is only a space.
pub fn between_tabs(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    for cell in split(line, '\t').unwrap_or_else(|| vec![line.trim().to_owned()]) {
        let is_open = |last: &str| {
            last.ends_with(['+', '-', '*', '/', '^', ',', '=', '∫'])
                || last.matches(['(', '[', '{']).count() > last.matches([')', ']', '}']).count()
        };
        let goes_on = cell.starts_with(['+', '*', '/', '^']) || cell.starts_with("- ") || matches!(&*cell, "-" | "dx");
        match cells.last_mut() {
            _ if cell.is_empty() => {}
            Some(last) if goes_on || last.len() < 1 << 12 && is_open(last) => last.extend([" ", &cell]),
            _ => cells.push(cell),
        }
    }
    cells
}

/// The problem in a line of a list, without quotes, and a note if the line has other cells.
pub fn first(line: &str) -> (String, Option<String>) {
    let mut cells = between_tabs(line);
    let note = match &cells[..] {
        [label, _, ..] if labels::is_label(label) => {
            Some(format!("`{}` before a tab is read as a label", cells.remove(0)))
        }
        [first, _, ..] => Some(format!("only `{first}` is read, since a tab ends it")),
        [only] if has_gap(only) => {
            Some(format!("the wide gap in `{only}` is read as a product: a tab would end the integrand"))
        }
        _ => None,
    };
    (cells.first().map_or("", |cell| unguarded(cell)).to_owned(), note)
}

/// Whether two formulas stand as far apart as the columns of a table do.
fn has_gap(text: &str) -> bool {
    labels::strip(text, Numbering::Bare).0.split_once("    ").is_some_and(|(before, after)| {
        before.ends_with(|c: char| c.is_alphanumeric() || matches!(c, ')' | ']')) && !labels::continues(after)
    })
}

/// Whether a cell is empty, or a piece of the rule under a header.
pub fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '-' | ':' | '='))
}

/// A cell without the `'` that keeps a spreadsheet from running it, or the backquotes of Markdown.
pub fn unguarded(cell: &str) -> &str {
    let code = cell.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
    code.or(cell.strip_prefix('\'').filter(|rest| rest.starts_with(['-', '+', '=']) && !rest.ends_with('\'')))
        .unwrap_or(cell)
}

/// A spreadsheet takes `-x^2` for a formula of its own, and saves its complaint.
pub fn is_spreadsheet_error(text: &str) -> bool {
    ["#NAME?", "#VALUE!", "#REF!", "#ERROR!", "#DIV/0!"].iter().any(|error| text.starts_with(error))
}

impl<R: BufRead> Lines<R> {
    /// The cells of the row that begins on this line, unless it is a comment.
    pub fn row(&mut self, line: Line, separator: char) -> io::Result<Option<(Line, Vec<String>)>> {
        let text = line.text.trim_start();
        let numbered =
            text.starts_with('#') && text.split_once(separator).is_some_and(|(first, _)| labels::is_label(first));
        if comments::is_comment(text) && !numbered {
            return Ok(None);
        }
        let line = if text.starts_with("(*") { self.without_comments(line)? } else { line };
        let (mut text, mut taken) = (line.text.clone(), Vec::new());
        loop {
            if let Some(cells) = split(&text, separator) {
                return Ok(Some((line, cells)));
            }
            let Some(next) = (if taken.len() < MOST_LINES { self.next()? } else { None }) else {
                self.give_back(taken);
                let fault = Some(format!("the quote on line {} is never closed", line.number));
                return Ok(Some((Line { fault, ..line }, Vec::new())));
            };
            text.extend(["\n", &next.text]);
            taken.push(next);
        }
    }
}
