//! Reads a problem or an expression as a person typed it, in whatever syntax.

use super::bounds::{self, Bounds, Written};
use super::differential::{Frame, take_frame};
use super::error::{Result, SyntaxError};
use super::loose::Parser;
use super::resolve::{self, Resolver, iteration};
use super::signs::{APPLY, EULER, PLAIN_E};
use super::token::{self, Cursor, Lexeme, Token};
use super::transcript::{Dialect, Transcript};
use super::{Expr, Form, Spellings, notation};
use crate::term::{DERIVATIVE, Kind, ROOT, ROOT_SUM, Term, feature};
use std::collections::BTreeSet;

const DEFAULT_VARIABLE: &str = "x";
const MAX_NOTES: usize = 10;
const PARAMETER_E: &str = "`e` is read as a parameter, as in Wolfram syntax: write `E` for Euler's number";

/// An integrand, with the user's name for its variable.
#[derive(Clone, Debug)]
pub struct Problem {
    pub integrand: Term,
    pub variable: String,
    /// The ranges of a definite integral, from the innermost, which is that of `variable`.
    pub ranges: Vec<Bounds>,
    /// The readings that had to be chosen, and likely misspellings.
    pub notes: Vec<String>,
    /// Whether a number was typed with a point or an exponent.
    pub has_decimals: bool,
    /// Whether a function was given by cases, as in `Piecewise` or `Max`, so that the answer should be too.
    pub has_cases: bool,
}

/// Reads an integrand, or an integral such as `Int[f, x]`, whose own variable goes before `variable`.
pub fn read(text: &str, variable: Option<&str>, spellings: &Spellings) -> Result<Problem> {
    if let Some(name) = variable.filter(|name| !token::is_name(name) || !notation::may_vary(name)) {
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
    // The rules would take the root for a parameter, and carry it out of its sum.
    let is_root_sum = |part: Term| matches!(part.kind(), Kind::Call(ROOT_SUM, _)) && part.has_x();
    if integrand.features() & feature::function(ROOT_SUM) != 0 && integrand.any(is_root_sum) {
        return refuse("an integrand cannot hold a `RootSum` that depends on the variable");
    }
    notes.extend(note);
    let ranges = reading.ranges(integrand, &variable, spellings, &mut notes)?;
    let mut seen = BTreeSet::new();
    notes.retain(|note| seen.len() < MAX_NOTES && seen.insert(note.clone()));
    let is_decimal = |token: &Token| matches!(token.lexeme, Lexeme::Number(digits) if digits.trim_end_matches('.').contains(['.', 'e', '^']));
    let typed = reading.transcript.text.as_str();
    let may_have_decimals =
        typed.as_bytes().windows(2).any(|pair| matches!(pair, [b'.', _] | [b'0'..=b'9', b'e'] | b"*^"));
    let has_decimals = may_have_decimals && token::tokenize(typed)?.iter().any(is_decimal);
    let has_cases = reading.expr.parts().any(resolve::is_by_cases);
    Ok(Problem { integrand, variable, ranges, notes, has_decimals, has_cases })
}

/// Reads any expression in `variable`. It may hold open integrals, substitutions, root sums and lists.
pub fn read_expression(text: &str, variable: &str, spellings: &Spellings) -> Result<Term> {
    Ok(Reading::new(text, variable, false, spellings)?.term(variable, spellings)?.0)
}

/// Reads a bound for the integral of a problem.
pub fn read_bound(text: &str, problem: &mut Problem, spellings: &Spellings) -> Result<Term> {
    let Problem { integrand, variable, notes, .. } = problem;
    let reading = Reading::new(text, variable, false, spellings)?;
    reading.bound(&reading.expr, *integrand, &[variable], spellings, notes)
}

/// A parsed text. Its spans are those of the transcript.
struct Reading<'a> {
    source: &'a str,
    transcript: Transcript,
    expr: Expr,
    /// The variable that the text itself names.
    stated: Option<String>,
    ranges: Vec<Written>,
}

impl<'a> Reading<'a> {
    /// In a `problem`, an outermost integral gives way to its integrand.
    fn new(source: &'a str, variable: &str, problem: bool, spellings: &Spellings) -> Result<Self> {
        let mut transcript = Transcript::new(source, variable, problem, spellings)?;
        let (mut notes, mut readings, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        let mut parse = || {
            let (text, dialect) = (transcript.text.as_str(), transcript.dialect);
            let mut tokens = token::tokenize(text)?;
            join_underscores(&mut tokens, text, spellings);
            let frame = if problem {
                take_frame(&mut tokens, &transcript, source, variable, spellings)?
            } else {
                Frame::default()
            };
            notes = frame.notes;
            let mut parse = |tokens, dialect| {
                let (cursor, python) = (Cursor::new(text, tokens), text.contains("**"));
                let (notes, readings) = (&mut notes, &mut readings);
                Parser {
                    cursor,
                    dialect,
                    variable,
                    spellings,
                    notes,
                    readings,
                    within_bars: false,
                    comparing: false,
                    python,
                }
                .parse()
            };
            let expr = parse(tokens, dialect)?;
            for (variable, [low, high]) in frame.ranges {
                let ends = [parse(low, dialect)?, parse(high, dialect)?];
                ranges.push(Written { variable: variable.map(str::to_owned), ends });
            }
            frame.fault.map_or(Ok(()), Err)?;
            let stated = frame.variable.or(transcript.stated.as_deref());
            let called = (problem && stated.is_none()).then(|| bounds::of_call(&expr, dialect == Dialect::Wolfram));
            if let Some((integrand, written)) = called.transpose()?.flatten().filter(|_| ranges.is_empty()) {
                ranges = written;
                return Ok((integrand.clone(), ranges[0].variable.clone()));
            }
            match &expr.form {
                Form::Call(head, arguments) if problem && stated.is_none() && notation::is_integral(head) => {
                    let (integrand, stated) = resolve::integral_parts(&expr, arguments)?;
                    Ok((integrand.clone(), stated.map(str::to_owned)))
                }
                _ => Ok((expr, stated.map(str::to_owned))),
            }
        };
        let (expr, stated) = parse().map_err(|error| explain(error, source, &transcript))?;
        for (function, place) in readings.into_iter().take(MAX_NOTES) {
            let typed = match transcript.dialect {
                Dialect::Latex => Cursor::new(source, Vec::new()).quote(transcript.origin(place)),
                _ => Cursor::new(&transcript.text, Vec::new()).quote(place),
            };
            notes.push(format!("`{function} {typed}` is read as `{function}({typed})`"));
        }
        transcript.notes.append(&mut notes);
        Ok(Self { source, transcript, expr, stated, ranges })
    }

    fn ranges(
        &self,
        integrand: Term,
        innermost: &str,
        spellings: &Spellings,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Bounds>> {
        let (mut variables, mut ranges) = (Vec::new(), Vec::new());
        for Written { variable, ends } in &self.ranges {
            let variable = variable.as_deref().unwrap_or(innermost);
            if variables.contains(&variable) {
                let message = format!("`{variable}` is the variable of two integrals");
                return Err(self.explain(SyntaxError::new(ends[0].span.clone(), message)));
            }
            variables.push(variable);
            let [low, high] = ends.each_ref().map(|end| self.bound(end, integrand, &variables, spellings, notes));
            ranges.push(Bounds { variable: variable.to_owned(), low: low?, high: high? });
        }
        Ok(ranges)
    }

    /// A bound, which may hold none of the `variables`. The first of those is x.
    fn bound(
        &self,
        expr: &Expr,
        integrand: Term,
        variables: &[&str],
        spellings: &Spellings,
        notes: &mut Vec<String>,
    ) -> Result<Term> {
        if let Some(infinity) = bounds::infinity(expr) {
            return Ok(infinity);
        }
        let refuse = |message: String| self.explain(SyntaxError::new(expr.span.clone(), message));
        if let Some(variable) = variables.iter().find(|variable| symbols(expr).contains(*variable)) {
            let error = refuse(format!("a bound cannot hold the variable of integration `{variable}`"));
            return Err(error.with_hint("give the variable of integration another name"));
        }
        let is_new = expr.mentions("e") && !integrand.contains(Term::symbol("e"));
        let euler = is_new && !self.is_wolfram();
        notes.extend((is_new && !euler).then(|| PARAMETER_E.to_owned()));
        notes.extend(euler.then(|| "`e` in a bound is read as the constant `E`".to_owned()));
        let mut resolver = Resolver::new(variables[0], self.is_wolfram(), spellings);
        let bound = resolver.resolve(expr, if euler { &[("e", "E")] } else { &[] }).map_err(|it| self.explain(it))?;
        notes.append(&mut resolver.notes);
        match bound.as_list().is_some() || bound.has_x() {
            true => Err(refuse("expected one number or expression as a bound".to_owned())),
            false => Ok(bound),
        }
    }

    fn is_wolfram(&self) -> bool {
        self.transcript.dialect == Dialect::Wolfram
    }

    fn explain(&self, error: SyntaxError) -> SyntaxError {
        explain(error, self.source, &self.transcript)
    }

    fn term(&self, variable: &str, spellings: &Spellings) -> Result<(Term, Vec<String>)> {
        let exponents = exponents_of_e(&self.expr);
        let raised_to = |name: &str| exponents.iter().any(|exponent| symbols(exponent).contains(name));
        let arguments = self.expr.parts().filter_map(|part| match &part.form {
            Form::Call(head, arguments) if head == "exp" => arguments.first(),
            Form::Power(base, exponent) if matches!(base.as_name(), Some("e" | EULER)) => Some(exponent),
            _ => None,
        });
        let phases: BTreeSet<_> = arguments
            .flat_map(Expr::parts)
            .filter_map(Expr::as_name)
            .filter(|name| ["i", "j"].contains(name))
            .collect();
        let mut outer = self.ranges.iter().filter_map(|range| range.variable.as_deref());
        let is_raised = variable != "e" && (raised_to(variable) || outer.any(raised_to));
        let euler = is_raised && !self.is_wolfram();
        let mut resolver = Resolver::new(variable, self.is_wolfram(), spellings);
        // MATLAB has `2i`, and `i` for the unit.
        let unit = self.transcript.has_imaginary_i && symbols(&self.expr).contains("i");
        let constants: Vec<_> = euler.then_some(("e", "E")).into_iter().chain(unit.then_some(("i", "I"))).collect();
        let term = resolver.resolve(&self.expr, &constants).map_err(|error| self.explain(error))?;
        let mut notes = [&self.transcript.notes[..], &resolver.notes].concat();
        if euler {
            notes.push("`e` is read as the constant `E`, since a power of it holds the variable".to_owned());
        } else if is_raised {
            notes.push(PARAMETER_E.to_owned());
        }
        notes.extend(self.physical_letters(variable));
        if unit {
            notes.push("`i` is read as the imaginary unit, since a number ends in it".to_owned());
        } else if let Some(letter) = phases
            .into_iter()
            .find(|letter| *letter != variable && !self.is_wolfram() && symbols(&self.expr).contains(letter))
        {
            notes.push(format!("`{letter}` is read as a parameter: write `I` for the imaginary unit"));
        }
        Ok((term, notes))
    }

    /// A note where `E` or `I` is likely to be a modulus, an energy, a moment of area or a current.
    fn physical_letters(&self, variable: &str) -> Option<String> {
        let bases = |name: &str| {
            let is_raised = |part: &&Expr| matches!(&part.form, Form::Power(base, n) if base.as_name() == Some(name) && !matches!(n.form, Form::Number(_)));
            self.expr.parts().filter(is_raised).count()
        };
        let count = |name: &str| {
            if name == variable { 0 } else { self.expr.parts().filter(|part| part.as_name() == Some(name)).count() }
        };
        if self.is_wolfram() || !self.transcript.text.contains(['E', 'I']) {
            return None;
        }
        let squared =
            self.expr.parts().any(|part| matches!(&part.form, Form::Power(base, _) if base.as_name() == Some("I")));
        let modulus = count("E") > bases("E");
        let current = count("I") > 0 && (modulus || squared || self.transcript.dialect == Dialect::Latex);
        Some(
            match (modulus, current) {
                (true, true) => {
                    "`E` and `I` are read as Euler's number and the imaginary unit: write `E0` and `I0` for parameters"
                }
                (true, false) => "`E` is read as Euler's number: write `E0` for a parameter",
                (false, true) => "`I` is read as the imaginary unit: write `I0` for a parameter",
                (false, false) => return None,
            }
            .to_owned(),
        )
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

/// Makes one name of Maple's `_C1`. After a function, the sign begins a subscript.
fn join_underscores<'a>(tokens: &mut Vec<Token<'a>>, text: &'a str, spellings: &Spellings) {
    let mut subscripted = false;
    tokens.dedup_by(|next, sign| {
        let joins =
            sign.lexeme == Lexeme::Sign("_") && matches!(next.lexeme, Lexeme::Name(_)) && sign.end == next.start;
        let joins = joins && !subscripted;
        subscripted = match sign.lexeme {
            Lexeme::Name(name) => spellings.is_operator(name),
            other => matches!(other, Lexeme::Sign("∫" | ")" | APPLY)),
        };
        if joins {
            *sign = Token { lexeme: Lexeme::Name(&text[sign.start..next.end]), start: sign.start, end: next.end };
        }
        joins
    });
}

/// The names in an expression that stand for values.
fn symbols(expr: &Expr) -> BTreeSet<&str> {
    let (mut found, mut indices, mut pending) = (BTreeSet::new(), Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        match &expr.form {
            Form::Name(name) if name != ROOT => _ = found.insert(name.as_str()),
            Form::Call(head, parts) if head == DERIVATIVE && parts.len() == 3 => pending.extend([&parts[0], &parts[2]]),
            Form::Call(head, parts) if iteration::adds(head).is_some() => {
                indices.extend(iteration::ranges(parts).into_iter().filter_map(|range| range.first()?.as_name()));
                pending.extend(parts);
            }
            _ => pending.extend(expr.children()),
        }
    }
    for index in indices {
        found.remove(index);
    }
    found
}

/// The outermost exponents to which the name `e` is raised.
fn exponents_of_e(expr: &Expr) -> Vec<&Expr> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(expr) = pending.pop() {
        match &expr.form {
            Form::Power(base, exponent) if base.as_name() == Some("e") => found.push(&**exponent),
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
    names.retain(|name| ![PLAIN_E, "im", "True", "true", "False", "false", "otherwise"].contains(name));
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
