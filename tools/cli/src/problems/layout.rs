//! Tells from the start of a file how it is laid out.

use super::labels::{self, Numbering};
use super::lines::{Line, Lines};
use super::records::{self, Scan};
use super::{cells, comments, has_extension, refusal};
use std::cmp::Reverse;
use std::io;
use std::path::Path;

/// How many lines that hold something are looked at.
const SAMPLE: usize = 100;
/// Bars and runs of spaces also occur in formulas, so they separate only below a header.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', ' '];
/// What a header may call the integrands, if it has no column `integrand`.
const OTHER_NAMES: [&str; 9] =
    ["expression", "expr", "function", "formula", "integral", "problem", "question", "input", "f(x)"];
const ANSWERS: [&str; 4] = ["answer", "antiderivative", "result", "solution"];

#[derive(Default)]
pub struct Layout {
    /// The lines up to this number are the title and the header.
    pub preamble: usize,
    /// Without one, the file is a list.
    pub table: Option<Table>,
    /// Whether the column was asked for, or is named `integrand`.
    pub named: bool,
    /// Whether the file holds records, so that an open brace goes on in the next line.
    pub records: bool,
    pub numbering: Numbering,
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub struct Table {
    pub separator: char,
    pub header: Option<Vec<String>>,
    /// The columns of the integrand and of its variable, from 0.
    pub column: usize,
    pub variable: Option<usize>,
}

impl Table {
    /// The column that the header calls by one of these names.
    pub fn named(&self, names: &[&str]) -> Option<usize> {
        self.header.as_ref()?.iter().position(|cell| names.contains(&&*plain(cell)))
    }
}

/// The number of a line, and its cells.
type Row = (usize, Vec<String>);

impl Layout {
    pub fn of(start: &str, path: &Path, column: Option<&str>) -> io::Result<Self> {
        let code = code(start)?;
        let mut layout = Self { records: has_records(&code), ..Self::default() };
        let is_table = !layout.records && layout.find_table(start, &code, path, column)?;
        if let Some(name) = column.filter(|name| !is_table && !layout.records && *name != "1" && !code.is_empty()) {
            return Err(refusal(format!("it has no column `{name}`")));
        }
        layout.records |=
            has_extension(path, &["m"]) && code.iter().any(|line| line.text.trim_start().starts_with('{'));
        if layout.preamble == 0 {
            // Only a line with problems below it can be their title.
            let titles = code.iter().take_while(|line| labels::is_heading(line.text.trim())).count();
            layout.preamble = code[..titles].last().filter(|_| titles < code.len()).map_or(0, |line| line.number);
            layout.note_title(&code, layout.preamble + 1);
        }
        if layout.table.is_none() {
            let lines = code.iter().filter(|line| line.number > layout.preamble).map(|line| line.text.trim());
            let lines = lines.filter(|line| !labels::is_subheading(line));
            layout.numbering = Numbering::of(lines.clone());
            if layout.numbering == Numbering::Unsure {
                let note = "the numbers that begin the lines are read as factors: write `7.` or `7)` for a label";
                layout.notes.push(note.to_owned());
            }
            let doubtful = |line| labels::strip(line, Numbering::Marked).1.is_some();
            if layout.numbering == Numbering::Bare
                || layout.numbering == Numbering::Marked && lines.into_iter().any(doubtful)
            {
                layout.notes.push("the number or letter that begins a line is read as its label".to_owned());
            }
        }
        Ok(layout)
    }

    fn note_title(&mut self, code: &[Line], end: usize) {
        let is_text = |text: &str| !text.trim_matches(SEPARATORS).is_empty() && declared_separator(text).is_none();
        let mut skipped = code.iter().filter(|line| line.number < end && is_text(&line.text));
        match (skipped.next(), skipped.next_back()) {
            (Some(only), None) => self.notes.push(format!("line {} is skipped as a title", only.number)),
            (Some(a), Some(b)) => self.notes.push(format!("lines {} to {} are skipped as a title", a.number, b.number)),
            (None, _) => {}
        }
    }

    fn find_table(&mut self, start: &str, code: &[Line], path: &Path, column: Option<&str>) -> io::Result<bool> {
        let declared = code.first().and_then(|line| Some((declared_separator(&line.text)?, line.number)));
        let mut readings = Vec::new();
        for separator in declared.map_or(SEPARATORS.to_vec(), |(separator, _)| vec![separator]) {
            let mut rows = rows(start, separator)?;
            rows.retain(|(number, _)| declared.is_none_or(|(_, line)| *number > line));
            readings.push((separator, rows));
        }
        self.preamble = declared.map_or(0, |(_, line)| line);

        // A title may hold the name too, so the widest row wins.
        let is_it = |cell: &str| column.map_or_else(|| plain(cell) == "integrand", |name| plain(cell) == plain(name));
        let is_named = |name: Option<&str>| name.is_none_or(|name| name.parse::<usize>().is_err());
        let all = readings.iter().flat_map(|(separator, rows)| rows.iter().map(move |row| (*separator, row)));
        let headers = all.filter(|(_, (_, cells))| is_named(column) && cells.iter().any(|cell| is_it(cell)));
        if let Some((separator, (line, header))) =
            headers.min_by_key(|(_, (line, cells))| (Reverse(cells.len()), *line))
        {
            let column = header.iter().position(|cell| is_it(cell)).unwrap_or(0);
            self.named = true;
            self.take_header(code, separator, *line, header, column);
            return Ok(true);
        }

        let by_name = declared.is_some() || column.is_some() || has_extension(path, &["csv", "tsv"]);
        let Some((separator, rows)) =
            readings.iter().find_map(|(separator, rows)| Some((*separator, body(rows, *separator, code, by_name)?)))
        else {
            // A table of one column is a list, but for its header.
            let first = code.iter().find(|line| line.number > self.preamble).filter(|_| code.len() > 1);
            match first.map(|line| (line.number, plain(line.text.trim().trim_matches('"')))) {
                Some((line, name)) if name != "f(x)" && OTHER_NAMES.contains(&&*name) => self.preamble = line,
                Some((_, name)) if ANSWERS.contains(&&*name) && column.is_none() => {
                    return Err(refusal(format!("no column is named `integrand`, and its only one is `{name}`")));
                }
                _ => {}
            }
            return Ok(false);
        };
        self.named = column.is_some();
        let ((line, first), width) = (&rows[0], rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(0));
        let header = Some(first).filter(|first| is_header(first));
        let listed = header.map_or(format!("it has {width} columns and no header"), |header| {
            format!("its columns are `{}`", header.join("`, `"))
        });
        let index = match (column, header) {
            (Some(name), _) => {
                let index = name.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
                index.ok_or_else(|| refusal(format!("it has no column `{name}`: {listed}")))? - 1
            }
            (None, Some(header)) => {
                let named = header.iter().position(|cell| plain(cell).contains("integrand"));
                let holds_formulas = |column: &usize| !all_of(&rows[1..], *column, labels::is_label);
                let other = |name: &&str| header.iter().position(|cell| plain(cell) == *name).filter(holds_formulas);
                let index = named.or_else(|| OTHER_NAMES.iter().find_map(other)).ok_or_else(|| {
                    refusal(format!(
                        "no column is named `integrand`, and {listed}: choose one with the option `column`"
                    ))
                })?;
                self.notes.push(format!("the integrands are taken from the column `{}`", header[index]));
                index
            }
            (None, None) => {
                let is_filler = |cell: &str| cell.is_empty() || labels::is_label(cell) || is_word(cell);
                let index = (0..width).find(|column| !all_of(rows, *column, is_filler)).unwrap_or(0);
                self.notes
                    .push(format!("the table has no header, so the integrands are taken from column {}", index + 1));
                index
            }
        };
        if let Some(header) = header {
            self.take_header(code, separator, *line, header, index);
            return Ok(true);
        }
        let is_letter = |cell: &str| cell.chars().count() == 1 && cell.starts_with(char::is_alphabetic);
        let variable = Some(index + 1).filter(|next| all_of(rows, *next, is_letter));
        self.notes.extend(variable.map(|column| format!("the variables are taken from column {}", column + 1)));
        self.note_title(code, *line);
        (self.preamble, self.table) = (line - 1, Some(Table { separator, header: None, column: index, variable }));
        Ok(true)
    }

    fn take_header(&mut self, code: &[Line], separator: char, line: usize, header: &[String], column: usize) {
        self.note_title(code, line);
        self.preamble = line;
        let variable = header.iter().position(|cell| matches!(&*plain(cell), "variable" | "var"));
        self.table = (header.len() > 1).then(|| Table { separator, header: Some(header.to_vec()), column, variable });
    }
}

/// Whether a text is the name of the column of integrands, as a header repeats it in files that were joined.
pub fn names_integrands(text: &str) -> bool {
    text.len() < 20 && matches!(&*plain(text), "integrand" | "integrands")
}

fn plain(name: &str) -> String {
    name.trim_matches(|c: char| c.is_whitespace() || matches!(c, '*' | ':' | '`' | '\'')).to_lowercase()
}

/// Excel's first line `sep=;`.
fn declared_separator(line: &str) -> Option<char> {
    let mut rest = line.trim_matches([' ', '"']).strip_prefix("sep=")?.chars();
    rest.next().filter(|separator| rest.all(|c| c == *separator))
}

/// The first lines that hold more than comments.
fn code(start: &str) -> io::Result<Vec<Line>> {
    let (mut lines, mut code) = (Lines::new(start.as_bytes()), Vec::new());
    while code.len() < SAMPLE
        && let Some(line) = lines.next()?
    {
        code.extend(Some(lines.without_comments(line)?).filter(|line| !line.text.trim().is_empty()));
    }
    Ok(code)
}

fn has_records(code: &[Line]) -> bool {
    let text: String = code.iter().flat_map(|line| [labels::strip(&line.text, Numbering::Marked).0, "\n"]).collect();
    let mut starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1));
    starts.any(|at| matches!(records::scan(records::after_punctuation(&text[at..])), Scan::Record(..)))
}

/// The first rows that hold something.
fn rows(start: &str, separator: char) -> io::Result<Vec<Row>> {
    let (mut lines, mut rows) = (Lines::new(start.as_bytes()), Vec::new());
    while rows.len() < SAMPLE
        && let Some(line) = lines.next()?
    {
        // The column of row numbers is often headed `#`, and NumPy writes its header as a comment.
        let commented = line.text.strip_prefix('#').and_then(|rest| cells::split(rest, separator));
        let is_one_word = |cell: &String| !cell.contains(' ');
        let header = commented.filter(|cells| cells.len() > 1 && cells.iter().any(|cell| plain(cell) == "integrand"));
        let row = match header.filter(|cells| cells[0].is_empty() || rows.is_empty() && cells.iter().all(is_one_word)) {
            Some(header) => Some((line.number, header)),
            None => lines.row(line, separator)?.map(|(line, cells)| (line.number, cells)),
        };
        rows.extend(row.filter(|(_, cells)| !cells.iter().all(|cell| cells::is_blank(cell))));
    }
    Ok(rows)
}

/// The rows from the first one of a table on, if this separator makes a table that has no column `integrand`.
fn body<'a>(rows: &'a [Row], separator: char, code: &[Line], by_name: bool) -> Option<&'a [Row]> {
    let filled = |cells: &[String]| cells.iter().filter(|cell| !comments::strip(cell).is_empty()).count();
    // A title may hold a comma, but then has fewer cells than the header below it.
    let width = rows.iter().filter(|(_, cells)| is_header(cells)).map(|(_, cells)| filled(cells)).max().unwrap_or(0);
    let is_title = |cells: &[String]| filled(cells) < width.max(2) && labels::is_heading(&cells[0]);
    let rows = &rows[rows.iter().position(|(_, cells)| !is_title(cells))?..];
    let mut lines = code.iter().filter(|line| line.number >= rows[0].0).map(|line| &line.text);
    let wide = |line: &&String| match separator {
        '\t' => cells::between_tabs(line).len() > 1,
        _ => cells::split(line, separator).is_none_or(|cells| filled(&cells) > 1),
    };
    let (count, wide) = (lines.clone().count(), lines.clone().filter(wide).count());
    // In `1,5*x` the comma is a decimal one.
    let separates = |line: &String| {
        let digit = |c: char| c.is_ascii_digit();
        line.match_indices(',').any(|(at, _)| !(line[..at].ends_with(digit) && line[at + 1..].starts_with(digit)))
    };
    let even = rows.iter().all(|(_, cells)| cells.len() == rows[0].1.len()) && rows[0].1.len() > 1;
    let is_table = match separator {
        _ if filled(&rows[0].1) > 1 && is_header(&rows[0].1) && count > 1 => wide > 1,
        '\t' => 2 * wide > count,
        '|' | ' ' => false,
        _ => even && (by_name || count > 1 && 2 * wide > count) && (separator != ',' || lines.any(separates)),
    };
    is_table.then_some(rows)
}

fn all_of(rows: &[Row], column: usize, test: impl Fn(&str) -> bool) -> bool {
    rows.iter().all(|(_, cells)| test(cells.get(column).map_or("", String::as_str)))
}

/// Whether a cell is a name or a phrase, and no formula such as `sin x`.
fn is_word(cell: &str) -> bool {
    let mut words = cell.split([' ', '_', '-', '.']).filter(|word| !word.is_empty());
    cell.starts_with(char::is_alphabetic)
        && words.all(|word| {
            word.chars().all(char::is_alphanumeric)
                && (word.chars().count() > 1 || !word.starts_with(char::is_lowercase))
        })
        && cell.chars().count() > 1
}

fn is_header(cells: &[String]) -> bool {
    let is_name = |cell: &String| is_word(cell) || plain(cell).contains("integrand") || plain(cell) == "f(x)";
    cells.iter().any(is_name)
        && cells
            .iter()
            .all(|cell| is_name(cell) || cell.is_empty() || cell.chars().count() == 1 && !cell.starts_with(['x', '1']))
}
