//! Reads a list of problems, one a line, as it arrives.

use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

/// A line is cut here. That is far past the limit on an expression, which will then refuse it by name.
const LONGEST_LINE: usize = 4 << 20;

/// The text of a file, or of standard input for `-`, as UTF-8 without a byte-order mark.
pub fn open(path: &Path) -> Result<Box<dyn BufRead + Send>> {
    let open = || -> io::Result<Box<dyn BufRead + Send>> {
        let source: Box<dyn Read + Send> =
            if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let mut source = BufReader::new(source);
        // The decoder waits for three bytes, which would stall a caller that sends `x` and waits for the answer.
        Ok(match source.fill_buf()?.first() {
            Some(0xEF | 0xFE | 0xFF) => Box::new(BufReader::new(integrule_schema::decoding(source))),
            _ => Box::new(source),
        })
    };
    open().with_context(|| format!("cannot read {}", path.display()))
}

/// The lines that hold a problem, without their comments.
pub fn problems(mut source: impl BufRead) -> impl Iterator<Item = io::Result<String>> {
    let lines = std::iter::from_fn(move || next_line(&mut source).transpose());
    lines.filter_map(|line| line.map(|line| problem(&String::from_utf8_lossy(&line)).map(str::to_owned)).transpose())
}

fn next_line(source: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    loop {
        let bytes = match source.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        if bytes.is_empty() {
            return Ok(Some(line).filter(|line| !line.is_empty()));
        }
        let end = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let length = end.unwrap_or(bytes.len());
        line.extend(&bytes[..length.min(LONGEST_LINE - line.len())]);
        source.consume(length + usize::from(end.is_some()));
        if end.is_some() {
            return Ok(Some(line));
        }
    }
}

fn problem(line: &str) -> Option<&str> {
    // Files that were joined carry a byte-order mark in the middle.
    let mut line = line.trim_start_matches('\u{feff}').trim();
    if line.starts_with('#') || line.starts_with("//") {
        return None;
    }
    if let Some((_, rest)) = line.strip_prefix("(*").and_then(|rest| rest.rsplit_once("*)")) {
        line = rest;
    }
    if let Some((code, _)) = line.strip_suffix("*)").and_then(|rest| rest.split_once("(*")) {
        line = code;
    }
    // In a root sum `#` is the bound variable.
    if let Some((code, _)) = line.split_once('#').filter(|(code, _)| !code.contains("RootSum")) {
        line = if code.ends_with([' ', '\t']) { code } else { line };
    }
    Some(line.trim()).filter(|line| !line.is_empty())
}

#[cfg(test)]
mod tests {
    #[test]
    fn comments_and_empty_lines_are_skipped() {
        let text = "# a\r\n\r\nx # b\r(* c *)\n// d\n(* e *) y\nz (* f *)\nRootSum[1 + #^3 &, # &]\n(*x";
        let problems: Vec<String> = super::problems(text.as_bytes()).map(Result::unwrap).collect();
        assert_eq!(problems, ["x", "y", "z", "RootSum[1 + #^3 &, # &]", "(*x"]);
    }
}
