//! Recognises the syntax of a typed text, and rewrites it in plain signs with one name to a word.

use super::error::{Result, SyntaxError};
use super::layout::deeper;
use super::signs::{APPLY, RANGE};
use super::token::{self, continues_name, is_letter};
use super::{Spellings, alphabet, latex_input, notation};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The longest word that is looked into for several names.
const LONGEST_RUN: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Infix,
    Wolfram,
    Latex,
}

impl Dialect {
    fn of(text: &str) -> Self {
        let is_latex = |pair: &[u8]| matches!(pair, [b'\\', b'a'..=b'z' | b'A'..=b'Z'] | [b'^' | b'_', b'{'] | b"}_");
        let is_wolfram = |(at, _): (usize, &str)| {
            let (before, inside) = (text[..at].trim_end_matches([' ', '\'']), &text[at + 1..]);
            let name = before[before.trim_end_matches(continues_name).len()..]
                .trim_start_matches(|c: char| c.is_ascii_digit());
            // `C[1]` and `Li[2](x)` are Maple's too.
            let index = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',').starts_with(']');
            let named = before.ends_with('\\')
                && alphabet::named(inside.split(|c| !is_letter(c)).next().unwrap_or("")).is_some();
            named || name.starts_with(char::is_uppercase) && !(index && (name.chars().count() == 1 || name == "Li"))
        };
        match () {
            () if text.as_bytes().windows(2).any(is_latex) => Self::Latex,
            () if text.match_indices('[').any(is_wolfram) => Self::Wolfram,
            () => Self::Infix,
        }
    }
}

/// A text in plain signs, which knows where each of its bytes came from.
pub struct Transcript {
    pub text: String,
    pub dialect: Dialect,
    pub notes: Vec<String>,
    /// The variable of an anonymous function.
    pub stated: Option<String>,
    /// Whether the text has a number such as MATLAB's `2i`.
    pub has_imaginary_i: bool,
    origins: Vec<Range<u32>>,
}

impl Transcript {
    /// With `guess`, a word such as `ax` or `xsin` may be taken apart.
    pub fn new(source: &str, variable: &str, guess: bool, spellings: &Spellings) -> Result<Self> {
        token::admit_length(source)?;
        let (text, origins) = (String::with_capacity(source.len()), Vec::with_capacity(source.len()));
        let dialect = Dialect::of(source);
        let mut scribe = Scribe {
            source,
            position: 0,
            end: source.len(),
            depth: 0,
            transcript: Self { text, dialect, notes: Vec::new(), stated: None, has_imaginary_i: false, origins },
            variable,
            guess,
            signed_products: source.as_bytes().split(|byte| *byte != b'*').any(|stars| stars.len() % 2 == 1),
            spellings,
            applied: None,
            mates: if dialect == Dialect::Latex { latex_input::mates(source) } else { FxHashMap::default() },
            has_commands: source.contains('\\'),
            upright: false,
        };
        if guess {
            scribe.preamble();
            scribe.integral_word();
        }
        scribe.part(scribe.position..source.len())?;
        Ok(scribe.transcript)
    }

    /// The bytes of the source that a part of the transcript came from.
    pub fn origin(&self, span: Range<usize>) -> Range<usize> {
        let end = self.origins.last().map_or(0, |last| last.end);
        let origins = self.origins.get(span.clone()).unwrap_or_default();
        let first = origins.iter().map(|origin| origin.start).min();
        let start = first.or(self.origins.get(span.start).map(|origin| origin.start)).unwrap_or(end);
        start as usize..origins.iter().map(|origin| origin.end).max().unwrap_or(start) as usize
    }
}

pub struct Scribe<'a> {
    pub source: &'a str,
    pub position: usize,
    /// Where the part that is being transcribed ends, and in how many others it lies.
    pub end: usize,
    depth: usize,
    pub transcript: Transcript,
    pub variable: &'a str,
    guess: bool,
    /// Whether the writer uses `*`, and so is likely to mean one name by `kx`.
    pub signed_products: bool,
    pub spellings: &'a Spellings,
    /// The names that the text applies as functions, once they are asked for.
    pub applied: Option<FxHashSet<&'a str>>,
    /// Of LaTeX: where each bracket closes, whether there is a command at all, and whether letters are upright here.
    pub mates: FxHashMap<usize, usize>,
    pub has_commands: bool,
    pub upright: bool,
}

impl<'a> Scribe<'a> {
    pub fn rest(&self) -> &'a str {
        self.from(self.position)
    }

    /// The source from `at` to the end of the current part.
    pub fn from(&self, at: usize) -> &'a str {
        self.source.get(at..self.end).unwrap_or_default()
    }

    pub fn text(&self, place: &Range<usize>) -> &'a str {
        &self.source[place.clone()]
    }

    /// Transcribes a part of the source.
    pub fn part(&mut self, place: Range<usize>) -> Result<()> {
        if self.depth > token::MAX_NESTING {
            return Err(
                self.error(0, format!("the expression passes the nesting limit of {} levels", token::MAX_NESTING))
            );
        }
        let outer = (self.end, self.depth, self.upright);
        (self.position, self.end, self.depth) = (place.start, place.end, self.depth + 1);
        deeper(|| {
            while let Some(next) = self.rest().chars().next() {
                self.step(next)?;
            }
            Ok(())
        })?;
        (self.end, self.depth, self.upright) = outer;
        Ok(())
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.transcript.notes.push(note.into());
    }

    /// Writes `text` for the source up to `end`, and goes on from there.
    pub fn put_until(&mut self, end: usize, text: &str) {
        self.position = self.position.min(end);
        self.put(end - self.position, text);
    }

    /// Puts an ASCII sign into what has been written.
    pub fn insert(&mut self, at: usize, sign: char) {
        let Transcript { text, origins, .. } = &mut self.transcript;
        text.insert(at, sign);
        origins.insert(at, origins[at].clone());
    }

    /// Writes `text` for the next `length` bytes of the source.
    pub fn put(&mut self, length: usize, text: &str) {
        let origin = self.position as u32..(self.position + length) as u32;
        self.transcript.origins.extend(std::iter::repeat_n(origin, text.len()));
        self.transcript.text.push_str(text);
        self.position += length;
    }

    /// An error about the next `length` bytes of the source.
    pub fn error(&self, length: usize, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(self.position..self.position + length, message)
    }

    /// Whether the next character is a plain sign, a digit, or a letter that is a whole word and no part of a number.
    fn stands_for_itself(&self, next: char) -> bool {
        let (after, before) = (self.rest().as_bytes().get(1), self.transcript.text.as_bytes().last());
        match next {
            '*' | '+' | '-' | ')' | '[' | ']' | ',' | ' ' => true,
            _ if self.transcript.dialect == Dialect::Latex => false,
            '0'..='9' | '^' => true,
            '(' | '/' => after != Some(&b'*'),
            'a'..='z' | 'A'..='Z' => {
                matches!(after, Some(b'*' | b'/' | b'^' | b')' | b']' | b',' | b' '))
                    && before.is_none_or(|before| !before.is_ascii_digit() && *before != b'.')
            }
            _ => false,
        }
    }

    fn step(&mut self, next: char) -> Result<()> {
        if self.stands_for_itself(next) {
            self.transcript.origins.push(self.position as u32..self.position as u32 + 1);
            self.transcript.text.push(next);
            self.position += 1;
            return Ok(());
        }
        if self.transcript.dialect == Dialect::Latex && self.latex()? {
            return Ok(());
        }
        let (rest, dialect, plain) = (self.rest(), self.transcript.dialect, alphabet::plain(next));
        let (length, after_digit) = (next.len_utf8(), self.transcript.text.ends_with(|c: char| c.is_ascii_digit()));
        let expansion = alphabet::expansion(plain)
            .or((!next.is_ascii() && !after_digit).then(|| alphabet::vulgar_fraction(next)).flatten());
        match plain {
            _ if !next.is_ascii() && alphabet::superscript(next).is_some() => self.superscripts(),
            _ if expansion.is_some() => self.put(length, expansion.unwrap_or_default()),
            '\\' if rest.starts_with("\\[") && rest[2..].starts_with(char::is_uppercase) => self.named_character()?,
            '\\' if rest[length..].starts_with(['(', ')', '[', ']', ',']) => self.put(length + 1, " "),
            '(' if dialect != Dialect::Latex && rest.starts_with("(*") => self.comment("(*", "*)")?,
            '/' if dialect != Dialect::Latex && rest.starts_with("/*") => self.comment("/*", "*/")?,
            '%' => self.maxima_constant(length),
            // Wolfram syntax has no `_` in names, but it has `$`.
            '$' if dialect != Dialect::Latex && self.is_inside_name(length) => self.put(length, "_"),
            '$' => self.put(length, " "),
            '`' if self.follows_number() => self.precision_mark(length),
            '.' if rest.starts_with("..") => self.put(2, &format!(" {RANGE} ")),
            ';' if rest[length..].trim().is_empty() => self.put(length, " "),
            '.' if rest[length..].starts_with(['*', '/', '^']) && !after_digit => self.put(length, " "),
            _ if is_letter(plain) => self.word(self.follows_number()),
            _ => self.put(length, plain.encode_utf8(&mut [0; 4])),
        }
        Ok(())
    }

    /// Whether what was last written ends in a number, and not in the digits of a name.
    fn follows_number(&self) -> bool {
        let text = self.transcript.text.as_str();
        let before = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let exponent = before
            .strip_suffix('e')
            .is_some_and(|mantissa| mantissa.ends_with(|c: char| c.is_ascii_digit() || c == '.'));
        text[before.len()..].contains(|c: char| c.is_ascii_digit()) && (exponent || !before.ends_with(continues_name))
    }

    fn is_inside_name(&self, length: usize) -> bool {
        self.transcript.text.ends_with(continues_name) && self.rest()[length..].starts_with(continues_name)
    }

    /// Leaves out the precision that Wolfram syntax puts after a number.
    fn precision_mark(&mut self, length: usize) {
        let rest = self.rest()[length..].trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '`');
        self.put(self.rest().len() - rest.len(), if rest.starts_with("*^") { "" } else { " " });
    }

    fn superscripts(&mut self) {
        self.put(0, "^(");
        while let Some((raised, plain)) = self.rest().chars().next().and_then(|c| Some((c, alphabet::superscript(c)?)))
        {
            self.put(raised.len_utf8(), &if is_letter(plain) { format!(" {plain} ") } else { plain.to_string() });
        }
        self.put(0, ")");
    }

    fn word(&mut self, after_digit: bool) {
        let (rest, wolfram) = (self.rest(), self.transcript.dialect == Dialect::Wolfram);
        if after_digit && self.number_suffix() || self.program_word() {
            return;
        }
        if rest.starts_with("arc ")
            && self.spellings.is_operator(rest[4..].split(|c| !is_letter(c)).next().unwrap_or(""))
        {
            return self.put(4, "arc");
        }
        let belongs = |c: char| {
            let c = alphabet::plain(c);
            alphabet::expansion(c).is_none() && continues_name(c)
        };
        let typed = &rest[..rest.find(|c| !belongs(c)).unwrap_or(rest.len())];
        let typed = self.without_differential(typed);
        let word: String = typed.chars().map(alphabet::plain).collect();

        let called = rest[typed.len()..].starts_with('(');
        if let Some(subscripted) = subscripted_function(&word, called).filter(|_| !self.transcript.text.ends_with('_'))
        {
            return self.put(typed.len(), &subscripted);
        }
        // Nor is the rest of `_C1` or of `\[Omega]t` taken apart.
        let whole = wolfram || self.transcript.text.ends_with('_');
        match (!whole).then(|| self.names_in(&word, &rest[typed.len()..])).flatten() {
            Some(names) => self.put(typed.len(), &format!(" {}", names.join(" "))),
            None => self.put(typed.len(), &word),
        }
        if self.rest().starts_with('d') {
            self.put(0, " ");
        }
    }

    /// Whether only blanks follow the next `length` bytes.
    fn ends_after(&self, length: usize) -> bool {
        self.rest()[length..].trim_start_matches([' ', '$', '.']).is_empty()
    }

    /// Transcribes the `integral of` that begins a sentence.
    fn integral_word(&mut self) {
        let Some((word, after)) = self.rest().split_once(' ').filter(|(word, _)| notation::is_integral(word)) else {
            return;
        };
        if !after.trim_start().starts_with(['(', '[']) || after.trim_end().ends_with("dx") {
            self.put(word.len() + if after.starts_with("of ") { 3 } else { 0 }, "∫");
        }
    }

    /// The last word of `∫xdx` is two.
    fn without_differential(&self, word: &'a str) -> &'a str {
        let stem = word.strip_suffix(is_letter).and_then(|word| word.strip_suffix('d')).filter(|stem| !stem.is_empty());
        stem.filter(|_| self.ends_after(word.len()) && self.transcript.text.contains('∫')).unwrap_or(word)
    }

    /// The names that run together in a word, if that is the likelier reading.
    fn names_in<'w>(&mut self, word: &'w str, after: &str) -> Option<Vec<&'w str>> {
        let spellings = self.spellings;
        if !self.guess || word.len() > LONGEST_RUN || word.contains('_') {
            return None;
        }
        let known = word == self.variable || notation::is_integral(word) || notation::constant(word, false).is_some();
        let called = after.starts_with('(');
        if known
            || spellings.is_function(word) && (called || spellings.is_operator(word))
            || alphabet::is_single_letter(word)
            || matches!(word, "im" | "or")
            || called && (notation::is_borrowed(word))
        {
            return None;
        }
        let names = pieces(word, spellings);
        let is_operator = |name: &&str| spellings.is_operator(name);
        let letters = names.iter().filter(|name| !is_operator(name) && name.starts_with(is_letter)).count();
        let has_variable = names.contains(&self.variable);
        let apart = match names.iter().filter(|name| is_operator(name)).count() {
            0 if !has_variable || letters > 2 || word.contains(char::is_numeric) => return None,
            0 => !self.signed_products || names == [self.variable, "e"] && after.starts_with(['^', 'ˣ']),
            // Beside a `*`, `cost` is a word. Before a bracket, `sine` is a misspelling.
            operators => {
                let takes_bracket = names.last().is_some_and(|last| is_operator(last) || *last == self.variable);
                (has_variable || !self.signed_products) && letters <= operators + 1 && (takes_bracket || !called)
            }
        };
        let spaced = names.join(" ");
        if apart && *word != format!("d{}", self.variable) {
            self.transcript.notes.push(format!("`{word}` is read as `{spaced}`"));
        } else if !apart && names.len() == 2 && !called && !word.starts_with('d') {
            self.transcript
                .notes
                .push(format!("`{word}` is read as one name: write `{}` for a product", names.join("*")));
        }
        apart.then_some(names)
    }
}

/// `log_2`, `log2(` and `Li₂`, with the index set apart.
fn subscripted_function(word: &str, called: bool) -> Option<String> {
    let (function, index) =
        word.split_at(word.find(|c: char| matches!(c, '_' | '₀'..='₉') || called && c.is_ascii_digit())?);
    let lowered = |c: char| "₀₁₂₃₄₅₆₇₈₉".chars().position(|digit| digit == c).map_or(c, |n| char::from(b'0' + n as u8));
    let index: String = index.trim_start_matches('_').chars().map(lowered).collect();
    let is_index = index.starts_with(|c: char| c.is_ascii_digit()) && word != "log1p" || index.chars().count() <= 1;
    (matches!(function, "log" | "Li") && is_index).then(|| format!("{function}{APPLY}_ {index} "))
}

/// A word cut into function names, `pi`, runs of digits and single letters.
fn pieces<'w>(mut word: &'w str, spellings: &Spellings) -> Vec<&'w str> {
    let mut names = Vec::new();
    while let Some(first) = word.chars().next() {
        let is_name = |name: &str| name == "pi" || spellings.is_operator(name);
        let name = (2..=word.len()).rev().find(|end| word.get(..*end).is_some_and(is_name));
        let digits = word.bytes().take_while(u8::is_ascii_digit).count();
        let (piece, rest) = word.split_at(name.unwrap_or(digits.max(first.len_utf8())));
        names.push(piece);
        word = rest;
    }
    names
}
