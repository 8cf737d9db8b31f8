//! Takes the comments out of lines.

use super::cells;
use super::lines::{Line, Lines};
use std::io::{self, BufRead};

/// What a line leaves open for the next.
#[derive(Clone, Copy, Default)]
struct Open {
    /// Comments `(* *)` nest.
    nested: usize,
    /// Whether it is inside Maxima's `/* */`.
    starred: bool,
}

impl Open {
    fn any(self) -> bool {
        self.nested > 0 || self.starred
    }

    /// The text outside comments, with a space for each.
    fn code(&mut self, text: &str) -> String {
        if !self.any() && is_comment(text) {
            return String::new();
        }
        if !self.any() && !text.contains("(*") && !text.contains("/*") && !text.contains('#') {
            return text.to_owned();
        }
        let (bytes, mut code) = (text.as_bytes(), String::with_capacity(text.len()));
        let (mut at, mut start, mut brackets) = (0, 0, 0_usize);
        while at < bytes.len() {
            let was_open = self.any();
            match bytes[at..] {
                [b'(', b'*', ..] if !self.starred => self.nested += 1,
                [b'*', b')', ..] if self.nested > 0 => self.nested -= 1,
                [b'/', b'*', ..] if !was_open => self.starred = true,
                [b'*', b'/', ..] if self.starred => self.starred = false,
                _ => {
                    match bytes[at] {
                        _ if was_open => {}
                        b'(' | b'[' | b'{' => brackets += 1,
                        b')' | b']' | b'}' => brackets = brackets.saturating_sub(1),
                        // Inside brackets, `#` is the bound variable of a root sum.
                        b'#' if brackets == 0 && stands_apart(text, at) => return code + &text[start..at],
                        _ => {}
                    }
                    at += 1;
                    continue;
                }
            }
            if !was_open {
                code.extend([&text[start..at], " "]);
            }
            at += 2;
            start = at;
        }
        if self.any() { code } else { code + &text[start..] }
    }
}

fn stands_apart(text: &str, at: usize) -> bool {
    let (before, after) = (&text[..at], &text[at + 1..]);
    (before.ends_with(char::is_whitespace) || after.starts_with(' ')) && !after.contains("&,") && !after.contains("&]")
}

/// Whether the whole line is a comment, or the fence of a block of code.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    ["#", "//", "% ", "%%", "```"].iter().any(|mark| line.starts_with(mark)) && !cells::is_spreadsheet_error(line)
        || line == "%"
}

/// A text that stands alone, without its comments. If one is never closed, it stays for the parser to refuse.
pub fn strip(text: &str) -> String {
    let mut open = Open::default();
    let code = open.code(text);
    if open.any() { text } else { &code }.trim().to_owned()
}

impl<R: BufRead> Lines<R> {
    /// Skips to the end of a comment that spans lines. What follows it there is the next line.
    pub fn without_comments(&mut self, line: Line) -> io::Result<Line> {
        let (mut open, mut skipped) = (Open::default(), Vec::new());
        let code = open.code(&line.text);
        while open.any() {
            let Some(next) = (if self.unclosed { None } else { self.next()? }) else {
                self.unclosed = true;
                self.give_back(skipped);
                return Ok(Line {
                    fault: Some(format!("the comment on line {} is never closed", line.number)),
                    ..line
                });
            };
            let mut rest = open.code(&next.text);
            if open.any() && rest.trim().is_empty() {
                skipped.push(next);
                continue;
            }
            rest.push_str(&if open.starred { "/* ".into() } else { "(* ".repeat(open.nested) });
            self.give_back(vec![Line { text: rest, ..next }]);
            break;
        }
        Ok(Line { text: code, ..line })
    }
}
