//! The environment `cases`, transcribed to a `Piecewise`.

use super::source::Part;
use crate::syntax::error::Result;
use crate::syntax::signs::APPLY;
use crate::syntax::transcript::Scribe;
use std::ops::Range;

impl Scribe<'_> {
    /// Transcribes the environment whose rows begin at `start`.
    pub(super) fn cases(&mut self, start: usize) -> Result<()> {
        let (mut rows, mut cells, mut from, mut at, mut depth) = (Vec::new(), Vec::new(), start, start, 0);
        let end = loop {
            let token = self.token(at);
            match token {
                "" => return Err(self.error(start - self.position, "this environment is never closed")),
                "&" | r"\\" | r"\end" if depth == 0 => {
                    cells.push(self.without_punctuation(from..at));
                    from = at + token.len();
                    if token != "&" {
                        rows.push(std::mem::take(&mut cells));
                    }
                    if token == r"\end" {
                        break self.required(token, from)?.end;
                    }
                }
                r"\begin" => depth += 1,
                r"\end" => depth -= 1,
                _ => {}
            }
            at += token.len();
        };
        self.put_until(start, &format!(" Piecewise{APPLY}("));
        for row in rows {
            match &row[..] {
                [only] if self.is_empty(only) => {}
                [value, condition] => {
                    self.enclosed("(", &Part { inner: value.clone(), end: value.end }, ",")?;
                    self.condition(condition.clone())?;
                    self.put(0, "),");
                }
                _ => return Err(self.error(1, "a row of `cases` has a value, then `&`, then a condition")),
            }
        }
        self.put_until(end, ")");
        Ok(())
    }

    fn without_punctuation(&self, cell: Range<usize>) -> Range<usize> {
        let text = self.text(&cell).trim_end();
        let bare =
            text.strip_suffix([',', '.', ';']).filter(|rest| !rest.ends_with('\\') && !rest.ends_with(r"\right"));
        cell.start..cell.start + bare.unwrap_or(text).len()
    }

    /// A condition, with the words that stand in it.
    fn condition(&mut self, cell: Range<usize>) -> Result<()> {
        let (mut from, mut at) = (cell.start, cell.start);
        while at < cell.end {
            let token = self.token(at);
            let words = [r"\text", r"\textrm", r"\mathrm", r"\mbox"].contains(&token);
            let part = words.then(|| self.argument(at + token.len())).flatten();
            let meaning = part.as_ref().and_then(|part| match self.text(&part.inner).trim_matches([' ', '.', '~']) {
                "if" | "for" | "when" => Some(" "),
                "otherwise" | "else" | "elsewhere" => Some(" True "),
                "and" => Some(" && "),
                "or" => Some(" || "),
                _ => None,
            });
            match part.zip(meaning) {
                Some((part, meaning)) => {
                    self.enclosed("", &Part { inner: from..at, end: part.end }, meaning)?;
                    (from, at) = (part.end, part.end);
                }
                None => at += token.len(),
            }
        }
        self.enclosed("", &Part { inner: from..cell.end, end: cell.end }, "")
    }
}
