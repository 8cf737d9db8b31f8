//! Compiles the expressions of one clause, resolving every name.

use super::formula::{Choice, Condition, Direction, Formula, Loop};
use super::pattern::{MAYBE, Pattern, Scope};
use super::primitives;
use crate::syntax::{Expr, Form, SyntaxError};
use crate::term::{CONSTANTS, DERIVATIVE, INTEGRAL, LIST, ROOT, ROOT_SUM, Rational, SUBSTITUTION, Term, limits};
use integrule_schema::nearest;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The forms that are neither functions nor primitives, with their numbers of arguments where those are fixed.
const FORMS: [(&str, Option<usize>); 18] = [
    ("sqrt", Some(1)),
    ("exp", Some(1)),
    (INTEGRAL, Some(1)),
    (SUBSTITUTION, Some(2)),
    (ROOT_SUM, Some(2)),
    (DERIVATIVE, Some(3)),
    ("integral", Some(1)),
    ("if", Some(3)),
    ("first", None),
    ("each", Some(3)),
    ("select", Some(3)),
    ("all", Some(3)),
    ("any", Some(3)),
    ("everywhere", None),
    ("outermost", None),
    ("one_of", Some(1)),
    ("subterm", Some(1)),
    (MAYBE, Some(1)),
];
/// The result of a terminal rule.
pub const UNINTEGRABLE: &str = "Unintegrable";

/// The names that a ruleset gives to all its clauses.
pub struct Globals<'a> {
    /// The number of arguments of each mathematical function.
    pub functions: FxHashMap<&'a str, usize>,
    /// The index and the number of arguments of each helper function.
    pub defines: FxHashMap<&'a str, (usize, usize)>,
    pub flags: &'a BTreeMap<String, bool>,
}

impl Globals<'_> {
    /// Whether a ruleset may not define this name. It may hide a primitive, so that a new primitive breaks no ruleset.
    pub fn is_reserved(name: &str) -> bool {
        FORMS.iter().any(|(form, _)| *form == name)
    }

    pub fn check_call(&self, call: &Expr, name: &str, given: usize) -> Result<(), SyntaxError> {
        let expected = (self.functions.get(name).map(|arity| Some(*arity)))
            .or_else(|| self.defines.get(name).map(|(_, arity)| Some(*arity)))
            .or_else(|| FORMS.iter().find(|(form, _)| *form == name).map(|(_, arity)| *arity))
            .or_else(|| primitives::find(name).map(|primitive| Some(primitive.arity)));
        match expected {
            Some(Some(arity)) if arity != given => Err(error(
                call,
                format!("`{name}` takes {arity} argument{}, not {given}", if arity == 1 { "" } else { "s" }),
            )),
            Some(_) => Ok(()),
            None => {
                let mut known: Vec<&str> = self.functions.keys().chain(self.defines.keys()).copied().collect();
                known.extend(FORMS.iter().map(|(form, _)| *form).chain(primitives::all().map(|p| p.name)));
                known.sort_unstable();
                Err(unknown(call, "function", name, known.into_iter()))
            }
        }
    }
}

pub fn error(expr: &Expr, message: String) -> SyntaxError {
    SyntaxError { span: expr.span.clone(), message, hint: None }
}

fn unknown<'a>(expr: &Expr, what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> SyntaxError {
    let hint = nearest(name, known).map(|near| format!("did you mean `{near}`?"));
    SyntaxError { hint, ..error(expr, format!("unknown {what} `{name}`")) }
}

pub struct Compiler<'a> {
    globals: &'a Globals<'a>,
    pub scope: Scope,
}

impl<'a> Compiler<'a> {
    pub fn new(globals: &'a Globals<'a>) -> Self {
        Self { globals, scope: Scope::default() }
    }

    /// A pattern as a canonical term.
    pub fn shape(&self, expr: &Expr) -> Result<Term, SyntaxError> {
        limits::attempt(1 << 20, || self.term(expr))
            .unwrap_or_else(|_| Err(error(expr, "this has no value".to_owned())))
    }

    fn term(&self, expr: &Expr) -> Result<Term, SyntaxError> {
        let all = |items: &[Expr]| items.iter().map(|item| self.term(item)).collect::<Result<Vec<_>, _>>();
        Ok(match &expr.form {
            Form::Number(number) => Term::number(number.clone()),
            Form::Name(name) if name == "x" => Term::x(),
            Form::Name(name) => Term::symbol(name),
            Form::Optional(name) => Term::symbol(&[name, "?"].concat()),
            Form::Sum(terms) => Term::sum(all(terms)?),
            Form::Product(factors) => Term::product(all(factors)?),
            Form::Power(base, exponent) => self.term(base)?.pow(self.term(exponent)?),
            Form::List(items) => Term::list(&all(items)?),
            Form::Call(name, arguments) => {
                self.globals.check_call(expr, name, arguments.len())?;
                match name.as_str() {
                    "sqrt" => self.term(&arguments[0])?.sqrt(),
                    "exp" => self.term(&arguments[0])?.exp(),
                    MAYBE | ROOT_SUM | DERIVATIVE => Term::inert_call(name, &all(arguments)?),
                    name if self.globals.functions.contains_key(name) => Term::inert_call(name, &all(arguments)?),
                    _ => return Err(error(expr, format!("`{name}` computes, so it cannot stand in a pattern"))),
                }
            }
            _ => return Err(error(expr, "a condition cannot stand in a pattern".to_owned())),
        })
    }

    pub fn pattern(&mut self, expr: &Expr) -> Result<Pattern, SyntaxError> {
        Ok(Pattern::whole(self.shape(expr)?, &mut self.scope))
    }

    pub fn binding(&mut self, expr: &Expr) -> Result<Pattern, SyntaxError> {
        Ok(Pattern::binding(self.shape(expr)?, &mut self.scope))
    }

    /// Compiles something whose bindings end with it.
    fn locally<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scope.mark();
        let compiled = compile(self);
        self.scope.forget_since(mark);
        compiled
    }

    pub fn condition(&mut self, expr: &Expr) -> Result<Condition, SyntaxError> {
        Ok(match &expr.form {
            Form::Name(name) => match self.globals.flags.get(name) {
                Some(set) => Condition::Flag(*set),
                None => return Err(unknown(expr, "flag", name, self.globals.flags.keys().map(String::as_str))),
            },
            Form::Compare(comparison, a, b) => Condition::Compare(*comparison, self.formula(a)?, self.formula(b)?),
            Form::And(parts) => {
                Condition::And(parts.iter().map(|part| self.condition(part)).collect::<Result<_, _>>()?)
            }
            Form::Or(parts) => Condition::Or(
                parts.iter().map(|part| self.locally(|this| this.condition(part))).collect::<Result<_, _>>()?,
            ),
            Form::Not(inner) => Condition::Not(Box::new(self.locally(|this| this.condition(inner))?)),
            Form::Bind(pattern, value) => {
                let (choice, value) = match &value.form {
                    Form::Call(name, of) if name == "one_of" && of.len() == 1 => (Choice::Items, &of[0]),
                    Form::Call(name, of) if name == "subterm" && of.len() == 1 => (Choice::Subterms, &of[0]),
                    _ => (Choice::Value, &**value),
                };
                let value = self.formula(value)?;
                Condition::Bind(self.binding(pattern)?, choice, value)
            }
            Form::Call(name, arguments) if name == "all" || name == "any" => {
                self.globals.check_call(expr, name, arguments.len())?;
                let each = self.each(arguments, Self::condition)?;
                if name == "all" {
                    return Ok(Condition::All(each));
                }
                let found = Condition::And(vec![Condition::Bind(each.item, Choice::Items, each.list), each.body]);
                Condition::Or(vec![found])
            }
            _ => Condition::HasValue(self.formula(expr)?),
        })
    }

    fn each<Body>(
        &mut self,
        arguments: &[Expr],
        body: fn(&mut Self, &Expr) -> Result<Body, SyntaxError>,
    ) -> Result<Box<Loop<Body>>, SyntaxError> {
        let list = self.formula(&arguments[1])?;
        self.locally(|this| {
            Ok(Box::new(Loop { item: this.binding(&arguments[0])?, list, body: body(this, &arguments[2])? }))
        })
    }

    fn formulas(&mut self, exprs: &[Expr]) -> Result<Vec<Formula>, SyntaxError> {
        let mut formulas = Vec::with_capacity(exprs.len());
        for expr in exprs {
            formulas.push(self.formula(expr)?);
        }
        Ok(formulas)
    }

    fn boxed(&mut self, expr: &Expr) -> Result<Box<Formula>, SyntaxError> {
        self.formula(expr).map(Box::new)
    }

    pub fn formula(&mut self, expr: &Expr) -> Result<Formula, SyntaxError> {
        Ok(match &expr.form {
            Form::Number(number) => Formula::Number(number.clone()),
            Form::Name(name) => self.name(expr, name)?,
            Form::Sum(terms) => {
                let sum = Formula::Sum(self.formulas(terms)?);
                let repeated =
                    (self.scope.has_sum_of(terms.len()) && self.is_plain(expr)).then(|| self.shape(expr).ok());
                match repeated.flatten().filter(|shape| shape.is_sum()).and_then(|shape| self.scope.find(shape)) {
                    Some(slot) => Formula::AsMatched(slot, Box::new(sum)),
                    None => sum,
                }
            }
            Form::Product(factors) => Formula::Product(self.formulas(factors)?),
            Form::Power(base, exponent) => Formula::Power(self.boxed(base)?, self.boxed(exponent)?),
            Form::List(items) => {
                let items = self.formulas(items)?;
                let symbol = |item: &Formula| if let Formula::Symbol(name) = item { Some(name.clone()) } else { None };
                let symbols = items.iter().map(symbol).collect::<Option<_>>();
                symbols.map_or_else(|| Formula::Call(LIST.to_owned(), items), Formula::Symbols)
            }
            Form::Call(name, arguments) => {
                self.globals.check_call(expr, name, arguments.len())?;
                self.call(expr, name, arguments)?
            }
            Form::Optional(name) => return Err(error(expr, format!("`{name}?` belongs in a pattern: write `{name}`"))),
            _ => return Err(error(expr, "a condition cannot stand for a value".to_owned())),
        })
    }

    /// Whether an expression calls mathematical functions only, as a pattern does.
    fn is_plain(&self, expr: &Expr) -> bool {
        match &expr.form {
            Form::Number(_) | Form::Name(_) => true,
            Form::Sum(parts) | Form::Product(parts) => parts.iter().all(|part| self.is_plain(part)),
            Form::Power(base, exponent) => self.is_plain(base) && self.is_plain(exponent),
            Form::Call(name, parts) => {
                (name == "sqrt" || name == "exp" || self.globals.functions.contains_key(name.as_str()))
                    && parts.iter().all(|part| self.is_plain(part))
            }
            _ => false,
        }
    }

    fn name(&self, expr: &Expr, name: &str) -> Result<Formula, SyntaxError> {
        if name == "x" {
            return Ok(Formula::Variable);
        }
        if let Some(slot) = self.scope.find_name(name) {
            return Ok(Formula::Name(slot));
        }
        let special = [ROOT, UNINTEGRABLE, DERIVATIVE, ROOT_SUM, "true", "exp"];
        if CONSTANTS.contains(&name) || special.contains(&name) || self.globals.functions.contains_key(name) {
            return Ok(Formula::Symbol(name.to_owned()));
        }
        let mut problem = unknown(expr, "name", name, self.scope.names().chain(CONSTANTS).filter(|_| name.len() > 1));
        problem
            .hint
            .get_or_insert_with(|| "a name gets its value from the pattern, or from `:=` in a condition".to_owned());
        Err(problem)
    }

    fn call(&mut self, expr: &Expr, name: &str, arguments: &[Expr]) -> Result<Formula, SyntaxError> {
        Ok(match name {
            "sqrt" => Formula::Power(self.boxed(&arguments[0])?, Box::new(Formula::Number(Rational::new(1, 2)))),
            "exp" => Formula::Power(Box::new(Formula::Symbol("E".to_owned())), self.boxed(&arguments[0])?),
            INTEGRAL => Formula::OpenIntegral(self.boxed(&arguments[0])?),
            "integral" => Formula::SolvedIntegral(self.boxed(&arguments[0])?),
            "first" => Formula::First(self.formulas(arguments)?),
            "each" => Formula::Each(self.each(arguments, Self::formula)?),
            "select" => Formula::Select(self.each(arguments, Self::condition)?),
            "if" => {
                let (condition, yes) =
                    self.locally(|this| Ok((this.condition(&arguments[0])?, this.boxed(&arguments[1])?)))?;
                Formula::If(Box::new(condition), yes, self.boxed(&arguments[2])?)
            }
            "everywhere" | "outermost" => {
                let [helper @ Expr { form: Form::Name(helper_name), .. }, rest @ ..] = arguments else {
                    return Err(error(expr, format!("`{name}` takes the name of a `Define`, then its arguments")));
                };
                self.globals.check_call(helper, helper_name, rest.len())?;
                let Some((index, 1..)) = self.globals.defines.get(helper_name.as_str()) else {
                    return Err(error(helper, format!("`{helper_name}` is not a `Define` with an argument")));
                };
                let direction = if name == "everywhere" { Direction::BottomUp } else { Direction::TopDown };
                Formula::Rewrite(direction, *index, self.formulas(rest)?)
            }
            "all" | "any" => return Err(error(expr, format!("`{name}` is a condition, and cannot stand for a value"))),
            "one_of" | "subterm" => return Err(error(expr, format!("`{name}` stands only on the right of `:=`"))),
            MAYBE => return Err(error(expr, "`maybe` belongs in a pattern".to_owned())),
            _ => match (self.globals.defines.get(name), primitives::find(name)) {
                (Some((index, _)), _) => Formula::Defined(*index, self.formulas(arguments)?),
                (_, Some(primitive)) if !self.globals.functions.contains_key(name) => {
                    Formula::Primitive(primitive, self.formulas(arguments)?)
                }
                _ => Formula::Call(name.to_owned(), self.formulas(arguments)?),
            },
        })
    }
}
