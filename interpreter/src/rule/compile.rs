//! Compiles the expressions of one clause, resolving every name.

use super::expression::names_of;
use super::formula::{Choice, Condition, Direction, Formula, Loop, Resolution};
use super::names::{Callee, Globals, unknown};
use super::pattern::{MAYBE, Pattern, Scope, Slot};
use super::sorts::Sorts;
use super::{primitives, symbols};
use crate::syntax::{Comparison, Expr, Form, SyntaxError};
use crate::term::{
    CONSTANTS, DERIVATIVE, INTEGRAL, LIST, ROOT, ROOT_SUM, Rational, SUBSTITUTION, Term, feature, limits,
};
use integrule_schema::{Source, UNINTEGRABLE};

/// The head of the step that finds a function of a pattern.
pub const AS_FUNCTION: &str = "#as_function";

pub fn error(expr: &Expr, message: String) -> SyntaxError {
    SyntaxError { span: expr.span.clone(), message, hint: None }
}

pub struct Compiler<'a> {
    globals: &'a Globals<'a>,
    source: &'a Source,
    pub scope: Scope<'a>,
    /// The new variables, and what each stands for.
    pub symbols: Vec<(Slot, Option<&'a Expr>)>,
    /// The functions that the patterns name, with their numbers of arguments.
    pub functions: &'a [(String, usize)],
}

impl<'a> Compiler<'a> {
    pub fn new(globals: &'a Globals<'a>, source: &'a Source, sorts: Sorts<'a>) -> Self {
        Self { globals, source, scope: Scope::new(sorts), symbols: Vec::new(), functions: &[] }
    }

    fn is_format_1(&self) -> bool {
        matches!(self.scope.sorts, Sorts::ByLetter)
    }

    pub fn check_call(&self, call: &Expr, name: &str, given: usize) -> Result<Callee, SyntaxError> {
        let callee = self.globals.callee(call, name, self.source)?;
        callee.arity().map_or(Ok(()), |arity| check_arity(call, name, arity, given)).map(|()| callee)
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
            Form::Call(name, values) if name.starts_with('{') => {
                symbols::fields(name)
                    .into_iter()
                    .flatten()
                    .try_for_each(|field| self.globals.check_field(expr, field, self.source))?;
                Term::inert_call(name, &all(values)?)
            }
            Form::Call(name, arguments) => {
                let callee = self.check_call(expr, name, arguments.len())?;
                match name.as_str() {
                    "sqrt" => self.term(&arguments[0])?.sqrt(),
                    "exp" => self.term(&arguments[0])?.exp(),
                    MAYBE | ROOT_SUM | DERIVATIVE => Term::inert_call(name, &all(arguments)?),
                    name if matches!(callee, Callee::Function(_)) => Term::inert_call(name, &all(arguments)?),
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

    /// A condition that binds and assumes nothing for what follows it.
    pub fn test(&mut self, expr: &Expr) -> Result<Condition, SyntaxError> {
        Ok(match self.locally(|this| this.condition(expr))? {
            it @ (Condition::And(_) | Condition::Bind(..) | Condition::Compare(Comparison::Unequal, ..)) => {
                Condition::Or(vec![it])
            }
            other => other,
        })
    }

    pub fn condition(&mut self, expr: &Expr) -> Result<Condition, SyntaxError> {
        Ok(match &expr.form {
            Form::Name(name) => match self.globals.loaded.flags.get(name) {
                Some(set) => Condition::Flag(*set),
                None => return Err(unknown(expr, "flag", name, self.globals.loaded.flags.keys().map(String::as_str))),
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
                self.check_call(expr, name, arguments.len())?;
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
        if let Form::Name(name) = &arguments[0].form
            && !self.is_format_1()
            && self.scope.find_name(name).is_some()
        {
            return Err(error(&arguments[0], format!("`{name}` has a value already")).with_hint("name the item anew"));
        }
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
                let symbol =
                    |item: &Formula| if let Formula::Symbol(name) = item { Some(name.to_string()) } else { None };
                let symbols = items.iter().map(symbol).collect::<Option<_>>();
                let with_features = |names: Vec<String>| {
                    let features = names.iter().fold(0, |features, name| features | feature::named(name));
                    Formula::Symbols(names, Box::new(features))
                };
                symbols.map_or_else(|| Formula::Call(LIST.into(), items), with_features)
            }
            Form::Call(name, arguments) => self.application(expr, name, arguments)?,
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
                (name == "sqrt" || name == "exp" || self.globals.is_function(name, self.source))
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
            return check_arity(expr, name, self.arity_of(name), 1).map(|()| Formula::Name(slot));
        }
        let special = [ROOT, UNINTEGRABLE, DERIVATIVE, ROOT_SUM, crate::term::INFINITY, "true", "exp"];
        if CONSTANTS.contains(&name) || special.contains(&name) || self.globals.is_function(name, self.source) {
            return Ok(Formula::Symbol(name.into()));
        }
        let mut problem = unknown(expr, "name", name, self.scope.names().chain(CONSTANTS).filter(|_| name.len() > 1));
        let local = if self.is_format_1() { "`:=` in a condition" } else { "a `let` that does not depend on it" };
        problem.hint.get_or_insert_with(|| format!("a name gets its value from the pattern, or from {local}"));
        Err(problem)
    }

    fn arity_of(&self, function: &str) -> usize {
        self.functions.iter().find(|(known, _)| known == function).map_or(1, |(_, arity)| *arity)
    }

    /// Anything that is written with arguments: a record, a field, a name of the clause at a value, or a call.
    fn application(&mut self, expr: &Expr, name: &str, arguments: &[Expr]) -> Result<Formula, SyntaxError> {
        if name.starts_with('{') {
            return Ok(Formula::Call(name.into(), self.formulas(arguments)?));
        } else if let Some(field) = name.strip_prefix('.') {
            self.globals.check_field(expr, field, self.source)?;
            return Ok(Formula::Field(field.to_owned(), self.boxed(&arguments[0])?));
        } else if name == AS_FUNCTION {
            return Ok(Formula::Primitive(&primitives::AS_FUNCTION, self.formulas(arguments)?));
        } else if name == super::trace::RAN {
            return Ok(Formula::Primitive(&primitives::RAN, self.formulas(arguments)?));
        } else if self.is_format_1() {
            return self.call(expr, name, arguments);
        }
        let callee = self.globals.resolve(name, self.source);
        if let Some(slot) = self.scope.find_name(name).filter(|_| callee.is_none() || self.scope.sorts.is_wild(name)) {
            check_arity(expr, name, self.arity_of(name), arguments.len())?;
            let values = self.formulas(arguments)?;
            return Ok(if let [Formula::Variable] = values[..] {
                Formula::Name(slot)
            } else {
                Formula::Apply(slot, values)
            });
        }
        let takes_variable = matches!(callee, Some(Callee::Helper { .. } | Callee::Primitive(_)))
            || [INTEGRAL, "integral", ROOT_SUM].contains(&name);
        match arguments.split_last() {
            Some((variable, others)) if takes_variable && callee.and_then(Callee::arity) == Some(others.len()) => {
                self.in_variable(expr, name, others, variable)
            }
            _ => self.call(expr, name, arguments).map(|call| match call {
                // These work in x, so each new variable goes back to what it stands for.
                Formula::OpenIntegral(of) => Formula::OpenIntegral(self.resolved(*of, false).into()),
                Formula::SolvedIntegral(of) => Formula::SolvedIntegral(self.resolved(*of, false).into()),
                Formula::Primitive(primitive, of) if primitive.differentiates() => {
                    Formula::Primitive(primitive, of.into_iter().map(|of| self.resolved(of, false)).collect())
                }
                other => other,
            }),
        }
    }

    /// A call that has its variable as one more argument.
    fn in_variable(
        &mut self,
        expr: &Expr,
        name: &str,
        arguments: &[Expr],
        variable: &Expr,
    ) -> Result<Formula, SyntaxError> {
        let slot = names_of(variable).first().and_then(|it| self.scope.find_name(it));
        let (slot, value) = match (&variable.form, self.symbols.iter().find(|(own, _)| Some(*own) == slot)) {
            (Form::Name(it), _) if it == "x" && name != ROOT_SUM => return self.application(expr, name, arguments),
            (Form::Name(_), Some(symbol)) => *symbol,
            _ => {
                let problem = wrong_count(expr, name, arguments.len(), arguments.len() + 1);
                return Err(problem.with_hint("one more argument names the variable: x, or one of `symbols`"));
            }
        };
        let into = |formula: Formula| formula.in_variable(slot, value.is_some());
        let forth = |formulas: Vec<Formula>| formulas.into_iter().map(into).collect();
        let back = |formula| Formula::Exchange(slot, true, Box::new(formula));
        Ok(match self.call(expr, name, arguments)? {
            Formula::OpenIntegral(of) => {
                let value = value.ok_or_else(|| error(variable, "this variable stands for nothing".to_owned()))?;
                let integral = Formula::OpenIntegral(into(*of).into());
                Formula::Call(SUBSTITUTION.into(), vec![integral, self.formula(value)?])
            }
            Formula::SolvedIntegral(of) => back(Formula::SolvedIntegral(into(*of).into())),
            Formula::Primitive(primitive, of) => back(Formula::Primitive(primitive, forth(of))),
            Formula::Defined(index, of) => back(Formula::Defined(index, forth(of))),
            root_sum => Formula::BindRoot(slot, root_sum.into()),
        })
    }

    /// The formula with what each new variable stands for in its place. If it is `last`, none may be left.
    pub fn resolved(&mut self, formula: Formula, last: bool) -> Formula {
        if self.symbols.is_empty() {
            return formula;
        }
        // A value may need names that come later. No earlier formula can have resolved it then.
        let symbols = std::mem::take(&mut self.symbols);
        let values =
            symbols.iter().rev().filter_map(|(slot, value)| Some((*slot, self.formula((*value)?).ok()?))).collect();
        let forbidden = symbols.iter().filter(|_| last).map(|(slot, _)| *slot).collect();
        self.symbols = symbols;
        Formula::Resolve(Box::new(Resolution { formula, values, forbidden }))
    }

    fn call(&mut self, expr: &Expr, name: &str, arguments: &[Expr]) -> Result<Formula, SyntaxError> {
        let callee = self.check_call(expr, name, arguments.len())?;
        Ok(match name {
            "sqrt" => Formula::Power(self.boxed(&arguments[0])?, Box::new(Formula::Number(Rational::new(1, 2)))),
            "exp" => Formula::Power(Box::new(Formula::Symbol("E".into())), self.boxed(&arguments[0])?),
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
                let Callee::Helper { index, arity: 1.. } = self.check_call(helper, helper_name, rest.len())? else {
                    return Err(error(helper, format!("`{helper_name}` is not a `Define` with an argument")));
                };
                let direction = if name == "everywhere" { Direction::BottomUp } else { Direction::TopDown };
                Formula::Rewrite(direction, index, self.formulas(rest)?)
            }
            "all" | "any" => return Err(error(expr, format!("`{name}` is a condition, and cannot stand for a value"))),
            "one_of" | "subterm" => return Err(error(expr, format!("`{name}` stands only on the right of `:=`"))),
            MAYBE => return Err(error(expr, "`maybe` belongs in a pattern".to_owned())),
            _ => match callee {
                Callee::Helper { index, .. } => Formula::Defined(index, self.formulas(arguments)?),
                Callee::Primitive(primitive) => Formula::Primitive(primitive, self.formulas(arguments)?),
                Callee::Form(_) | Callee::Function(_) => Formula::Call(name.into(), self.formulas(arguments)?),
            },
        })
    }
}

fn wrong_count(call: &Expr, name: &str, arity: usize, given: usize) -> SyntaxError {
    error(call, format!("`{name}` takes {arity} argument{}, not {given}", if arity == 1 { "" } else { "s" }))
}

fn check_arity(call: &Expr, name: &str, arity: usize, given: usize) -> Result<(), SyntaxError> {
    if arity == given { Ok(()) } else { Err(wrong_count(call, name, arity, given)) }
}
