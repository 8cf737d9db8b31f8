//! Names in LaTeX, with their fonts and scripts.

use super::source::{self, Bracket, Font, Part, Scripts};
use crate::syntax::error::Result;
use crate::syntax::signs::{APPLY, DIFFERENTIAL, EULER, IMAGINARY, PLAIN_E};
use crate::syntax::token::{is_letter, is_name};
use crate::syntax::transcript::Scribe;
use crate::syntax::{alphabet, notation};
use std::ops::Range;

/// The most bytes in a name that is put together from pieces, with their markup.
const LONGEST: usize = 200;
/// The most braces and fonts round one name.
const DEEPEST: usize = 6;
/// The longest function name that is found in a run of letters.
const LONGEST_FUNCTION: usize = 24;

/// The functions of Russian, French and Spanish texts. Without markup these would be products.
#[rustfmt::skip]
const FOREIGN: [(&str, &str); 8] = [
    ("sh", "sinh"), ("ch", "cosh"), ("th", "tanh"), ("cth", "coth"), ("sen", "sin"), ("senh", "sinh"), ("cotg", "cot"),
    ("arcsen", "asin"),
];

/// The functions whose derivatives are written with a prime, and which SymPy writes without markup.
const AIRY: [&str; 2] = ["Ai", "Bi"];

/// A name without its scripts.
pub struct Letter {
    pub name: String,
    pub font: Font,
    pub end: usize,
}

impl Scribe<'_> {
    fn is_known(&self, name: &str) -> bool {
        self.spellings.is_function(name) || notation::is_borrowed(name) || FOREIGN.iter().any(|(own, _)| *own == name)
    }

    /// The name that stands at `at`, in whatever font and braces.
    pub(super) fn letter(&self, at: usize, depth: usize) -> Option<Letter> {
        let token = self.token(at);
        let named = |name: &str, font| Some(Letter { name: name.to_owned(), font, end: at + token.len() });
        if token == "{" || source::font(token).is_some() {
            let start = if token == "{" { at } else { at + token.len() };
            let part = self.argument(start + usize::from(self.token(start) == "*")).filter(|_| depth < DEEPEST)?;
            let first = self.after_blanks(part.inner.start);
            let (font, first) = match source::switch(self.token(first)) {
                Some(font) => (font, self.after_blanks(first + self.token(first).len())),
                None => (source::font(token).unwrap_or(Font::Plain), first),
            };
            let only = self.letter(first, depth + 1).filter(|only| self.after_blanks(only.end) == part.inner.end);
            return match only {
                Some(only) if font == Font::Plain || only.font == Font::Operator => {
                    Some(Letter { end: part.end, ..only })
                }
                _ if font == Font::Plain => None,
                _ => Some(Letter { name: self.word_in(&(first..part.inner.end), font)?, font, end: part.end }),
            };
        }
        let plain = if self.upright { Font::Upright } else { Font::Plain };
        match token.strip_prefix('\\') {
            Some("d" | "dd" | "diff" | "dif" | "ud" | "rmd" | "differential" | "differentialD" | "partial") => {
                named(DIFFERENTIAL, Font::Plain)
            }
            Some("dx") => named("dx", Font::Upright),
            Some("e" | "exponentialE") => named("e", Font::Upright),
            Some("imaginaryI" | "imath") => named("i", Font::Upright),
            Some("Pi") => named("Π", Font::Plain),
            Some(name) if alphabet::is_greek(name) => named(name, Font::Plain),
            Some("sqrt" | "frac" | "mod") => None,
            Some("abs") if self.token(self.after_spaces(at + token.len())) == "{" => None,
            Some(name) if self.is_known(name) || name == "arc" => named(name, Font::Operator),
            Some(_) => None,
            None => self.bare_letter(at, plain),
        }
    }

    /// A letter, or the name of a function that was typed without its backslash.
    fn bare_letter(&self, at: usize, font: Font) -> Option<Letter> {
        let text = self.from(at);
        let first = text.chars().next()?;
        let letter = alphabet::plain(first);
        if !is_letter(letter) || alphabet::expansion(letter).is_some() {
            return None;
        }
        let run = text.bytes().take(LONGEST_FUNCTION).take_while(u8::is_ascii_alphabetic).count();
        let is_airy =
            AIRY.contains(&&text[..run]) && self.bracket(self.scripts(at + run).end).is_some_and(|it| !it.spaced);
        let called = is_airy || text[run..].starts_with(['(', '_']) && self.spellings.is_function(&text[..run]);
        let function = (2..=run).rev().find(|end| called && *end == run || self.spellings.is_operator(&text[..*end]));
        let spelled = [run, 2].into_iter().find(|end| text.get(..*end).is_some_and(alphabet::is_greek));
        Some(match (function, spelled.filter(|end| *end == run || text.starts_with("pi"))) {
            (_, Some(end)) if end == run || function.is_none() => {
                Letter { name: text[..end].to_owned(), font, end: at + end }
            }
            (Some(end), _) => Letter { name: text[..end].to_owned(), font: Font::Operator, end: at + end },
            _ => Letter { name: letter.to_string(), font, end: at + first.len_utf8() },
        })
    }

    /// The letters and digits of a part without their markup, and whether a command was joined to something else.
    fn flattened(&self, place: &Range<usize>) -> Option<(String, bool)> {
        let (mut word, mut pieces, mut commands, mut at) = (String::new(), 0, 0, self.after_blanks(place.start));
        while at < place.end && place.len() <= LONGEST {
            let token = self.token(at);
            match token.strip_prefix('\\') {
                _ if matches!(token, "{" | "}") || source::font(token).or(source::switch(token)).is_some() => {
                    pieces -= 1
                }
                Some("_") => word.push('_'),
                Some(name) if alphabet::is_greek(name) || self.is_known(name) || matches!(name, "max" | "min") => {
                    word.push_str(name);
                    commands += 1;
                }
                None if token.starts_with(char::is_alphanumeric) => word.extend(token.chars().map(alphabet::plain)),
                None if token == "," => word.push('_'),
                _ => return None,
            }
            pieces += 1;
            at = self.after_blanks(at + token.len());
        }
        (!word.is_empty()).then_some((word, commands > 0 && pieces > 1))
    }

    /// The content of a font's braces, if it is one name or a differential.
    fn word_in(&self, place: &Range<usize>, font: Font) -> Option<String> {
        let (word, mixed) = self.flattened(place)?;
        let is_one = match font {
            _ if self.is_known(&word) || word.strip_prefix('d').is_some_and(alphabet::is_single_letter) => true,
            Font::Upright if word.contains(self.variable) => word == self.variable || alphabet::is_greek(&word),
            _ => !mixed,
        };
        (is_one && is_name(word.trim_start_matches('_')) && !self.text(place).contains(',')).then_some(word)
    }

    /// Whether a group holds only a function with its scripts.
    pub(super) fn awaits_argument(&self, place: &Range<usize>) -> bool {
        let function = self.letter(self.after_blanks(place.start), 0).filter(|letter| self.is_function(letter));
        function.is_some_and(|function| self.after_blanks(self.scripts(function.end).end) >= place.end)
    }

    fn is_function(&self, letter: &Letter) -> bool {
        let Letter { name, font, end } = letter;
        match font {
            Font::Operator => self.is_known(name),
            Font::Upright => self.is_known(name) && alphabet::greek_name(name).is_none(),
            Font::Italic => self.is_known(name) && self.bracket(*end).is_some_and(|bracket| !bracket.spaced),
            Font::Plain => false,
        }
    }

    /// Transcribes a name with its scripts.
    pub(super) fn name(&mut self, mut letter: Letter) -> Result<()> {
        let next = (letter.name == "arc").then(|| self.letter(self.after_blanks(letter.end), 0)).flatten();
        if let Some(function) = next.filter(|next| self.is_function(next)) {
            letter = Letter { name: format!("arc{}", function.name), ..function };
        }
        let scripts = self.scripts(letter.end);
        let bracket = self.bracket(scripts.end);
        if self.is_function(&letter) {
            let head = FOREIGN.iter().find(|(own, _)| *own == letter.name).map_or(&*letter.name, |(_, head)| head);
            if AIRY.contains(&head) && scripts.primes == 1 {
                return self.applied(&format!("Airy{head}Prime"), letter.end, &Scripts { primes: 0, ..scripts });
            }
            return self.applied(head, letter.end, &scripts);
        }
        if let Some(bracket) = &bracket
            && letter.name != self.variable
            && (self.special_function(&letter, &scripts, bracket)?
                || self.function_of_physics(&letter, &scripts, bracket)?)
        {
            return Ok(());
        }
        let name = self.indexed(&letter, scripts.below.as_ref())?;
        match bracket.filter(|_| name != self.variable && is_name(&name) && notation::constant(&name, false).is_none())
        {
            Some(bracket) => self.before_bracket(&name, &letter, scripts, &bracket),
            None if letter.font == Font::Operator && !alphabet::is_single_letter(&name) => {
                Err(self.error(letter.end - self.position, format!("the function `{name}` is not known")))
            }
            None => self.symbol(&name, &scripts),
        }
    }

    /// The name that a letter and its subscript stand for.
    fn indexed(&mut self, letter: &Letter, below: Option<&Part>) -> Result<String> {
        let upright = matches!(letter.font, Font::Upright | Font::Operator);
        let mut name = match (letter.name.as_str(), below) {
            (name, None) if name == self.variable && !matches!(name, "d" | "e" | "i") => name.to_owned(),
            ("d", None) if upright => DIFFERENTIAL.to_owned(),
            ("e", None) if upright => EULER.to_owned(),
            ("i", None) if upright => IMAGINARY.to_owned(),
            ("e", None) if letter.font == Font::Italic && self.variable != "e" => {
                self.note(r"`\mathit{e}` is read as a parameter");
                PLAIN_E.to_owned()
            }
            (word, _) if upright && word.strip_prefix('d').is_some_and(alphabet::is_single_letter) => {
                format!("{DIFFERENTIAL} {}", &word[1..])
            }
            (word, _) => {
                if letter.font == Font::Upright && !alphabet::is_single_letter(word) {
                    self.note(format!("`{word}` is read as one name"));
                }
                word.to_owned()
            }
        };
        if let Some(below) = below {
            let unread =
                || self.error(below.end - self.position, "a subscript of a name holds only letters and digits");
            name = format!("{name}_{}", self.flattened(&below.inner).ok_or_else(unread)?.0);
            self.remark_on_script("_", below, false);
        }
        Ok(if name == "gamma_E" { "EulerGamma".to_owned() } else { name })
    }

    fn symbol(&mut self, name: &str, scripts: &Scripts) -> Result<()> {
        let end = scripts.above.as_ref().map_or(scripts.end, |above| above.inner.start);
        self.put_until(end, &format!(" {name}{}", "'".repeat(scripts.primes)));
        scripts.above.iter().try_for_each(|above| self.raise(above, true))?;
        let tight = self.bracket(scripts.end).is_some_and(|bracket| !bracket.spaced) || self.token(scripts.end) == "[";
        self.position = scripts.end;
        self.put(0, if tight { "" } else { " " });
        Ok(())
    }

    /// A name that no ruleset knows, before a bracket: an unknown function, or a factor.
    fn before_bracket(&mut self, name: &str, letter: &Letter, scripts: Scripts, bracket: &Bracket) -> Result<()> {
        let suggested = notation::suggests_function(name);
        let order = scripts.above.as_ref().and_then(|above| self.order(above));
        if let Some(order) = order.filter(|_| suggested || letter.font == Font::Italic || !bracket.outline.is_sum) {
            self.enclosed(" Derivative(", &order, &format!(", {name},"))?;
            return self.enclosed("", &bracket.part, ")");
        }
        // SymPy puts braces round the bracket of a call, and MathType round one that is raised.
        let marked = matches!(letter.font, Font::Operator | Font::Italic) && !bracket.spaced
            || bracket.braced && !bracket.outline.is_sum && self.token(self.after_spaces(bracket.part.end)) != "^";
        let taken = self.spellings.is_function(name);
        if scripts.primes == 0 && !taken && (marked || suggested && !self.is_factor(bracket)) {
            return self.applied(name, letter.end, &Scripts { below: None, ..scripts });
        }
        self.symbol(name, &scripts)?;
        if scripts.primes == 0 && (taken || suggested) {
            self.note(format!("`{name}` before a bracket is read as a factor"));
            self.put(0, "*");
        }
        Ok(())
    }

    /// The content of an exponent in round brackets, which is the order of a derivative.
    pub(super) fn order(&self, above: &Part) -> Option<Part> {
        let bracket = self.bracket(above.inner.start)?;
        (self.after_blanks(bracket.part.end) == above.inner.end).then_some(bracket.part)
    }

    /// Whether a bracket is written as programs write a factor: after a space, and where a factor needs one.
    pub(super) fn is_factor(&self, bracket: &Bracket) -> bool {
        let needed = bracket.outline.is_sum || matches!(self.token(self.after_spaces(bracket.part.end)), "^" | "!");
        bracket.spaced && bracket.sized && needed && bracket.outline.separators.is_empty()
    }

    /// Transcribes a function, whose name ends at `end`, up to its arguments.
    pub(super) fn applied(&mut self, head: &str, end: usize, scripts: &Scripts) -> Result<()> {
        if scripts.primes > 0 {
            let message = format!("`{head}` is not an unknown function: write out its derivative");
            return Err(self.error(scripts.end - self.position, message));
        }
        self.put_until(end, &format!(" {head}{APPLY}"));
        if let Some(below) = &scripts.below {
            self.remark_on_script("_", below, false);
            self.enclosed("_{", below, "}")?;
        }
        scripts.above.iter().try_for_each(|above| self.raise(above, false))?;
        self.position = scripts.end;
        // Braces round one letter are an argument here, and not mere grouping.
        let next = self.after_blanks(self.position);
        match self.argument(next).filter(|part| part.is_braced() && !self.is_empty(&part.inner)) {
            Some(part) if !self.awaits_argument(&part.inner) && self.scripts(part.end).below.is_none() => {
                self.enclosed("{", &part, "}")
            }
            _ => Ok(()),
        }
    }
}
