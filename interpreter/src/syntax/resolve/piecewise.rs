//! Functions that are given by cases, written with `heaviside`, `sign`, `abs` and `dirac`.

use super::{Resolver, error};
use crate::syntax::error::Result;
use crate::syntax::{Comparison, Expr, Form};
use crate::term::{DIRAC, DIRAC_DERIVATIVE, Kind, Term};

const PIECEWISE: [&str; 3] = ["Piecewise", "piecewise", "Which"];
const CHOICE: [&str; 3] = ["If", "ifelse", "where"];
const GREATEST: [&str; 4] = ["Max", "max", "maximum", "fmax"];
const LEAST: [&str; 4] = ["Min", "min", "minimum", "fmin"];

/// Whether an expression chooses one of several formulas.
pub fn is_by_cases(expr: &Expr) -> bool {
    let Form::Call(name, _) = &expr.form else { return false };
    [&PIECEWISE[..], &CHOICE, &GREATEST, &LEAST].iter().any(|names| names.contains(&name.as_str()))
}

/// A term that is 1 where a condition holds and 0 elsewhere, and the same for its negation.
#[derive(Clone, Copy)]
struct Indicator {
    yes: Term,
    no: Term,
}

impl Indicator {
    fn of(yes: Term) -> Self {
        Self { yes, no: Term::int(1) - yes }
    }

    fn not(self) -> Self {
        Self { yes: self.no, no: self.yes }
    }

    fn and(self, other: Self) -> Self {
        Self { yes: self.yes * other.yes, no: self.no + self.yes * other.no }
    }

    /// That a term compares so with zero. Single values of x do not count.
    fn comparing(term: Term, comparison: Comparison) -> Self {
        use Comparison::*;
        let sign = Term::call("sign", &[term]);
        match comparison {
            Equal if may_stay_zero(term) => Self::of(sign * sign).not(),
            Equal => Self::of(Term::int(0)),
            Greater if may_stay_zero(term) => Self::of((sign * sign + sign) / Term::int(2)),
            Greater => Self { yes: heaviside(term), no: heaviside(opposite(term)) },
            Less => Self::comparing(opposite(term), Greater),
            Unequal => Self::comparing(term, Equal).not(),
            LessOrEqual => Self::comparing(term, Greater).not(),
            GreaterOrEqual => Self::comparing(term, Less).not(),
        }
    }
}

fn heaviside(term: Term) -> Term {
    Term::call("heaviside", &[term])
}

fn opposite(term: Term) -> Term {
    term.distribute(Term::int(-1))
}

/// Whether a term may be zero for all x of an interval, as a constant or `floor(x)` may.
fn may_stay_zero(term: Term) -> bool {
    let inner = |term: Term, wanted: &str| {
        let core = term.split_constant_factor().1;
        matches!(core.kind(), Kind::Call(head, [argument]) if head == wanted && !argument.is_piecewise())
    };
    let (stepped, smooth): (Vec<Term>, Vec<Term>) =
        term.terms().iter().filter(|term| term.has_x()).partition(|term| term.is_piecewise());
    match stepped[..] {
        [only] if smooth.is_empty() => !inner(only, "abs"),
        _ => smooth.is_empty() || !stepped.iter().all(|term| inner(*term, "floor")),
    }
}

/// The n-th derivative of Dirac's delta.
fn impulse(order: Term, argument: Term) -> Term {
    Term::call(DIRAC_DERIVATIVE, &[order, argument])
}

/// The items of a list of pairs, or of the one list that holds them.
fn pairs(items: &[Expr]) -> Option<Vec<[&Expr; 2]>> {
    items
        .iter()
        .map(
            |item| {
                if let Form::List(pair) = &item.form { pair.iter().collect::<Vec<_>>().try_into().ok() } else { None }
            },
        )
        .collect()
}

impl<'a> Resolver<'a> {
    /// The term of a call, if it is one of these functions.
    pub(super) fn by_cases(&mut self, expr: &'a Expr, name: &str, arguments: &'a [Expr]) -> Result<Option<Term>> {
        Ok(Some(match (name, arguments) {
            (_, [_, ..]) if PIECEWISE.contains(&name) => self.piecewise(expr, arguments)?,
            (_, [condition, yes, no]) if CHOICE.contains(&name) => self.first_of(&[[yes, condition]], Some(no))?,
            ("Boole", [condition]) => self.indicator(condition)?.yes,
            (_, [_, ..]) if GREATEST.contains(&name) => self.extreme(expr, arguments, 1)?,
            (_, [_, ..]) if LEAST.contains(&name) => self.extreme(expr, arguments, -1)?,
            ("Surd" | "surd" | "nthroot" | "real_root", [radicand, index]) => {
                let (radicand, n) = (self.scalar(radicand)?, self.scalar(index)?);
                match n.as_number() {
                    Some(number) if !number.is_integer() || n.is_zero() => {
                        return error(index, "the index of a real root is an integer other than 0");
                    }
                    _ if (n / Term::int(2)).is_integer() => radicand.pow(n.recip()),
                    _ => Term::call("sign", &[radicand]) * Term::call("abs", &[radicand]).pow(n.recip()),
                }
            }
            ("SingularityFunction", [_, _, _]) => {
                let parts = self.operands(expr, arguments)?;
                let (distance, n) = (parts[0] + opposite(parts[1]), parts[2]);
                match n.as_number() {
                    Some(number) if number.is_negative() && number.is_integer() => impulse(-n - Term::int(1), distance),
                    _ if n.is_zero() => heaviside(distance),
                    _ => distance.pow(n) * heaviside(distance),
                }
            }
            ("DiracDelta", [_, _, ..]) if self.wolfram => {
                Term::product(self.operands(expr, arguments)?.into_iter().map(|z| Term::call(DIRAC, &[z])))
            }
            // Maple and MATLAB put the order first.
            ("DiracDelta", [argument, order]) | ("Dirac" | DIRAC, [order, argument]) => {
                self.impulse(order, argument)?
            }
            ("Derivative", [order, function, argument])
                if function.as_name().is_some_and(|name| self.spellings.meanings(name).any(|it| it.0 == DIRAC)) =>
            {
                self.impulse(order, argument)?
            }
            _ => return Ok(None),
        }))
    }

    fn impulse(&mut self, order: &'a Expr, argument: &'a Expr) -> Result<Term> {
        let n = self.scalar(order)?;
        if n.has_x() || n.is_numeric() && n.as_i64().is_none_or(|n| n < 0) {
            return error(order, "the order of a derivative of Dirac's delta is 0, 1, 2 and so on");
        }
        Ok(impulse(n, self.scalar(argument)?))
    }

    /// The greatest of the arguments, or with a negative `side` the least.
    fn extreme(&mut self, expr: &Expr, arguments: &'a [Expr], side: i64) -> Result<Term> {
        let mut values = Vec::new();
        for argument in arguments {
            let items = if let Form::List(items) = &argument.form { items } else { std::slice::from_ref(argument) };
            values.extend(self.operands(expr, items)?);
        }
        let of_two = |a: Term, b: Term| {
            (a + b + Term::int(side) * Term::call("abs", &[a + opposite(b)])).distribute(Term::ratio(1, 2))
        };
        // Constants first, since they may be compared at once.
        values.sort_by_key(|value| value.has_x());
        values.into_iter().reduce(of_two).map_or_else(|| error(expr, "these brackets are empty"), Ok)
    }

    fn piecewise(&mut self, expr: &'a Expr, arguments: &'a [Expr]) -> Result<Term> {
        if let [Expr { form: Form::List(items), .. }, default @ ..] = arguments
            && let (Some(pieces), [] | [_]) = (pairs(items), default)
        {
            return self.first_of(&pieces, default.first().filter(|it| it.as_name() != Some("Indeterminate")));
        }
        if let Some(pieces) = pairs(arguments) {
            if pieces.last().is_some_and(|[_, condition]| !matches!(condition.as_name(), Some("True" | "true"))) {
                self.note("where none of its conditions holds, a `Piecewise` is read as 0");
            }
            return self.first_of(&pieces, None);
        }
        // Maple, MATLAB and Wolfram's `Which` have each condition before its value.
        let (pieces, default) = arguments.as_chunks::<2>();
        if pieces.is_empty() || arguments.iter().any(|argument| matches!(argument.form, Form::List(_))) {
            return error(expr, "expected pairs of a value and a condition, as in `Piecewise((0, x < 0), (x, True))`");
        }
        self.first_of(&pieces.iter().map(|[condition, value]| [value, condition]).collect::<Vec<_>>(), default.first())
    }

    /// The first value whose condition holds, or else the default, or 0.
    fn first_of(&mut self, pieces: &[[&'a Expr; 2]], default: Option<&'a Expr>) -> Result<Term> {
        let (mut terms, mut left) = (Vec::new(), Term::int(1));
        for [value, condition] in pieces {
            let Indicator { yes, no } = self.indicator(condition)?;
            // A value that is never taken need not exist.
            if !(left * yes).is_zero() {
                terms.push(left * yes * self.scalar(value)?);
            }
            left = left * no;
        }
        if let Some(default) = default.filter(|_| !left.is_zero()) {
            terms.push(left * self.scalar(default)?);
        }
        Ok(Term::sum(terms))
    }

    fn indicator(&mut self, condition: &'a Expr) -> Result<Indicator> {
        use Comparison::*;
        let (name, parts): (&str, Vec<&'a Expr>) = match &condition.form {
            Form::Compare(comparison, left, right) => return self.comparison(*comparison, left, right),
            Form::Name(name) | Form::Call(name, _) => (name, condition.children().collect()),
            Form::And(parts) => ("And", parts.iter().collect()),
            Form::Or(parts) => ("Or", parts.iter().collect()),
            Form::Not(inner) => ("Not", vec![inner]),
            _ => ("", Vec::new()),
        };
        let mut all = Indicator::of(Term::int(1));
        let comparison = match (name, &parts[..]) {
            ("True" | "true" | "otherwise", []) => return Ok(all),
            ("False" | "false", []) => return Ok(all.not()),
            ("Not", [inner]) => return Ok(self.indicator(inner)?.not()),
            ("And" | "Or", [_, ..]) => {
                let turned = |it: Indicator| if name == "Or" { it.not() } else { it };
                for part in parts {
                    all = all.and(turned(self.indicator(part)?));
                }
                return Ok(turned(all));
            }
            ("Eq" | "Equal", [_, _, ..]) => Equal,
            ("Ne" | "Unequal", [_, _]) => Unequal,
            ("Lt" | "Less", [_, _, ..]) => Less,
            ("Le" | "LessEqual", [_, _, ..]) => LessOrEqual,
            ("Gt" | "Greater", [_, _, ..]) => Greater,
            ("Ge" | "GreaterEqual", [_, _, ..]) => GreaterOrEqual,
            _ => return error(condition, "expected a condition, such as `x < 1`"),
        };
        parts.windows(2).try_fold(all, |all, pair| Ok(all.and(self.comparison(comparison, pair[0], pair[1])?)))
    }

    fn comparison(&mut self, comparison: Comparison, left: &'a Expr, right: &'a Expr) -> Result<Indicator> {
        // Only the sign of an infinite side counts.
        let infinity = |side: &Expr| crate::syntax::bounds::infinity(side).map(|it| Term::number(it.coefficient()));
        let difference = match (infinity(left), infinity(right)) {
            (Some(sign), _) => sign,
            (_, Some(sign)) => -sign,
            _ => self.scalar(left)? + opposite(self.scalar(right)?),
        };
        let is_ordered = !matches!(comparison, Comparison::Equal | Comparison::Unequal);
        if is_ordered && difference.has_imaginary_unit() && !difference.is_piecewise() {
            return error(left, "complex values have no order");
        }
        Ok(Indicator::comparing(difference, comparison))
    }
}
