//! Writes a file in the one style of the shipped rulesets.

use super::Node;
use std::fmt;

const WIDTH: usize = 120;
const INDENT: usize = 4;
/// A `Case` that needs more lines than this has one for each field.
const SHORT_CASE: usize = 4;
/// The lists whose items are read one below the other.
const COLUMNS: [&str; 6] = ["cases", "values", "rows", "files", "move", "strategies"];
/// The lists whose items fill their lines.
const FILLED: [&str; 4] = ["examples", "sources", "aliases", "Kept"];
/// The fields in whose strings a line end is as good as a space.
const FORMULAS: [&str; 9] = ["pattern", "let", "when", "conditions", "tactic", "basis", "result", "cases", "values"];
const PROSE: [&str; 2] = ["derivation", "note"];

/// A whole file.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut out = String::new();
        self.write_items(&mut out, 0, "", "");
        writeln!(f, "{}", out.trim_start())
    }
}

fn width(text: &str) -> usize {
    text.chars().count()
}

fn column(out: &str) -> usize {
    width(out.rsplit('\n').next().unwrap_or_default())
}

fn new_line(out: &mut String, indent: usize) {
    out.push('\n');
    out.extend(std::iter::repeat_n(' ', indent));
}

/// Writes comments, with at most one blank line in a row, and none just inside a bracket.
fn write_comments(out: &mut String, indent: usize, comments: &[String], mut at_start: bool) {
    for comment in comments {
        if !comment.is_empty() {
            new_line(out, indent);
            out.push_str(comment);
            at_start = false;
        } else if !at_start && !out.ends_with('\n') {
            out.push('\n');
        }
    }
}

impl Node {
    fn label(&self) -> String {
        self.key.as_ref().map_or(String::new(), |key| format!("{key}: "))
    }

    fn has_comments_inside(&self) -> bool {
        let is_annotated = |(place, item): (usize, &Self)| {
            item.after.is_some() || item.before.iter().any(|comment| place > 0 || !comment.is_empty())
        };
        self.end.iter().any(|comment| !comment.is_empty()) || self.items.iter().enumerate().any(is_annotated)
    }

    fn is_column(&self) -> bool {
        let is_rows = || self.key() == "table" && self.items.len() > 3 && self.items[0].text.contains(',');
        self.items.len() > 1 && (COLUMNS.contains(&self.key()) || is_rows())
    }

    /// Its key and its value on one line, unless something in it needs more.
    fn flat(&self) -> Option<String> {
        let Some(closer) = self.closer() else {
            return (!self.text.contains('\n')).then(|| self.label() + &self.text);
        };
        let is_record = ["Ruleset", "Rule", "Identity", "Define", "Table", "Function", "Case"].contains(&self.head());
        let holds_records = self.key.is_none() && self.items.iter().any(|item| !item.head().is_empty());
        if is_record && self.is_spread
            || holds_records && self.text == "["
            || self.is_column()
            || self.has_comments_inside()
        {
            return None;
        }
        let items = self.items.iter().map(Self::flat).collect::<Option<Vec<_>>>()?;
        Some(format!("{}{}{}{closer}", self.label(), self.text, items.join(", ")))
    }

    /// A `Case` whose fields fill a few lines, for an author who began it so.
    fn short_case(&self, indent: usize) -> Option<String> {
        let mut out = " ".repeat(indent) + &self.text;
        for (place, item) in self.items.iter().enumerate() {
            let (text, is_last) = (item.flat()?, place + 1 == self.items.len());
            let room = WIDTH.checked_sub(width(&text) + 1 + usize::from(is_last))?;
            if place > 0 && column(&out) < room {
                out.push(' ');
            } else if place > 0 {
                new_line(&mut out, indent + INDENT);
            }
            (column(&out) <= room).then_some(())?;
            out += &text;
            out.push(if is_last { ')' } else { ',' });
        }
        (out.lines().count() <= SHORT_CASE && !self.has_comments_inside()).then(|| out[indent..].to_owned())
    }

    /// Writes it at the start of a line with this indent. `field` is the key of the list that holds it.
    fn write(&self, out: &mut String, indent: usize, field: &str) {
        let field = if self.key.is_some() { self.key() } else { field };
        let short = self.flat().filter(|text| indent + width(text) < WIDTH);
        if let Some(text) =
            short.or_else(|| (self.head() == "Case" && !self.is_spread).then(|| self.short_case(indent)).flatten())
        {
            return out.push_str(&text);
        }
        out.push_str(&self.label());
        let Some(closer) = self.closer() else { return self.write_atom(out, indent + INDENT, field) };
        out.push_str(&self.text);
        match &self.items[..] {
            [list] if list.text == "[" && list.key.is_none() && !self.has_comments_inside() => {
                list.write(out, indent, self.head());
            }
            _ => {
                self.write_items(out, indent + INDENT, field, ",");
                new_line(out, indent);
            }
        }
        out.push(closer);
    }

    fn write_items(&self, out: &mut String, indent: usize, field: &str, separator: &str) {
        let fills = FILLED.contains(&field) && self.text == "[";
        let mut is_open = false;
        for (place, item) in self.items.iter().enumerate() {
            write_comments(out, indent, &item.before, place == 0);
            if is_open && item.before.is_empty() && column(out) + width(&item.text) + 1 < WIDTH {
                out.push(' ');
            } else {
                new_line(out, indent);
            }
            item.write(out, indent, field);
            out.push_str(separator);
            out.extend(item.after.iter().flat_map(|comment| [" ", comment]));
            is_open = fills && item.after.is_none();
        }
        let end = self.end.iter().rposition(|comment| !comment.is_empty()).map_or(0, |last| last + 1);
        write_comments(out, indent, &self.end[..end], self.items.is_empty());
    }

    /// A string keeps its line ends while they fit. Beyond that a formula gets more, and a note is filled anew.
    fn write_atom(&self, out: &mut String, indent: usize, field: &str) {
        let is_prose = PROSE.contains(&field);
        if !self.text.starts_with('"') || !is_prose && !FORMULAS.contains(&field) {
            return out.push_str(&self.text);
        }
        let mut lines: Vec<&str> = self.text.lines().map(str::trim_end).filter(|line| !line.is_empty()).collect();
        let joined = lines.iter().map(|line| line.trim_start()).collect::<Vec<_>>().join(" ");
        let end = |(place, line): (usize, &&str)| {
            (if place == 0 { column(out) } else { indent })
                + width(line.trim_start())
                + usize::from(place + 1 == lines.len())
        };
        if is_prose && lines.iter().enumerate().map(end).any(|end| end > WIDTH) {
            lines = vec![&joined];
        }
        let margin = |line: &str| line.len() - line.trim_start_matches(' ').len();
        let least = lines.iter().skip(1).map(|line| margin(line)).min().unwrap_or(0);
        for (place, line) in lines.iter().enumerate() {
            let indent = if place == 0 || is_prose { indent } else { indent + margin(line) - least };
            if place > 0 {
                new_line(out, indent);
            }
            let (mut rest, comma) = (line.trim_start(), usize::from(place + 1 == lines.len()));
            while column(out) + width(rest) + comma > WIDTH
                && let Some(at) = break_in(rest, WIDTH.saturating_sub(column(out)), is_prose)
            {
                out.push_str(rest[..at].trim_end());
                new_line(out, indent);
                rest = rest[at..].trim_start();
            }
            out.push_str(rest);
        }
    }
}

/// The space at which to end a line that has this much room: late, in few brackets, and after a comma or before a sign.
fn break_in(text: &str, room: usize, is_prose: bool) -> Option<usize> {
    let mut depth = 0_i32;
    let spaces = text.char_indices().take(room + 1).filter_map(|(at, c)| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        let (before, after) = text.split_at(at);
        let ends_clause = before.ends_with([',', ';', '.', ':']);
        let starts_with = |signs: &[&str]| signs.iter().any(|sign| after.starts_with(sign));
        let rank = match is_prose {
            true => {
                let is_in_formula = depth > 0 || before.ends_with(['+', '-', '=']) || starts_with(&[" +", " -", " ="]);
                (2 * at > room, !is_in_formula, i32::from(ends_clause && 4 * at > 3 * room))
            }
            false => (ends_clause || starts_with(&[" + ", " - ", " if ", " and ", " or "]), 4 * at > room, -depth),
        };
        (c == ' ').then_some((rank, at))
    });
    spaces.max().map(|(_, at)| at)
}
