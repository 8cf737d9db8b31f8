//! What comes before a pasted problem: a program's prompt, an exercise's label, the head of an anonymous function.

use super::token::{continues_name, is_letter, is_name};
use super::transcript::{Dialect, Scribe};

const PROMPTS: [&str; 5] = [">>>", ">>", ">", "julia>", "sage:"];
/// The prompts with a number: what stands before it and after it.
#[rustfmt::skip]
const NUMBERED_PROMPTS: [(&str, &str); 7] =
    [("In[", "]:="), ("Out[", "]="), ("In [", "]:"), ("Out[", "]:"), ("(%i", ")"), ("(%o", ")"), ("Out[", "] =")];
const TITLES: [&str; 8] = ["Exercise", "Problem", "Question", "Example", "Ex.", "No.", "Q", "#"];

impl Scribe<'_> {
    pub fn preamble(&mut self) {
        self.skip(self.rest().len() - self.rest().trim_start().len());
        let numbered = NUMBERED_PROMPTS.iter().find_map(|(before, after)| {
            self.rest().strip_prefix(before)?.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(after)
        });
        if let Some(rest) = numbered.or_else(|| PROMPTS.iter().find_map(|prompt| self.rest().strip_prefix(prompt))) {
            self.skip(self.rest().len() - rest.trim_start().len());
        }
        // Maxima quotes an integral that it leaves open.
        self.skip(usize::from(self.rest().starts_with("'integrate")));
        if let Some(label) = self.label() {
            self.note(format!("`{label}` is read as a label, and left out"));
            self.skip(self.rest().len() - self.rest()[label.len()..].trim_start().len());
        }
        if let Some((name, body)) = anonymous(self.rest()) {
            self.transcript.stated = Some(name.to_owned());
            self.skip(self.rest().len() - body.len());
        }
    }

    fn skip(&mut self, length: usize) {
        self.put(length, "");
    }

    /// The `(a)`, `b)`, `12.` or `Problem 3:` that the text begins with.
    fn label(&mut self) -> Option<String> {
        let text = self.rest();
        let title = TITLES.iter().find_map(|title| text.strip_prefix(title)).map(str::trim_start);
        let title = title.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let opened = text.strip_prefix(['(', '[']);
        let start = title.or(opened).unwrap_or(text);
        let run = &start[..start.find(|c: char| !c.is_ascii_alphanumeric() && c != '.').unwrap_or(start.len())];
        let mark = run.strip_suffix('.').unwrap_or(run);
        let after = match start[mark.len()..].chars().next()? {
            ')' | ']' => &start[mark.len() + 1..],
            '.' | ':' if opened.is_none() => &start[mark.len() + 1..],
            _ => return None,
        };
        let (label, body) = (&text[..text.len() - after.len()], after.trim_start());
        let number = mark.strip_suffix(|c: char| c.is_ascii_lowercase()).unwrap_or(mark);
        let is_number =
            number.split('.').all(|part| (1..=4).contains(&part.len()) && part.bytes().all(|c| c.is_ascii_digit()));
        let is_letter_mark =
            mark.len() == 1 || (1..=4).contains(&mark.len()) && mark.chars().all(|c| "ivx".contains(c));
        // `(x) sin(x)`, `(2x) sin(x)` and `(0.5) x` have factors.
        let is_factor =
            opened.is_some() && (mark == self.variable || mark.contains('.') || is_number && mark != number);
        let starts = body.starts_with(|c: char| is_letter(c) || c.is_ascii_digit() || "([{|\\$∫√%".contains(c))
            || body.strip_prefix('-').is_some_and(|rest| !rest.starts_with(' '));
        let apart = body.len() < after.len() || opened.is_none() && label.ends_with(')');
        if !(is_number || is_letter_mark) || is_factor || !starts || !apart {
            return None;
        }
        if self.transcript.dialect == Dialect::Wolfram && label == format!("{number}.") && !body.starts_with("Int") {
            self.note(format!("in Wolfram syntax `{label}` is a number, and so is read as a factor"));
            return None;
        }
        Some(label.to_owned())
    }
}

/// The variable and the body of `lambda t: ...`, `@(t) ...` or `t -> ...`.
fn anonymous(text: &str) -> Option<(&str, &str)> {
    [("lambda ", ":"), ("@(", ")"), ("", "->")].into_iter().find_map(|(before, after)| {
        let rest = text.strip_prefix(before)?;
        let (name, rest) = rest.split_at(rest.find(|c| !continues_name(c))?);
        Some((name, rest.trim_start().strip_prefix(after)?)).filter(|_| is_name(name))
    })
}
