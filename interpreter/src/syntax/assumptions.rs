//! Reads assumptions: comparisons, and statements that something is a number of some kind.

use super::error::{Result, SyntaxError};
use super::{Comparison, Spellings, read_expression};
use crate::term::{DERIVATIVE, Kind, Term};
use std::ops::Range;

/// What is said of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// It compares so with zero.
    Is(Comparison),
    Real,
    Whole,
    Even,
    Odd,
}

/// One statement, with the bytes of the text that make it.
#[derive(Clone, Debug)]
pub struct Assumption {
    pub term: Term,
    pub property: Property,
    pub span: Range<usize>,
}

const HINT: &str = "write comparisons and kinds of number, as in `a > 0, 0 < x < Pi, n integer`";
const JOINS: [&str; 7] = [",", ";", "&&", "&", "∧", " and ", " And "];
const ALTERNATIVES: [&str; 4] = ["||", "∨", " or ", " Or "];
/// Longer signs come before those that they begin with.
const SIGNS: [(&str, Comparison); 12] = {
    use Comparison::*;
    [
        ("<=", LessOrEqual),
        (">=", GreaterOrEqual),
        ("==", Equal),
        ("!=", Unequal),
        ("<>", Unequal),
        ("~=", Unequal),
        ("≤", LessOrEqual),
        ("≥", GreaterOrEqual),
        ("≠", Unequal),
        ("<", Less),
        (">", Greater),
        ("=", Equal),
    ]
};

/// What the name of a kind of number says.
fn kind(name: &str) -> Option<&'static [Property]> {
    use {Comparison::*, Property::*};
    Some(match name.trim().trim_start_matches("Q.").trim_start_matches("S.").to_lowercase().trim_end_matches('s') {
        "real" | "r" | "ℝ" => &[Real],
        "integer" | "whole" | "z" | "ℤ" => &[Whole],
        "even" => &[Even],
        "odd" => &[Odd],
        "positive" | "positivereal" => &[Is(Greater)],
        "negative" | "negativereal" => &[Is(Less)],
        "nonnegative" | "nonnegativereal" => &[Is(GreaterOrEqual)],
        "nonpositive" | "nonpositivereal" => &[Is(LessOrEqual)],
        "nonzero" => &[Is(Unequal)],
        "positiveinteger" | "posint" => &[Whole, Is(Greater)],
        "negativeinteger" | "negint" => &[Whole, Is(Less)],
        "nonnegativeinteger" | "nonnegint" => &[Whole, Is(GreaterOrEqual)],
        "nonpositiveinteger" => &[Whole, Is(LessOrEqual)],
        "complex" | "complexe" | "ℂ" => &[],
        _ => return None,
    })
}

/// A problem with blanks in place of its last argument `Assumptions -> ...`, and the bytes of what is assumed there.
pub fn take_assumptions(problem: &str) -> Option<(String, Range<usize>)> {
    let (before, after) = problem.split_once("Assumptions")?;
    let start = before.trim_end().strip_suffix(',')?.len();
    let value = ["->", "→", ":>"].iter().find_map(|arrow| after.trim_start().strip_prefix(arrow))?;
    let is_worded = super::take_words(before).is_some();
    let end = if is_worded { problem.len() } else { problem.trim_end().strip_suffix([']', ')'])?.len() };
    Some(([&problem[..start], &" ".repeat(end - start), &problem[end..]].concat(), problem.len() - value.len()..end))
}

/// Reads the assumptions in these bytes of a text.
pub fn read_assumptions(
    text: &str,
    span: Range<usize>,
    variable: &str,
    spellings: &Spellings,
) -> Result<Vec<Assumption>> {
    let mut reader = Reader { text, variable, spellings, found: Vec::new() };
    reader.all(span)?;
    Ok(reader.found)
}

struct Reader<'a> {
    text: &'a str,
    variable: &'a str,
    spellings: &'a Spellings,
    found: Vec<Assumption>,
}

impl Reader<'_> {
    fn trimmed(&self, span: Range<usize>) -> Range<usize> {
        let part = &self.text[span.clone()];
        let start = span.end - part.trim_start().len();
        start..start + part.trim().len()
    }

    /// The parts between the separators outside brackets, each with the index of the separator before it.
    fn split(&self, span: Range<usize>, separators: &[&str]) -> Vec<(usize, Range<usize>)> {
        let (mut parts, mut start, mut before, mut depth) = (Vec::new(), span.start, 0, 0);
        for (offset, character) in self.text[span.clone()].char_indices() {
            let at = span.start + offset;
            depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
            let found = separators.iter().position(|separator| self.text[at..span.end].starts_with(separator));
            if let Some(index) = found.filter(|_| depth == 0 && at >= start) {
                parts.push((before, self.trimmed(start..at)));
                (start, before) = (at + separators[index].len(), index);
            }
        }
        parts.push((before, self.trimmed(start..span.end)));
        parts
    }

    /// The name before the brackets that enclose all the rest, and what is between them.
    fn enclosed(&self, span: Range<usize>) -> Option<(&str, Range<usize>)> {
        let part = &self.text[span.clone()];
        let open = part.find(['(', '[', '{']).filter(|_| part.ends_with([')', ']', '}']))?;
        let mut depths = part[open + 1..part.len() - 1].chars().scan(0, |depth, character| {
            *depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
            Some(*depth)
        });
        depths.all(|depth| depth >= 0).then(|| (part[..open].trim(), span.start + open + 1..span.end - 1))
    }

    fn all(&mut self, span: Range<usize>) -> Result<()> {
        const DEEPEST: usize = 64;
        if self.text[span.clone()].chars().take_while(|c| "([{ ".contains(*c)).filter(|c| *c != ' ').count() > DEEPEST {
            return Err(SyntaxError::new(span, "the assumptions are nested too deeply"));
        }
        if self.split(span.clone(), &ALTERNATIVES).len() > 1 {
            return Err(SyntaxError::new(span, "assumptions cannot offer alternatives")
                .with_hint("ask for each case by itself"));
        }
        self.split(span, &JOINS).into_iter().try_for_each(|(_, part)| self.one(part))
    }

    fn one(&mut self, span: Range<usize>) -> Result<()> {
        let part = &self.text[span.clone()];
        if ["", "True", "true"].contains(&part) {
            return Ok(());
        }
        let sides = self.split(span.clone(), &SIGNS.map(|(sign, _)| sign));
        if sides.len() > 1 {
            return sides
                .windows(2)
                .try_for_each(|pair| self.compare(pair[0].1.clone(), SIGNS[pair[1].0].1, pair[1].1.clone()));
        }
        let (subjects, name) =
            match (self.enclosed(span.clone()), &self.split(span.clone(), &[" in ", "∈", "::", " is "])[..]) {
                (_, [(_, subjects), (_, name)]) => (subjects.clone(), name.clone()),
                (Some(("" | "And", inner)), _) => return self.all(inner),
                (Some(("Element", inner)), _)
                    if let [(_, subjects), (_, name)] = &self.split(inner.clone(), &[","])[..] =>
                {
                    (subjects.clone(), name.clone())
                }
                (Some((name, inner)), _) if kind(name).is_some() => (inner, span.start..span.start + name.len()),
                _ => {
                    let cut = span.start + part.find(char::is_whitespace).unwrap_or(part.len());
                    (span.start..cut, cut..span.end)
                }
            };
        let kinds: Option<Vec<_>> = self.text[name].split_whitespace().map(kind).collect();
        let unreadable =
            || SyntaxError::new(span.clone(), format!("the assumption `{part}` cannot be read")).with_hint(HINT);
        let properties = kinds.filter(|kinds| !kinds.is_empty()).ok_or_else(unreadable)?.concat();
        let subjects =
            self.enclosed(subjects.clone()).filter(|(name, _)| name.is_empty()).map_or(subjects, |(_, inner)| inner);
        for (_, subject) in self.split(subjects, &[",", "|"]) {
            let term = self.term(subject)?;
            self.found.extend(properties.iter().map(|&property| Assumption { term, property, span: span.clone() }));
        }
        Ok(())
    }

    fn compare(&mut self, left: Range<usize>, comparison: Comparison, right: Range<usize>) -> Result<()> {
        use Comparison::*;
        // 1 for infinity, -1 for its negative, and 0 for anything else.
        let infinity = |side: &Range<usize>| {
            let name = self.text[side.clone()].trim_start_matches(['+', '-', ' ']).to_lowercase();
            let sign = if self.text[side.clone()].starts_with('-') { -1 } else { 1 };
            sign * i32::from(["infinity", "inf", "oo", "∞"].contains(&&*name))
        };
        let span = left.start..right.end;
        let (term, property) = match (infinity(&left), comparison, infinity(&right)) {
            (0, _, 0) => (self.term(left)? - self.term(right)?, Property::Is(comparison)),
            (0, Less | LessOrEqual, 1) | (0, Greater | GreaterOrEqual, -1) => (self.term(left)?, Property::Real),
            (-1, Less | LessOrEqual, 0) | (1, Greater | GreaterOrEqual, 0) => (self.term(right)?, Property::Real),
            _ => return Err(SyntaxError::new(span, "no number compares so with infinity")),
        };
        self.found.push(Assumption { term, property, span });
        Ok(())
    }

    fn term(&self, span: Range<usize>) -> Result<Term> {
        let moved = |error: SyntaxError| SyntaxError {
            span: span.start + error.span.start..span.start + error.span.end,
            ..error
        };
        let term = read_expression(&self.text[span.clone()], self.variable, self.spellings).map_err(moved)?;
        if term.has_integral()
            || term.as_list().is_some()
            || term.any(|part| matches!(part.kind(), Kind::Call(DERIVATIVE, _)))
        {
            let message = format!("nothing can be assumed of `{}`", &self.text[span.clone()]);
            return Err(SyntaxError::new(span, message).with_hint(HINT));
        }
        Ok(term)
    }
}
