//! The records of the Rubi test suite: `{integrand, variable, steps, best known answer}`.

use super::Problem;
use super::lines::{LONGEST_LINE, Line, Lines};
use std::io::{self, BufRead};

/// What a text begins with.
pub enum Scan<'a> {
    /// A record, whose last two fields may be absent, and the text after it.
    Record(Problem, &'a str),
    Open,
    Mismatched,
    /// Anything else. Braces also group, as in `{x + 1}^2`.
    Other,
}

pub fn scan(text: &str) -> Scan<'_> {
    let Some(text) = text.trim_start().strip_prefix('{') else { return Scan::Other };
    let (mut fields, mut depth, mut start) = (Vec::new(), 0_usize, 0);
    for (at, byte) in text.bytes().enumerate() {
        match (byte, depth) {
            (b'(' | b'[' | b'{', _) => depth += 1,
            (b',', 0) if !text[..at].ends_with('\\') => {
                fields.push(text[start..at].trim());
                start = at + 1;
            }
            (b'}', 0) => {
                fields.push(text[start..at].trim());
                return problem(&fields).map_or(Scan::Other, |problem| Scan::Record(problem, &text[at + 1..]));
            }
            (b')' | b']', 0) => return Scan::Mismatched,
            (b')' | b']' | b'}', _) => depth -= 1,
            _ => {}
        }
    }
    Scan::Open
}

fn problem(fields: &[&str]) -> Option<Problem> {
    let variable = fields.get(1).filter(|name| !name.starts_with(|c: char| c.is_ascii_digit()))?;
    Some(Problem {
        integrand: fields[0].split_whitespace().collect::<Vec<_>>().join(" "),
        variable: Some((*variable).to_owned()),
        best: fields.iter().skip(3).find(|field| !field.starts_with("Assumptions")).map(|best| (*best).to_owned()),
        ..Problem::default()
    })
}

/// Skips what stands between records, and the opening of a list that holds them, as in `tests = {`.
pub fn after_punctuation(text: &str) -> &str {
    let text = text.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '}'));
    let assigned = text.trim_start_matches(char::is_alphanumeric).trim_start().strip_prefix('=');
    let text = assigned.map(str::trim_start).filter(|value| value.starts_with('{')).unwrap_or(text);
    text.strip_prefix('{').map(str::trim_start).filter(|inner| inner.starts_with('{')).unwrap_or(text)
}

impl<R: BufRead> Lines<R> {
    /// Adds lines to an open record as far as one that may close it. It fails if another record begins first.
    pub fn continue_record(&mut self, record: &mut Line) -> io::Result<bool> {
        while record.text.len() < LONGEST_LINE
            && let Some(next) = self.next()?
        {
            let next = self.without_comments(next)?;
            let cut_short = !record.text.trim_end().ends_with([',', '{', '[', '(']);
            if next.fault.is_some() || cut_short && next.text.trim_start().starts_with('{') {
                self.give_back(vec![next]);
                break;
            }
            record.text.extend(["\n", &next.text]);
            if next.text.contains('}') {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
