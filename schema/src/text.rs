//! Strings that remember where they stand in their file.

use serde::de::{Deserialize, Deserializer, Error, Visitor};
use std::cell::Cell;
use std::fmt;
use std::ops::{Deref, Range};

/// A string of a RON file.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub value: String,
    place: Place,
}

/// An address inside the file's text.
#[derive(Clone, Copy, Debug, Default)]
enum Place {
    #[default]
    Unknown,
    /// That of the first character.
    At(usize),
    /// The parser copies a string with escapes, so all that is known is the address of the last one without.
    After(usize),
}

thread_local! {
    static LAST_ADDRESS: Cell<usize> = const { Cell::new(0) };
}

impl Text {
    /// The byte offset of the first character in `source`, the text that this was read from.
    pub fn offset_in(&self, source: &str) -> Option<usize> {
        self.span_in(source, 0..0).map(|span| span.start)
    }

    /// Where the bytes `span` of the value are written in `source`.
    pub fn span_in(&self, source: &str, span: Range<usize>) -> Option<Range<usize>> {
        let offset = |address: usize| address.checked_sub(source.as_ptr() as usize).filter(|at| *at <= source.len());
        let (from, to) = (span.start.min(self.len()), span.end.min(self.len()));
        let after = match self.place {
            Place::At(address) => return offset(address).map(|start| start + from..start + to),
            Place::After(address) => offset(address).unwrap_or(0),
            Place::Unknown => return None,
        };
        let quotes = || source.match_indices('"').map(|(at, _)| at + 1);
        let mut starts = quotes().filter(|start| *start > after).chain(quotes());
        let start = starts.find(|start| self.is_written_at(source, *start))?;
        let written = |end: usize| {
            let characters = self.char_indices().take_while(|(at, _)| *at < end);
            characters.fold(start, |at, _| at + written_length(&source[at..]))
        };
        Some(written(from)..written(to))
    }

    /// Whether the string whose first character is at `start` has this value.
    fn is_written_at(&self, source: &str, start: usize) -> bool {
        let end = self.chars().try_fold(start, |at, _| {
            source.get(at..).filter(|rest| !rest.starts_with('"')).map(|rest| at + written_length(rest))
        });
        let literal = end.and_then(|end| source.get(start - 1..=end));
        literal.is_some_and(|literal| ron::from_str::<String>(literal).is_ok_and(|value| value == self.value))
    }
}

/// The bytes that the first character of a string takes, as itself or as an escape.
fn written_length(text: &str) -> usize {
    match text.as_bytes() {
        [b'\\', b'u', ..] => text.find('}').map_or(2, |end| end + 1),
        // A character beyond ASCII is one escape for each of its bytes.
        [b'\\', b'x', b'c' | b'C' | b'd' | b'D', ..] => 8,
        [b'\\', b'x', b'e' | b'E', ..] => 12,
        [b'\\', b'x', b'f' | b'F', ..] => 16,
        [b'\\', b'x', ..] => 4,
        [b'\\', ..] => 2,
        _ => text.chars().next().map_or(0, char::len_utf8),
    }
}

impl Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.value
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Located;
        impl<'de> Visitor<'de> for Located {
            type Value = Text;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a string")
            }

            fn visit_borrowed_str<E: Error>(self, value: &'de str) -> Result<Text, E> {
                LAST_ADDRESS.set(value.as_ptr() as usize);
                Ok(Text { value: value.to_owned(), place: Place::At(value.as_ptr() as usize) })
            }

            fn visit_str<E: Error>(self, value: &str) -> Result<Text, E> {
                Ok(Text { value: value.to_owned(), place: Place::After(LAST_ADDRESS.get()) })
            }
        }
        deserializer.deserialize_str(Located)
    }
}

#[cfg(test)]
mod tests {
    use super::Text;

    #[test]
    fn a_string_with_escapes_is_found_after_its_twin() {
        let source = r#"["first", "a\t\u{3b1}\"\xce\xb2 + bad", "second", "a\t\u{3b1}\"\xce\xb2 + bad"]"#;
        let texts: Vec<Text> = ron::from_str(source).unwrap();
        let bad = texts[1].find("bad").unwrap();
        let found = [1, 3].map(|index| texts[index].span_in(source, bad..bad + 3));
        assert_eq!(found, [source.find("bad"), source.rfind("bad")].map(|at| at.map(|at| at..at + 3)));
    }
}
