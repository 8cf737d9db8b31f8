//! Reads the plain RON in which the shipped files are written, ten times as fast as the `ron` crate reads all of RON.
//!
//! That is strings, names, lists, tuples, maps, records and line comments. It has no messages: whatever it refuses
//! goes to the `ron` crate. It is lax about commas, so it gets only shipped files, which a test reads both ways.

use serde::de::value::{BorrowedStrDeserializer, Error};
use serde::de::{self, DeserializeSeed, Error as _, Visitor};
use std::ops::Range;

pub fn read<'a, T: de::Deserialize<'a>>(text: &'a str) -> Option<T> {
    let mut reader = Reader { text, at: 0 };
    T::deserialize(&mut reader).ok().filter(|_| reader.peek().is_none())
}

/// Gives `take` each item of a list, with its bytes.
pub fn for_each<'a, T: de::Deserialize<'a>>(text: &'a str, mut take: impl FnMut(T, Range<usize>)) -> Option<()> {
    let mut reader = Reader { text, at: 0 };
    reader.take(b'[').ok()?;
    while reader.peek()? != b']' {
        let start = reader.at;
        take(T::deserialize(&mut reader).ok()?, start..reader.at);
    }
    Some(())
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
}

fn refused() -> Error {
    Error::custom("not plain RON")
}

impl<'a> Reader<'a> {
    /// The next byte that means something. Commas and colons only separate.
    #[inline]
    fn peek(&mut self) -> Option<u8> {
        let mut rest = self.text.as_bytes().get(self.at..)?;
        loop {
            rest = match rest {
                [b' ', b' ', b' ', b' ', more @ ..] | [b' ' | b'\n' | b',' | b':', more @ ..] => more,
                [b'/', b'/', ..] => &rest[memchr::memchr(b'\n', rest)?..],
                _ => break,
            }
        }
        self.at = self.text.len() - rest.len();
        rest.first().copied()
    }

    fn take(&mut self, byte: u8) -> Result<(), Error> {
        (self.peek() == Some(byte)).then(|| self.at += 1).ok_or_else(refused)
    }

    fn name(&mut self) -> &'a str {
        self.peek();
        let rest = &self.text[self.at..];
        let length = rest.bytes().take_while(|byte| (byte | 32).is_ascii_lowercase() || *byte == b'_').count();
        self.at += length;
        &rest[..length]
    }

    fn string<V: Visitor<'a>>(&mut self, visitor: V) -> Result<V::Value, Error> {
        let start = self.at;
        let quotes = if self.text.as_bytes()[start] == b'r' { 2 } else { 1 };
        let rest = self.text[start + quotes - 1..].strip_prefix('"').ok_or_else(refused)?;
        let body = &rest[..memchr::memchr(b'"', rest.as_bytes()).ok_or_else(refused)?];
        self.at += quotes + body.len() + 1;
        if quotes == 2 || memchr::memchr(b'\\', body.as_bytes()).is_none() {
            return visitor.visit_borrowed_str(body);
        }
        visitor.visit_str(&ron::from_str::<String>(&self.text[start..self.at]).map_err(|_| refused())?)
    }

    /// Passes over a string, a name, or brackets with all that they hold.
    fn skip(&mut self) -> Option<()> {
        let mut depth = 0_usize;
        loop {
            match self.peek()? {
                b'"' => self.at += memchr::memchr(b'"', &self.text.as_bytes()[self.at + 1..])? + 2,
                b'(' | b'[' | b'{' => (depth, self.at) = (depth + 1, self.at + 1),
                b')' | b']' | b'}' => (depth, self.at) = (depth.checked_sub(1)?, self.at + 1),
                _ => match self.name() {
                    "" => return None,
                    "r" => continue,
                    _ => {}
                },
            }
            if depth == 0 {
                return Some(());
            }
        }
    }

    fn enclosed<T>(&mut self, visit: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let close = match self.peek() {
            Some(b'(') => b')',
            Some(b'[') => b']',
            Some(b'{') => b'}',
            _ => return Err(refused()),
        };
        self.at += 1;
        let value = visit(self)?;
        self.take(close).map(|()| value)
    }

    fn next<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        if matches!(self.peek(), Some(b')' | b']' | b'}')) { Ok(None) } else { seed.deserialize(self).map(Some) }
    }
}

impl<'a> de::Deserializer<'a> for &mut Reader<'a> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.peek() {
            Some(b'"' | b'r') => self.string(visitor),
            Some(b'[' | b'(') => self.enclosed(|reader| visitor.visit_seq(reader)),
            Some(b'{') => self.enclosed(|reader| visitor.visit_map(reader)),
            _ => visitor.visit_bool(self.name().parse().map_err(|_| refused())?),
        }
    }

    fn deserialize_identifier<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_borrowed_str(self.name())
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_struct<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        self.name();
        self.enclosed(|reader| visitor.visit_map(reader))
    }

    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        visitor.visit_enum(self)
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        self.skip().ok_or_else(refused).and_then(|()| visitor.visit_unit())
    }

    serde::forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct newtype_struct seq
        tuple tuple_struct map
    }
}

impl<'a> de::SeqAccess<'a> for Reader<'a> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        self.next(seed)
    }
}

impl<'a> de::MapAccess<'a> for Reader<'a> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        self.next(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self)
    }
}

impl<'a> de::EnumAccess<'a> for &mut Reader<'a> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<(S::Value, Self), Error> {
        Ok((seed.deserialize(BorrowedStrDeserializer::new(self.name()))?, self))
    }
}

impl<'a> de::VariantAccess<'a> for &mut Reader<'a> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        Ok(())
    }

    /// The brackets of a variant that holds a record are those of the record.
    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value, Error> {
        match self.text[self.at..].starts_with("(\"") {
            true => self.enclosed(|reader| seed.deserialize(reader)),
            false => seed.deserialize(self),
        }
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Error> {
        self.enclosed(|reader| visitor.visit_seq(reader))
    }

    fn struct_variant<V: Visitor<'a>>(self, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        self.enclosed(|reader| visitor.visit_map(reader))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Layer, MANIFEST, Record, Source};

    #[test]
    fn every_shipped_file_reads_as_the_ron_crate_reads_it() {
        let is_rule_file = |path: &str| !["index.txt", "format-1.ron", MANIFEST].iter().any(|it| path.ends_with(it));
        for (path, text) in integrule_rulesets::FILES.iter().filter(|(path, _)| is_rule_file(path)) {
            let source =
                Source { path: path.to_string(), text: text.replace('\r', "").into(), layer: Layer::default() };
            let (plain, full) = (super::read::<Vec<Record>>(&source.text), source.parse::<Vec<Record>>().unwrap());
            assert_eq!(format!("{:?}", plain.expect(path)), format!("{full:?}"), "{path}");
        }
    }
}
