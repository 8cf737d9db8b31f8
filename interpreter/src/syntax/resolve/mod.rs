//! Gives a parsed text its meaning as a term.

mod abbreviation;
pub mod iteration;
mod piecewise;
mod roots;

pub use piecewise::is_by_cases;

use super::error::{Result, SyntaxError};
use super::signs::PLAIN_E;
use super::{Comparison, Expr, Form, Spellings, alphabet, notation};
use crate::term::limits::{self, Stop};
use crate::term::{self, DERIVATIVE, INTEGRAL, Kind, LIST, ROOT, ROOT_SUM, SUBSTITUTION, Term};
use std::collections::BTreeSet;
use std::ops::Range;

/// The most work, in the units of [`limits::spend`], that building the term of one text may take.
const MAX_WORK: u64 = 30_000_000;
/// The largest term. A short text can pass it, since `sinc(u)` holds `u` twice.
const MAX_LEAVES: u32 = 2_000_000;
/// The function whose first two arguments are lists.
const HYPERGEOMETRIC: &str = "hyper";
/// How many unknown names are looked up for a misspelling.
const MAX_SUSPECTS: usize = 20;

pub struct Resolver<'a> {
    spellings: &'a Spellings,
    variable: &'a str,
    wolfram: bool,
    pub notes: Vec<String>,
    /// The names with a value of their own, innermost last.
    bound: Vec<(&'a str, Term)>,
    suspects: BTreeSet<&'a str>,
    /// The operation that is being carried out.
    place: Range<usize>,
}

fn error<T>(expr: &Expr, message: impl Into<String>) -> Result<T> {
    Err(SyntaxError::new(expr.span.clone(), message))
}

pub fn name_of(expr: &Expr) -> Result<&str> {
    match &expr.form {
        Form::Name(name) if notation::may_vary(name) => Ok(name),
        Form::Name(name) => error(expr, format!("expected a name, but `{name}` is a constant")),
        _ => error(expr, "expected a name"),
    }
}

/// The integrand of a call such as `Int[f, x]`, and its variable if it names one.
pub fn integral_parts<'e>(call: &Expr, arguments: &'e [Expr]) -> Result<(&'e Expr, Option<&'e str>)> {
    match arguments {
        [integrand] => Ok((integrand, None)),
        [_, limits @ Expr { form: Form::List(_), .. }] | [_, _, limits, _] => Err(definite(limits.span.clone())),
        [integrand, variable] => Ok((integrand, Some(name_of(variable)?))),
        _ => error(call, "an integral takes an integrand and one variable"),
    }
}

fn definite(span: Range<usize>) -> SyntaxError {
    SyntaxError::new(span, "a definite integral must be the whole problem")
        .with_hint("move what stands outside it into the integrand")
}

fn refusal(stop: Stop) -> String {
    match stop {
        Stop::DivisionByZero => "division by zero".to_owned(),
        Stop::NumberTooLarge => format!("the number passes the size limit of {} bits", limits::NUMBER_BITS),
        Stop::TooDeep => format!("the expression passes the depth limit of {} levels", limits::DEPTH),
        Stop::Memory => format!("the expression passes the memory limit of {} MB", limits::MEMORY >> 20),
        Stop::Work => "the expression passes the limit on the work of reading".to_owned(),
        Stop::Deadline => "the time limit passed while the expression was being read".to_owned(),
    }
}

impl<'a> Resolver<'a> {
    pub fn new(variable: &'a str, wolfram: bool, spellings: &'a Spellings) -> Self {
        Self {
            spellings,
            variable,
            wolfram,
            notes: Vec::new(),
            bound: Vec::new(),
            suspects: BTreeSet::new(),
            place: 0..0,
        }
    }

    /// The term of a whole text. `constants` has the letters that stand for one here, such as `e` for `E`.
    pub fn resolve(&mut self, expr: &'a Expr, constants: &[(&'a str, &str)]) -> Result<Term> {
        self.place = expr.span.clone();
        let built = limits::attempt(MAX_WORK, || {
            self.bound.extend(constants.iter().map(|(letter, constant)| (*letter, Term::symbol(constant))));
            self.term(expr)
        });
        let term = built.unwrap_or_else(|stop| Err(SyntaxError::new(self.place.clone(), refusal(stop))))?;
        if term.leaves() > MAX_LEAVES {
            return error(expr, format!("the expression passes the size limit of {MAX_LEAVES} leaves"));
        }
        Ok(term)
    }

    fn term(&mut self, expr: &'a Expr) -> Result<Term> {
        stacker::maybe_grow(256 << 10, 2 << 20, || match &expr.form {
            Form::Number(number) => Ok(Term::number(number.clone())),
            Form::Name(name) => self.symbol(expr, name),
            Form::Sum(terms) => Ok(Term::sum(self.operands(expr, terms)?)),
            Form::Product(factors) => Ok(Term::product(self.operands(expr, factors)?)),
            Form::Power(base, exponent) => {
                let parts = self.operands(expr, [&**base, &**exponent])?;
                Ok(parts[0].pow(parts[1]))
            }
            Form::List(items) => Ok(Term::list(&items.iter().map(|item| self.term(item)).collect::<Result<Vec<_>>>()?)),
            Form::Call(name, arguments) => self.call(expr, name, arguments),
            _ => error(expr, "a comparison has no value: expected an expression"),
        })
    }

    /// A term that is no list. Square brackets and braces round one item only group.
    fn scalar(&mut self, expr: &'a Expr) -> Result<Term> {
        let mut term = self.term(expr)?;
        while let Some(items) = term.as_list() {
            term = match items {
                [only] => *only,
                [] => return error(expr, "these brackets are empty"),
                _ => return error(expr, "expected one expression, found a list"),
            };
        }
        Ok(term)
    }

    fn operands(&mut self, whole: &Expr, parts: impl IntoIterator<Item = &'a Expr>) -> Result<Vec<Term>> {
        let terms = parts.into_iter().map(|part| self.scalar(part)).collect();
        self.place = whole.span.clone();
        terms
    }

    fn with(&mut self, name: &'a str, value: Term, body: &'a Expr) -> Result<Term> {
        self.bound.push((name, value));
        let term = self.scalar(body);
        self.bound.pop();
        term
    }

    fn symbol(&mut self, expr: &Expr, name: &'a str) -> Result<Term> {
        if let Some((_, value)) = self.bound.iter().rev().find(|(known, _)| *known == name) {
            return Ok(*value);
        }
        match notation::constant(name, self.wolfram) {
            _ if name == self.variable => Ok(Term::x()),
            Some("Degree") => Ok(Term::symbol("Pi") / Term::int(180)),
            Some("GoldenRatio") => Ok((Term::int(1) + Term::int(5).sqrt()) / Term::int(2)),
            Some(constant) => Ok(Term::symbol(constant)),
            None => match name {
                ROOT => error(expr, "`#` stands only inside a `RootSum`"),
                PLAIN_E => Ok(Term::symbol("e")),
                "pi" | "PI" => {
                    self.note(&format!("`{name}` is read as a parameter, as in Wolfram syntax: the constant is `Pi`"));
                    Ok(Term::symbol(name))
                }
                "im" if !self.wolfram => {
                    self.note("`im` is read as the imaginary unit, as in Julia");
                    Ok(Term::symbol("I"))
                }
                "Infinity" | "ComplexInfinity" | "Indeterminate" | "oo" | "zoo" | "inf" | "Inf" | "infinity"
                | "minf" | "nan" | "NaN" => error(expr, format!("`{name}` is not a finite number")),
                _ => {
                    if let Some(near) = self.is_new_suspect(name).then(|| self.spellings.nearest(name)).flatten() {
                        self.notes
                            .push(format!("`{name}` is read as a parameter: did you mean the function `{near}`?"));
                    }
                    Ok(Term::symbol(name))
                }
            },
        }
    }

    fn is_new_suspect(&mut self, name: &'a str) -> bool {
        name.len() > 2
            && !alphabet::is_single_letter(name)
            && self.suspects.len() < MAX_SUSPECTS
            && self.suspects.insert(name)
    }

    fn call(&mut self, expr: &'a Expr, name: &'a str, arguments: &'a [Expr]) -> Result<Term> {
        let arity = arguments.len();
        if let ("Root", [polynomial, index] | [polynomial, index, _]) = (name, arguments)
            && (self.wolfram || matches!(&polynomial.form, Form::Call(head, _) if head == "Function"))
        {
            return self.root(polynomial, index, 1);
        }
        notation::caution(name, arity, self.wolfram).into_iter().for_each(|note| self.note(note));
        if let Some(term) = self.abbreviation(expr, name, arguments)? {
            return Ok(term);
        }
        if let Some((head, _)) = self.spellings.meanings(name).find(|(_, expected)| *expected == arity) {
            if let (HYPERGEOMETRIC, [above, below, argument]) = (head, arguments) {
                return Ok(Term::call(
                    head,
                    &[self.parameters(above)?, self.parameters(below)?, self.scalar(argument)?],
                ));
            }
            let arguments = self.operands(expr, arguments)?;
            if head == "polygamma" && !self.wolfram && arguments[0].as_i64().is_some_and(|order| order < 0) {
                self.note(
                    "`polygamma` of negative order is read as Wolfram's, which differs from SymPy's by a polynomial",
                );
            }
            return Ok(Term::call(head, &arguments));
        }
        if let Some(adds) = iteration::adds(name) {
            return self.iteration(expr, adds, arguments);
        }
        // The Rubi test suite branches on the version of Mathematica. The newest counts.
        if let ("If", [Expr { form: Form::Compare(order, version, _), .. }, yes, no]) = (name, arguments)
            && name_of(version) == Ok("VersionNumber")
        {
            return self.term(if matches!(order, Comparison::Less | Comparison::LessOrEqual) { no } else { yes });
        }
        if let Some(term) = self.by_cases(expr, name, arguments)? {
            return Ok(term);
        }
        match (name, arguments) {
            _ if notation::is_integral(name) => match integral_parts(expr, arguments)? {
                (_, Some(other)) if other != self.variable => {
                    error(expr, format!("this integral is in `{other}`, but the variable is `{}`", self.variable))
                }
                (integrand, _) => Ok(Term::inert_call(INTEGRAL, &[self.scalar(integrand)?])),
            },
            (SUBSTITUTION | "Subs", [body, value]) => self.substitution(body, self.variable, value),
            (SUBSTITUTION | "Subs", [body, Expr { form: Form::Name(old), .. }, value]) => {
                self.substitution(body, old, value)
            }
            (SUBSTITUTION | "Subs", [_, _, _]) => {
                let parts = self.operands(expr, arguments)?;
                Ok(parts[0].substitute(parts[1], parts[2]))
            }
            (ROOT_SUM, [polynomial, summand] | [polynomial, summand, _]) => {
                let summand = roots::pure(summand, ROOT)?;
                // SymPy prints the polynomial in a symbol of its own.
                let unknown = match arguments.get(2).and_then(Expr::as_name) {
                    Some(name) => name,
                    None if polynomial.mentions(summand.0) => summand.0,
                    None => polynomial.first_name().unwrap_or(ROOT),
                };
                self.root_sum(expr, roots::pure(polynomial, unknown)?, summand)
            }
            ("CRootOf" | "RootOf" | "rootof", [polynomial, index]) if !polynomial.mentions("_Z") => {
                self.root(polynomial, index, 0)
            }
            ("RootOf", _) => error(expr, "`RootOf` does not say which root it is: write it in radicals"),
            ("Subscript", [Expr { form: Form::Name(_), .. }, _, ..]) => self.subscript(expr, arguments),
            // SymPy and NumPy give the value at 0.
            ("Heaviside" | "heaviside", [argument, at_zero]) => match self.scalar(argument)? {
                zero if zero.is_zero() => self.scalar(at_zero),
                argument => Ok(Term::call("heaviside", &[argument])),
            },
            ("HeavisideTheta" | "UnitStep", [_, _, ..]) => {
                Ok(Term::product(self.operands(expr, arguments)?.into_iter().map(|z| Term::call("heaviside", &[z]))))
            }
            ("Equal", _) => error(expr, "an equation has no value: expected an expression"),
            (DERIVATIVE, [order, function @ Expr { form: Form::Name(_), .. }, argument]) => {
                let unknown = name_of(function)?;
                if self.spellings.is_function(unknown) || notation::is_borrowed(unknown) || unknown == self.variable {
                    let is_first = self.scalar(order)?.is_one();
                    let slope = self.slope(unknown, argument)?.filter(|_| is_first);
                    let message = || format!("`{unknown}` is not an unknown function: write out its derivative");
                    return slope.map_or_else(|| error(function, message()), Ok);
                }
                Ok(Term::inert_call(DERIVATIVE, &[self.scalar(order)?, Term::symbol(unknown), self.scalar(argument)?]))
            }
            (DERIVATIVE | "diff" | "D", [function, by]) => self.derivative(function, by),
            ("Defer", [Expr { form: Form::Name(head), .. }, rest @ ..]) if head != "Defer" => {
                self.call(expr, head, rest)
            }
            ("ProductLog", [branch, argument]) | ("LambertW" | "lambertw", [argument, branch]) => {
                // Maple and MATLAB put the branch first.
                let swapped = name != "ProductLog" && matches!(&argument.form, Form::Number(n) if n.is_integer());
                let (argument, branch) =
                    if swapped && !self.scalar(branch)?.is_zero() { (branch, argument) } else { (argument, branch) };
                if !self.scalar(branch)?.is_zero() {
                    return error(branch, format!("only the principal branch of `{name}` is supported"));
                }
                self.call(expr, name, std::slice::from_ref(argument))
            }
            ("Plus" | "Add", _) => Ok(Term::sum(self.operands(expr, arguments)?)),
            ("Times" | "Mul", _) => Ok(Term::product(self.operands(expr, arguments)?)),
            (LIST, _) => Ok(Term::list(&self.operands(expr, arguments)?)),
            (SUBSTITUTION | ROOT_SUM | DERIVATIVE, _) => error(expr, format!("`{name}` cannot take these arguments")),
            ("Function", _) => error(expr, "a pure function stands only inside a `RootSum`"),
            _ => self.unknown_call(expr, name, arguments),
        }
    }

    /// The declared derivative of a known function of one argument. A Greek letter with a prime may well be another one.
    fn slope(&mut self, name: &str, argument: &'a Expr) -> Result<Option<Term>> {
        let own = self.spellings.meanings(name).find(|(_, arity)| *arity == 1).map(|(head, _)| head);
        let head = own.or_else(|| notation::abbreviation(name, 1, self.wolfram)?.formula.strip_suffix("(z)"));
        let is_letter = alphabet::is_greek(name) && !self.wolfram || name == self.variable;
        let Some(head) = head.filter(|_| !is_letter) else { return Ok(None) };
        notation::caution(name, 1, self.wolfram).into_iter().for_each(|note| self.note(note));
        let argument = self.scalar(argument)?;
        Ok(term::knowledge().and_then(|known| known.derivative(head, &[argument], 0)))
    }

    fn parameters(&mut self, list: &'a Expr) -> Result<Term> {
        match &list.form {
            Form::List(items) => match &items[..] {
                [inner @ Expr { form: Form::List(_), .. }] => self.parameters(inner),
                _ => Ok(Term::list(&self.operands(list, items)?)),
            },
            _ => error(list, "expected a list of parameters"),
        }
    }

    fn unknown_call(&mut self, expr: &Expr, name: &'a str, arguments: &'a [Expr]) -> Result<Term> {
        let arities: BTreeSet<_> =
            self.spellings.meanings(name).map(|(_, n)| n).chain(notation::arities(name)).collect();
        if !arities.is_empty() {
            let expected = arities.iter().map(usize::to_string).collect::<Vec<_>>().join(" or ");
            let expected = expected.replacen(" or ", ", ", arities.len().saturating_sub(2));
            let plural = if expected == "1" { "" } else { "s" };
            return error(expr, format!("`{name}` takes {expected} argument{plural}, not {}", arguments.len()));
        }
        if self.is_new_suspect(name)
            || name.len() == 2 && !alphabet::is_single_letter(name) && self.suspects.insert(name)
        {
            let hint = self.spellings.nearest(name).map(|near| format!(": did you mean `{near}`?"));
            self.notes.push(format!("`{name}` is read as an unknown function{}", hint.unwrap_or_default()));
        }
        match self.operands(expr, arguments)?[..] {
            [] => error(expr, format!("the function `{name}` has no argument")),
            [argument] => Ok(Term::inert_call(DERIVATIVE, &[Term::int(0), Term::symbol(name), argument])),
            ref several => Ok(Term::inert_call(name, several)),
        }
    }

    fn substitution(&mut self, body: &'a Expr, old: &'a str, value: &'a Expr) -> Result<Term> {
        let value = self.scalar(value)?;
        if old != self.variable {
            return self.with(old, value, body);
        }
        let body = self.scalar(body)?;
        Ok(if body.has_integral() { Term::inert_call(SUBSTITUTION, &[body, value]) } else { body.at(value) })
    }

    /// A call that stands for a formula, if this is one. A ruleset's own function goes before all but Maple's.
    fn abbreviation(&mut self, expr: &'a Expr, name: &str, arguments: &'a [Expr]) -> Result<Option<Term>> {
        let arity = arguments.len();
        let meaning = match (!self.wolfram).then(|| notation::maple(name, arity)).flatten() {
            Some((meaning, note)) => {
                self.note(note);
                Some(meaning)
            }
            None if self.spellings.meanings(name).any(|(_, expected)| expected == arity) => None,
            None => notation::abbreviation(name, arity, self.wolfram),
        };
        let Some(meaning) = meaning else { return Ok(None) };
        if name.eq_ignore_ascii_case("arctan") && !self.wolfram {
            let problem = SyntaxError::new(expr.span.clone(), format!("`{name}` takes 1 argument, not {arity}"));
            return Err(problem.with_hint("write `atan2(y, x)` for the angle of a point"));
        }
        abbreviation::expand(name, &meaning, &self.operands(expr, arguments)?, self.wolfram).map(Some)
    }

    fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.to_owned());
        }
    }

    /// The name that Wolfram's `Subscript[k, B]` stands for.
    fn subscript(&mut self, expr: &Expr, parts: &'a [Expr]) -> Result<Term> {
        let mut pieces = Vec::new();
        for part in parts {
            let value =
                self.bound.iter().rev().find(|(name, _)| part.as_name() == Some(name)).and_then(|b| b.1.as_number());
            pieces.push(match (&part.form, value) {
                (Form::Name(name), None) => name.clone(),
                (Form::Number(index), _) | (_, Some(index)) if index.is_integer() && !index.is_negative() => {
                    index.to_string()
                }
                _ => return error(expr, "a subscript of a name holds only letters and digits"),
            });
        }
        let name = pieces.join("_");
        Ok(if name == self.variable { Term::x() } else { Term::symbol(&name) })
    }

    /// SymPy's `Derivative(f(t), t)` and `Derivative(f(t), (t, n))`.
    fn derivative(&mut self, function: &'a Expr, by: &'a Expr) -> Result<Term> {
        let (point, order) = match &by.form {
            Form::List(parts) if parts.len() == 2 => (&parts[0], self.scalar(&parts[1])?),
            _ => (by, Term::int(1)),
        };
        let name = name_of(point)?;
        match self.with(name, Term::symbol(name), function)?.kind() {
            Kind::Call(DERIVATIVE, [taken, unknown, argument]) if argument.kind() == Kind::Symbol(name) => {
                Ok(Term::inert_call(DERIVATIVE, &[*taken + order, *unknown, self.scalar(point)?]))
            }
            _ => error(function, format!("only a derivative of an unknown function such as `f({name})` can be read")),
        }
    }
}
