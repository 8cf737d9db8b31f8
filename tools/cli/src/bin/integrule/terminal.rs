//! Colour, notes and progress. Colour is dropped off a terminal, and under `NO_COLOR`.

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::{fmt::Display, io::Write};

pub const NAME: Style = AnsiColor::Cyan.on_default().bold();
pub const HEADING: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

pub fn note(text: impl Display) {
    tell(HEADING, "note", text);
}

pub fn error(text: impl Display) {
    tell(BAD, "error", text);
}

/// Writes to standard error. If that is closed, there is nobody to tell.
pub fn tell(style: Style, label: &str, text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {text}");
}

/// A bar on standard error, drawn only on a terminal.
pub fn progress(label: &str, length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left").expect("a valid template");
    ProgressBar::new(length as u64)
        .with_style(style)
        .with_message(label.to_owned())
        .with_finish(ProgressFinish::AndClear)
}

/// The start of a text that is too long to list.
pub fn clipped(text: &str, length: usize) -> String {
    text.char_indices().nth(length).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

/// "1 rule", "2 rules".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
