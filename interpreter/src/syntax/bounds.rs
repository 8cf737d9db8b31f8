//! The bounds of a definite integral, in each notation.

use super::error::{Result, SyntaxError};
use super::token::{Lexeme, Token};
use super::{Expr, Form, notation};
use crate::term::{INFINITY, Term};

const INFINITIES: [&str; 7] = ["Infinity", "infinity", "infty", "oo", "inf", "Inf", "∞"];

/// The range of one variable. An infinite bound is the symbol [`INFINITY`] or its negative.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub variable: String,
    pub low: Term,
    pub high: Term,
}

/// A range as it was written, which may leave its variable open.
pub struct Written {
    pub variable: Option<String>,
    pub ends: [Expr; 2],
}

/// The integrand of a definite integral written as a call, and its ranges from the innermost.
pub fn of_call(expr: &Expr, is_wolfram: bool) -> Result<Option<(&Expr, Vec<Written>)>> {
    let Form::Call(head, arguments) = &expr.form else { return Ok(None) };
    let Some((integrand, rest)) = arguments.split_first().filter(|_| notation::is_integral(head)) else {
        return Ok(None);
    };
    let range = |variable: Option<&Expr>, low: &Expr, high: &Expr| {
        let name = |variable: &Expr| match variable.as_name().filter(|name| notation::may_vary(name)) {
            Some(name) => Ok(name.to_owned()),
            None => Err(SyntaxError::new(variable.span.clone(), "expected the name of a variable")),
        };
        Ok(Written { variable: variable.map(name).transpose()?, ends: [low.clone(), high.clone()] })
    };
    let listed = |list: &Expr| match &list.form {
        Form::List(items) if let [variable, low, high] = &items[..] => range(Some(variable), low, high),
        _ => Err(SyntaxError::new(list.span.clone(), "a range is a variable and two bounds")
            .with_hint("write `integrate(f, (x, a, b))`")),
    };
    let mut ranges = match rest {
        [variable, Expr { form: Form::List(ends), .. }]
            if let (Some(_), [low, high]) = (variable.as_name(), &ends[..]) =>
        {
            vec![range(Some(variable), low, high)?]
        }
        [Expr { form: Form::List(_), .. }, ..] => rest.iter().map(listed).collect::<Result<_>>()?,
        [variable, low, high] => vec![range(Some(variable), low, high)?],
        // MATLAB leaves the variable out. Two names could as well be two variables.
        [low, high] if !is_wolfram && head == "int" && !(low.as_name().is_some_and(|it| integrand.mentions(it))) => {
            vec![range(None, low, high)?]
        }
        _ => return Ok(None),
    };
    // Wolfram's first range is the outermost, and SymPy's the innermost.
    if is_wolfram {
        ranges.reverse();
    }
    Ok(Some(match of_call(integrand, is_wolfram)? {
        Some((integrand, inner)) => (integrand, inner.into_iter().chain(ranges).collect()),
        None => (integrand, ranges),
    }))
}

/// The bound that is written, if it is an infinity.
pub fn infinity(expr: &Expr) -> Option<Term> {
    match &expr.form {
        Form::Name(name) if name == "minf" => Some(-Term::symbol(INFINITY)),
        Form::Name(name) => INFINITIES.contains(&name.as_str()).then(|| Term::symbol(INFINITY)),
        Form::Product(factors)
            if let [Expr { form: Form::Number(sign), .. }, rest] = &factors[..]
                && sign.to_i64() == Some(-1) =>
        {
            infinity(rest).map(|infinity| -infinity)
        }
        _ => None,
    }
}

/// Takes the scripts of an integral sign, which the tokens begin with, and gives those of the lower and the upper bound.
pub fn take_scripts<'a>(tokens: &mut Vec<Token<'a>>) -> Result<Option<[Vec<Token<'a>>; 2]>> {
    const DIGITS: [(&str, &str); 10] = [
        ("₀", "0"),
        ("₁", "1"),
        ("₂", "2"),
        ("₃", "3"),
        ("₄", "4"),
        ("₅", "5"),
        ("₆", "6"),
        ("₇", "7"),
        ("₈", "8"),
        ("₉", "9"),
    ];
    let (mut ends, Some(first)) = ([None, None], tokens.first().copied()) else { return Ok(None) };
    while let Some(Token { lexeme: Lexeme::Sign(sign), .. }) = tokens.first().copied() {
        let digit = DIGITS.iter().find(|(low, _)| *low == sign);
        if digit.is_none() && !["_", "^"].contains(&sign) {
            break;
        }
        let mark = tokens.remove(0);
        let script = match digit {
            Some((_, digit)) => vec![Token { lexeme: Lexeme::Number(digit), ..mark }],
            None => tokens.drain(..script_length(tokens)).collect(),
        };
        if script.is_empty() || ends[usize::from(sign == "^")].replace(script).is_some() {
            return Err(SyntaxError::new(mark.span(), "this bound cannot be read").with_hint("write `∫_(a)^(b) f dx`"));
        }
    }
    match ends {
        [Some(low), Some(high)] => Ok(Some([low, high])),
        [None, None] => Ok(None),
        _ => Err(SyntaxError::new(first.span(), "a definite integral needs two bounds")),
    }
}

/// How many tokens a script takes: a sign, and then one token or a bracket.
fn script_length(tokens: &[Token]) -> usize {
    let signs = usize::from(matches!(tokens.first(), Some(Token { lexeme: Lexeme::Sign("+" | "-"), .. })));
    let mut depth = 0;
    let last = tokens[signs..].iter().position(|token| {
        depth += i32::from(matches!(token.lexeme, Lexeme::Sign("(" | "{" | "[")));
        depth -= i32::from(matches!(token.lexeme, Lexeme::Sign(")" | "}" | "]")));
        depth <= 0
    });
    last.map_or(0, |last| signs + last + 1)
}

/// The text before a closing `from A to B`, and the two bounds.
pub fn take_words(text: &str) -> Option<(&str, [&str; 2])> {
    let (problem, range) = text.rsplit_once(" from ")?;
    let (low, high) = range.split_once(" to ")?;
    Some((problem, [low, high.trim_end().trim_end_matches(['.', '?'])]))
}
