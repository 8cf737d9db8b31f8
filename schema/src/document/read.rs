//! Reads the brackets, commas and comments of RON, with no regard to what its records mean.

use super::Node;
use crate::{Diagnostic, Source};
use std::ops::Range;

const MAX_NESTING: usize = 128;

#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    start: usize,
    /// The line ends between it and the token before.
    breaks: usize,
}

impl Token<'_> {
    /// An attribute such as `#![enable(implicit_some)]` is kept as a comment is.
    fn is_comment(&self) -> bool {
        ["//", "/*", "#"].iter().any(|opener| self.text.starts_with(opener))
    }

    fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// The length of the token that a text begins with, unless it never ends.
fn token_length(text: &str) -> Option<usize> {
    let hashes = text.strip_prefix('r').map(|rest| rest.len() - rest.trim_start_matches('#').len());
    if let Some(hashes) = hashes.filter(|hashes| text[1 + hashes..].starts_with('"')) {
        return Some(text[hashes + 2..].find(&format!("\"{}", "#".repeat(hashes)))? + 2 * hashes + 3);
    }
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0);
    match bytes {
        [b'/', b'/', ..] => Some(text.lines().next()?.trim_end().len()),
        [b'/', b'*', ..] => loop {
            let pair = bytes.get(at..at + 2)?;
            let change = i32::from(pair == b"/*") - i32::from(pair == b"*/");
            (at, depth) = (at + if change == 0 { 1 } else { 2 }, depth + change);
            if depth == 0 {
                return Some(at);
            }
        },
        [b'#', ..] => Some(text.find(']')? + 1),
        [quote @ (b'"' | b'\''), ..] => loop {
            at += if bytes[at] == b'\\' { 2 } else { 1 };
            if bytes.get(at)? == quote {
                return Some(at + 1);
            }
        },
        _ => {
            let end = text.find(|c: char| c.is_whitespace() || "()[]{},:/\"".contains(c));
            Some(end.unwrap_or(text.len()).max(1))
        }
    }
}

/// The error is the place of a string or a comment that never ends.
fn tokens(text: &str) -> Result<Vec<Token<'_>>, usize> {
    let (mut tokens, mut end) = (Vec::new(), 0);
    while let Some(gap) = text[end..].find(|c: char| !c.is_whitespace()) {
        let (start, breaks) = (end + gap, text[end..end + gap].matches('\n').count());
        end = start + token_length(&text[start..]).ok_or(start)?;
        tokens.push(Token { text: &text[start..end], start, breaks });
    }
    Ok(tokens)
}

/// Where the items of a file's list stand, if its brackets pair up.
pub fn record_spans(text: &str) -> Option<Vec<Range<usize>>> {
    let (mut spans, mut open, mut start) = (Vec::new(), Vec::new(), None);
    for token in tokens(text).ok()?.iter().filter(|token| !token.is_comment()) {
        match token.text {
            "(" | "[" | "{" => open.push(token.text),
            ")" | "]" | "}" => {
                matches!((open.pop()?, token.text), ("(", ")") | ("[", "]") | ("{", "}")).then_some(())?;
                if open.len() == 1 {
                    spans.push(start.take()?..token.span().end);
                }
            }
            name if open.len() == 1 && name != "," => start = start.or(Some(token.start)),
            _ => {}
        }
    }
    open.is_empty().then_some(spans)
}

impl Node {
    /// Reads a whole file. Its value is the only item.
    pub fn read(source: &Source) -> Result<Self, Diagnostic> {
        let unended = |at| Diagnostic::in_file(source, at..at + 1, "this string or comment never ends");
        let mut tokens = tokens(&source.text).map_err(unended)?;
        tokens.reverse();
        let mut reader = Reader { source, tokens, comments: Vec::new() };
        let mut value = reader.item(0)?;
        value.after = reader.comment_on_this_line();
        if reader.peek().is_some() {
            return Err(reader.expected("the end of the file"));
        }
        Ok(Self { end: reader.comments, ..Self::group("", [value]) })
    }
}

struct Reader<'a> {
    source: &'a Source,
    /// The next is the last.
    tokens: Vec<Token<'a>>,
    /// The comments that have been passed and belong to no node yet.
    comments: Vec<String>,
}

impl<'a> Reader<'a> {
    /// The next token that is no comment.
    fn peek(&mut self) -> Option<&'a str> {
        loop {
            let token = self.tokens.last_mut()?;
            self.comments.extend((std::mem::take(&mut token.breaks) > 1).then(String::new));
            if !token.is_comment() {
                return Some(token.text);
            }
            self.comments.push(token.text.to_owned());
            self.tokens.pop();
        }
    }

    fn take(&mut self, sign: &str) -> bool {
        self.peek() == Some(sign) && self.tokens.pop().is_some()
    }

    /// Takes a sign, but passes no comment unless the sign is there.
    fn take_if_next(&mut self, sign: &str) -> bool {
        self.tokens.iter().rfind(|token| !token.is_comment()).is_some_and(|token| token.text == sign) && self.take(sign)
    }

    fn comment_on_this_line(&mut self) -> Option<String> {
        self.tokens.pop_if(|token| token.is_comment() && token.breaks == 0).map(|token| token.text.to_owned())
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let end = self.source.text.trim_end().len();
        Diagnostic::in_file(self.source, self.tokens.last().map_or(end..end, Token::span), format!("expected {wanted}"))
            .hint("the file is not valid RON here: look at the brackets, quotes and commas")
    }

    /// An atom, or what opens a group.
    fn opening(&mut self) -> Result<String, Diagnostic> {
        let text = self.peek().filter(|text| !matches!(*text, ")" | "]" | "}" | "," | ":" | "/"));
        let text = text.ok_or_else(|| self.expected("a value"))?;
        self.tokens.pop();
        let is_name = text.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        Ok(if is_name && self.take_if_next("(") { format!("{text}(") } else { text.to_owned() })
    }

    fn item(&mut self, depth: usize) -> Result<Node, Diagnostic> {
        let mut node = Node::word(&self.opening()?);
        if node.closer().is_none() && self.take_if_next(":") {
            node = Node::word(&self.opening()?).keyed(&node.text);
        }
        node.before = std::mem::take(&mut self.comments);
        let Some(closer) = node.closer().map(String::from) else { return Ok(node) };
        if depth >= MAX_NESTING {
            return Err(self.expected(&format!("at most {MAX_NESTING} levels of brackets")));
        }
        node.is_spread = self.tokens.last().is_some_and(|token| token.breaks > 0);
        while !self.take(&closer) {
            let mut item = self.item(depth + 1)?;
            item.after = self.comment_on_this_line();
            if self.take_if_next(",") {
                item.after = item.after.or_else(|| self.comment_on_this_line());
            } else if self.peek() != Some(&closer) {
                return Err(self.expected(&format!("a comma or `{closer}`")));
            }
            node.items.push(item);
        }
        node.end = std::mem::take(&mut self.comments);
        Ok(node)
    }
}
