//! The text of a file: decoding it, and reading it as RON.

use crate::{Diagnostic, nearest};
use encoding_rs_io::DecodeReaderBytesBuilder;
use ron::{Error, error::Position, extensions::Extensions};
use serde::Deserialize;
use std::borrow::Cow;
use std::io::{self, Read};
use std::ops::Range;

/// A file, with the path that messages show.
#[derive(Debug)]
pub struct Source {
    pub path: String,
    pub text: Cow<'static, str>,
    pub layer: Layer,
}

/// Where a file stands among the rulesets that extend one another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layer {
    /// The number of rulesets that its own extends.
    pub depth: usize,
    pub format: u32,
    /// Whether it is built into the program.
    pub shipped: bool,
    /// Whether it is its ruleset's `format_1` file, which only files of that format see.
    pub compatibility: bool,
}

/// `reader` as UTF-8 with no byte-order mark. UTF-16 is known by its mark.
pub fn decoding(reader: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(reader)
}

/// All the text of `reader`, with Unix line ends. Bytes that are no text become U+FFFD.
pub fn decode(reader: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    decoding(reader).read_to_end(&mut bytes)?;
    let text = String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

impl Source {
    /// Reads the file as RON. Each `Text` of the result points into `self.text`.
    pub fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Diagnostic> {
        self.parse_part(0..self.text.len())
    }

    /// The bytes of the record of a rule file in which this byte lies.
    pub fn record_around(&self, at: usize) -> Option<Range<usize>> {
        crate::document::record_spans(&self.text)?.into_iter().find(|span| span.contains(&at))
    }

    pub(crate) fn parse_part<'a, T: Deserialize<'a>>(&'a self, part: Range<usize>) -> Result<T, Diagnostic> {
        let (start, text) = (part.start, &self.text[part]);
        let extensions = Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES;
        ron::Options::default().with_default_extension(extensions).from_str(text).map_err(|error| {
            let span = start + offset(text, error.span.start)..start + offset(text, error.span.end);
            let located = |message: String| Diagnostic::in_file(self, span.clone(), message);
            match &error.code {
                Error::NoSuchStructField { expected, found, .. } => {
                    located(format!("unknown field `{found}`")).hint(choices(found, expected))
                }
                Error::NoSuchEnumVariant { expected, found, .. } => {
                    located(format!("unknown name `{found}`")).hint(choices(found, expected))
                }
                Error::MissingStructField { field, .. } => located(format!("the field `{field}` is missing"))
                    .hint(format!("add `{field}: ...,` to this record")),
                Error::ExpectedComma => located("expected a comma".into()).hint("fields and list items end with `,`"),
                Error::ExpectedString => located("expected a string".into()).hint("write it in double quotes"),
                Error::ExpectedArray => located("expected a list".into()).hint("write it in square brackets: `[...]`"),
                Error::InvalidEscape(_) => {
                    Diagnostic::in_file(self, self.backslash(&span), "this backslash begins no escape")
                        .hint(r#"double it, as in "\\int", or write a raw string, as in r"\int""#)
                }
                other => {
                    let mut message = other.to_string();
                    if let Some(first) = message.get_mut(..1) {
                        first.make_ascii_lowercase();
                    }
                    located(message).hint("the file is not valid RON here: look at the brackets, quotes and commas")
                }
            }
        })
    }

    /// The place of the bad escape that RON reports at a span, which runs from its string or from just after it.
    fn backslash(&self, span: &Range<usize>) -> Range<usize> {
        let end = self.text[span.end..].chars().next().map_or(span.end, |next| span.end + next.len_utf8());
        self.text[..end].rfind('\\').map_or(span.clone(), |at| at..at + 1)
    }
}

fn offset(text: &str, position: Position) -> usize {
    let start: usize = text.split_inclusive('\n').take(position.line.saturating_sub(1)).map(str::len).sum();
    let within = text[start..].char_indices().nth(position.col.saturating_sub(1));
    within.map_or(text.len(), |(offset, _)| start + offset)
}

fn choices(found: &str, expected: &[&str]) -> String {
    match nearest(found, expected.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("expected one of: {}", expected.join(", ")),
    }
}
