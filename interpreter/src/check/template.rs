//! Makes instances of a written pattern, and steers them towards its conditions.

use crate::algebra;
use crate::rule::{Library, Written};
use crate::syntax::{Comparison, Expr, Form};
use crate::term::{CONSTANTS, DERIVATIVE, ROOT, ROOT_SUM, Term};
use crate::verify::Random;
use std::collections::BTreeMap;

/// Draws the values of names.
pub struct Dice {
    pub random: Random,
    /// Whether only real constants are drawn.
    pub real: bool,
    /// Whether a name that matches anything is often given a constant.
    pub constants: bool,
    /// Terms in x, from the examples, for the names that match anything.
    pub stock: Vec<Term>,
}

impl Dice {
    pub fn one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    /// One of ±1 to ±`most`.
    pub fn integer(&mut self, most: usize) -> Term {
        Term::int((1 + self.random.below(most) as i64) * if self.one_in(2) { -1 } else { 1 })
    }

    pub fn coefficient(&mut self, name: &str) -> Term {
        match self.random.below(16) {
            0..=4 => Term::symbol(name),
            5 => -Term::symbol(name),
            6 | 7 if !self.real => self.integer(2) + self.integer(2) * Term::symbol("I"),
            8 if !self.real => self.integer(2) * Term::symbol("I"),
            9 | 10 => self.integer(5) / Term::int(2 + self.random.below(2) as i64),
            _ => self.integer(5),
        }
    }

    pub fn exponent(&mut self, name: &str) -> Term {
        match self.random.below(16) {
            0..=2 => Term::symbol(name),
            3..=6 => self.integer(3) + Term::ratio(1, 2) - Term::int(self.random.below(2) as i64),
            7 | 8 => self.integer(5) / Term::int(3 + self.random.below(2) as i64),
            9 => self.coefficient(name),
            _ => self.integer(4),
        }
    }

    fn expression(&mut self, name: &str) -> Term {
        if self.constants && self.one_in(2) {
            return if self.one_in(2) { self.coefficient(name) } else { self.exponent(name) };
        }
        if let Some(term) = self.random.choose(&self.stock).copied().filter(|_| self.one_in(2)) {
            return term;
        }
        let (x, a, b) = (Term::x(), self.coefficient("r"), self.coefficient("s"));
        match self.random.below(10) {
            0 | 1 => x,
            2 => b * x,
            3 | 4 => a + b * x,
            5 => a + b * x.powi(2),
            6 => x.pow(self.exponent("k")),
            7 => (a + x) / (Term::int(1) + b * x),
            8 => (b * x).exp(),
            _ => a + x + b * x.powi(2),
        }
    }
}

/// A pattern and its conditions, with a row of the table filled in.
pub struct Template<'a> {
    library: &'a Library,
    pub written: Written,
    roles: BTreeMap<String, Role>,
}

#[derive(Clone, Copy, Default)]
struct Role {
    exponent: bool,
    /// Its value when it is absent, if it may be.
    neutral: Option<i64>,
}

/// A value for each name of a pattern.
#[derive(Clone)]
pub struct Assignment {
    values: BTreeMap<String, Term>,
    /// Decides which of the operands marked `maybe` are absent.
    absences: usize,
}

pub fn parts(expr: &Expr) -> Vec<&Expr> {
    match &expr.form {
        Form::Number(_) | Form::Name(_) | Form::Optional(_) => Vec::new(),
        Form::Sum(parts) | Form::Product(parts) | Form::Call(_, parts) | Form::List(parts) => parts.iter().collect(),
        Form::And(parts) | Form::Or(parts) => parts.iter().collect(),
        Form::Power(a, b) | Form::Compare(_, a, b) | Form::Bind(a, b) => vec![a, b],
        Form::Not(inner) => vec![inner],
    }
}

/// Notes the names of a pattern. `neutral` is what an absent operand of the enclosing operation is.
fn note_roles(expr: &Expr, exponent: bool, neutral: i64, roles: &mut BTreeMap<String, Role>) {
    match &expr.form {
        Form::Name(name) if name == "x" || name == ROOT || CONSTANTS.contains(&name.as_str()) => {}
        Form::Name(name) | Form::Optional(name) => {
            let role = roles.entry(name.clone()).or_default();
            role.exponent |= exponent;
            role.neutral = role.neutral.or(matches!(expr.form, Form::Optional(_)).then_some(neutral));
        }
        Form::Power(base, power) => {
            note_roles(base, false, 1, roles);
            note_roles(power, !mentions(power, "x"), 1, roles);
        }
        Form::Call(_, arguments) => {
            // A bare name among several arguments is most likely an order.
            let is_order = |argument: &Expr| arguments.len() > 1 && parts(argument).is_empty();
            arguments.iter().for_each(|argument| note_roles(argument, is_order(argument), 1, roles));
        }
        form => {
            let neutral = i64::from(!matches!(form, Form::Sum(_)));
            parts(expr).into_iter().for_each(|part| note_roles(part, exponent, neutral, roles));
        }
    }
}

fn mentions(expr: &Expr, name: &str) -> bool {
    matches!(&expr.form, Form::Name(own) | Form::Optional(own) if own == name)
        || parts(expr).into_iter().any(|part| mentions(part, name))
}

impl<'a> Template<'a> {
    pub fn new(library: &'a Library, written: Written) -> Self {
        let mut roles = BTreeMap::new();
        note_roles(&written.pattern, false, 1, &mut roles);
        // A function of the pattern is drawn as an expression in x.
        written.varying.iter().for_each(|name| _ = roles.entry(name.clone()).or_default());
        Self { library, written, roles }
    }

    pub fn has_names(&self) -> bool {
        !self.roles.is_empty()
    }

    pub fn draw(&self, dice: &mut Dice) -> Assignment {
        let values = self.roles.keys().map(|name| (name.clone(), self.draw_one(name, dice))).collect();
        Assignment { values, absences: dice.random.below(1 << 30) }
    }

    fn draw_one(&self, name: &str, dice: &mut Dice) -> Term {
        match self.roles[name] {
            Role { neutral: Some(neutral), .. } if dice.one_in(4) => Term::int(neutral),
            _ if self.written.varying.iter().any(|own| own == name) => dice.expression(name),
            Role { exponent: true, .. } => dice.exponent(name),
            _ => dice.coefficient(name),
        }
    }

    /// Changes one name of the condition that failed: solves for it where that is easy, and else draws it anew.
    pub fn repair(&self, assignment: &mut Assignment, condition: usize, dice: &mut Dice) -> Option<()> {
        let mut condition = &self.written.steps.get(condition)?.expr;
        while let Form::And(parts) | Form::Or(parts) = &condition.form {
            condition = dice.random.choose(parts)?;
        }
        let names: Vec<&String> = self.roles.keys().filter(|name| mentions(condition, name)).collect();
        let name = *dice.random.choose(&names)?;
        let value = self.solve(condition, name, assignment, dice).unwrap_or_else(|| self.draw_one(name, dice));
        assignment.values.insert(name.clone(), value);
        Some(())
    }

    fn solve(&self, condition: &Expr, name: &str, assignment: &Assignment, dice: &mut Dice) -> Option<Term> {
        let mut unknown = assignment.clone();
        unknown.values.insert(name.to_owned(), Term::x());
        let side = |expr: &Expr| self.build(expr, &unknown);
        let zero = match &condition.form {
            Form::Compare(Comparison::Equal, a, b) => side(a)? - side(b)?,
            Form::Call(test, of) if test.trim_start_matches('#') == "integer" => side(of.first()?)? - dice.integer(4),
            _ => return None,
        };
        let root = match algebra::coefficients(zero)?[..] {
            [(a, m), (b, n)] => {
                let degree = (n - m).as_i64()?;
                let sign = Term::int(if degree % 2 == 0 && dice.one_in(2) { -1 } else { 1 });
                sign * (-a / b).pow(Term::ratio(1, degree))
            }
            [_] => Term::int(0),
            _ => return None,
        };
        (!dice.real || !root.has_imaginary_unit()).then_some(root)
    }

    /// The term, unless the expression computes something or holds a name with no value.
    pub fn build(&self, expr: &Expr, assignment: &Assignment) -> Option<Term> {
        let all = |parts: &[Expr]| -> Option<Vec<Term>> {
            let absent = |part: &&Expr| {
                matches!(&part.form, Form::Call(head, _) if head == "maybe")
                    && Random::new(assignment.absences as u64, part.span.start as u64).below(3) == 0
            };
            parts.iter().filter(|part| !absent(part)).map(|part| self.build(part, assignment)).collect()
        };
        Some(match &expr.form {
            Form::Number(number) => Term::number(number.clone()),
            Form::Name(name) if name == "x" => Term::x(),
            Form::Name(name) if name == ROOT || CONSTANTS.contains(&name.as_str()) => Term::symbol(name),
            Form::Name(name) | Form::Optional(name) => *assignment.values.get(name)?,
            Form::Sum(terms) => Term::sum(all(terms)?),
            Form::Product(factors) => Term::product(all(factors)?),
            Form::Power(base, exponent) => self.build(base, assignment)?.pow(self.build(exponent, assignment)?),
            Form::List(items) => Term::list(&all(items)?),
            Form::Call(head, written) => match (head.as_str(), &all(written)?[..], &written[..]) {
                ("sqrt", [z], _) => z.sqrt(),
                ("exp", [z], _) => z.exp(),
                ("maybe", [operand], _) => *operand,
                ("D", [of], _) => algebra::derivative(*of)?,
                (DERIVATIVE, [order, _, z], [_, Expr { form: Form::Name(function), .. }, _]) => {
                    Term::call(DERIVATIVE, &[*order, Term::symbol(function), *z])
                }
                (head, arguments, _) if head == ROOT_SUM || self.is_function(head) => Term::call(head, arguments),
                (head, [argument], _) => assignment.values.get(head)?.at(*argument),
                _ => return None,
            },
            _ => return None,
        })
    }

    fn is_function(&self, head: &str) -> bool {
        self.library.loaded.functions.iter().any(|function| function.record.name.value == head)
    }

    /// The functions that `other`, another row of the same record, has in place of this one's.
    pub fn counterparts(&self, other: &Self) -> Vec<(String, String)> {
        let mut pending: Vec<_> =
            (self.written.steps.iter().zip(&other.written.steps)).map(|(a, b)| (&a.expr, &b.expr)).rev().collect();
        pending.push((&self.written.pattern, &other.written.pattern));
        let mut pairs = Vec::new();
        while let Some((own, theirs)) = pending.pop() {
            if let (Form::Call(f, a), Form::Call(g, b)) = (&own.form, &theirs.form)
                && f != g
                && a.len() == b.len()
                && self.is_function(g)
            {
                pairs.push((f.clone(), g.clone()));
            }
            pending.extend(parts(own).into_iter().zip(parts(theirs)));
        }
        pairs
    }
}
