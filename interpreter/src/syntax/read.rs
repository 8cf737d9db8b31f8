//! Reads a problem or an expression as a person typed it, in whatever syntax.

use super::error::{Result, SyntaxError};
use super::loose::Parser;
use super::resolve::{self, Resolver};
use super::token::{self, Cursor, Lexeme, Token};
use super::transcript::{Dialect, Transcript};
use super::{Expr, Form, Spellings, alphabet, notation};
use crate::term::{DERIVATIVE, ROOT, Term};
use std::collections::BTreeSet;

const DEFAULT_VARIABLE: &str = "x";
const MAX_NOTES: usize = 10;

/// An integrand, with the user's name for its variable.
#[derive(Clone, Debug)]
pub struct Problem {
    pub integrand: Term,
    pub variable: String,
    /// The readings that had to be chosen, and likely misspellings.
    pub notes: Vec<String>,
    /// Whether a number was typed with a point or an exponent.
    pub has_decimals: bool,
}

/// Reads an integrand, or an integral such as `Int[f, x]`, whose own variable goes before `variable`.
pub fn read(text: &str, variable: Option<&str>, spellings: &Spellings) -> Result<Problem> {
    if let Some(name) = variable.filter(|name| !token::is_name(name) || notation::constant(name, true).is_some()) {
        return Err(SyntaxError::new(0..0, format!("`{name}` cannot be the variable of integration")));
    }
    let assumed = variable.unwrap_or(DEFAULT_VARIABLE);
    let mut reading = Reading::new(text, assumed, true, spellings)?;
    let (variable, note) = match reading.stated.as_deref().or(variable) {
        Some(name) => (name.to_owned(), None),
        None => only_symbol(&reading.expr, reading.is_wolfram()).map_err(|error| reading.explain(error))?,
    };
    // The variable is never a function, so the grammar depends on it.
    if variable != assumed {
        reading = Reading::new(text, &variable, true, spellings)?;
    }
    let (mut integrand, mut notes) = reading.term(&variable, spellings)?;
    while let Some([only]) = integrand.as_list() {
        integrand = *only;
    }
    let refuse = |message: &str| Err(reading.explain(SyntaxError::new(reading.expr.span.clone(), message)));
    if integrand.as_list().is_some() {
        return refuse("expected one integrand, found a list");
    }
    if integrand.has_integral() {
        return refuse("an integrand cannot hold an integral");
    }
    notes.extend(note);
    let mut seen = BTreeSet::new();
    notes.retain(|note| seen.len() < MAX_NOTES && seen.insert(note.clone()));
    let is_decimal = |token: &Token| matches!(token.lexeme, Lexeme::Number(digits) if digits.trim_end_matches('.').contains(['.', 'e', '^']));
    let has_decimals = token::tokenize(&reading.transcript.text)?.iter().any(is_decimal);
    Ok(Problem { integrand, variable, notes, has_decimals })
}

/// Reads any expression in `variable`. It may hold open integrals, substitutions, root sums and lists.
pub fn read_expression(text: &str, variable: &str, spellings: &Spellings) -> Result<Term> {
    Ok(Reading::new(text, variable, false, spellings)?.term(variable, spellings)?.0)
}

/// A parsed text. Its spans are those of the transcript.
struct Reading<'a> {
    source: &'a str,
    transcript: Transcript,
    expr: Expr,
    /// The variable that the text itself names.
    stated: Option<String>,
}

impl<'a> Reading<'a> {
    /// In a `problem`, an outermost integral gives way to its integrand.
    fn new(source: &'a str, variable: &str, problem: bool, spellings: &Spellings) -> Result<Self> {
        let mut transcript = Transcript::new(source, variable, problem, spellings)?;
        let mut parse = || {
            let mut tokens = token::tokenize(&transcript.text)?;
            let stated = if problem { take_differential(&mut tokens)? } else { None };
            let (cursor, dialect) = (Cursor::new(&transcript.text, tokens), transcript.dialect);
            let expr =
                Parser { cursor, dialect, variable, spellings, notes: &mut transcript.notes, within_bars: false }
                    .parse()?;
            match &expr.form {
                Form::Call(head, arguments) if problem && stated.is_none() && notation::is_integral(head) => {
                    let (integrand, stated) = resolve::integral_parts(&expr, arguments)?;
                    Ok((integrand.clone(), stated.map(str::to_owned)))
                }
                _ => Ok((expr, stated.map(str::to_owned))),
            }
        };
        let (expr, stated) = parse().map_err(|error| explain(error, source, &transcript))?;
        Ok(Self { source, transcript, expr, stated })
    }

    fn is_wolfram(&self) -> bool {
        self.transcript.dialect == Dialect::Wolfram
    }

    fn explain(&self, error: SyntaxError) -> SyntaxError {
        explain(error, self.source, &self.transcript)
    }

    fn term(&self, variable: &str, spellings: &Spellings) -> Result<(Term, Vec<String>)> {
        let raised_to =
            |name: &str| exponents_of_e(&self.expr).into_iter().any(|exponent| symbols(exponent).contains(name));
        let euler = !self.is_wolfram() && variable != "e" && raised_to(variable);
        let mut resolver = Resolver::new(variable, self.is_wolfram(), spellings);
        let term = resolver.resolve(&self.expr, euler).map_err(|error| self.explain(error))?;
        let mut notes = [&self.transcript.notes[..], &resolver.notes].concat();
        if euler {
            notes.push("`e` is read as the constant `E`, since a power of it holds the variable".to_owned());
        }
        if euler && variable != "i" && raised_to("i") {
            notes.push("`i` is read as a parameter: write `I` for the imaginary unit".to_owned());
        }
        Ok((term, notes))
    }
}

/// Moves an error from the transcript to the source, and names a common cause.
fn explain(error: SyntaxError, source: &str, transcript: &Transcript) -> SyntaxError {
    let (span, bytes) = (transcript.origin(error.span.clone()), source.as_bytes());
    let digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let about_commas = ["`,`", "found a list", "argument"].iter().any(|word| error.message.contains(word));
    if let Some(comma) =
        span.clone().find(|at| about_commas && bytes[*at] == b',' && digit(at.wrapping_sub(1)) && digit(at + 1))
    {
        return SyntaxError::new(comma..comma + 1, "a decimal comma cannot be read")
            .with_hint("write a point, as in `0.5`");
    }
    let hint = match source.get(span.clone()).unwrap_or_default() {
        "=" | "==" => Some("give the integrand alone, not an equation"),
        "," => Some("to name the variable, write `integrate(f, x)`"),
        "%" => Some("the constants with this sign are `%e`, `%pi`, `%i` and `%gamma`"),
        "∫" | "\\int" => Some("one integral sign may stand at the start"),
        "!" => Some("write `(n!)!` for the factorial of a factorial"),
        _ => None,
    };
    SyntaxError { span, hint: error.hint.or(hint.map(str::to_owned)), message: error.message }
}

/// Removes `∫` and `dx`, wherever in a numerator that stands, and returns the variable.
fn take_differential<'a>(tokens: &mut Vec<Token<'a>>) -> Result<Option<&'a str>> {
    if tokens.first().is_none_or(|first| first.lexeme != Lexeme::Sign("∫")) {
        return Ok(None);
    }
    tokens.remove(0);
    if let Some(limit) = tokens.first().filter(|next| matches!(next.lexeme, Lexeme::Sign("_" | "^" | "₀" | "₁"))) {
        return Err(resolve::definite(limit.span()));
    }
    let lexeme = |at: usize| tokens.get(at).map_or(Lexeme::End, |token| token.lexeme);
    let follows_operand = |at: usize| {
        matches!(
            lexeme(at.wrapping_sub(1)),
            Lexeme::Name(_) | Lexeme::Number(_) | Lexeme::Sign(")" | "]" | "}" | "|" | "!")
        )
    };
    let differential = |at: usize| {
        let (name, end) = match (lexeme(at), lexeme(at + 1)) {
            (Lexeme::Name("d"), Lexeme::Name(name)) => (name, at + 2),
            (Lexeme::Name(word), _) => (word.strip_prefix('d')?, at + 1),
            _ => return None,
        };
        let fits = match lexeme(end) {
            Lexeme::End => at == 0 || follows_operand(at) || lexeme(at - 1) == Lexeme::Sign("*"),
            next => matches!(next, Lexeme::Sign("/" | "}")) && is_in_numerator(&tokens[..at]),
        };
        (fits && token::is_name(name) && alphabet::is_single_letter(name)).then_some((at..end, name))
    };
    let last = (tokens.len().saturating_sub(2)..tokens.len()).find_map(differential);
    let Some((place, name)) = last.or_else(|| (0..tokens.len().min(64)).find_map(differential)) else {
        return Ok(None);
    };
    let one = (!follows_operand(place.start)).then(|| Token { lexeme: Lexeme::Number("1"), ..tokens[place.start] });
    tokens.splice(place, one);
    Ok(Some(name))
}

/// Whether what follows these tokens is a factor of the whole, or of the numerator of a `\frac` that begins it.
fn is_in_numerator(before: &[Token]) -> bool {
    let numerator = before.first().is_some_and(|first| first.lexeme == Lexeme::Sign(super::latex_input::FRACTION));
    let mut depth = 0;
    for (index, token) in before.iter().skip(if numerator { 2 } else { 0 }).enumerate() {
        match token.lexeme {
            Lexeme::Sign("(" | "[" | "{") => depth += 1,

            Lexeme::Sign(")" | "]" | "}") if depth == 0 => return false,
            Lexeme::Sign("+" | "-") if depth == 0 && index > 0 => return false,
            Lexeme::Sign(")" | "]" | "}") => depth -= 1,
            _ => {}
        }
    }
    depth == 0
}

/// The names in an expression that stand for values.
fn symbols(expr: &Expr) -> BTreeSet<&str> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        match &expr.form {
            Form::Name(name) if name != ROOT => _ = found.insert(name.as_str()),
            Form::Call(head, parts) if head == DERIVATIVE && parts.len() == 3 => pending.extend([&parts[0], &parts[2]]),
            _ => pending.extend(expr.children()),
        }
    }
    found
}

/// The outermost exponents to which the name `e` is raised.
fn exponents_of_e(expr: &Expr) -> Vec<&Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        match &expr.form {
            Form::Power(base, exponent) if matches!(&base.form, Form::Name(name) if name == "e") => {
                found.push(&**exponent)
            }
            _ => pending.extend(expr.children()),
        }
    }
    found
}

/// The variable of a text that names none, with a note if it is not `x`.
fn only_symbol(expr: &Expr, wolfram: bool) -> Result<(String, Option<String>)> {
    let mut names = symbols(expr);
    let euler =
        !wolfram && exponents_of_e(expr).into_iter().any(|exponent| symbols(exponent).iter().any(|name| *name != "e"));
    names.retain(|name| notation::constant(name, wolfram).is_none() && !(euler && *name == "e"));
    if names.is_empty() || names.contains(DEFAULT_VARIABLE) {
        return Ok((DEFAULT_VARIABLE.to_owned(), None));
    }
    match names.iter().take(5).copied().collect::<Vec<_>>()[..] {
        [only] => Ok((only.to_owned(), Some(format!("`{only}` is read as the variable, since there is no `x`")))),
        ref several => {
            let message = format!("which is the variable? There is no `x`, but `{}`", several.join("`, `"));
            Err(SyntaxError::new(expr.span.clone(), message)
                .with_hint("name it with --var, or write `integrate(f, t)`"))
        }
    }
}
