//! The infix of rule files: every product has its sign, and no name is resolved.

use super::error::Result;
use super::token::{self, Cursor, Lexeme, Token};
use super::{Expr, Form};

/// `left = right if condition; condition`.
#[derive(Clone, Debug)]
pub struct Case {
    pub left: Expr,
    pub right: Expr,
    pub conditions: Vec<Expr>,
}

/// The signs of other languages, and what rules write for them.
const HABITS: [(&str, &str); 6] = [
    ("=", "`==` compares, and `:=` or a `let` gives a name its value"),
    ("&", "write `and`"),
    ("|", "write `or`, or `abs(u)` for an absolute value"),
    ("!", "write `not`, or `factorial(n)` for a factorial"),
    ("[", "a function takes round brackets, as in `log(x)`"),
    ("\\", "rules are written in infix, not in LaTeX"),
];

/// Reads a pattern, a condition or a result.
pub fn parse_rule(text: &str) -> Result<Expr> {
    parse(text, Parser::binding)
}

/// Reads a local name, `pattern = value`, as a binding.
pub fn parse_let(text: &str) -> Result<Expr> {
    parse(text, |parser| {
        let (left, right) = parser.equation("a `let` is `name = value`, or `pattern = value`")?;
        Ok(parser.0.since(left.span.start, Form::Bind(left.into(), right.into())))
    })
}

/// Reads `left = right`, or `left = right if condition; condition`.
pub fn parse_case(text: &str) -> Result<Case> {
    parse(text, |parser| {
        let (left, right) = parser.equation("a case is `left = right if condition; condition`")?;
        let conditions = if parser.0.take("if") { parser.separated(";", Parser::binding)? } else { Vec::new() };
        Ok(Case { left, right, conditions })
    })
}

fn parse<'a, T>(text: &'a str, whole: impl FnOnce(&mut Parser<'a>) -> Result<T>) -> Result<T> {
    token::admit_length(text)?;
    let mut parser = Parser(Cursor::new(text, token::tokenize(text)?));
    whole(&mut parser).and_then(|read| parser.0.finish().map(|()| read)).map_err(|error| {
        let found = text.get(error.span.clone()).filter(|found| !matches!(*found, "==" | "!="));
        match HABITS.iter().find(|(sign, _)| found.is_some_and(|found| found.starts_with(sign))) {
            Some((_, hint)) if error.hint.is_none() && error.message.contains(", found") => error.with_hint(*hint),
            _ => error,
        }
    })
}

struct Parser<'a>(Cursor<'a>);

type Level<'a> = fn(&mut Parser<'a>) -> Result<Expr>;

impl<'a> Parser<'a> {
    #[inline(always)]
    fn separated(&mut self, separator: &str, item: Level<'a>) -> Result<Vec<Expr>> {
        let mut items = Vec::with_capacity(3);
        items.push(item(self)?);
        while self.0.take(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    #[inline(always)]
    fn nested(&mut self, level: Level<'a>) -> Result<Expr> {
        self.0.descend()?;
        let inner = level(self);
        self.0.ascend();
        inner
    }

    fn equation(&mut self, hint: &str) -> Result<(Expr, Expr)> {
        let left = self.sum()?;
        if !self.0.take("=") {
            return Err(self.0.expected("`=`").with_hint(hint));
        }
        Ok((left, self.binding()?))
    }

    fn binding(&mut self) -> Result<Expr> {
        // Most arguments are one name or number, and need not pass through every level.
        if matches!(self.0.ahead(1).lexeme, Lexeme::Sign("," | ")" | "]"))
            && matches!(self.0.peek(), Lexeme::Name(name) | Lexeme::Number(name) if name != "not")
        {
            return self.atom();
        }
        let left = self.connected("or", Form::Or, |parser| parser.connected("and", Form::And, Self::negation))?;
        if !self.0.take(":=") {
            return Ok(left);
        }
        let value = self.nested(Self::binding)?;
        Ok(self.0.since(left.span.start, Form::Bind(left.into(), value.into())))
    }

    #[inline(always)]
    fn connected(&mut self, word: &str, form: fn(Vec<Expr>) -> Form, operand: Level<'a>) -> Result<Expr> {
        let first = operand(self)?;
        if !self.0.take(word) {
            return Ok(first);
        }
        let mut operands = self.separated(word, operand)?;
        operands.insert(0, first);
        Ok(Expr::gathered(form, operands))
    }

    fn negation(&mut self) -> Result<Expr> {
        let start = self.0.ahead(0).start;
        if self.0.take("not") {
            let operand = self.nested(Self::negation)?;
            return Ok(self.0.since(start, Form::Not(operand.into())));
        }
        let (mut left, mut links) = (self.sum()?, Vec::new());
        while let Some(comparison) = self.0.take_comparison() {
            let right = self.sum()?;
            links.push(self.0.since(left.span.start, Form::Compare(comparison, left.into(), right.clone().into())));
            left = right;
        }
        Ok(if links.is_empty() { left } else { Expr::gathered(Form::And, links) })
    }

    fn sum(&mut self) -> Result<Expr> {
        let first = self.product()?;
        if !matches!(self.0.peek(), Lexeme::Sign("+" | "-")) {
            return Ok(first);
        }
        let mut terms = vec![first];
        while let Lexeme::Sign(sign @ ("+" | "-")) = self.0.peek() {
            let span = self.0.advance().span();
            let term = self.product()?;
            terms.push(if sign == "-" { term.negated(span) } else { term });
        }
        Ok(Expr::gathered(Form::Sum, terms))
    }

    fn product(&mut self) -> Result<Expr> {
        let mut product = self.signed()?;
        loop {
            match self.0.peek() {
                Lexeme::Sign(sign @ ("*" | "/")) => {
                    self.0.advance();
                    let factor = self.signed()?;
                    product = product.times(if sign == "/" { factor.reciprocal() } else { factor });
                }
                Lexeme::Name("and" | "or" | "if") => return Ok(product),
                Lexeme::Name(_) | Lexeme::Number(_) | Lexeme::Sign("(") => {
                    return Err(self.0.expected("an operator").with_hint("in a rule, a product needs its `*`"));
                }
                _ => return Ok(product),
            }
        }
    }

    fn signed(&mut self) -> Result<Expr> {
        let first = self.0.ahead(0);
        if self.0.take("-") {
            return Ok(self.nested(Self::signed)?.negated(first.span()));
        }
        let mut base = self.atom()?;
        while let (Lexeme::Sign("."), Lexeme::Name(field)) = (self.0.peek(), self.0.ahead(1).lexeme) {
            self.0.advance();
            self.0.advance();
            base = self.0.since(first.start, Form::Call(format!(".{field}"), vec![base]));
        }
        if !self.0.take("^") && !self.0.take("**") {
            return Ok(base);
        }
        let exponent = self.nested(Self::signed)?;
        Ok(self.0.since(first.start, Form::Power(base.into(), exponent.into())))
    }

    fn atom(&mut self) -> Result<Expr> {
        let first = self.0.ahead(0);
        let form = match first.lexeme {
            Lexeme::Number(digits) => return token::number(digits, self.0.advance().span()),
            Lexeme::Name(name) | Lexeme::Sign(name @ "#") if !matches!(name, "and" | "or" | "not") => {
                self.0.advance();
                if self.0.take("?") {
                    Form::Optional(name.into())
                } else if self.0.take("(") {
                    Form::Call(name.into(), self.items(self.0.previous(), ")")?)
                } else {
                    Form::Name(name.into())
                }
            }
            Lexeme::Sign("(") => {
                self.0.advance();
                let inner = self.nested(Self::binding)?;
                self.0.close(first, ")")?;
                return Ok(inner);
            }
            Lexeme::Sign("[") => {
                self.0.advance();
                Form::List(self.items(first, "]")?)
            }
            Lexeme::Sign("{") => self.record()?,
            _ => return Err(self.0.expected("an expression")),
        };
        Ok(self.0.since(first.start, form))
    }

    /// `{a: 1, b}` is a call of `{a,b}` on 1 and b.
    fn record(&mut self) -> Result<Form> {
        let (opener, mut fields) = (self.0.advance(), Vec::new());
        while fields.is_empty() || self.0.take(",") {
            let Lexeme::Name(field) = self.0.peek() else { return Err(self.0.expected("the name of a field")) };
            let name = Expr { form: Form::Name(field.into()), span: self.0.advance().span() };
            fields.push((field, if self.0.take(":") { self.nested(Self::binding)? } else { name }));
        }
        self.0.close(opener, "}")?;
        let (names, values): (Vec<&str>, _) = fields.into_iter().unzip();
        Ok(Form::Call(format!("{{{}}}", names.join(",")), values))
    }

    fn items(&mut self, opener: Token, closer: &str) -> Result<Vec<Expr>> {
        if self.0.take(closer) {
            return Ok(Vec::new());
        }
        let items = self.separated(",", |parser| parser.nested(Self::binding))?;
        self.0.close(opener, closer)?;
        Ok(items)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shape(expr: &Expr) -> String {
        let node = |head: &str, parts: Vec<&Expr>| {
            format!("{head}[{}]", parts.into_iter().map(shape).collect::<Vec<_>>().join(" "))
        };
        match &expr.form {
            Form::Number(number) => number.to_string(),
            Form::Name(name) => name.clone(),
            Form::Optional(name) => format!("{name}?"),
            Form::Sum(parts) => node("+", parts.iter().collect()),
            Form::Product(parts) => node("*", parts.iter().collect()),
            Form::And(parts) => node("and", parts.iter().collect()),
            Form::Or(parts) => node("or", parts.iter().collect()),
            Form::List(parts) => node("", parts.iter().collect()),
            Form::Call(name, parts) => node(name, parts.iter().collect()),
            Form::Power(a, b) => node("^", vec![a, b]),
            Form::Bind(a, b) => node(":=", vec![a, b]),
            Form::Compare(comparison, a, b) => node(&format!("{comparison:?}"), vec![a, b]),
            Form::Not(a) => node("not", vec![a]),
        }
    }

    #[test]
    fn operators_bind_as_in_mathematics() {
        for (text, expected) in [
            ("-a*b/c", "*[-1 a b ^[c -1]]"),
            ("a? - 2*x^-m?^2", "+[a? *[-1 2 ^[x *[-1 ^[m? 2]]]]]"),
            ("0 < m <= 1 or not f(#, [α_1]) and g()", "or[and[Less[0 m] LessOrEqual[m 1]] and[not[f[# [α_1]]] g[]]]"),
            ("[p, q] := split(u) - 0.25", ":=[[p q] +[split[u] -1/4]]"),
        ] {
            assert_eq!(shape(&parse_rule(text).unwrap()), expected);
        }
    }

    #[test]
    fn a_case_has_two_sides_and_conditions() {
        let case = parse_case("f(n) = k if integer(n); k := n + 1").unwrap();
        let parts: Vec<_> = [&case.left, &case.right].into_iter().chain(&case.conditions).map(shape).collect();
        assert_eq!(parts, ["f[n]", "k", "integer[n]", ":=[k +[n 1]]"]);
    }

    #[test]
    fn errors_point_at_the_fault() {
        for (text, span) in [("2 x", 2..3), ("f(a, (b)", 1..2), ("a +", 2..3), ("a)", 1..2), ("a = b", 2..3)] {
            assert_eq!(parse_rule(text).unwrap_err().span, span, "{text}");
        }
        assert!(parse_rule(&"(".repeat(100_000)).unwrap_err().message.contains("nesting limit"));
    }
}
