//! Turns bytes into numbered lines as they arrive, whatever the encoding and the line ends.

use super::refusal;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

/// A line is cut here. That is far past the limit on an expression, which will then refuse it by name.
pub const LONGEST_LINE: usize = 4 << 20;
/// The most that is looked at to tell a file's layout.
const START: usize = 64 << 10;
/// The byte-order marks of files that were joined, the NUL and Ctrl-Z of old exports, and a terminal's escape.
const DEBRIS: [char; 4] = ['\u{feff}', '\0', '\x1a', '\x1b'];

#[derive(Clone)]
pub struct Line {
    /// From 1.
    pub number: usize,
    pub text: String,
    /// Whether it is not UTF-8.
    pub legacy: bool,
    pub fault: Option<String>,
}

pub struct Lines<R> {
    source: R,
    count: usize,
    after_return: bool,
    /// Lines that were looked at, and are to be given again.
    returned: VecDeque<Line>,
    /// Whether a comment was found to be open to the end, so that no later one need be followed there.
    pub(super) unclosed: bool,
}

/// The text of a file, or of standard input for `-`, as UTF-8 without a byte-order mark.
pub fn open(path: &Path) -> io::Result<Box<dyn BufRead + Send>> {
    Ok(decoded(source(path)?)?.1)
}

pub fn source(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

/// The start of the text, as far as it has arrived, and all of the text.
///
/// Only one read is made, since a caller may send a line and wait for its answer.
pub fn decoded(source: Box<dyn Read + Send>) -> io::Result<(String, Box<dyn BufRead + Send>)> {
    let mut source = BufReader::with_capacity(START, source);
    let bytes = source.fill_buf()?;
    let missing_mark: &[u8] = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(refusal("it is a workbook or an archive, not text: save it as CSV"));
        }
        [1..128, 0, 1..128, 0, ..] => &[0xFF, 0xFE],
        [0, 1..128, 0, 1..128, ..] => &[0xFE, 0xFF],
        _ => &[],
    };
    let mut start = integrule_schema::decode(missing_mark.chain(bytes))?;
    if bytes.len() == START {
        start.truncate(start.rfind('\n').unwrap_or(0));
    }
    // The decoder waits for three bytes, which would stall a caller that sends `x`.
    if missing_mark.is_empty() && !matches!(bytes.first(), Some(0xEF | 0xFE | 0xFF)) {
        return Ok((start, Box::new(source)));
    }
    Ok((start, Box::new(BufReader::new(integrule_schema::decoding(missing_mark.chain(source))))))
}

impl<R: BufRead> Lines<R> {
    pub fn new(source: R) -> Self {
        Self { source, count: 0, after_return: false, returned: VecDeque::new(), unclosed: false }
    }

    pub fn next(&mut self) -> io::Result<Option<Line>> {
        if let Some(line) = self.returned.pop_front() {
            return Ok(Some(line));
        }
        let Some(bytes) = self.bytes()? else { return Ok(None) };
        self.count += 1;
        let (mut text, legacy) =
            String::from_utf8(bytes).map_or_else(|error| (mended(error.as_bytes()), true), |text| (text, false));
        if DEBRIS.iter().any(|debris| text.contains(*debris)) {
            text = without_debris(&text);
        }
        Ok(Some(Line { number: self.count, legacy, text, fault: None }))
    }

    pub fn give_back(&mut self, lines: Vec<Line>) {
        lines.into_iter().rev().for_each(|line| self.returned.push_front(line));
    }

    fn bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let bytes = match self.source.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                bytes => bytes?,
            };
            if bytes.is_empty() {
                return Ok(Some(line).filter(|line| !line.is_empty()));
            }
            if std::mem::take(&mut self.after_return) && bytes[0] == b'\n' {
                self.source.consume(1);
                continue;
            }
            let end = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(bytes.len());
            self.after_return = bytes.get(length) == Some(&b'\r');
            line.extend(&bytes[..length.min(LONGEST_LINE - line.len())]);
            self.source.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }
}

/// Debris within a word stays, for the parser to refuse.
fn without_debris(text: &str) -> String {
    let mut pieces = text.trim_start_matches('\u{feff}').split('\x1b');
    let mut clean = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let colour =
            piece.strip_prefix('[').map(|code| code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
        clean.extend(colour.and_then(|rest| rest.strip_prefix('m')).map_or(["\x1b", piece], |rest| ["", rest]));
    }
    let cells = clean.split_inclusive(['\t', ',', ';', '"']).flat_map(|cell| {
        let (content, end) = cell.split_at(cell.trim_end_matches(['\t', ',', ';', '"']).len());
        [content.trim_end_matches(['\0', '\x1a']), end]
    });
    cells.collect()
}

/// Takes stray bytes for the mathematical signs of Windows-1252. Its letters differ among code pages, and stay unread.
fn mended(bytes: &[u8]) -> String {
    let sign = |byte: &u8| match byte {
        0x96 => '–',
        0xA0 | 0xB0 | 0xB2 | 0xB3 | 0xB5 | 0xB7 | 0xB9 | 0xBC..=0xBE | 0xD7 | 0xF7 => char::from(*byte),
        _ => char::REPLACEMENT_CHARACTER,
    };
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(sign))).collect()
}
