//! Shortens a term from the inside out, and keeps its value.

use super::antiderivative::WHOLE;
use super::gather::with_content_outside;
use super::{Freedom, LONG_SUM, Simplifier, offer};
use crate::algebra;
use crate::term::{DERIVATIVE, Kind, ROOT_SUM, Rational, Term};
use smallvec::SmallVec;

/// A larger term is not put over one denominator as a whole, only part by part.
const MOST_LEAVES_TO_FACTOR: u32 = 150;

impl Simplifier<'_> {
    /// The shortest term of the same value that the algebra and the identities lead to.
    pub(super) fn shorten(&self, term: Term) -> Term {
        if term.leaves() <= 3 && !matches!(term.kind(), Kind::Call(..)) {
            return term;
        }
        self.shortened.form(term, || {
            let mut prepared = self.prepare(term);
            // Among several factors with x, a sum is mostly not multiplied out, so it is shortened by itself.
            if prepared.factors().iter().filter(|factor| factor.has_x()).count() > 1 {
                prepared = prepared.map_children(|factor| if factor.is_sum() { self.shorten(factor) } else { factor });
            }
            let mut best = prepared;
            if !self.is_irreducible(prepared) {
                offer(&mut best, self.optional(|| self.rearranged(prepared)));
            }
            if prepared.leaves() < best.leaves() + best.leaves() / 2 {
                let tidied = self.tidy(prepared);
                best = if best == prepared || tidied.leaves() < best.leaves() { tidied } else { best };
            }
            if term.leaves() < best.leaves() { term } else { best }
        })
    }

    /// Whether a term is a sum of at most two plain products, with nothing that polynomial arithmetic could cancel.
    fn is_irreducible(&self, term: Term) -> bool {
        let factors = || term.terms().iter().flat_map(Term::factors);
        let is_plain = |factor: &Term| match factor.base().kind() {
            Kind::Sum(_) => !factor.exponent().is_integer() && !term.is_sum(),
            Kind::Product(_) | Kind::Power(..) => factors().filter(|factor| factor.has_x()).count() == 1,
            _ => true,
        };
        let circular: Vec<&Term> = factors().filter(|factor| self.circle(factor.base()).is_some()).collect();
        let related =
            circular.len() > 1 || circular.iter().any(|factor| factor.exponent().as_i64().is_some_and(|n| n.abs() > 1));
        term.terms().len() <= 2 && factors().all(is_plain) && !(term.is_sum() && related)
    }

    fn rearranged(&self, term: Term) -> Term {
        if !term.has_x() {
            return self.tidy(algebra::compact(term));
        }
        let groups = self.collect(term, Freedom::Exact);
        let mut best = self.tidy(Term::sum(groups.iter().copied()));
        if groups.len() > 1 && best.leaves() <= MOST_LEAVES_TO_FACTOR {
            let nested = best.terms().iter().flat_map(Term::factors).any(|factor| factor.base().is_sum());
            offer(&mut best, nested.then(|| self.optional(|| self.tidy(algebra::factor(term)))).flatten());
        }
        best
    }

    /// The term with its arguments, radicands, exponents and powers of sums shortened, and its outer sums as they are.
    pub(super) fn prepare(&self, term: Term) -> Term {
        if term.leaves() == 1 || term.as_number().is_some() {
            return term;
        }
        self.prepared.get(term, || match term.kind() {
            Kind::Call(WHOLE | DERIVATIVE, _) => term,
            Kind::Call(ROOT_SUM, &[polynomial, summand]) => term.with_children(&[polynomial, self.shorten(summand)]),
            Kind::Call(..) => self.rewritten(term.map_children(|argument| self.shorten(argument))),
            Kind::Power(base, n) if n.is_integer() => {
                let short = if base.is_sum() { self.shorten(base) } else { self.prepare(base) };
                if short == base { term } else { short.pow(n) }
            }
            Kind::Power(base, exponent) => {
                let power = [self.radicand(base, exponent.as_number().is_some()), self.shorten(exponent)];
                self.rewritten(if power == [base, exponent] { term } else { term.with_children(&power) })
            }
            _ => term.map_children(|child| self.prepare(child)),
        })
    }

    /// A short spelling of the base of a power, the same wherever it occurs, so that its powers can merge.
    /// A positive number leaves a root by itself, so with `scalable` the spelling is the same up to such a number.
    pub(super) fn radicand(&self, base: Term, scalable: bool) -> Term {
        let short = self.shorten(base);
        if !short.factors().iter().any(|factor| factor.base().is_sum()) {
            return short;
        }
        let alike = if short.has_x() { self.radicands.borrow().clone() } else { Vec::new() };
        if alike.contains(&short) {
            return short;
        }
        for known in alike.into_iter().filter(|known| known.features() == short.features()) {
            let scale = algebra::ratio(short, known).and_then(Term::as_number);
            if let Some(scale) = scale.filter(|scale| scale.is_one() || scalable && scale.is_positive()) {
                return known * Term::number(scale.clone());
            }
        }
        let content = short.terms().iter().fold(Rational::ZERO, |content, term| content.gcd(&term.coefficient()));
        let content = Term::number(content.abs());
        let primitive = (scalable && short.is_sum() && !content.is_one()).then(|| short.distribute(content.recip()));
        let primitive = primitive.filter(|primitive| primitive.leaves() < short.leaves() || short.is_numeric());
        self.radicands.borrow_mut().extend(short.has_x().then_some(primitive.unwrap_or(short)));
        primitive.map_or(short, |primitive| primitive * content)
    }

    /// The shortest form that the exact identities lead to from the root of a term.
    fn rewritten(&self, term: Term) -> Term {
        if term.factors().iter().any(|factor| factor.terms().len() > LONG_SUM) {
            return term;
        }
        self.rewritten.form(term, || {
            let mut best = term;
            for form in self.optional(|| self.library.identities(term, false)).into_iter().flatten() {
                let short = self.optional(|| self.tidy(self.prepare(form))).unwrap_or(form);
                let is_call = |term: Term| matches!(term.kind(), Kind::Call(..));
                let is_kernel = is_call(term) && !is_call(short) || matches!(term.kind(), Kind::Power(..));
                self.enlarged.set(self.enlarged.get() || is_kernel && short.leaves() > term.leaves());
                offer(&mut best, short);
            }
            best
        })
    }

    /// Local changes that need no polynomial arithmetic: common factors, signs, monomials and the identities.
    pub(super) fn tidy(&self, term: Term) -> Term {
        let local = || match term.kind() {
            Kind::Sum(_) => self.gather(term.map_children(|part| self.tidy(part))),
            Kind::Product(_) | Kind::Power(..) => {
                let factors = term.factors().iter().map(|factor| match factor.kind() {
                    Kind::Sum(_) => self.tidy(*factor),
                    Kind::Power(base, n)
                        if base.is_sum() && factor.is_numeric() && n.as_i64().is_some_and(|n| (2..=8).contains(&n)) =>
                    {
                        algebra::expand(*factor)
                    }
                    Kind::Power(base, n) if base.is_sum() && n.is_integer() => self.tidy(base).pow(n),
                    Kind::Power(base, n) if n.leaves() > 3 => base.pow(self.shorten(n)),
                    _ => *factor,
                });
                let factors: SmallVec<[Term; 8]> = factors.collect();
                let product = if factors[..] == *term.factors() { term } else { Term::product(factors) };
                with_fewest_signs(with_fewest_numbers(self.with_best_monomials(product)))
            }
            _ => term,
        };
        if term.leaves() <= 2 || term.as_number().is_some() {
            return term;
        }
        self.tidied.get(term, || {
            let mut best = local();
            if !algebra::is_rational_function(best) && best.leaves() > 3 {
                best = self.rewritten(best);
            }
            if term.leaves() < best.leaves() { term } else { best }
        })
    }
}

/// A product with the numeric content taken out of each sum in it, where that is shorter.
fn with_fewest_numbers(product: Term) -> Term {
    let mut best = product;
    for sum in product.factors().iter().filter(|factor| factor.is_sum() && **factor != product) {
        if best.factors().contains(sum) {
            let form = with_content_outside(best, *sum, Term::int(1)).0;
            offer(&mut best, form);
        }
    }
    best
}

/// A product with the sign of each sum in it changed, where that is shorter.
fn with_fewest_signs(product: Term) -> Term {
    let mut best = product;
    for factor in product.factors().iter().filter(|factor| factor.base().is_sum()) {
        let (sum, Some(n)) = (factor.base(), factor.exponent().as_i64()) else { continue };
        if sum.terms().iter().any(|term| term.coefficient().is_negative()) && best.factors().contains(factor) {
            let others = best.factors().iter().copied().filter(|other| other != factor);
            let flipped = Term::product(others.chain([Term::int(-1).powi(n), (-sum).powi(n)]));
            let signs = |sum: Term| sum.terms().iter().all(|term| term.coefficient().is_negative());
            if flipped.leaves() < best.leaves() || flipped.leaves() == best.leaves() && signs(sum) {
                best = flipped;
            }
        }
    }
    best
}
