//! Why there is no outcome.

use crate::syntax::SyntaxError;
use crate::term::limits::{self, Stop};
use integrule_schema::Diagnostic;
use std::{fmt, ops::Range};

/// The most characters of the input that an error quotes on either side of the fault.
const CONTEXT: usize = 60;
/// The most errors of one ruleset that are shown.
const MOST_ERRORS: usize = 100;

/// Why a ruleset or a problem was refused. It displays as the message, the place and a hint, over several lines.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    hint: Option<String>,
    span: Option<Range<usize>>,
    /// The lines between the message and the hint.
    excerpt: String,
    /// The further errors of a ruleset.
    others: Box<[Error]>,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The ruleset cannot be loaded, or lacks the strategy.
    Ruleset,
    /// The problem cannot be read, or passes a limit on input.
    Input,
    /// The computation passed a limit on memory, nesting or the size of numbers.
    Limit,
    /// The only answer found is wrong, because a rule is false.
    Refuted,
    /// A bug in integrule.
    Internal,
    /// A callback that ranks rules or gives the cost of answers has failed, or an episode was misused.
    Policy,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), hint: None, span: None, excerpt: String::new(), others: Box::default() }
    }

    /// It serves the episodes of the package `integrule`.
    #[doc(hidden)]
    pub fn policy(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Policy, message)
    }

    pub(super) fn ruleset(diagnostic: Diagnostic) -> Self {
        let mut all = diagnostic.split();
        let shown = all.by_ref().take(MOST_ERRORS).map(|diagnostic| {
            let (hint, excerpt) = (diagnostic.help().map(str::to_owned), diagnostic.excerpt());
            Self { hint, excerpt, ..Self::new(ErrorKind::Ruleset, diagnostic.message()) }
        });
        let (mut errors, more) = (shown.collect::<Vec<_>>(), all.count());
        errors.extend((more > 0).then(|| Self::new(ErrorKind::Ruleset, format!("and {more} more"))));
        let first = errors.remove(0);
        Self { others: errors.into(), ..first }
    }

    pub(super) fn input(text: &str, error: SyntaxError) -> Self {
        let excerpt = underline(text, &error.span).unwrap_or_default();
        Self { hint: error.hint, span: Some(error.span), excerpt, ..Self::new(ErrorKind::Input, error.message) }
    }

    pub(super) fn stopped(kind: ErrorKind, stop: Stop) -> Self {
        let message = match stop {
            Stop::Work => "the budget for work is spent".to_owned(),
            Stop::Deadline => "the time is up".to_owned(),
            Stop::Memory => format!("the expressions pass the memory limit of {} MiB", limits::MEMORY >> 20),
            Stop::NumberTooLarge => format!("a number passes the size limit of {} bits", limits::NUMBER_BITS),
            Stop::TooDeep => format!("an expression passes the nesting limit of {} levels", limits::DEPTH),
            Stop::DivisionByZero => "division by zero".to_owned(),
        };
        Self::new(kind, message)
    }

    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What might mend it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The bytes of the problem's text that could not be read.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

/// The text around a span, and a line of carets below the span.
fn underline(text: &str, span: &Range<usize>) -> Option<String> {
    let (before, rest) = text.split_at_checked(span.start)?;
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let skipped = before.chars().count().saturating_sub(CONTEXT);
    let mut line: String = if skipped > 0 { "..." } else { "" }.to_owned();
    line.extend(before.chars().skip(skipped).map(visible));
    let indent = " ".repeat(line.chars().count());
    line.extend(rest.chars().take(CONTEXT).map(visible));
    line.extend(rest.chars().nth(CONTEXT).map(|_| "..."));
    let carets = "^".repeat(rest.get(..span.len())?.chars().count().clamp(1, CONTEXT));
    Some(format!("  | {line}\n  | {indent}{carets}")).filter(|_| !text.trim().is_empty())
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)?;
        self.excerpt.lines().try_for_each(|line| write!(f, "\n{line}"))?;
        self.hint.iter().try_for_each(|hint| write!(f, "\n  = help: {hint}"))?;
        self.others.iter().try_for_each(|other| write!(f, "\n\nerror: {other}"))
    }
}

impl std::error::Error for Error {}
