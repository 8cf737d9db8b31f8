//! The grammar of typed input: products without a sign, functions without brackets, and Wolfram's forms.

use super::error::{Result, SyntaxError};
use super::signs::{self, APPLY, EULER, FRACTION, OVER, PRODUCT, RANGE, SUM};
use super::token::{self, Cursor, Lexeme, Token};
use super::transcript::Dialect;
use super::{Expr, Form, Spellings, notation};
use crate::term::{DERIVATIVE, DIRAC_DERIVATIVE, ROOT, ROOT_SUM, Rational};
use std::ops::Range;

pub struct Parser<'a> {
    pub cursor: Cursor<'a>,
    pub dialect: Dialect,
    pub variable: &'a str,
    pub spellings: &'a Spellings,
    pub notes: &'a mut Vec<String>,
    /// The functions whose argument has no bracket and could have ended elsewhere, each with the place of that.
    pub readings: &'a mut Vec<(String, Range<usize>)>,
    /// Whether a `|` after an operand closes an absolute value.
    pub within_bars: bool,
    /// Whether this is the right side of a comparison, which `||` ends.
    pub comparing: bool,
    /// Whether the text has `**`, so that its `//` rounds down.
    pub python: bool,
}

/// The functions whose first argument may be written as a subscript.
const INDEXED: [&str; 8] =
    [DIRAC_DERIVATIVE, "polylog", "polygamma", "expint", "besselj", "bessely", "besseli", "besselk"];

fn closer(lexeme: Lexeme) -> Option<&'static str> {
    match lexeme {
        Lexeme::Sign("(") => Some(")"),
        Lexeme::Sign("[") => Some("]"),
        Lexeme::Sign("{") => Some("}"),
        _ => None,
    }
}

/// Whether an expression is true or false, rather than a number.
fn is_condition(expr: &Expr) -> bool {
    match &expr.form {
        Form::Call(name, _) => ["Eq", "Ne", "Lt", "Le", "Gt", "Ge", "And", "Or", "Not"].contains(&name.as_str()),
        form => matches!(form, Form::Compare(..) | Form::And(_) | Form::Or(_) | Form::Not(_)),
    }
}

impl Parser<'_> {
    pub fn parse(mut self) -> Result<Expr> {
        let expr = self.expression()?;
        self.cursor.finish()?;
        Ok(expr)
    }

    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.cursor.descend()?;
        let inner = stacker::maybe_grow(64 << 10, 1 << 20, || level(self));
        self.cursor.ascend();
        inner
    }

    fn note(&mut self, note: &str) {
        if self.notes.last().is_none_or(|last| last != note) {
            self.notes.push(note.to_owned());
        }
    }

    fn call(&self, start: usize, name: &str, arguments: Vec<Expr>) -> Expr {
        self.cursor.since(start, Form::Call(name.to_owned(), arguments))
    }

    fn expression(&mut self) -> Result<Expr> {
        let expr = self.junction(true)?;
        Ok(if self.cursor.take("&") { self.call(expr.span.start, "Function", vec![expr]) } else { expr })
    }

    /// Conditions joined by `or`, or else by `and`, in any of their spellings. One operand may be any value.
    fn junction(&mut self, is_or: bool) -> Result<Expr> {
        let (word, sign) = if is_or { ("or", "|") } else { ("and", "&") };
        let mut parts = Vec::new();
        loop {
            let part = if is_or { self.junction(false)? } else { self.comparison()? };
            let goes_on = is_condition(&part) && (self.cursor.take(word) || self.cursor.take(sign));
            parts.push(part);
            if !goes_on {
                return Ok(Expr::gathered(if is_or { Form::Or } else { Form::And }, parts));
            }
            self.cursor.take(sign);
        }
    }

    fn comparison(&mut self) -> Result<Expr> {
        let first = self.cursor.ahead(0);
        // With no operand after it, `not` is the name of a parameter.
        let is_word = first.lexeme == Lexeme::Name("not")
            && matches!(self.cursor.ahead(1).lexeme, Lexeme::Name(_) | Lexeme::Number(_) | Lexeme::Sign("(" | "|"));
        if (is_word || matches!(first.lexeme, Lexeme::Sign("~" | "!" | "¬"))) && self.is_inside_bracket() {
            self.cursor.advance();
            let inner = self.nested(Self::comparison)?;
            return Ok(self.cursor.since(first.start, Form::Not(inner.into())));
        }
        let mut expr = self.sum()?;
        let start = expr.span.start;
        if self.cursor.take(OVER) {
            let below = self.sum()?;
            expr = self.cursor.since(start, expr.times(below.reciprocal()).form);
        }
        let mut chain = Vec::new();
        while let Some(comparison) = self.cursor.take_comparison() {
            let outer = std::mem::replace(&mut self.comparing, true);
            let right = self.sum()?;
            self.comparing = outer;
            let left = std::mem::replace(&mut expr, right.clone());
            chain.push(self.cursor.since(left.span.start, Form::Compare(comparison, left.into(), right.into())));
        }
        Ok(if chain.is_empty() { expr } else { Expr::gathered(Form::And, chain) })
    }

    fn is_inside_bracket(&self) -> bool {
        self.cursor.previous().start < self.cursor.ahead(0).start
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![self.product()?];
        while let Lexeme::Sign(sign @ ("+" | "-")) = self.cursor.peek() {
            let span = self.cursor.advance().span();
            let term = self.product()?;
            terms.push(if sign == "-" { term.negated(span) } else { term });
        }
        Ok(Expr::gathered(Form::Sum, terms))
    }

    fn operand_follows(&self) -> bool {
        match self.cursor.peek() {
            Lexeme::Name("and" | "or") if self.comparing => false,
            Lexeme::Sign("|") if self.comparing && self.cursor.ahead(1).lexeme == Lexeme::Sign("|") => false,
            Lexeme::Number(_) | Lexeme::Name(_) | Lexeme::Sign("(" | "[" | "{" | "√" | "#" | "#1" | FRACTION) => true,
            Lexeme::Sign(SUM | PRODUCT | signs::DERIVATIVE) => true,
            Lexeme::Sign("|") => !self.within_bars,
            _ => false,
        }
    }

    fn product(&mut self) -> Result<Expr> {
        let (mut product, mut divided) = (self.rational()?, false);
        loop {
            if let Lexeme::Sign(sign @ ("*" | "/")) = self.cursor.peek() {
                self.cursor.advance();
                divided = sign == "/";
                let factor = self.rational()?;
                product = product.times(if divided { factor.reciprocal() } else { factor });
            } else if self.take_modulo() {
                let (start, modulus) = (product.span.start, self.rational()?);
                product = self.call(start, "Mod", vec![product, modulus]);
            } else if self.operand_follows() && !is_condition(&product) {
                if std::mem::take(&mut divided) {
                    self.note(
                        "a division takes one factor, so `1/2x` is read as `(1/2)*x`: write `1/(2x)` for the other",
                    );
                }
                product = product.times(self.juxtaposed()?);
            } else {
                return Ok(product);
            }
        }
    }

    /// Steps over Python's `%` or the word `mod`, if an operand comes after it.
    fn take_modulo(&mut self) -> bool {
        let [sign, next] = [0, 1].map(|distance| self.cursor.ahead(distance));
        let is_it = match (sign.lexeme, next.lexeme) {
            (Lexeme::Sign("%"), Lexeme::Number(_) | Lexeme::Sign("(")) => true,
            (
                Lexeme::Sign("%") | Lexeme::Name("mod"),
                Lexeme::Number(_) | Lexeme::Name(_) | Lexeme::Sign("(" | "{"),
            ) => sign.end < next.start,
            _ => false,
        };
        if is_it && self.cursor.advance().lexeme != Lexeme::Sign("%") {
            self.note("`mod` binds as `/` does, so `1 + x mod 2` is read as `1 + Mod(x, 2)`");
        }
        is_it
    }

    /// A factor, or Julia's `1//3`, which binds tighter than a product.
    fn rational(&mut self) -> Result<Expr> {
        let above = self.signed()?;
        let [first, second] = [0, 1].map(|distance| self.cursor.ahead(distance));
        if (first.lexeme, second.lexeme) != (Lexeme::Sign("/"), Lexeme::Sign("/")) {
            return Ok(above);
        }
        (_, _) = (self.cursor.advance(), self.cursor.advance());
        let below = self.signed()?;
        let is_integer = |expr: &Expr| matches!(&expr.form, Form::Number(number) if number.is_integer());
        let juxtaposed = self.operand_follows();
        if !is_integer(&above) || !is_integer(&below) || juxtaposed || self.dialect != Dialect::Infix || self.python {
            let error =
                SyntaxError::new(first.start..second.end, "`//` is read only as Julia's fraction of two integers");
            return Err(error.with_hint("write `/`, or `floor(a/b)` for Python's"));
        }
        Ok(above.times(below.reciprocal()))
    }

    /// A factor with no sign before it.
    fn juxtaposed(&mut self) -> Result<Expr> {
        if let (Lexeme::Number(_), Lexeme::Number(_)) = (self.cursor.previous().lexeme, self.cursor.peek()) {
            return Err(self.cursor.expected("an operator").with_hint("a product of two numbers needs its `*`"));
        }
        self.power()
    }

    fn with_signs(&mut self, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let Lexeme::Sign(sign @ ("+" | "-")) = self.cursor.peek() else { return operand(self) };
        let span = self.cursor.advance().span();
        let inner = self.nested(|this| this.with_signs(operand))?;
        Ok(if sign == "-" { inner.negated(span) } else { inner })
    }

    fn signed(&mut self) -> Result<Expr> {
        self.with_signs(Self::power)
    }

    fn take_caret(&mut self) -> bool {
        self.cursor.take("^") || self.cursor.take("**")
    }

    fn power(&mut self) -> Result<Expr> {
        let start = self.cursor.ahead(0).start;
        let mut base = self.atom()?;
        if self.cursor.take("!") {
            base = self.call(start, "factorial", vec![base]);
        }
        if !self.take_caret() {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        let (last, next) = (self.cursor.previous(), self.cursor.ahead(0));
        if matches!(last.lexeme, Lexeme::Number(_))
            && next.lexeme == Lexeme::Name(self.variable)
            && last.end == next.start
        {
            self.note("an exponent takes one factor, so `a^2x` is read as `(a^2)*x`: write `a^(2x)` for the other");
        }
        Ok(self.cursor.since(start, Form::Power(base.into(), exponent.into())))
    }

    fn atom(&mut self) -> Result<Expr> {
        let first = self.cursor.ahead(0);
        match first.lexeme {
            Lexeme::Name(name) => {
                self.cursor.advance();
                self.named(name, first)
            }
            Lexeme::Sign("#" | "#1") => Ok(Expr { form: Form::Name(ROOT.into()), span: self.cursor.advance().span() }),
            Lexeme::Sign("|") => {
                self.cursor.advance();
                let outer = std::mem::replace(&mut self.within_bars, true);
                let inner = self.nested(Self::sum)?;
                self.within_bars = outer;
                self.cursor.close(first, "|")?;
                Ok(self.call(first.start, "abs", vec![inner]))
            }
            Lexeme::Sign("√") => self.nested(Self::radical),
            Lexeme::Sign(FRACTION) => {
                self.cursor.advance();
                let (above, below) = (self.nested(Self::script)?, self.nested(Self::script)?);
                Ok(self.cursor.since(first.start, above.times(below.reciprocal()).form))
            }
            Lexeme::Sign(SUM | PRODUCT | signs::DERIVATIVE) => self.nested(Self::operator),
            _ => self.script(),
        }
    }

    /// LaTeX's `\sum`, `\prod` or `\frac{d}{dx}`, with its scripts and what it works on.
    fn operator(&mut self) -> Result<Expr> {
        let sign = self.cursor.advance();
        let mut range = vec![self.script()?, self.script()?];
        let (head, body) = match sign.lexeme {
            Lexeme::Sign(signs::DERIVATIVE) => ("D", self.signed()?),
            _ => {
                range.push(self.script()?);
                (if sign.lexeme == Lexeme::Sign(SUM) { "Sum" } else { "Product" }, self.product()?)
            }
        };
        if self.operand_follows() {
            self.note("a derivative is read as that of the next factor alone");
        }
        Ok(self.call(sign.start, head, vec![body, Expr { form: Form::List(range), span: sign.span() }]))
    }

    /// An item in brackets, which in Maple may be `k = 0..n` or `r = RootOf(p)`.
    fn item(&mut self) -> Result<Expr> {
        if !matches!(self.cursor.peek(), Lexeme::Name(_)) || self.cursor.ahead(1).lexeme != Lexeme::Sign("=") {
            return self.expression();
        }
        let (name, _) = (self.script()?, self.cursor.advance());
        let (start, mut parts) = (name.span.start, vec![name, self.sum()?]);
        if !self.cursor.take(RANGE) {
            return Ok(self.call(start, "Equal", parts));
        }
        parts.push(self.sum()?);
        Ok(self.cursor.since(start, Form::List(parts)))
    }

    /// A number, a name or a bracket, which takes nothing after it: the exponent in `sin^n(x)`.
    fn script(&mut self) -> Result<Expr> {
        let first = self.cursor.ahead(0);
        match first.lexeme {
            Lexeme::Number(digits) => token::number(digits, self.cursor.advance().span()),
            Lexeme::Name(name) => Ok(Expr { form: Form::Name(name.into()), span: self.cursor.advance().span() }),
            opener if closer(opener).is_some() => {
                let mut items = self.bracketed()?;
                let groups =
                    opener == Lexeme::Sign("(") || opener == Lexeme::Sign("{") && self.dialect != Dialect::Wolfram;
                let tuple = items.len() != 1 || self.cursor.behind(1).lexeme == Lexeme::Sign(",");
                let form = if groups && !tuple { items.remove(0).form } else { Form::List(items) };
                Ok(self.cursor.since(first.start, form))
            }
            _ => Err(self.cursor.expected("an expression")),
        }
    }

    /// The items between the bracket that comes next and its mate.
    fn bracketed(&mut self) -> Result<Vec<Expr>> {
        let Some(closer) = closer(self.cursor.peek()) else { return Err(self.cursor.expected("a bracket")) };
        let (opener, mut items) = (self.cursor.advance(), Vec::new());
        let outer = std::mem::replace(&mut self.within_bars, false);
        while self.cursor.peek() != Lexeme::Sign(closer) && self.cursor.peek() != Lexeme::End {
            items.push(self.nested(Self::item)?);
            if !self.cursor.take(",") {
                break;
            }
        }
        self.within_bars = outer;
        self.cursor.close(opener, closer)?;
        Ok(items)
    }

    fn radical(&mut self) -> Result<Expr> {
        let sign = self.cursor.advance();
        let index = (self.cursor.peek() == Lexeme::Sign("[")).then(|| self.script()).transpose()?;
        let bracketed = closer(self.cursor.peek()).is_some();
        let radicand = if bracketed { self.script()? } else { self.signed()? };
        if !bracketed && self.operand_follows() {
            self.note("a root sign takes one factor, so `√2x` is read as `(√2)*x`: write `√(2x)` for the other");
        }
        let half = Expr { form: Form::Number(Rational::new(1, 2)), span: sign.span() };
        Ok(self.cursor.since(sign.start, radicand.power(index.map_or(half, Expr::reciprocal)).form))
    }

    /// What begins with the name that was just read.
    fn named(&mut self, name: &str, token: Token) -> Result<Expr> {
        let symbol = Expr { form: Form::Name(name.into()), span: token.span() };
        let (next, wolfram) = (self.cursor.peek(), self.dialect == Dialect::Wolfram);
        if self.cursor.take(APPLY) {
            return self.nested(|this| this.application(name, token));
        }
        if next == Lexeme::Sign("'") {
            let mut order = 0;
            while self.cursor.take("'") {
                order += 1;
            }
            let mut arguments = vec![Expr::integer(order, token.span()), symbol];
            arguments.extend(self.bracketed()?);
            return Ok(self.call(token.start, DERIVATIVE, arguments));
        }
        if name == self.variable || notation::constant(name, wolfram).is_some() {
            return Ok(symbol);
        }
        let bracket = matches!(next, Lexeme::Sign("(" | "[")) || next == Lexeme::Sign("{") && !wolfram;
        let applied = match () {
            // Its transcript marks every function.
            () if self.dialect == Dialect::Latex => false,
            () if !wolfram && self.raises_call(name) => true,
            () if wolfram && next != Lexeme::Sign("[") => {
                next == Lexeme::Sign("(") && self.cursor.ahead(0).start == token.end && self.spellings.is_function(name)
            }
            () if next == Lexeme::Sign("_") || self.spellings.is_operator(name) && !wolfram => true,
            () => bracket && self.spellings.is_function(name),
        };
        if applied {
            return self.nested(|this| this.application(name, token));
        }
        if !(wolfram && next == Lexeme::Sign("[") || self.is_unknown_call(name, token)) {
            return Ok(symbol);
        }
        let mut arguments = self.bracketed()?;
        while matches!(name, DERIVATIVE | "Defer") && self.cursor.peek() == Lexeme::Sign("[") {
            arguments.extend(self.bracketed()?);
        }
        Ok(self.call(token.start, name, arguments))
    }

    /// Whether the name is that of a function with an exponent before its bracket: `Si^2(x)`, `f^2(x)`.
    fn raises_call(&mut self, name: &str) -> bool {
        let [caret, exponent, bracket] = [0, 1, 2].map(|distance| self.cursor.ahead(distance));
        let written = caret.lexeme == Lexeme::Sign("^") && matches!(exponent.lexeme, Lexeme::Number(_));
        let raised = written && bracket.lexeme == Lexeme::Sign("(") && bracket.start == exponent.end;
        let called = raised && (self.spellings.is_function(name) || notation::suggests_function(name));
        if called && !self.spellings.is_operator(name) {
            self.note(&format!("`{name}^n(...)` is read as a power of the function `{name}`"));
        }
        called
    }

    /// Whether a bracket follows that holds the arguments of `name`, and is not a second factor.
    fn is_unknown_call(&mut self, name: &str, token: Token) -> bool {
        let [next, first, second] = [0, 1, 2].map(|distance| self.cursor.ahead(distance));
        if !matches!(next.lexeme, Lexeme::Sign("(" | "[")) {
            return false;
        }
        if notation::is_integral(name) || name == ROOT_SUM {
            return true;
        }
        if self.dialect == Dialect::Wolfram && next.start == token.end && notation::suggests_function(name) {
            self.note(&format!("in Wolfram syntax `{name}(...)` is a product: write `{name}[...]` for a function"));
        }
        if self.dialect == Dialect::Wolfram || name == "e" {
            return false;
        }
        let of_variable =
            first.lexeme == Lexeme::Name(self.variable) && matches!(second.lexeme, Lexeme::Sign(")" | "]"));
        if next.start != token.end {
            return of_variable && notation::suggests_function(name);
        }
        let call = notation::suggests_function(name) || of_variable || self.bracket_holds_comma();
        if matches!(name, "delta" | "δ") {
            self.note(&format!("`{name}` is not read as Dirac's delta: write `DiracDelta(...)` for that"));
        }
        if !call {
            self.note(&format!("`{name}(...)` is read as a product: an unknown function is named `f`, `g` or `h`"));
        } else if of_variable && !notation::suggests_function(name) {
            self.note(&format!("`{name}(...)` is read as an unknown function: write `{name}*(...)` for a product"));
        }
        call
    }

    fn bracket_holds_comma(&self) -> bool {
        let mut depth = 1;
        for distance in 1.. {
            match self.cursor.ahead(distance).lexeme {
                Lexeme::Sign(",") if depth == 1 => return true,
                Lexeme::Sign("(" | "[" | "{") => depth += 1,
                Lexeme::Sign(")" | "]" | "}") if depth > 1 => depth -= 1,
                Lexeme::Sign(")" | "]" | "}") | Lexeme::End => break,
                _ => {}
            }
        }
        false
    }

    /// A known function with its index, its exponent and its arguments: `log_2^3 x`.
    fn application(&mut self, name: &str, token: Token) -> Result<Expr> {
        let index = self.cursor.take("_").then(|| self.script()).transpose()?;
        let exponent = self.take_caret().then(|| self.with_signs(Self::script)).transpose()?;
        let mut arguments = self.arguments(name, token)?;
        let call = match index {
            None => self.call(token.start, name, arguments),
            Some(order) if name == "Li" => {
                arguments.insert(0, order);
                self.call(token.start, "polylog", arguments)
            }
            Some(order) if INDEXED.contains(&name) => {
                arguments.insert(0, order);
                self.call(token.start, name, arguments)
            }
            Some(base) if name.eq_ignore_ascii_case("log") && base.as_name() == Some("e") && self.variable != "e" => {
                self.call(token.start, name, arguments)
            }
            Some(base) if name.eq_ignore_ascii_case("log") => {
                self.call(token.start, name, arguments).times(self.call(token.start, name, vec![base]).reciprocal())
            }
            Some(index) => return Err(SyntaxError::new(index.span, format!("`{name}` cannot take this subscript"))),
        };
        let Some(exponent) = exponent else { return Ok(call) };
        if !matches!(&exponent.form, Form::Number(n) if n.to_i64() == Some(-1)) {
            return Ok(call.power(exponent));
        }
        let inverse = self.spellings.meanings(name).next().map(|(head, _)| format!("a{head}"));
        match (inverse.filter(|inverse| self.spellings.is_function(inverse)), call.form) {
            (Some(inverse), Form::Call(_, arguments)) => {
                self.note(&format!("`{name}^-1` is read as the inverse function `{inverse}`"));
                Ok(self.call(token.start, &inverse, arguments))
            }
            _ => Err(SyntaxError::new(exponent.span, format!("`{name}^-1` could be an inverse or a reciprocal"))
                .with_hint(format!("write `1/{name}(...)` for the reciprocal"))),
        }
    }

    /// A bracket, or else the factors up to the next sign, bracket or function: `sin 2x cos x`.
    fn arguments(&mut self, name: &str, token: Token) -> Result<Vec<Expr>> {
        if closer(self.cursor.peek()).is_some() && !self.braces_only_group() {
            let braces = self.cursor.peek() == Lexeme::Sign("{");
            let mut arguments = self.bracketed()?;
            // SymPy's LaTeX has both braces and a bracket round the arguments.
            if let [Expr { form: Form::List(inner), .. }] = &mut arguments[..]
                && braces
            {
                return Ok(std::mem::take(inner));
            }
            if braces && self.cursor.behind(1).lexeme != Lexeme::Sign(")") && self.continues_argument(false) {
                self.note(&format!("the argument of `{name}` is read as ending with its braces"));
            }
            return Ok(arguments);
        }
        if !self.operand_follows() && !matches!(self.cursor.peek(), Lexeme::Sign("-" | "|")) {
            let hint = format!("write `{name}({})`", self.variable);
            return Err(
                SyntaxError::new(token.span(), format!("the function `{name}` has no argument")).with_hint(hint)
            );
        }
        let (mut argument, mut factors) = (self.signed()?, 1);
        let mut constant = !argument.mentions(self.variable);
        while self.continues_argument(constant) {
            let factor = self.juxtaposed()?;
            constant &= !factor.mentions(self.variable);
            (argument, factors) = (argument.times(factor), factors + 1);
        }
        // The `*` that stands for a differential is not in the text.
        let ended = matches!(self.cursor.peek(), Lexeme::Sign("*" | "/" | "(" | "{" | "√" | FRACTION))
            && self.cursor.quote(self.cursor.ahead(0).span()).starts_with(['*', '/', '(', '{', '√', '⅟']);
        if factors > 1 || ended {
            self.readings.push((name.to_owned(), argument.span.clone()));
        }
        Ok(vec![argument])
    }

    /// The tokens of the bracket that opens `distance` tokens ahead, with both ends.
    fn group(&self, distance: usize) -> impl Iterator<Item = Lexeme<'_>> {
        let mut depth = 0;
        (distance..).map(|distance| self.cursor.ahead(distance).lexeme).enumerate().map_while(move |(count, lexeme)| {
            let inside = lexeme != Lexeme::End && (count == 0 || depth > 0);
            depth += i32::from(closer(lexeme).is_some()) - i32::from(matches!(lexeme, Lexeme::Sign(")" | "]" | "}")));
            inside.then_some(lexeme)
        })
    }

    /// Whether the braces that come next are only the start of an argument, as TeX shows them: `\sin {\frac 12}x`.
    fn braces_only_group(&self) -> bool {
        let braces = self.dialect == Dialect::Latex && self.cursor.peek() == Lexeme::Sign("{");
        if !braces || matches!(self.cursor.ahead(1).lexeme, Lexeme::Sign("(" | "[")) {
            return false;
        }
        let after = self.cursor.ahead(self.group(0).count()).lexeme;
        after == Lexeme::Sign("^") || self.group(0).all(|lexeme| lexeme != Lexeme::Name(self.variable))
    }

    /// Whether the next factor belongs to an argument with no bracket, which so far may be `constant`.
    fn continues_argument(&self, constant: bool) -> bool {
        let (previous, after) = (self.cursor.previous().lexeme, self.cursor.ahead(1).lexeme);
        let is_function = |lexeme| match lexeme {
            Lexeme::Name(name) => self.spellings.is_operator(name),
            _ => lexeme == Lexeme::Sign(APPLY),
        };
        let is_plain = |distance: usize| !self.group(distance).any(is_function);
        match self.cursor.peek() {
            Lexeme::Name(_) if after == Lexeme::Sign(APPLY) => false,
            Lexeme::Name(name)
                if self.spellings.is_function(name) && closer(after).is_some() && self.dialect != Dialect::Latex =>
            {
                false
            }
            Lexeme::Name(name) if self.spellings.is_operator(name) => false,
            Lexeme::Name("e" | "E" | EULER) => {
                constant && matches!(previous, Lexeme::Number(_)) || !matches!(after, Lexeme::Sign("^" | "**"))
            }
            Lexeme::Name(name) => {
                closer(after).is_none() || name == self.variable || !notation::suggests_function(name)
            }
            Lexeme::Sign("(") => constant && (matches!(previous, Lexeme::Number(_)) || is_plain(0)),
            Lexeme::Sign("{") => {
                self.dialect == Dialect::Latex
                    && is_plain(0)
                    && (constant || matches!(after, Lexeme::Sign(FRACTION | "√")))
            }
            Lexeme::Sign("√") => is_plain(1),
            Lexeme::Sign(FRACTION) => is_plain(1) && is_plain(1 + self.group(1).count()),
            _ => false,
        }
    }
}
