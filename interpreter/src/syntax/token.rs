//! Splitting a text into numbers, names and signs, and stepping through them.

use super::error::{Result, SyntaxError};
use super::{Comparison, Expr, Form};
use crate::term::{Rational, same_name};
use num_bigint::BigInt;
use std::ops::Range;

/// The most bytes in one expression.
pub const MAX_LENGTH: usize = 1_000_000;
/// The deepest nesting of brackets, powers and functions in one expression.
pub const MAX_NESTING: usize = 200;
/// The most digits in a number, counting the zeros that its exponent stands for.
pub const MAX_DIGITS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme<'a> {
    Number(&'a str),
    Name(&'a str),
    Sign(&'a str),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub lexeme: Lexeme<'a>,
    pub start: usize,
    pub end: usize,
}

impl Token<'_> {
    pub fn span(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Raised letters count as alphabetic in Unicode, but stand for exponents.
pub fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || c.is_alphabetic() && !matches!(c, 'ʰ'..='ˤ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' | 'ⁱ' | 'ⁿ')
}

pub fn continues_name(c: char) -> bool {
    is_letter(c) || matches!(c, '0'..='9' | '_' | '₀'..='₉')
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(is_letter) && text.chars().all(continues_name)
}

pub fn admit_length(text: &str) -> Result<()> {
    if text.len() > MAX_LENGTH {
        return Err(SyntaxError::new(0..0, format!("the expression passes the length limit of {MAX_LENGTH} bytes")));
    }
    Ok(())
}

/// The length of the number that `text` begins with: digits, a fraction, then an exponent after `e` or `*^`.
fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(0);
    if !matches!(text.as_bytes().get(end), Some(b'.' | b'e' | b'E' | b'*')) {
        return end;
    }
    // In MATLAB's `2.*x` and `2.^x` the point may go with the number: the value is the same.
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits(end + 1);
    }
    let Some(mark) = ["e", "E", "*^"].iter().find(|mark| text[end..].starts_with(**mark)) else { return end };
    let first = end + mark.len() + usize::from(text[end + mark.len()..].starts_with(['+', '-']));
    if digits(first) > first { digits(first) } else { end }
}

/// The length of the name that `text` begins with.
fn name_length(text: &str) -> usize {
    let plain = text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
    match text.as_bytes().get(plain) {
        Some(byte) if !byte.is_ascii() => text.find(|c| !continues_name(c)).unwrap_or(text.len()),
        _ => plain,
    }
}

/// The tokens of `text`. Any character that is no part of a number or a name is a sign.
pub fn tokenize(text: &str) -> Result<Vec<Token<'_>>> {
    let (mut tokens, mut rest) = (Vec::with_capacity(text.len() / 2 + 2), text);
    while let Some(first) = rest.chars().next() {
        let (start, whole) = (text.len() - rest.len(), rest);
        let mut cut = |length: usize| {
            rest = &whole[length..];
            &whole[..length]
        };
        let lexeme = match whole.as_bytes() {
            _ if first.is_whitespace() => {
                cut(first.len_utf8());
                continue;
            }
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => Lexeme::Number(cut(number_length(whole))),
            _ if is_letter(first) => Lexeme::Name(cut(name_length(whole))),
            [b'=' | b'!' | b'<' | b'>' | b':', b'=', ..] | [b'*', b'*', ..] | [b'-', b'>', ..] | [b'#', b'1', ..] => {
                Lexeme::Sign(cut(2))
            }
            _ => Lexeme::Sign(cut(first.len_utf8())),
        };
        tokens.push(Token { lexeme, start, end: text.len() - rest.len() });
    }
    Ok(tokens)
}

/// The exact value of a number token.
pub fn number(digits: &str, span: Range<usize>) -> Result<Expr> {
    if let Ok(small) = digits.parse::<i64>() {
        return Ok(Expr { form: Form::Number(small.into()), span });
    }
    let (mantissa, exponent) = digits.split_once(['e', 'E']).or(digits.split_once("*^")).unwrap_or((digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fits = |n: &i32| whole.len() + fraction.len() + n.unsigned_abs() as usize <= MAX_DIGITS;
    let value = exponent.parse().ok().filter(fits).and_then(|exponent| {
        let integer: BigInt = format!("{whole}{fraction}").parse().ok()?;
        Some(&Rational::from(integer) * &Rational::from(10).pow(i64::from(exponent) - fraction.len() as i64))
    });
    match value {
        Some(value) => Ok(Expr { form: Form::Number(value), span }),
        None => Err(SyntaxError::new(span, format!("the number passes the limit of {MAX_DIGITS} digits"))),
    }
}

/// A parser's place in its tokens.
pub struct Cursor<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    position: usize,
    nesting: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, tokens: Vec<Token<'a>>) -> Self {
        Self { text, tokens, position: 0, nesting: 0 }
    }

    /// The token `distance` places after the next one.
    #[inline]
    pub fn ahead(&self, distance: usize) -> Token<'a> {
        let end = self.text.len();
        self.tokens.get(self.position + distance).copied().unwrap_or(Token { lexeme: Lexeme::End, start: end, end })
    }

    #[inline]
    pub fn peek(&self) -> Lexeme<'a> {
        self.tokens.get(self.position).map_or(Lexeme::End, |token| token.lexeme)
    }

    pub fn advance(&mut self) -> Token<'a> {
        self.position += 1;
        self.previous()
    }

    pub fn previous(&self) -> Token<'a> {
        self.behind(0)
    }

    /// The token `distance` places before the last one read.
    pub fn behind(&self, distance: usize) -> Token<'a> {
        let token = self.position.checked_sub(distance + 1).and_then(|index| self.tokens.get(index));
        token.copied().unwrap_or_else(|| self.ahead(0))
    }

    /// A part of the text, cut short if it is too long for a message.
    pub fn quote(&self, span: Range<usize>) -> String {
        let text = self.text[span].split_whitespace().collect::<Vec<_>>().join(" ");
        text.char_indices().nth(40).map_or_else(|| text.clone(), |(end, _)| format!("{}...", &text[..end]))
    }

    /// Steps over the next token if it is the sign or the word `spelling`.
    #[inline(always)]
    pub fn take(&mut self, spelling: &str) -> bool {
        let found = matches!(self.peek(), Lexeme::Sign(next) | Lexeme::Name(next) if same_name(next, spelling));
        self.position += usize::from(found);
        found
    }

    #[inline]
    pub fn take_comparison(&mut self) -> Option<Comparison> {
        let comparison = match self.peek() {
            Lexeme::Sign("==") => Comparison::Equal,
            Lexeme::Sign("!=") => Comparison::Unequal,
            Lexeme::Sign("<") => Comparison::Less,
            Lexeme::Sign("<=") => Comparison::LessOrEqual,
            Lexeme::Sign(">") => Comparison::Greater,
            Lexeme::Sign(">=") => Comparison::GreaterOrEqual,
            _ => return None,
        };
        self.position += 1;
        Some(comparison)
    }

    /// An expression that runs from `start` to the last token read.
    pub fn since(&self, start: usize, form: Form) -> Expr {
        Expr { form, span: start..self.previous().end.max(start) }
    }

    /// Goes one level deeper, until [`Self::ascend`].
    pub fn descend(&mut self) -> Result<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let message = format!("the expression passes the nesting limit of {MAX_NESTING} levels");
            return Err(SyntaxError::new(self.previous().span(), message));
        }
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.nesting -= 1;
    }

    /// Steps over `closer`, the bracket that matches `opener`.
    pub fn close(&mut self, opener: Token, closer: &str) -> Result<()> {
        if self.take(closer) {
            return Ok(());
        }
        let unclosed = format!("this `{}` is never closed", &self.text[opener.span()]);
        match self.peek() {
            Lexeme::End => Err(SyntaxError::new(opener.span(), unclosed).with_hint(format!("add a `{closer}`"))),
            _ => Err(self.expected(&format!("`{closer}`"))),
        }
    }

    pub fn finish(&self) -> Result<()> {
        match self.peek() {
            Lexeme::End => Ok(()),
            Lexeme::Sign(bracket @ (")" | "]" | "}")) => {
                Err(SyntaxError::new(self.ahead(0).span(), format!("this `{bracket}` closes nothing")))
            }
            _ => Err(self.expected("an operator")),
        }
    }

    /// The error for a next token that is not `wanted`.
    pub fn expected(&self, wanted: &str) -> SyntaxError {
        let (last, next) = (self.previous().span(), self.ahead(0).span());
        match self.peek() {
            Lexeme::End if self.tokens.is_empty() => SyntaxError::new(next, "the expression is empty"),
            Lexeme::End => SyntaxError::new(last.clone(), format!("expected {wanted} after `{}`", self.quote(last))),
            _ => SyntaxError::new(next.clone(), format!("expected {wanted}, found `{}`", self.quote(next))),
        }
    }
}
