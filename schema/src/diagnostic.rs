//! Errors that point into a file.

use crate::{Loaded, Source, Text};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::{collections::HashSet, fmt, ops::Range};

/// What is wrong with a ruleset, where, and what might mend it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    message: String,
    hint: Option<String>,
    excerpt: Option<Box<Excerpt>>,
    /// The further errors that were found with it.
    others: Vec<Diagnostic>,
    /// The records that could be read in spite of them.
    pub(crate) salvage: Option<Box<Loaded>>,
}

/// The whole lines around a span.
#[derive(Clone, Debug)]
struct Excerpt {
    path: String,
    first_line: usize,
    lines: String,
    span: Range<usize>,
}

impl Diagnostic {
    /// An error with no place in a file.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None, excerpt: None, others: Vec::new(), salvage: None }
    }

    /// All the values, or else all the errors.
    pub fn gather<T>(results: impl IntoIterator<Item = Result<T, Self>>) -> Result<Vec<T>, Self> {
        let mut errors = Vec::new();
        let values = results.into_iter().filter_map(|result| result.map_err(|error| errors.push(error)).ok()).collect();
        Self::join(errors).map_or(Ok(values), Err)
    }

    /// The first error with the others behind it. The cases of a rule repeat its faults, and those count once.
    pub fn join(errors: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut seen = HashSet::new();
        let all = errors.into_iter().flat_map(Self::split);
        let mut all = all.filter(|error| seen.insert((error.place(), error.message.clone())));
        all.next().map(|first| Self { others: all.collect(), ..first })
    }

    /// This error and each of the others, alone.
    pub fn split(mut self) -> impl Iterator<Item = Self> {
        let others = std::mem::take(&mut self.others);
        std::iter::once(self).chain(others)
    }

    /// An error at the bytes `span` of `text`, a string of `source`.
    pub fn at(source: &Source, text: &Text, span: Range<usize>, message: impl Into<String>) -> Self {
        Self::in_file(source, text.span_in(&source.text, span).unwrap_or(0..0), message)
    }

    /// An error at the whole of `text`.
    pub fn on(source: &Source, text: &Text, message: impl Into<String>) -> Self {
        Self::at(source, text, 0..text.len(), message)
    }

    /// An error at the bytes `span` of the file.
    pub fn in_file(source: &Source, span: Range<usize>, message: impl Into<String>) -> Self {
        let text = &source.text;
        let boundary = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let end = boundary(span.end.max(span.start));
        let start = boundary(span.start);
        // RON's spans begin with the white space before a token.
        let start = match text[start..end].trim_start() {
            "" => start,
            token => end - token.len(),
        };
        let from = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let to = text[end..].find('\n').map_or(text.len(), |at| end + at);
        let excerpt = Excerpt {
            path: source.path.clone(),
            first_line: text[..from].matches('\n').count() + 1,
            lines: text[from..to].to_owned(),
            span: start - from..end - from,
        };
        Self { excerpt: Some(Box::new(excerpt)), ..Self::new(message) }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Hints at the nearest of `candidates`, or else says `otherwise`.
    pub fn suggest<'a>(self, name: &str, candidates: impl Iterator<Item = &'a str>, otherwise: &str) -> Self {
        self.hint(nearest(name, candidates).map_or_else(|| otherwise.into(), |near| format!("did you mean `{near}`?")))
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn help(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The place and the marked lines, as they are displayed between the message and the hint.
    pub fn excerpt(&self) -> String {
        let bare = Self { excerpt: self.excerpt.clone(), ..Self::new("") }.to_string();
        bare.split_once('\n').map_or("", |(_, excerpt)| excerpt).to_owned()
    }

    /// `file:line:column`, if the error has a place.
    pub fn place(&self) -> Option<String> {
        let excerpt = self.excerpt.as_ref()?;
        let column = excerpt.lines[..excerpt.span.start].chars().count() + 1;
        Some(format!("{}:{}:{column}", excerpt.path, excerpt.first_line))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut group = Group::with_title(Level::ERROR.primary_title(&self.message));
        if let Some(excerpt) = &self.excerpt {
            let snippet = Snippet::source(&excerpt.lines).line_start(excerpt.first_line).path(&excerpt.path);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(excerpt.span.clone())));
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(hint));
        }
        f.write_str(&Renderer::plain().render(&[group]))?;
        self.others.iter().try_for_each(|other| write!(f, "\n\n{other}"))
    }
}

impl std::error::Error for Diagnostic {}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let tolerance = (name.chars().count() / 3).clamp(1, 8);
    candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 4 * tolerance)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}
