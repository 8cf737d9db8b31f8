//! Primitives that change the variable to one of a family of functions whose values lie on a conic.
//!
//! The variable t is a function of x, such as `tan(x)`. It has a cofunction s, here `sec(x)`, whose square is a quadratic
//! in t, and the whole family is rational in t and s. A ruleset supplies those formulas as a record. Here an expression
//! becomes a *model*, in which x stands for t and a constant symbol for s.

use super::{Primitive, cheap, costly, list_of};
use crate::algebra;
use crate::rule::symbols::field;
use crate::term::{self, ROOT, Term, limits};

pub(super) const PRIMITIVES: &[Primitive] = &[
    cheap(
        "conic_with(record, t, s)",
        "The record, with its formulas in t and s as those of a `conic`. That is a record of a `function` t of x, its \
         `cofunction` s, the `square` of s as a quadratic in t, the two linear `halves` of that, the `derivative` of t, \
         and the `values` of a family of functions, as pairs such as `[tan(x), t/s]`.",
        |a| Some(a[0].substitute(a[1], Term::x()).substitute(a[2], s())),
    ),
    costly("as_function_on(u, conic)", "The f with `u = f(t)`, if u is even in s.", |a| {
        let conic = Conic::read(a[1])?;
        conic.without_cofunction(conic.model(a[0]))
    }),
    costly(
        "as_differential_on(u, conic)",
        "`[f, k]` with `u*dx = f(t)*s^k*dt`, up to a piecewise constant factor.",
        |a| list_of(Conic::read(a[1])?.differential(a[0])?),
    ),
    costly("even_and_odd_on(u, conic)", "`[f, g]` with `u = f(t) + g(t)*s`, for a u that is rational in s.", |a| {
        list_of(Conic::read(a[1])?.even_and_odd(a[0])?)
    }),
    cheap("value_on(f, conic)", "`f(t)`, with `s^2` for its quadratic.", |a| Some(Conic::read(a[1])?.value(a[0]))),
    cheap(
        "multiple_on(u, f, k, conic)",
        "`u*f(t)*D(t)^k`, with the powers of t, of s and of the halves merged into the bases that u has.",
        |a| Some(Conic::read(a[3])?.multiple(a[0], a[1], a[2])),
    ),
    costly(
        "linear_multiple(u, v)",
        "The base of a factor of u that is the linear v times a monomial, as `a + a/x` is for `1 + x`.",
        |a| linear_multiple(a[0], a[1]).map(|(base, _)| base),
    ),
];

fn s() -> Term {
    Term::symbol(ROOT)
}

fn mirrored(model: Term) -> Term {
    model.substitute(s(), -s())
}

fn is_even(model: Term) -> bool {
    mirrored(model) == model
}

/// The exponent of a factor.
fn power_of(product: Term, base: Term) -> Term {
    Term::sum(product.factors().iter().filter(|factor| factor.base() == base).map(|factor| factor.exponent()))
}

/// A sum that is odd in s, as a power of s times one that is even.
fn with_odd_factor(sum: Term) -> Option<Term> {
    if !sum.is_sum() || !sum.contains(s()) || mirrored(sum) != sum.distribute(Term::int(-1)) {
        return None;
    }
    let powers = sum.terms().iter().map(|term| power_of(*term, s()).as_number()).collect::<Option<Vec<_>>>()?;
    let least = s().pow(Term::number(powers.into_iter().min()?.clone()));
    Some(least * sum.distribute(Term::int(1) / least))
}

/// A factor with its powers of s apart. `(t/s)^p` and `t^p/s^p` differ by a piecewise constant factor.
fn loosened(factor: Term) -> Option<Term> {
    let (base, n) = (factor.base(), factor.exponent());
    if base == s() || is_even(factor) {
        return Some(factor);
    }
    if base.factors().len() == 1 && base.exponent().is_one() {
        return None;
    }
    let varying = base.factors().iter().filter(|inner| inner.has_x() || inner.contains(s()));
    let powers = varying.map(|inner| loosened(inner.base().pow(algebra::compact(inner.exponent() * n))));
    Some(Term::product(powers.collect::<Option<Vec<_>>>()?))
}

/// The base that is a multiple of the linear factor, and their quotient.
fn linear_multiple(product: Term, linear: Term) -> Option<(Term, Term)> {
    let [(c, _), (d, _)] = algebra::coefficients(linear)?[..] else { return None };
    product.factors().iter().map(|factor| factor.base()).filter(|base| base.terms().len() == 2).find_map(|base| {
        let [(a, m), (b, n)] = algebra::coefficients(base)?[..] else { return None };
        ((n - m).is_one() && algebra::is_zero(b * c - a * d)).then(|| (base, b / d * Term::x().pow(m)))
    })
}

#[derive(Clone, Copy)]
struct Conic {
    record: Term,
    function: Term,
    cofunction: Term,
    square: Term,
    derivative: Term,
    halves: [Term; 2],
    values: &'static [Term],
}

impl Conic {
    fn read(record: Term) -> Option<Self> {
        term::memoized(record, move || Self::of_fields(record))
    }

    fn of_fields(record: Term) -> Option<Self> {
        let get = |name| field(record, name);
        Some(Self {
            record,
            function: get("function")?,
            cofunction: get("cofunction")?,
            square: get("square")?,
            derivative: get("derivative")?,
            halves: get("halves")?.as_list()?.try_into().ok()?,
            values: get("values")?.as_list()?,
        })
    }

    fn model(self, term: Term) -> Term {
        term::memoized((term, self.record), move || {
            term.replace(&mut |part| {
                limits::spend(1);
                match part {
                    _ if !part.has_x() => Some(part),
                    _ if part.is_sum() => self.model_of_sum(part),
                    _ => self.values.iter().find_map(|pair| match pair.children() {
                        [function, value] if *function == part => Some(*value),
                        _ => None,
                    }),
                }
            })
        })
    }

    fn model_of_sum(self, sum: Term) -> Option<Term> {
        if !self.function.is_sum() {
            let model = Term::sum(sum.terms().iter().map(|term| self.model(*term)));
            return with_odd_factor(model).or(Some(model));
        }
        // Where t is itself a sum, its multiples and those of s would not come out term by term.
        let (constant, varying) = sum.split_constant_term();
        let linear = varying.is_sum().then(|| algebra::ratio(varying, self.function)).flatten();
        linear.map(|k| constant + k * Term::x()).or_else(|| Some(algebra::ratio(sum, self.cofunction)? * s()))
    }

    fn without_cofunction(self, model: Term) -> Option<Term> {
        is_even(model).then(|| model.substitute(s(), self.square.sqrt()))
    }

    fn differential(self, term: Term) -> Option<[Term; 2]> {
        let model = self.model(term) / self.derivative;
        let factors = model.factors().iter().map(|factor| loosened(*factor));
        let product = Term::product(factors.collect::<Option<Vec<_>>>()?);
        let others = product.factors().iter().copied().filter(|factor| factor.base() != s());
        Some([self.without_cofunction(Term::product(others))?, algebra::expand(power_of(product, s()))])
    }

    fn even_and_odd(self, term: Term) -> Option<[Term; 2]> {
        let model = self.model(term);
        let half = |twice| Some(algebra::factor(self.without_cofunction(algebra::together(twice))?) / Term::int(2));
        Some([half(model + mirrored(model))?, half((model - mirrored(model)) / s())?])
    }

    fn with_squares(self, model: Term) -> Term {
        model.substitute(self.square, s().pow(Term::int(2)))
    }

    /// What a model stands for.
    fn value(self, model: Term) -> Term {
        self.with_squares(model).at(self.function).substitute(s(), self.cofunction)
    }

    fn multiple(self, term: Term, function: Term, k: Term) -> Term {
        let model = self.model(term);
        let merged = self.merge_halves(self.with_squares(model * function * self.derivative.pow(k)), model);
        Term::product(merged.factors().iter().map(|factor| {
            let written = term.factors().iter().map(|own| own.base()).find(|own| self.model(*own) == factor.base());
            written.map_or_else(|| self.value(*factor), |base| base.pow(factor.exponent()))
        }))
    }

    /// Writes the halves of `s^2` by the bases of `original` that are their multiples. If only one has such a base, the
    /// other is `s^2` over it.
    fn merge_halves(self, mut product: Term, original: Term) -> Term {
        let whole_power = |product, half| Some(power_of(product, half)).filter(|n| n.is_integer());
        let [a, b] = self.halves;
        let lone = match self.halves.map(|half| linear_multiple(original, half).is_some()) {
            [false, false] => return product,
            [true, true] => None,
            [true, false] => Some(b),
            [false, true] => Some(a),
        };
        if let Some(n) = lone.and_then(|half| whole_power(product, half)) {
            product = product * (s().pow(Term::int(2)) / (a * b)).pow(n);
        }
        let roots = Term::product(original.factors().iter().copied().filter(|factor| !factor.exponent().is_integer()));
        for half in self.halves {
            if let (Some((base, quotient)), Some(n)) = (linear_multiple(roots, half), whole_power(product, half)) {
                product = product * (base / (half * quotient)).pow(n);
            }
        }
        product
    }
}
