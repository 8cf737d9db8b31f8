//! The size and the class of an answer in Wolfram syntax.
//!
//! An answer is measured as written, with only Mathematica's flattening and folding of numbers. The engine's own terms
//! would not do: they simplify further, and so would change the best known answers.

use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::iter::Peekable;

const DEEPEST: usize = 5000;
const CLASSES: [&str; 7] = ["rational", "algebraic", "elementary", "special", "hypergeometric", "Appell", "root sum"];

/// What an answer is graded by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measure {
    /// Each head and atom counts one, but a fraction and `I` count three.
    pub leaves: usize,
    /// An index in `CLASSES`.
    class: usize,
    imaginary: bool,
    /// Whether it holds an integral, or is the 0 that stands for no answer.
    pub open: bool,
}

impl Measure {
    /// `None` if the text cannot be read.
    pub fn of(text: &str) -> Option<Self> {
        let text = text.trim();
        let mut reader = Reader { tokens: tokens(text).peekable(), depth: 0 };
        let tree = reader.expression(0).filter(|_| reader.tokens.next().is_none())?;
        let open = ["Int", "Integrate", "Unintegrable", "CannotIntegrate"].iter().any(|name| tree.holds(name));
        Some(Self {
            leaves: tree.leaves(),
            class: tree.class(),
            imaginary: tree.holds("I"),
            open: open || tree == integer(0),
        })
    }

    /// The classes of function above the rational, and one more for `I`.
    pub fn elevation(self) -> usize {
        self.class + usize::from(self.imaginary)
    }

    /// What this answer uses that the best known one does without.
    pub fn excess_over(self, best: Self) -> Option<String> {
        let class = (self.class > best.class).then(|| format!("{} for {}", CLASSES[self.class], CLASSES[best.class]));
        class.or_else(|| (self.imaginary && !best.imaginary).then(|| "needless I".to_owned()))
    }
}

#[derive(Clone, PartialEq)]
enum Tree<'a> {
    Number(BigRational),
    Name(&'a str),
    Call(Box<Tree<'a>>, Vec<Tree<'a>>),
}
use Tree::{Call, Name, Number};

fn integer<'a>(value: i32) -> Tree<'a> {
    Number(BigRational::from_integer(value.into()))
}

fn node<'a>(head: &'a str, arguments: Vec<Tree<'a>>) -> Tree<'a> {
    Call(Box::new(Name(head)), arguments)
}

/// A flat sum or product, with its numbers folded into one.
fn flat<'a>(head: &'a str, parts: impl IntoIterator<Item = Tree<'a>>) -> Tree<'a> {
    let is_sum = head == "Plus";
    let unit = if is_sum { BigRational::zero() } else { BigRational::one() };
    let (mut number, mut rest) = (unit.clone(), Vec::new());
    for part in parts {
        let inner = match part {
            Call(inner, arguments) if *inner == Name(head) => arguments,
            other => vec![other],
        };
        for item in inner {
            match item {
                Number(value) if is_sum => number += value,
                Number(value) => number *= value,
                other => rest.push(other),
            }
        }
    }
    if rest.is_empty() || !is_sum && number.is_zero() {
        return Number(number);
    }
    rest.extend((number != unit).then_some(Number(number)));
    if rest.len() == 1 { rest.remove(0) } else { node(head, rest) }
}

fn power<'a>(base: Tree<'a>, exponent: Tree<'a>) -> Tree<'a> {
    let whole = match &exponent {
        Number(n) if n.is_integer() => n.to_i32().unwrap_or(i32::MAX),
        _ => return node("Power", vec![base, exponent]),
    };
    match base {
        _ if whole == 0 => integer(1),
        _ if whole == 1 => base,
        Number(b) if !b.is_zero() && whole.unsigned_abs() < 10_000 && b.numer().bits() + b.denom().bits() < 1 << 12 => {
            Number(b.pow(whole))
        }
        Call(head, parts) if *head == Name("Power") && parts.len() == 2 => {
            power(parts[0].clone(), flat("Times", [parts[1].clone(), exponent]))
        }
        Call(head, parts) if *head == Name("Times") => {
            flat("Times", parts.into_iter().map(|f| power(f, exponent.clone())))
        }
        _ => node("Power", vec![base, exponent]),
    }
}

fn call<'a>(head: Tree<'a>, mut arguments: Vec<Tree<'a>>) -> Tree<'a> {
    match (&head, arguments.len()) {
        (Name("Sqrt"), 1) => power(arguments.remove(0), Number(BigRational::new(1.into(), 2.into()))),
        (Name("Exp"), 1) => power(Name("E"), arguments.remove(0)),
        (Name("Expand"), 1..) => arguments.remove(0),
        (Name("Function"), 1) => node("Function", vec![Name("#"), arguments.remove(0)]),
        // The suite branches on the version of Mathematica, and the newest counts.
        (Name("If"), 3) => arguments.remove(if matches!(arguments[0].head(), Some("<" | "<=")) { 2 } else { 1 }),
        _ => Call(Box::new(head), arguments),
    }
}

impl<'a> Tree<'a> {
    fn head(&self) -> Option<&'a str> {
        if let Call(head, _) = self
            && let Name(name) = **head
        {
            return Some(name);
        }
        None
    }

    fn holds(&self, name: &str) -> bool {
        match self {
            Call(head, arguments) => head.holds(name) || arguments.iter().any(|argument| argument.holds(name)),
            atom => *atom == Name(name),
        }
    }

    fn leaves(&self) -> usize {
        match self {
            Call(head, arguments) => head.leaves() + arguments.iter().map(Self::leaves).sum::<usize>(),
            Name("I") => 3,
            Number(number) if !number.is_integer() => 3,
            _ => 1,
        }
    }

    fn class(&self) -> usize {
        let Call(_, arguments) = self else { return 0 };
        let circular = |name: &str| {
            let name = name.strip_prefix("Arc").unwrap_or(name);
            ["Sin", "Cos", "Tan", "Cot", "Sec", "Csc"].contains(&name.strip_suffix('h').unwrap_or(name))
        };
        let own = match (self.head().unwrap_or_default(), &arguments[..]) {
            ("Power", [base, Number(n)]) => usize::from(!n.is_integer() && !matches!(base, Number(_))),
            ("Plus" | "Times" | "List" | "Function", _) => 0,
            ("Power" | "Log" | "Abs" | "Sign" | "Floor" | "Round" | "UnitStep" | "HeavisideTheta", _) => 2,
            (name, _) if circular(name) => 2,
            ("Hypergeometric1F1" | "Hypergeometric2F1" | "HypergeometricPFQ", _) => 4,
            ("AppellF1", _) => 5,
            ("RootSum", _) => 6,
            _ => 3,
        };
        arguments.iter().map(Self::class).fold(own, usize::max)
    }
}

fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let first = rest.chars().next()?;
        let run =
            |from: usize, inside: fn(char) -> bool| rest[from..].find(|c| !inside(c)).map_or(rest.len(), |n| from + n);
        let length = match rest.as_bytes() {
            [b'0'..=b'9', ..] => run(0, |c| c.is_ascii_digit() || c == '.'),
            [b'\\', b'[', ..] => rest.find(']')? + 1,
            [b'#', b'1', ..] | [b'-', b'>', ..] | [b'<' | b'>' | b'=', b'=', ..] | [b'*', b'^', ..] => 2,
            _ if first.is_alphabetic() || first == '$' => run(0, |c| c.is_alphanumeric() || c == '_' || c == '$'),
            _ => first.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    })
}

struct Reader<Tokens: Iterator> {
    tokens: Peekable<Tokens>,
    depth: usize,
}

impl<'a, Tokens: Iterator<Item = &'a str>> Reader<Tokens> {
    fn sequence(&mut self, close: &str) -> Option<Vec<Tree<'a>>> {
        let mut items = Vec::new();
        while self.tokens.next_if_eq(&close).is_none() {
            items.push(self.expression(0)?);
            self.tokens.next_if_eq(&",");
        }
        Some(items)
    }

    fn atom(&mut self) -> Option<Tree<'a>> {
        Some(match self.tokens.next()? {
            "+" => self.expression(30)?,
            "-" => flat("Times", [integer(-1), self.expression(30)?]),
            "(" => self.expression(0).filter(|_| self.tokens.next() == Some(")"))?,
            "{" => node("List", self.sequence("}")?),
            digits if digits.starts_with(|c: char| c.is_ascii_digit()) => {
                let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
                Number(format!("{whole}{fraction}/1{}", "0".repeat(fraction.len())).parse().ok()?)
            }
            name if name.starts_with(|c: char| c.is_alphabetic() || "#$\\".contains(c)) => Name(name),
            _ => return None,
        })
    }

    /// Reads on for as long as the operators bind more tightly than `floor`.
    fn expression(&mut self, floor: u8) -> Option<Tree<'a>> {
        self.depth = Some(self.depth + 1).filter(|depth| *depth < DEEPEST)?;
        let mut left = self.atom()?;
        while let Some(&operator) = self.tokens.peek().filter(|token| !matches!(**token, ")" | "]" | "}" | ",")) {
            let written = match operator {
                "&" => Some(5),
                "->" => Some(8),
                "<" | ">" | "<=" | ">=" | "==" => Some(9),
                "+" | "-" => Some(10),
                "*" | "/" => Some(20),
                "^" => Some(40),
                "!" | "'" | "[" | "*^" => Some(50),
                _ => None,
            };
            let strength = written.unwrap_or(20);
            if strength <= floor {
                break;
            }
            left = match written.and_then(|_| self.tokens.next()).unwrap_or("*") {
                "[" => call(left, self.sequence("]")?),
                "&" => node("Function", vec![Name("#"), left]),
                "!" => node("Factorial", vec![left]),
                // Every order of derivative has the same size.
                "'" if matches!(&left, Call(head, _) if head.head() == Some("Derivative")) => left,
                "'" => Call(Box::new(node("Derivative", vec![integer(1)])), vec![left]),
                "^" => power(left, self.expression(39)?),
                "*^" => flat("Times", [left, power(integer(10), self.atom()?)]),
                "+" => flat("Plus", [left, self.expression(10)?]),
                "-" => flat("Plus", [left, flat("Times", [integer(-1), self.expression(10)?])]),
                "*" => flat("Times", [left, self.expression(20)?]),
                "/" => flat("Times", [left, power(self.expression(20)?, integer(-1))]),
                relation => node(relation, vec![left, self.expression(strength)?]),
            };
        }
        self.depth -= 1;
        Some(left)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaves_and_classes_are_counted_as_mathematica_holds_them() {
        for (text, leaves, class) in [
            ("x^3/3", 7, "rational"),
            ("a - (b + c)", 7, "rational"),
            ("1/(2 Sqrt[x] y)", 12, "algebraic"),
            ("Sqrt[2]*I", 9, "rational"),
            ("Exp[x] + ArcTanh[x]", 6, "elementary"),
            ("If[$VersionNumber < 9, x, Erf[x]]", 2, "special"),
            ("RootSum[1 + #1^3 &, Log[x - #1] &]", 16, "root sum"),
        ] {
            let measure = Measure::of(text).unwrap();
            assert_eq!((measure.leaves, CLASSES[measure.class]), (leaves, class), "{text}");
        }
        assert_eq!(Measure::of("Sin[x"), None);
    }
}
