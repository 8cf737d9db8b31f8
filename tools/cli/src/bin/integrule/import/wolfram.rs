//! Reads a definition in the Wolfram language, with its blanks and conditions.

use anyhow::{Result, bail, ensure};

const MAX_NESTING: usize = 400;
/// The binary operators with their precedence. One comes before those that it begins with.
const OPERATORS: [(&str, u8); 19] = [
    (":=", 2),
    ("/;", 3),
    ("||", 4),
    ("&&", 5),
    ("===", 7),
    ("=!=", 7),
    ("==", 7),
    ("!=", 7),
    ("<=", 7),
    (">=", 7),
    ("<", 7),
    (">", 7),
    (";", 1),
    ("=", 2),
    ("+", 8),
    ("-", 8),
    ("*", 9),
    ("/", 9),
    ("^", 11),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    Number(String),
    Name(String),
    /// `name_`, `name_.` or `name_Head`.
    Blank {
        name: String,
        optional: bool,
        head: String,
    },
    /// An operator has its sign for a head, a list `List`, and `F_[u]` the blank's name.
    Call(String, Vec<Form>),
}

impl Form {
    pub fn call(&self) -> Option<(&str, &[Form])> {
        if let Self::Call(head, parts) = self { Some((head, parts)) } else { None }
    }

    /// It and all within it.
    pub fn parts(&self) -> Vec<&Form> {
        let inner = self.call().into_iter().flat_map(|(_, parts)| parts).flat_map(Self::parts);
        std::iter::once(self).chain(inner).collect()
    }

    /// The operands of a chain of one operator, or the items of a list, or else itself.
    pub fn chain(&self, operator: &str) -> Vec<&Form> {
        match self.call() {
            Some((head, parts)) if head == operator => parts.iter().flat_map(|part| part.chain(operator)).collect(),
            _ => vec![self],
        }
    }

    pub fn name(&self) -> Option<&str> {
        if let Self::Name(name) | Self::Blank { name, .. } = self { Some(name) } else { None }
    }
}

pub fn parse(text: &str) -> Result<Form> {
    let mut parser = Parser { rest: text.trim_end().trim_end_matches(';'), depth: 0 };
    let form = parser.expression(0)?;
    if parser.rest.trim().is_empty() { Ok(form) } else { parser.expected("an operator") }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn run(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let (run, rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        run.to_owned()
    }

    fn expected<T>(&self, wanted: &str) -> Result<T> {
        match self.rest.trim_start().lines().next() {
            Some(line) => bail!("expected {wanted}, found `{}`", crate::terminal::clipped(line.trim_end(), 20)),
            None => bail!("expected {wanted}, but the rule ends"),
        }
    }

    /// Reads as far as the operators bind more tightly than `least`.
    fn expression(&mut self, least: u8) -> Result<Form> {
        let depth = self.depth;
        let mut left = self.operand()?;
        loop {
            let next = self.rest.trim_start();
            let written = OPERATORS.into_iter().find(|(sign, _)| next.starts_with(sign));
            let is_product = next.starts_with(|c: char| c.is_alphanumeric() || c == '(');
            let Some((sign, precedence)) = written.or(is_product.then_some(("*", 9))).filter(|it| it.1 > least) else {
                self.depth = depth;
                return Ok(left);
            };
            self.take(sign);
            let right = self.expression(precedence - u8::from(sign == "^"))?;
            left = Form::Call(sign.to_owned(), vec![left, right]);
            self.depth += 1;
        }
    }

    fn operand(&mut self) -> Result<Form> {
        self.depth += 1;
        ensure!(self.depth < MAX_NESTING, "the rule passes the nesting limit of {MAX_NESTING} levels");
        for (sign, head, precedence) in [("-", "-", 9), ("+", "+", 9), ("!", "Not", 6)] {
            if self.take(sign) {
                return Ok(Form::Call(head.to_owned(), vec![self.expression(precedence)?]));
            }
        }
        let mut form = self.atom()?;
        if let Some(head) = form.name().filter(|_| !self.rest.starts_with("[[") && self.take("[")) {
            form = Form::Call(head.to_owned(), self.items("]")?);
        }
        if self.take("[[") {
            form = Form::Call("Part".to_owned(), [vec![form], self.items("]]")?].concat());
        }
        if let Some(rest) = self.rest.strip_prefix('!').filter(|rest| !rest.starts_with(['=', '!'])) {
            (self.rest, form) = (rest, Form::Call("Factorial".to_owned(), vec![form]));
        }
        Ok(form)
    }

    fn atom(&mut self) -> Result<Form> {
        if self.take("(") {
            let inner = self.expression(0)?;
            return if self.take(")") { Ok(inner) } else { self.expected("`)`") };
        } else if self.take("{") {
            return Ok(Form::Call("List".to_owned(), self.items("}")?));
        }
        self.rest = self.rest.trim_start();
        if self.rest.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(Form::Number(self.run(|c| c.is_ascii_digit() || c == '.')));
        }
        let name = self.run(|c| c.is_alphanumeric() || c == '$');
        let Some(rest) = self.rest.strip_prefix('_').filter(|_| !name.is_empty()) else {
            return if name.is_empty() { self.expected("an expression") } else { Ok(Form::Name(name)) };
        };
        let optional = rest.starts_with('.');
        self.rest = &rest[usize::from(optional)..];
        Ok(Form::Blank { name, optional, head: self.run(|c| c.is_alphabetic() && !optional) })
    }

    fn items(&mut self, closer: &str) -> Result<Vec<Form>> {
        let mut items = Vec::new();
        while !self.take(closer) {
            if !items.is_empty() && !self.take(",") {
                return self.expected(&format!("`,` or `{closer}`"));
            }
            items.push(self.expression(0)?);
        }
        Ok(items)
    }
}
