//! Looks ahead in LaTeX: its tokens, the arguments of commands, scripts and brackets. Places are bytes of the source.

use crate::syntax::transcript::Scribe;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The commands that leave space or set a style, and mean nothing.
#[rustfmt::skip]
const BLANKS: [&str; 31] = [
    "~", r"\,", r"\;", r"\:", r"\!", r"\>", r"\ ", r"\/", r"\(", r"\)", r"\[", r"\]", r"\quad", r"\qquad", r"\space",
    r"\enspace", r"\thinspace", r"\medspace", r"\thickspace", r"\negthinspace", r"\displaystyle", r"\textstyle",
    r"\scriptstyle", r"\limits", r"\nolimits", r"\nonumber", r"\notag", r"\large", r"\Large", r"\small", r"\middle",
];
pub const FRACTIONS: [&str; 6] = [r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\sfrac", r"\nicefrac"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Font {
    Plain,
    Upright,
    Italic,
    Operator,
}

/// The font that a command gives to its argument.
pub fn font(command: &str) -> Option<Font> {
    Some(match command.strip_prefix('\\')? {
        "mathrm" | "text" | "textrm" | "textup" | "textnormal" | "mbox" | "hbox" | "mathsf" => Font::Upright,
        "mathit" | "textit" => Font::Italic,
        "operatorname" => Font::Operator,
        "mathop" | "mathord" | "mathbf" | "boldsymbol" | "bm" | "boxed" => Font::Plain,
        _ => return None,
    })
}

/// The font that a command gives to the rest of its group.
pub fn switch(command: &str) -> Option<Font> {
    match command {
        r"\rm" => Some(Font::Upright),
        r"\it" => Some(Font::Italic),
        r"\bf" => Some(Font::Plain),
        _ => None,
    }
}

pub fn is_blank(token: &str) -> bool {
    BLANKS.contains(&token) || token.starts_with('\\') && token[1..].starts_with(char::is_whitespace)
}

/// Whether a command sets the size of the bracket after it, and if so whether it says that this one opens.
pub fn sizing(command: &str) -> Option<Option<bool>> {
    let name = command.strip_prefix('\\')?;
    let side = ["bigg", "Bigg", "big", "Big"].into_iter().find_map(|size| name.strip_prefix(size));
    match (name, side) {
        ("left" | "mleft", _) | (_, Some("l")) => Some(Some(true)),
        ("right" | "mright", _) | (_, Some("r")) => Some(Some(false)),
        (_, Some("" | "m")) => Some(None),
        _ => None,
    }
}

/// The command or the character that `text` begins with.
fn token(text: &str) -> &str {
    let first = |text: &str| text.chars().next().map_or(0, char::len_utf8);
    let Some(name) = text.strip_prefix('\\') else { return &text[..first(text)] };
    &text[..1 + name.bytes().take_while(u8::is_ascii_alphabetic).count().max(first(name))]
}

/// The place of the closing bracket of each opening one that has one.
pub fn mates(source: &str) -> FxHashMap<usize, usize> {
    let (mut mates, mut open, mut at) = (FxHashMap::default(), Vec::new(), 0);
    while at < source.len() {
        let next = token(&source[at..]);
        match (next, open.last().copied()) {
            ("{" | "(" | "[" | r"\{", _) => open.push((next, at)),
            // Braces go before all other brackets, as in TeX.
            ("}", _) => {
                let brace = std::iter::from_fn(|| open.pop()).find(|(opener, _)| *opener == "{");
                mates.extend(brace.map(|(_, start)| (start, at)));
            }
            (")", Some(("(", start))) | ("]", Some(("[", start))) | (r"\}", Some((r"\{", start))) => {
                open.pop();
                mates.insert(start, at);
            }
            _ => {}
        }
        at += next.len();
    }
    mates
}

/// An argument or a script: its content, and where it ends.
#[derive(Clone)]
pub struct Part {
    pub inner: Range<usize>,
    pub end: usize,
}

impl Part {
    pub fn is_braced(&self) -> bool {
        self.end != self.inner.end
    }
}

/// All that is attached to a name, in whatever order.
#[derive(Default)]
pub struct Scripts {
    pub below: Option<Part>,
    pub above: Option<Part>,
    pub primes: usize,
    pub end: usize,
}

/// What stands outside all brackets in a part of the text.
#[derive(Default)]
pub struct Outline<'a> {
    pub is_sum: bool,
    /// Each `,`, `;`, `\\`, and a lone `|`.
    pub separators: Vec<(&'a str, Range<usize>)>,
}

/// A round bracket after a name.
pub struct Bracket<'a> {
    pub part: Part,
    pub outline: Outline<'a>,
    /// Whether it is written with `\left`, whether a space stands before it, and whether braces are round it.
    pub sized: bool,
    pub spaced: bool,
    pub braced: bool,
}

impl Bracket<'_> {
    /// The parts between those separators that `cuts` picks.
    pub fn pieces(&self, cuts: impl Fn(&str) -> bool) -> Vec<Range<usize>> {
        let places = || self.outline.separators.iter().filter(|(sign, _)| cuts(sign)).map(|(_, place)| place);
        let starts = [self.part.inner.start].into_iter().chain(places().map(|place| place.end));
        starts.zip(places().map(|place| place.start).chain([self.part.inner.end])).map(|(a, b)| a..b).collect()
    }
}

impl<'a> Scribe<'a> {
    pub(super) fn token(&self, at: usize) -> &'a str {
        token(self.from(at))
    }

    pub(super) fn after_spaces(&self, at: usize) -> usize {
        at + self.from(at).len() - self.from(at).trim_start().len()
    }

    pub(super) fn after_blanks(&self, mut at: usize) -> usize {
        loop {
            at = self.after_spaces(at);
            match self.token(at) {
                blank if is_blank(blank) => at += blank.len(),
                _ => return at,
            }
        }
    }

    pub(super) fn mate(&self, at: usize) -> Option<usize> {
        self.mates.get(&at).copied().filter(|mate| *mate < self.end)
    }

    /// A group in braces, or one token with the arguments that it takes in turn.
    pub(super) fn argument(&self, at: usize) -> Option<Part> {
        let start = self.after_spaces(at);
        if self.token(start) == "{" {
            return self.mate(start).map(|mate| Part { inner: start + 1..mate, end: mate + 1 });
        }
        let (mut end, mut wanted) = (start, 1);
        while wanted > 0 {
            end = self.after_spaces(end);
            let next = self.token(end);
            wanted = match next {
                "" | "}" | ")" | "]" | "+" | "-" | "^" | "_" => return None,
                _ if FRACTIONS.contains(&next) => wanted + 1,
                _ if next == r"\sqrt" || font(next).is_some() || sizing(next).is_some() => wanted,
                "[" if end > start => wanted,
                _ => wanted - 1,
            };
            end = if matches!(next, "{" | "(" | "[") { self.mate(end)? + 1 } else { end + next.len() };
        }
        Some(Part { inner: start..end, end })
    }

    /// A script is one token. But nobody means a factor 0 by `x^10`, and a text with no command was never typeset.
    pub(super) fn script(&self, at: usize) -> Option<Part> {
        let part = self.argument(at)?;
        let text = self.from(part.inner.start);
        let number = text.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
        let number = text[..number].trim_end_matches('.');
        let whole =
            !part.is_braced() && number.len() > 1 && (number[1..].starts_with(['0', '.']) || !self.has_commands);
        let end = part.inner.start + number.len();
        Some(if whole { Part { inner: part.inner.start..end, end } } else { part })
    }

    pub(super) fn is_empty(&self, place: &Range<usize>) -> bool {
        self.after_blanks(place.start) >= place.end || self.text(place).trim() == r"\placeholder{}"
    }

    pub(super) fn scripts(&self, at: usize) -> Scripts {
        let mut scripts = Scripts { end: at, ..Scripts::default() };
        loop {
            let at = self.after_spaces(scripts.end);
            let sign = self.token(at);
            if matches!(sign, "'" | "′" | r"\limits" | r"\nolimits") {
                scripts.primes += usize::from(!sign.starts_with('\\'));
                scripts.end = at + sign.len();
                continue;
            }
            let Some(part) = matches!(sign, "^" | "_").then(|| self.script(at + 1)).flatten() else { return scripts };
            let (text, end) = (self.text(&part.inner), part.end);
            match sign {
                _ if self.is_empty(&part.inner) => {}
                "^" if text.split(r"\prime").flat_map(|rest| rest.split('\'')).all(|rest| rest.trim().is_empty()) => {
                    scripts.primes += text.matches(r"\prime").count() + text.matches('\'').count();
                }
                "^" if scripts.above.is_none() => scripts.above = Some(part),
                "_" if scripts.below.is_none() => scripts.below = Some(part),
                _ => return scripts,
            }
            scripts.end = end;
        }
    }

    pub(super) fn outline(&self, place: &Range<usize>) -> Outline<'a> {
        let (mut outline, mut bars, mut sided) = (Outline::default(), Vec::new(), false);
        let start = self.after_blanks(place.start);
        let mut at = start;
        while at < place.end {
            let next = self.token(at);
            match next {
                "+" | "-" | "−" => outline.is_sum |= at > start,
                "," | ";" | r"\\" => outline.separators.push((next, at..at + next.len())),
                "|" | r"\mid" | r"\vert" if !sided => bars.push(("|", at..at + next.len())),
                _ => {}
            }
            sided = sizing(next).flatten().is_some();
            at = self.after_spaces(self.mate(at).unwrap_or(at + next.len()));
        }
        if bars.len() == 1 {
            outline.separators.append(&mut bars);
            outline.separators.sort_by_key(|(_, place)| place.start);
        }
        outline
    }

    /// The round bracket that comes next.
    pub(super) fn bracket(&self, at: usize) -> Option<Bracket<'a>> {
        let first = self.after_blanks(at);
        let brace = (self.token(first) == "{").then(|| self.mate(first)).flatten();
        let mut open = if brace.is_some() { self.after_blanks(first + 1) } else { first };
        let sized = sizing(self.token(open)).is_some();
        open = if sized { self.after_spaces(open + self.token(open).len()) } else { open };
        let close = self.mate(open).filter(|_| self.token(open) == "(")?;
        if brace.is_some_and(|brace| self.after_blanks(close + 1) != brace) {
            return None;
        }
        let part = Part { inner: open + 1..close, end: brace.unwrap_or(close) + 1 };
        let spaced = first > at && !self.from(at).trim_start().starts_with(r"\!");
        Some(Bracket { outline: self.outline(&part.inner), part, sized, spaced, braced: brace.is_some() })
    }
}
