//! Takes the integral sign and the differential out of a problem's tokens, and leaves the integrand.

use super::error::{Result, SyntaxError};
use super::signs::{APPLY, DIFFERENTIAL, FRACTION, OVER};
use super::token::{self, Lexeme, Token};
use super::transcript::{Dialect, Transcript};
use super::{Spellings, alphabet, bounds};
use std::ops::Range;

/// What the frame of an integrand said.
#[derive(Default)]
pub struct Frame<'a> {
    pub variable: Option<&'a str>,
    /// The scripts of each integral sign from the innermost, with the variable of each outer one.
    pub ranges: Vec<(Option<&'a str>, [Vec<Token<'a>>; 2])>,
    pub notes: Vec<String>,
    /// A fault of the differential. One of the integrand is likelier to be the cause, and is told first.
    pub fault: Option<SyntaxError>,
}

pub fn take_frame<'a>(
    tokens: &mut Vec<Token<'a>>,
    transcript: &Transcript,
    source: &str,
    assumed: &str,
    spellings: &Spellings,
) -> Result<Frame<'a>> {
    trim(tokens, transcript.dialect);
    let is_signed = |tokens: &[Token]| tokens.first().is_some_and(|first| first.lexeme == Lexeme::Sign("∫"));
    let (signed, mut ranges) = (is_signed(tokens), Vec::new());
    while is_signed(tokens) {
        let sign = tokens.remove(0);
        let Some(scripts) = bounds::take_scripts(tokens)? else {
            ranges.is_empty().then_some(()).ok_or(SyntaxError::new(sign.span(), "this integral needs bounds too"))?;
            break;
        };
        let outer = is_signed(tokens).then(|| take_last_differential(tokens).ok_or(sign.span())).transpose();
        let outer = outer.map_err(|span| SyntaxError::new(span, "this integral has no differential at the end"))?;
        ranges.insert(0, (outer, scripts));
    }
    Ok(Frame { ranges, ..take_differential(tokens, signed, transcript, source, assumed, spellings)? })
}

/// The variable of the differential that ends the tokens.
fn take_last_differential<'a>(tokens: &mut Vec<Token<'a>>) -> Option<&'a str> {
    let Lexeme::Name(last) = tokens.pop()?.lexeme else { return None };
    match tokens.pop_if(|before| matches!(before.lexeme, Lexeme::Name("d") | Lexeme::Sign(DIFFERENTIAL))) {
        Some(_) => Some(last),
        None => last.strip_prefix('d'),
    }
    .filter(|name| is_variable(name))
}

fn take_differential<'a>(
    tokens: &mut Vec<Token<'a>>,
    signed: bool,
    transcript: &Transcript,
    source: &str,
    assumed: &str,
    spellings: &Spellings,
) -> Result<Frame<'a>> {
    let has_d = |token: &Token| matches!(token.lexeme, Lexeme::Sign(DIFFERENTIAL)) || is_d_word(token.lexeme);
    if !signed && transcript.dialect == Dialect::Wolfram || !tokens.iter().any(has_d) {
        return Ok(Frame::default());
    }
    let scan = Scan::new(tokens, transcript, source, spellings);
    let all: Vec<_> = (0..tokens.len()).filter_map(|at| scan.candidate(at)).collect();
    scan.refuse_leibniz(&all)?;
    let eligible = |candidate: &&Candidate| {
        (scan.is_last(candidate) || scan.is_factor(candidate)) && (signed || scan.needs_no_sign(candidate, assumed))
    };
    let taken = all.iter().filter(eligible).rev().max_by_key(|d| (d.upright, scan.is_last(d), d.tight));
    let mut frame = Frame::default();
    let Some(taken) = taken else {
        let stray = (0..tokens.len()).find(|at| scan.is_stray(*at, signed));
        frame.fault = stray.map(|at| {
            SyntaxError::new(tokens[at].span(), "this `d` is no differential of the whole integrand")
                .with_hint("end with `dx`, and write `d*x` for a product")
        });
        let ending = all.iter().find(|d| d.place.len() == 1 && d.name == assumed && d.place.end == tokens.len());
        frame.notes.extend(ending.map(|d| format!("`d{}` is read as a parameter, not as a differential", d.name)));
        return frame.checked(tokens);
    };
    for other in all.iter().filter(|other| other.place != taken.place && (scan.is_factor(other) || scan.is_last(other)))
    {
        let adjacent = other.place.end == taken.place.start || taken.place.end == other.place.start;
        if other.upright || other.tight && other.name != taken.name || adjacent && (other.tight || !taken.tight) {
            let error = SyntaxError::new(scan.span(other), "there are two differentials, but one integral");
            return Err(error.with_hint(format!("write `d*{}` for a product", other.name)));
        }
        frame.notes.push(format!("the `d` before `{}` is read as a parameter", other.name));
    }
    if !signed && !taken.upright {
        frame.notes.push(format!("`d{}` is read as a differential", taken.name));
    } else if scan.groups[0].is_sum && !scan.is_last(taken) {
        frame.notes.push(format!("the integral is read as one of the whole sum after `d{}`", taken.name));
    }
    frame.variable = Some(taken.name);
    // A 1 takes its place. The signs round that end the argument of a function such as `\ln x`.
    let Range { start, end } = taken.place;
    let outermost = scan.outermost(start).filter(|at| scan.follows_operand(*at));
    let filler = |lexeme| Token { lexeme, ..tokens[start] };
    let times = filler(Lexeme::Sign("*"));
    let one = match (scan.follows_operand(start), scan.operand_at(end)) {
        (true, false) if scan.lexeme(end) != Lexeme::Sign("/") => Vec::new(),
        (before, after) => before
            .then_some(times)
            .into_iter()
            .chain([filler(Lexeme::Number("1"))])
            .chain(after.then_some(times))
            .collect(),
    };
    tokens.splice(start..end, one);
    outermost.into_iter().for_each(|at| tokens.insert(at, Token { lexeme: Lexeme::Sign("*"), ..tokens[at] }));
    frame.checked(tokens)
}

impl Frame<'_> {
    /// The parser knows no differential, so one that is left is refused at once.
    fn checked(self, tokens: &[Token]) -> Result<Self> {
        match tokens.iter().find(|token| token.lexeme == Lexeme::Sign(DIFFERENTIAL)) {
            Some(left) => Err(SyntaxError::new(left.span(), "this differential is not that of the whole integrand")
                .with_hint("write one integral, with `dx` at its end")),
            None => Ok(self),
        }
    }
}

/// Drops the punctuation of the sentence that a formula ends, and the braces that a wiki puts round it.
fn trim(tokens: &mut Vec<Token>, dialect: Dialect) {
    let is_punctuation = |token: &Token| matches!(token.lexeme, Lexeme::Sign("." | "," | ";" | ":"));
    let braces = tokens.iter().take_while(|token| token.lexeme == Lexeme::Sign("{")).count();
    let framed = dialect == Dialect::Latex && tokens.get(braces).is_some_and(|next| next.lexeme == Lexeme::Sign("∫"));
    let mut dropped = 0;
    while let [_, .., last] = tokens[..] {
        let closes = framed && dropped < braces && last.lexeme == Lexeme::Sign("}");
        if !closes && !is_punctuation(&last) {
            break;
        }
        dropped += usize::from(closes);
        tokens.pop();
    }
    tokens.drain(..dropped);
}

fn is_d_word(lexeme: Lexeme) -> bool {
    matches!(lexeme, Lexeme::Name(word) if word == "d" || word.strip_prefix('d').is_some_and(is_variable))
}

fn is_variable(name: &str) -> bool {
    token::is_name(name) && alphabet::is_single_letter(name)
}

/// A `d` with a name after it.
struct Candidate<'a> {
    place: Range<usize>,
    name: &'a str,
    upright: bool,
    /// Whether the two were typed with no space between them.
    tight: bool,
}

/// A pair of brackets, or the whole text.
#[derive(Default)]
struct Group {
    /// The token that it begins with, which for a numerator is the fraction's sign.
    start: usize,
    parent: usize,
    /// Whether it is an argument, a script, a denominator or a base.
    closed: bool,
    is_sum: bool,
    is_numerator: bool,
    over: Option<usize>,
}

struct Scan<'s, 'a> {
    tokens: &'s [Token<'a>],
    transcript: &'s Transcript,
    source: &'s str,
    groups: Vec<Group>,
    /// The innermost group of each token.
    owners: Vec<usize>,
    /// Where the closing braces at the end begin.
    tail: usize,
}

impl<'s, 'a> Scan<'s, 'a> {
    fn new(tokens: &'s [Token<'a>], transcript: &'s Transcript, source: &'s str, spellings: &Spellings) -> Self {
        let tail = tokens.iter().rposition(|token| token.lexeme != Lexeme::Sign("}")).map_or(0, |last| last + 1);
        let mut scan = Self { tokens, transcript, source, groups: vec![Group::default()], owners: Vec::new(), tail };
        let (mut current, mut after_operand) = (0, false);
        for (at, token) in tokens.iter().enumerate() {
            scan.owners.push(current);
            let (before, awaited) = (scan.lexeme(at.wrapping_sub(1)), std::mem::take(&mut after_operand));
            match token.lexeme {
                Lexeme::Sign("(" | "[" | "{") => {
                    let is_numerator = before == Lexeme::Sign(FRACTION);
                    let called = matches!(before, Lexeme::Name(name) if spellings.is_function(name));
                    let (start, closed) = (at - usize::from(is_numerator), awaited || called || binds(before));
                    scan.groups.push(Group { start, parent: current, closed, is_numerator, ..Group::default() });
                    current = scan.groups.len() - 1;
                }
                Lexeme::Sign(")" | "]" | "}") if current > 0 => {
                    let raised = matches!(scan.lexeme(at + 1), Lexeme::Sign("^" | "**" | "!"));
                    let is_index = scan.lexeme(scan.groups[current].start.wrapping_sub(1)) == Lexeme::Sign("√");
                    let group = &mut scan.groups[current];
                    group.closed |= raised;
                    after_operand = group.is_numerator || is_index && token.lexeme == Lexeme::Sign("]");
                    current = group.parent;
                }
                Lexeme::Sign("+" | "-") if scan.follows_operand(at) && scan.groups[current].over.is_none() => {
                    scan.groups[current].is_sum = true;
                }
                Lexeme::Sign(OVER) => scan.groups[current].over = Some(at),
                _ => {}
            }
        }
        scan
    }

    fn lexeme(&self, at: usize) -> Lexeme<'a> {
        self.tokens.get(at).map_or(Lexeme::End, |token| token.lexeme)
    }

    fn span(&self, candidate: &Candidate) -> Range<usize> {
        self.tokens[candidate.place.start].start..self.tokens[candidate.place.end - 1].end
    }

    fn origin(&self, at: usize) -> Range<usize> {
        self.transcript.origin(self.tokens[at].span())
    }

    fn follows_operand(&self, at: usize) -> bool {
        let before = self.lexeme(at.wrapping_sub(1));
        matches!(before, Lexeme::Name(_) | Lexeme::Number(_) | Lexeme::Sign(")" | "]" | "}" | "|" | "!"))
    }

    fn operand_at(&self, at: usize) -> bool {
        !matches!(self.lexeme(at), Lexeme::End | Lexeme::Sign(")" | "]" | "}" | "*" | "/" | "+" | "-" | "=" | OVER))
    }

    fn candidate(&self, at: usize) -> Option<Candidate<'a>> {
        let upright = self.lexeme(at) == Lexeme::Sign(DIFFERENTIAL);
        let (name, length) = match [0, 1, 2, 3].map(|distance| self.lexeme(at + distance)) {
            [Lexeme::Name("d") | Lexeme::Sign(DIFFERENTIAL), Lexeme::Name(name), ..] => (name, 2),
            [Lexeme::Sign(DIFFERENTIAL), Lexeme::Sign("(" | "{"), Lexeme::Name(name), Lexeme::Sign(")" | "}")]
            | [Lexeme::Name("d"), Lexeme::Sign("{"), Lexeme::Name(name), Lexeme::Sign("}")] => (name, 4),
            [Lexeme::Name(word), ..] => (word.strip_prefix('d')?, 1),
            _ => return None,
        };
        let tight = length == 1 || self.origin(at).end >= self.origin(at + 1).start;
        let alone = !matches!(self.lexeme(at + length), Lexeme::Sign("^" | "**" | "!" | "'" | APPLY));
        (is_variable(name) && alone).then_some(Candidate { place: at..at + length, name, upright, tight })
    }

    /// The groups round a token from the innermost, without the whole text.
    fn enclosing(&self, at: usize) -> impl Iterator<Item = &Group> {
        let indices = std::iter::successors(Some(self.owners[at]), |index| Some(self.groups[*index].parent));
        indices.take_while(|index| *index > 0).take(token::MAX_NESTING).map(|index| &self.groups[index])
    }

    fn outermost(&self, at: usize) -> Option<usize> {
        self.enclosing(at).last().map(|group| group.start)
    }

    fn is_above(&self, at: usize) -> bool {
        let open = |group: &Group| !group.closed && group.over.is_none_or(|over| at < over);
        !binds(self.lexeme(at.wrapping_sub(1))) && self.enclosing(at).chain(&self.groups[..1]).all(open)
    }

    /// Whether it ends the text, as in `x + 1 dx`.
    fn is_last(&self, candidate: &Candidate) -> bool {
        let start = candidate.place.start;
        let is_term = matches!(self.lexeme(start.wrapping_sub(1)), Lexeme::Sign("+" | "-")) && start > 1;
        candidate.place.end >= self.tail && self.is_above(start) && !is_term
    }

    /// Whether it is a factor of the whole, or stands before the whole as in `dx x + 1`.
    fn is_factor(&self, candidate: &Candidate) -> bool {
        let Range { start, end } = candidate.place;
        let leads = start == 0 && self.operand_at(end);
        self.is_above(start) && self.enclosing(start).all(|group| !group.is_sum) && (leads || !self.groups[0].is_sum)
    }

    /// Whether it is a differential even in a text with no integral sign.
    fn needs_no_sign(&self, candidate: &Candidate, assumed: &str) -> bool {
        let Range { start, end } = candidate.place;
        let before = self.source[..self.origin(start).start].chars().next_back().unwrap_or(' ');
        let apart = !(before.is_alphabetic() || before.is_ascii_digit() && self.groups[0].is_sum);
        let placed = if self.is_last(candidate) {
            self.follows_operand(start)
        } else {
            self.lexeme(end) == Lexeme::Sign("/")
                || self.enclosing(start).any(|group| group.is_numerator) && !self.operand_at(end)
        };
        let holds_it = |tokens: &[Token]| tokens.iter().any(|token| token.lexeme == Lexeme::Name(candidate.name));
        let plausible =
            || candidate.name == assumed || holds_it(&self.tokens[..start]) || holds_it(&self.tokens[end..]);
        let multiplied = self.lexeme(start.wrapping_sub(1)) == Lexeme::Sign("*");
        candidate.upright || candidate.tight && apart && placed && !multiplied && plausible()
    }

    /// Whether a token looks like a differential, in an integral that has none.
    fn is_stray(&self, at: usize, signed: bool) -> bool {
        let is_d = self.lexeme(at) == Lexeme::Name("d");
        // `d^3x` is a volume element, and `d^3*x` a product.
        let after = match [1, 2].map(|distance| self.lexeme(at + distance)) {
            [Lexeme::Sign("^" | "**"), Lexeme::Sign("{" | "(")] => at + 5,
            [Lexeme::Sign("^" | "**"), _] => at + 3,
            _ => at + 1,
        };
        signed && is_d_word(self.lexeme(at)) && (!is_d || self.operand_at(after))
    }

    /// `d/dx` and `dy/dx` are no quotients.
    fn refuse_leibniz(&self, candidates: &[Candidate]) -> Result<()> {
        let ends: Vec<_> = candidates.iter().filter(|above| above.tight).map(|above| above.place.end).collect();
        let is_derivative = |below: &&Candidate| {
            let slash = below.place.start.wrapping_sub(1);
            let bare = matches!(self.lexeme(slash.wrapping_sub(1)), Lexeme::Name("d") | Lexeme::Sign(DIFFERENTIAL));
            matches!(self.lexeme(slash), Lexeme::Sign("/" | OVER))
                && (bare || below.tight && ends.binary_search(&slash).is_ok())
        };
        match candidates.iter().find(is_derivative) {
            Some(below) => {
                Err(SyntaxError::new(self.span(below), "a derivative cannot be read here").with_hint("write `f'(x)`"))
            }
            None => Ok(()),
        }
    }
}

/// Whether a sign takes the operand after it out of the numerator.
fn binds(sign: Lexeme) -> bool {
    matches!(sign, Lexeme::Sign("^" | "**" | "_" | "/" | "√" | APPLY))
}
