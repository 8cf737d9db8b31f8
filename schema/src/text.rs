//! Strings that remember where they stand in their file.

use serde::de::{Deserialize, Deserializer, Error, Visitor};
use std::{fmt, ops::Deref};

/// A string of a RON file.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub value: String,
    /// The address of the first character inside the file's text. Strings with escapes are copied, and have none.
    address: Option<usize>,
}

impl Text {
    /// The byte offset of the first character in `source`, the text that this was read from.
    pub fn offset_in(&self, source: &str) -> Option<usize> {
        self.address?.checked_sub(source.as_ptr() as usize).filter(|offset| *offset <= source.len())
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
                Ok(Text { value: value.to_owned(), address: Some(value.as_ptr() as usize) })
            }

            fn visit_str<E: Error>(self, value: &str) -> Result<Text, E> {
                Ok(Text { value: value.to_owned(), address: None })
            }
        }
        deserializer.deserialize_str(Located)
    }
}
