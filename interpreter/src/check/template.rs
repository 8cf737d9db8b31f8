//! Makes instances of a written pattern, and steers them towards its conditions.

use super::dice::Dice;
use crate::algebra;
use crate::rule::{Library, Written};
use crate::syntax::{Comparison, Expr, Form};
use crate::term::Random;
use crate::term::{CONSTANTS, DERIVATIVE, ROOT, ROOT_SUM, Term};
use integrule_schema::{Sort, Vars};
use std::collections::BTreeMap;

/// How deeply the `let`s of a record are followed.
const DEEPEST_LET: usize = 6;

/// A pattern and its conditions, with a row of the table filled in.
pub struct Template<'a> {
    library: &'a Library,
    pub written: Written,
    vars: &'a Vars,
    roles: BTreeMap<String, Role>,
    /// What the `let`s say that a name is.
    meanings: BTreeMap<String, Expr>,
}

#[derive(Clone, Copy, Default)]
struct Role {
    exponent: bool,
    /// Its value when it is absent, if it may be.
    neutral: Option<i64>,
    /// Its number of arguments, if it is a function.
    arity: Option<usize>,
    /// Whether it is the argument of such a function.
    inner: bool,
}

/// A value for each name of a pattern.
#[derive(Clone)]
pub struct Assignment {
    values: BTreeMap<String, Term>,
    /// Decides which of the operands marked `maybe` are absent.
    absences: usize,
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
            let is_order = |argument: &Expr| arguments.len() > 1 && argument.children().next().is_none();
            arguments.iter().for_each(|argument| note_roles(argument, is_order(argument), 1, roles));
        }
        form => {
            let neutral = i64::from(!matches!(form, Form::Sum(_)));
            expr.children().for_each(|part| note_roles(part, exponent, neutral, roles));
        }
    }
}

fn mentions(expr: &Expr, name: &str) -> bool {
    matches!(&expr.form, Form::Name(own) | Form::Optional(own) if own == name)
        || expr.children().any(|part| mentions(part, name))
}

/// Notes the functions of a pattern, which are among its `varying` names.
fn note_functions(expr: &Expr, varying: &[String], roles: &mut BTreeMap<String, Role>) {
    if let Form::Call(head, arguments) = &expr.form
        && varying.contains(head)
    {
        roles.entry(head.clone()).or_default().arity = Some(arguments.len());
        for (name, role) in roles.iter_mut() {
            role.inner |= arguments.iter().any(|argument| matches!(&argument.form, Form::Name(own) if own == name));
        }
    }
    expr.children().for_each(|part| note_functions(part, varying, roles));
}

/// The variables of a function, which no pattern can name.
fn variables(arity: usize) -> Vec<Term> {
    (0..arity).map(|place| if place == 0 { Term::x() } else { Term::symbol(&format!("#{place}")) }).collect()
}

impl<'a> Template<'a> {
    pub fn new(library: &'a Library, written: Written, vars: &'a Vars) -> Self {
        let (mut roles, mut meanings) = (BTreeMap::new(), BTreeMap::new());
        note_roles(&written.pattern, false, 1, &mut roles);
        note_functions(&written.pattern, &written.varying, &mut roles);
        let mut bindings: Vec<(&Expr, &Expr)> = (written.steps.iter().rev().filter(|step| !step.is_pattern()))
            .filter_map(
                |step| if let Form::Bind(left, right) = &step.expr.form { Some((&**left, &**right)) } else { None },
            )
            .collect();
        while let Some((left, right)) = bindings.pop() {
            match (&left.form, &right.form) {
                (Form::List(a), Form::List(b)) => bindings.extend(a.iter().zip(b)),
                (Form::Name(name), _) => _ = meanings.entry(name.clone()).or_insert_with(|| right.clone()),
                // `c + d*x = v` tells how to draw v.
                (Form::Sum(_) | Form::Product(_) | Form::Power(..), Form::Name(name)) if roles.contains_key(name) => {
                    note_roles(left, false, 1, &mut roles);
                    meanings.insert(name.clone(), left.clone());
                }
                _ => {}
            }
        }
        Self { library, written, vars, roles, meanings }
    }

    fn sort(&self, name: &str) -> Option<&'a Sort> {
        self.vars.iter().rfind(|(names, _)| names.split_whitespace().any(|own| own == name)).map(|(_, sort)| sort)
    }

    /// Whether an expression holds a name, perhaps through `let`s.
    fn rests_on(&self, expr: &Expr, name: &str, depth: usize) -> bool {
        let through = |(own, meaning): (&String, &Expr)| mentions(expr, own) && self.rests_on(meaning, name, depth + 1);
        mentions(expr, name) || depth < DEEPEST_LET && self.meanings.iter().any(through)
    }

    pub fn has_names(&self) -> bool {
        !self.roles.is_empty()
    }

    pub fn draw(&self, dice: &mut Dice) -> Assignment {
        let values = self.roles.keys().map(|name| (name.clone(), self.draw_one(name, dice))).collect();
        Assignment { values, absences: dice.random.below(1 << 30) }
    }

    fn draw_one(&self, name: &str, dice: &mut Dice) -> Term {
        let (role, sort) = (self.roles[name], self.sort(name));
        match role {
            Role { neutral: Some(neutral), .. } if dice.one_in(4) => Term::int(neutral),
            Role { arity: Some(arity), .. } if arity > 1 || dice.one_in(2) => {
                dice.function(sort, name, &variables(arity))
            }
            _ => sort.and_then(|sort| dice.of_sort(sort, name)).unwrap_or_else(|| match role {
                _ if self.written.varying.iter().any(|own| own == name) => dice.expression(name),
                // Only a `let` can have made it vary.
                Role { inner: true, .. } => dice.expression(name),
                Role { exponent: true, .. } => dice.exponent(name),
                _ => dice.coefficient(name),
            }),
        }
    }

    /// Changes one name of the condition that failed: solves for it where that is easy, and else draws it anew.
    pub fn repair(&self, assignment: &mut Assignment, condition: usize, dice: &mut Dice) -> Option<()> {
        let mut condition = &self.written.steps.get(condition)?.expr;
        while let Form::And(parts) | Form::Or(parts) = &condition.form {
            condition = dice.random.choose(parts)?;
        }
        let names: Vec<&String> = self.roles.keys().filter(|name| self.rests_on(condition, name, 0)).collect();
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
            Form::Call(test, of) if test == "same" => side(of.first()?)? - side(of.get(1)?)?,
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

    /// The term, unless some part of the expression has no value.
    pub fn build(&self, expr: &Expr, assignment: &Assignment) -> Option<Term> {
        self.build_within(expr, assignment, 0)
    }

    fn build_within(&self, expr: &Expr, assignment: &Assignment, depth: usize) -> Option<Term> {
        let build = |part: &Expr| self.build_within(part, assignment, depth);
        let all = |parts: &[Expr]| -> Option<Vec<Term>> {
            let absent = |part: &&Expr| {
                matches!(&part.form, Form::Call(head, _) if head == "maybe")
                    && Random::new(assignment.absences as u64, part.span.start as u64).below(3) == 0
            };
            parts.iter().filter(|part| !absent(part)).map(build).collect()
        };
        Some(match &expr.form {
            Form::Number(number) => Term::number(number.clone()),
            Form::Name(name) if name == "x" => Term::x(),
            Form::Name(name) if name == ROOT || CONSTANTS.contains(&name.as_str()) => Term::symbol(name),
            Form::Name(name) | Form::Optional(name) => (self.meanings.get(name).filter(|_| depth < DEEPEST_LET))
                .and_then(|meaning| self.build_within(meaning, assignment, depth + 1))
                .or_else(|| assignment.values.get(name).copied())?,
            Form::Sum(terms) => Term::sum(all(terms)?),
            Form::Product(factors) => Term::product(all(factors)?),
            Form::Power(base, exponent) => build(base)?.pow(build(exponent)?),
            Form::List(items) => Term::list(&all(items)?),
            Form::Call(head, written) => match (head.as_str(), &all(written)?[..], &written[..]) {
                ("sqrt", [z], _) => z.sqrt(),
                ("exp", [z], _) => z.exp(),
                ("maybe", [operand], _) => *operand,
                (DERIVATIVE, [order, _, z], [_, Expr { form: Form::Name(function), .. }, _]) => {
                    Term::call(DERIVATIVE, &[*order, Term::symbol(function), *z])
                }
                (head, arguments, _) if self.roles.get(head).is_some_and(|role| role.arity.is_some()) => {
                    let variables = variables(arguments.len());
                    let value = |part: Term| Some(arguments[variables.iter().position(|it| *it == part)?]);
                    assignment.values[head].replace(&mut |part| value(part))
                }
                (head, arguments, _) if head == ROOT_SUM || self.is_function(head) => Term::call(head, arguments),
                (head, arguments, _) => self.library.computed(head, arguments)?,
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
            pending.extend(own.children().zip(theirs.children()));
        }
        pairs
    }
}
