//! Reads files of problems as people keep them: lists, tables, and the records of the Rubi test suite.
//!
//! The command line and the Python package share this module. It is no part of the stable interface.

mod cells;
mod comments;
mod labels;
mod layout;
mod lines;
mod records;

pub use lines::open;

use labels::Numbering;
use layout::{Layout, Table};
use lines::{Line, Lines};
use records::Scan;
use std::collections::VecDeque;
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};
use std::{fs, mem};

/// One problem of a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Problem {
    /// The text, without its label and comments.
    pub integrand: String,
    /// The variable of a record, whose integrand is in Wolfram syntax.
    pub variable: Option<String>,
    /// The variable that a table gives beside the integrand. It acts as the option does.
    pub var: Option<String>,
    /// The best known answer of a record, or the value of a definite integral.
    pub best: Option<String>,
    /// The values of the parameters at which a definite integral has that value. It is empty if there are none.
    pub at: Option<String>,
    /// The readings that had to be chosen.
    pub notes: Vec<String>,
    /// Why this part of the file cannot be read. It names the line.
    pub fault: Option<String>,
}

impl Problem {
    /// The text to integrate.
    pub fn input(&self) -> String {
        input(&self.integrand, self.variable.as_deref())
    }
}

/// The text that stands for an integrand, with the variable of its record if it has one.
pub fn input(integrand: &str, variable: Option<&str>) -> String {
    variable.map_or_else(|| integrand.to_owned(), |x| format!("Int[{integrand}, {x}]"))
}

/// What reading brings to light.
#[derive(Debug)]
pub enum Found {
    /// The next problem.
    Problem(Problem),
    /// How the file is read, or what was skipped.
    Note(String),
}

/// Gives each problem as soon as its line has arrived.
pub struct Reader {
    lines: Lines<Box<dyn BufRead + Send>>,
    layout: Layout,
    found: VecDeque<Found>,
}

/// All the problems of some files.
#[derive(Default)]
pub struct Collection {
    /// Each file that was read, with its problems.
    pub files: Vec<(PathBuf, Vec<Problem>)>,
    /// Each begins with its file's name.
    pub notes: Vec<String>,
}

impl Collection {
    /// Adds a file, or the problem files below a directory, as far as they are `wanted`. A fault is an error.
    pub fn add(&mut self, path: &Path, column: Option<&str>, wanted: &dyn Fn(&Path) -> bool) -> io::Result<()> {
        let located = |path: &Path, error: io::Error| {
            io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
        };
        let mut files = Vec::new();
        find(path, &mut files).map_err(|error| located(path, error))?;
        let mut files = files.iter().filter(|file| wanted(file));
        files.try_for_each(|file| self.add_file(file, column, file != path).map_err(|error| located(file, error)))
    }

    fn add_file(&mut self, file: &Path, column: Option<&str>, in_directory: bool) -> io::Result<()> {
        let (reader, mut problems) = (Reader::open(file, column), Vec::new());
        let mut note = |note: &str| self.notes.push(format!("{}: {note}", file.display()));
        // A directory may hold tables of anything.
        let foreign = reader.as_ref().map_or_else(is_refusal, |reader| !reader.layout.named);
        if in_directory && foreign && has_extension(file, &["csv", "tsv"]) {
            note(&format!("skipped, since it has no column `{}`", column.unwrap_or("integrand")));
            return Ok(());
        }
        for found in reader? {
            match found? {
                Found::Problem(Problem { fault: Some(fault), .. }) => return Err(refusal(fault)),
                Found::Problem(problem) => {
                    problem.notes.iter().for_each(|text| note(text));
                    problems.push(problem);
                }
                Found::Note(text) => note(&text),
            }
        }
        self.files.push((file.to_owned(), problems));
        Ok(())
    }
}

/// Whether an error is about what a file holds, and not about getting at it.
pub fn is_refusal(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::InvalidData
}

fn refusal(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|end| extensions.iter().any(|known| end.eq_ignore_ascii_case(known)))
}

fn find(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    // macOS leaves a `._` file of attributes beside each file that it copies to a foreign disk.
    for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"._")) {
        // Links to directories are not followed, since they may form a loop.
        let path = entry.path();
        if entry.file_type()?.is_dir() || path.is_file() && has_extension(&path, &["m", "txt", "csv", "tsv"]) {
            find(&path, files)?;
        }
    }
    Ok(())
}

impl Reader {
    /// Opens a file, or standard input for `-`. `column` is the name or the number of a table's integrands.
    pub fn open(path: &Path, column: Option<&str>) -> io::Result<Self> {
        Self::new(lines::source(path)?, path, column)
    }

    fn new(source: Box<dyn io::Read + Send>, path: &Path, column: Option<&str>) -> io::Result<Self> {
        let (start, text) = lines::decoded(source)?;
        let mut layout = Layout::of(&start, path, column)?;
        let found = mem::take(&mut layout.notes).into_iter().map(Found::Note).collect();
        Ok(Self { lines: Lines::new(text), layout, found })
    }

    fn read(&mut self, line: Line) -> io::Result<()> {
        match self.layout.table.clone() {
            _ if line.number <= self.layout.preamble => Ok(()),
            Some(table) => self.read_row(line, &table),
            None => self.read_line(line),
        }
    }

    fn read_line(&mut self, line: Line) -> io::Result<()> {
        let line = self.lines.without_comments(line)?;
        if line.fault.is_some() {
            self.add(&line, Problem { integrand: line.text.trim().to_owned(), ..Problem::default() });
        } else if !self.read_records(&line)? {
            let (text, note) = cells::first(&line.text);
            self.add_text(&line, &text, Problem { notes: note.into_iter().collect(), ..Problem::default() });
        }
        Ok(())
    }

    /// Reads the records that begin on this line, if it is a line of records.
    fn read_records(&mut self, line: &Line) -> io::Result<bool> {
        let (mut line, mut any) =
            (Line { text: labels::strip(&line.text, Numbering::Marked).0.into(), ..line.clone() }, false);
        loop {
            let spanning = self.layout.records;
            let text = if any || spanning { records::after_punctuation(&line.text) } else { &line.text };
            let fault = match records::scan(text) {
                Scan::Record(problem, rest) => {
                    let rest = rest.to_owned();
                    self.add(&line, problem);
                    (line.text, any) = (rest, true);
                    continue;
                }
                Scan::Other if text.is_empty() => return Ok(true),
                Scan::Other if any => format!("there is text after the problem on line {}", line.number),
                Scan::Other => return Ok(false),
                _ if !spanning && !any => return Ok(false),
                Scan::Mismatched => format!("the brackets of the problem on line {} do not match", line.number),
                Scan::Open => {
                    if self.lines.continue_record(&mut line)? {
                        continue;
                    }
                    format!("the problem on line {} is never closed", line.number)
                }
            };
            let integrand = records::after_punctuation(&line.text).trim().to_owned();
            self.add(&line, Problem { integrand, fault: Some(fault), ..Problem::default() });
            return Ok(true);
        }
    }

    fn read_row(&mut self, line: Line, table: &Table) -> io::Result<()> {
        let Some((line, cells)) = self.lines.row(line, table.separator)? else { return Ok(()) };
        let cell = |column: usize| cells.get(column).map_or("", String::as_str);
        let (number, text) = (line.number, comments::strip(cell(table.column)));
        let fault = if line.fault.is_some() {
            line.fault.clone()
        } else if cells.iter().all(|cell| cells::is_blank(cell)) || table.header.as_ref() == Some(&cells) {
            return Ok(());
        } else if table.header.as_ref().is_some_and(|header| cells.iter().skip(header.len()).any(|c| !c.is_empty())) {
            Some(format!(
                "line {number} has more cells than the header: put a cell in quotes if it holds the separator"
            ))
        } else {
            None
        };
        if fault.is_some() {
            self.add(&line, Problem { integrand: line.text.trim().to_owned(), fault, ..Problem::default() });
        } else if text.is_empty() || labels::is_heading(&text) {
            self.found.push_back(Found::Note(format!("line {number} has no integrand, and is skipped")));
        } else {
            let var = table.variable.map(cell).filter(|name| !name.is_empty()).map(str::to_owned);
            let named = |names: &[&str]| table.named(names).map(|column| cells::unguarded(cell(column)));
            let filled = |names: &[&str]| named(names).filter(|text| !text.is_empty());
            let (mut text, mut problem) = (cells::unguarded(&text).to_owned(), Problem { var, ..Problem::default() });
            let bounds = named(&["lower", "from"]).zip(named(&["upper", "to"]));
            if let Some((low, high)) = bounds.filter(|bounds| *bounds != ("", "")) {
                let assumed = filled(&["assume", "assumptions"]).map(|facts| format!(", Assumptions -> {facts}"));
                text = format!("{text} from {low} to {high}{}", assumed.unwrap_or_default());
                problem.best = filled(&["value"]).map(str::to_owned);
                problem.at = problem.best.as_ref().map(|_| named(&["at"]).unwrap_or_default().to_owned());
            }
            self.add_text(&line, &text, problem);
        }
        Ok(())
    }

    fn add_text(&mut self, line: &Line, text: &str, mut problem: Problem) {
        let (integrand, doubtful) = labels::strip(text, self.layout.numbering);
        if integrand.is_empty() || layout::names_integrands(integrand) {
            return;
        }
        if labels::is_subheading(integrand) {
            return self.found.push_back(Found::Note(format!("line {} is skipped as a heading", line.number)));
        }
        if let Some(label) = doubtful.filter(|_| self.layout.numbering == Numbering::None) {
            problem.notes.push(format!("`{label}` on line {} is read as a label: write `*` for a factor", line.number));
        }
        if cells::is_spreadsheet_error(integrand) {
            problem.fault =
                Some(format!("a spreadsheet has put {integrand} for the integrand on line {}", line.number));
        }
        self.add(line, Problem { integrand: integrand.to_owned(), ..problem });
    }

    fn add(&mut self, line: &Line, mut problem: Problem) {
        if line.legacy && !problem.integrand.is_ascii() && !problem.integrand.contains(char::REPLACEMENT_CHARACTER) {
            problem.notes.push(format!("line {} is not UTF-8, and is read as Windows-1252", line.number));
        }
        problem.fault = problem.fault.or(line.fault.clone());
        self.found.push_back(Found::Problem(problem));
    }
}

impl Iterator for Reader {
    type Item = io::Result<Found>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.found.is_empty() {
            if let Err(error) = self.lines.next().transpose()?.and_then(|line| self.read(line)) {
                return Some(Err(error));
            }
        }
        self.found.pop_front().map(Ok)
    }
}

#[cfg(test)]
mod tests;
