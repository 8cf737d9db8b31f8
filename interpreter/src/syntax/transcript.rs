//! Recognises the syntax of a typed text, and rewrites it in plain signs with one name to a word.

use super::error::{Result, SyntaxError};
use super::token::{self, continues_name, is_letter};
use super::{Spellings, alphabet, latex_input, notation};
use std::ops::Range;

/// The prefixes of function names in program text.
const MODULES: [&str; 7] = ["math.", "Math.", "np.", "numpy.", "sp.", "sympy.", "mpmath."];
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
        let is_latex = |pair: &[u8]| matches!(pair, [b'\\', b'a'..=b'z' | b'A'..=b'Z'] | [b'^' | b'_', b'{']);
        let capital_call = |(at, _): (usize, u8)| {
            let before = text[..at].trim_end_matches([' ', '\'']);
            before[before.trim_end_matches(continues_name).len()..].starts_with(char::is_uppercase)
        };
        match () {
            () if text.as_bytes().windows(2).any(is_latex) => Self::Latex,
            () if text.bytes().enumerate().filter(|(_, byte)| *byte == b'[').any(capital_call) => Self::Wolfram,
            () => Self::Infix,
        }
    }
}

/// A text in plain signs, which knows where each of its bytes came from.
pub struct Transcript {
    pub text: String,
    pub dialect: Dialect,
    pub notes: Vec<String>,
    origins: Vec<Range<u32>>,
}

impl Transcript {
    /// With `guess`, a word such as `ax` or `xsin` may be taken apart.
    pub fn new(source: &str, variable: &str, guess: bool, spellings: &Spellings) -> Result<Self> {
        token::admit_length(source)?;
        let (text, origins) = (String::with_capacity(source.len()), Vec::with_capacity(source.len()));
        let transcript = Self { text, dialect: Dialect::of(source), notes: Vec::new(), origins };
        let signed_products = source.as_bytes().split(|byte| *byte != b'*').any(|stars| stars.len() % 2 == 1);
        let mut scribe = Scribe { source, position: 0, transcript, variable, guess, signed_products, spellings };
        while let Some(next) = scribe.rest().chars().next() {
            scribe.step(next)?;
        }
        Ok(scribe.transcript)
    }

    /// The bytes of the source that a part of the transcript came from.
    pub fn origin(&self, span: Range<usize>) -> Range<usize> {
        let end = self.origins.last().map_or(0, |last| last.end);
        let start = self.origins.get(span.start).map_or(end, |first| first.start);
        let last = self.origins.get(span).and_then(<[_]>::last);
        start as usize..last.map_or(start, |last| last.end) as usize
    }
}

pub struct Scribe<'a> {
    source: &'a str,
    position: usize,
    transcript: Transcript,
    variable: &'a str,
    guess: bool,
    /// Whether the writer uses `*`, and so is likely to mean one name by `kx`.
    signed_products: bool,
    pub spellings: &'a Spellings,
}

impl<'a> Scribe<'a> {
    pub fn rest(&self) -> &'a str {
        &self.source[self.position..]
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
            '0'..='9' | '*' | '+' | '-' | '/' | '^' | ')' | '[' | ']' | ',' | ' ' => true,
            '(' => after != Some(&b'*'),
            'a'..='z' | 'A'..='Z' => {
                matches!(after, Some(b'*' | b'/' | b'^' | b')' | b']' | b',' | b' '))
                    && before.is_none_or(|before| !before.is_ascii_digit())
                    && self.transcript.dialect != Dialect::Latex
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
        let (rest, dialect, plain) = (self.rest(), self.transcript.dialect, alphabet::plain(next));
        let (length, after_digit) = (next.len_utf8(), self.transcript.text.ends_with(|c: char| c.is_ascii_digit()));
        let expansion = alphabet::expansion(plain)
            .or((!next.is_ascii() && !after_digit).then(|| alphabet::vulgar_fraction(next)).flatten());
        match plain {
            _ if !next.is_ascii() && alphabet::superscript(next).is_some() => self.superscripts(),
            _ if expansion.is_some() => self.put(length, expansion.unwrap_or_default()),
            '\\' if next == '\\' && dialect == Dialect::Latex => latex_input::command(self)?,
            '\\' if rest.starts_with("\\[") && rest[2..].starts_with(char::is_uppercase) => self.named_character()?,
            '\\' if rest[length..].starts_with(['(', ')', '[', ']', ',']) => self.put(length + 1, " "),
            '(' if dialect == Dialect::Wolfram && rest.starts_with("(*") => {
                let end = rest[2..].find("*)").ok_or_else(|| self.error(2, "this comment is never closed"))?;
                self.put(end + 4, " ");
            }
            '%' => self.maxima_constant(length),
            '$' => self.put(length, " "),
            '~' if dialect == Dialect::Latex => self.put(length, " "),
            ';' if rest[length..].trim().is_empty() => self.put(length, " "),
            '.' if rest[length..].starts_with(['*', '/', '^']) && !after_digit => self.put(length, " "),
            _ if is_letter(plain) => self.word(after_digit),
            _ => self.put(length, plain.encode_utf8(&mut [0; 4])),
        }
        Ok(())
    }

    fn superscripts(&mut self) {
        self.put(0, "^(");
        while let Some((raised, plain)) = self.rest().chars().next().and_then(|c| Some((c, alphabet::superscript(c)?)))
        {
            self.put(raised.len_utf8(), &if is_letter(plain) { format!(" {plain} ") } else { plain.to_string() });
        }
        self.put(0, ")");
    }

    /// Wolfram's `\[Alpha]`.
    fn named_character(&mut self) -> Result<()> {
        let name = self.rest()[2..].split_once(']').map_or("", |(name, _)| name);
        let letter = match name {
            "ExponentialE" => Some('ⅇ'),
            "ImaginaryI" => Some('ⅈ'),
            _ => alphabet::greek_letter(name.strip_prefix("Capital").unwrap_or(&name.to_lowercase())),
        };
        let letter = letter.ok_or_else(|| self.error(2 + name.len(), "this named character is not known"))?;
        self.put(name.len() + 3, alphabet::expansion(letter).unwrap_or(letter.encode_utf8(&mut [0; 4])));
        Ok(())
    }

    fn maxima_constant(&mut self, sign: usize) {
        let name = self.rest()[sign..].split(|c| !continues_name(c)).next().unwrap_or_default();
        let constants = [("e", " E "), ("pi", " Pi "), ("i", " I "), ("gamma", " EulerGamma ")];
        match constants.into_iter().find(|(known, _)| *known == name) {
            Some((_, constant)) => self.put(sign + name.len(), constant),
            None => self.put(sign, "%"),
        }
    }

    fn word(&mut self, after_digit: bool) {
        let (rest, latex) = (self.rest(), self.transcript.dialect == Dialect::Latex);
        if let Some(module) = MODULES.iter().find(|module| rest.starts_with(**module)) {
            let euler = rest[module.len()..].strip_prefix('e').is_some_and(|after| !after.starts_with(continues_name));
            return if euler { self.put(module.len() + 1, " E ") } else { self.put(module.len(), "") };
        }
        let quoted = rest.strip_prefix("Symbol('").and_then(|inner| inner.split_once('\''));
        if let Some((name, _)) = quoted.filter(|(name, after)| token::is_name(name) && after.starts_with(')')) {
            return self.put("Symbol('')".len() + name.len(), &format!("({name})"));
        }
        if rest.starts_with("arc ")
            && self.spellings.is_operator(rest[4..].split(|c| !is_letter(c)).next().unwrap_or(""))
        {
            return self.put(4, "arc");
        }
        // The exponent of `1e5` belongs to its number.
        let signless = |text: &'a str| text.strip_prefix(['+', '-']).unwrap_or(text);
        let exponent = rest.strip_prefix(['e', 'E']).map(signless);
        if after_digit && !latex && exponent.is_some_and(|digits| digits.starts_with(|c: char| c.is_ascii_digit())) {
            return self.put(1, "e");
        }
        let belongs = |c: char| {
            let c = alphabet::plain(c);
            alphabet::expansion(c).is_none() && continues_name(c) && !(latex && c == '_')
        };
        let typed = &rest[..rest.find(|c| !belongs(c)).unwrap_or(rest.len())];
        if self.guess && self.integral_word(typed) {
            return;
        }
        let typed = self.without_differential(typed);
        let word: String = typed.chars().map(alphabet::plain).collect();

        let called = rest[typed.len()..].starts_with('(');
        if let Some(subscripted) = subscripted_function(&word, called) {
            return self.put(typed.len(), &subscripted);
        }
        match self.names_in(&word, &rest[typed.len()..]) {
            Some(names) => self.put(typed.len(), &format!(" {}", names.join(" "))),
            None => self.put(typed.len(), &word),
        }
        if self.rest().starts_with('d') {
            self.put(0, " ");
        }
        if latex {
            latex_input::subscript(self, &word);
        }
    }

    /// Whether only blanks follow the next `length` bytes.
    fn ends_after(&self, length: usize) -> bool {
        self.rest()[length..].trim_start_matches([' ', '$']).is_empty()
    }

    /// Transcribes the `integral of` that begins a sentence, or a `dx` that ends a text with no integral sign.
    fn integral_word(&mut self, word: &str) -> bool {
        let (after, before) = (&self.rest()[word.len()..], self.transcript.text.as_str());
        if before.trim_end().is_empty() && notation::is_integral(word) && after.starts_with(' ') {
            let sentence = !after.trim_start().starts_with(['(', '[']) || after.trim_end().ends_with("dx");
            if sentence {
                self.put(word.len() + if after.starts_with(" of ") { 3 } else { 0 }, "∫");
            }
            return sentence;
        }
        let spaced = || before.ends_with(' ') && before.trim_end().ends_with(char::is_alphanumeric);
        let closed = || before.trim_end().ends_with([')', ']', '}', '|']);
        let differential = word == "dx" && self.ends_after(2) && (spaced() || closed()) && !before.contains('∫');
        if differential {
            self.transcript.notes.push("the last `dx` is read as a differential".to_owned());
            self.put(2, "");
        }
        differential
    }

    /// The last word of `∫xdx` is two.
    fn without_differential(&self, word: &'a str) -> &'a str {
        let stem = word.strip_suffix(is_letter).and_then(|word| word.strip_suffix('d')).filter(|stem| !stem.is_empty());
        stem.filter(|_| self.ends_after(word.len()) && self.transcript.text.contains('∫')).unwrap_or(word)
    }

    /// The names that run together in a word, if that is the likelier reading.
    fn names_in<'w>(&mut self, word: &'w str, after: &str) -> Option<Vec<&'w str>> {
        let (spellings, dialect) = (self.spellings, self.transcript.dialect);
        if dialect == Dialect::Latex {
            let whole = spellings.is_operator(word) || word.len() > LONGEST_RUN;
            return Some(if whole { vec![word] } else { pieces(word, spellings) });
        }
        if !self.guess || dialect == Dialect::Wolfram || word.len() > LONGEST_RUN || word.contains('_') {
            return None;
        }
        let known = word == self.variable || notation::is_integral(word) || notation::constant(word, false).is_some();
        let called = after.starts_with('(');
        if known
            || spellings.is_function(word) && (called || spellings.is_operator(word))
            || alphabet::is_single_letter(word)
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
    (matches!(function, "log" | "Li") && is_index).then(|| format!("{function} _{index} "))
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
