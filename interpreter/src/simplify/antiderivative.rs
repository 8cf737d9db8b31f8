//! The outermost sum of an answer, whose terms may change by a piecewise constant.

use super::chart::kernels;
use super::{Freedom, Simplifier, offer};
use crate::algebra;
use crate::term::{Kind, Rational, Term};

/// The head that keeps a sum such as `a + b*log(x)` from being multiplied out.
pub const WHOLE: &str = "#whole";

/// With more free calls than this, no two are merged.
const MOST_CALLS_TO_PAIR: usize = 12;

/// A constant or piecewise constant multiple of a function.
#[derive(Clone, Copy)]
struct Multiple {
    coefficient: Term,
    function: Term,
}

fn unwrapped(term: Term) -> Term {
    term.replace(&mut |part| match part.kind() {
        Kind::Call(WHOLE, [sum]) => Some(*sum),
        _ => (!part.has_x()).then_some(part),
    })
}

/// The quotient of two coefficients if it is a rational number. It may hide behind the sign of a sum.
fn rational_ratio(above: Term, below: Term) -> Option<&'static Rational> {
    let quotient = above / below;
    let sums = |factor: &Term| factor.base().is_sum();
    let may_cancel = quotient.symbolic_factors().len() == 2 && quotient.symbolic_factors().iter().all(sums);
    if may_cancel { algebra::rational_value(quotient) } else { quotient.as_number() }
}

impl Simplifier<'_> {
    /// Replaces `best` by shorter antiderivatives as they are found.
    pub(super) fn improve(&self, best: &mut Term) {
        for kernel in kernels(self.integrand).into_iter().filter(|kernel| kernel.exponent().as_number().is_some()) {
            if !kernel.exponent().is_integer() {
                self.radicand(kernel.base(), true);
            }
        }
        let answer = self.prepare(*best);
        // Of two forms that are equally long, the simplified one is the more regular.
        let mut keep = |form: Term| *best = if form.leaves() <= best.leaves() { form } else { *best };
        keep(answer.split_constant_term().1);
        let Some((sum, call)) = self.binomial_of_integrand(answer) else { return keep(self.antiderivative(answer)) };
        let (whole, (a, multiple)) = (Term::inert_call(WHOLE, &[sum]), sum.split_constant_term());
        let kept = answer.substitute(sum, whole);
        let mut forms = vec![kept];
        if kernels(kept).contains(&call) {
            let value = (whole - a) * (call / multiple);
            forms.push(kept.replace(&mut |part| match part.kind() {
                Kind::Power(base, n) if base == call && n.is_integer() => Some(algebra::expand_in_x(value.pow(n))),
                _ if part == call => Some(value),
                Kind::Sum(_) | Kind::Product(_) => None,
                _ => Some(part),
            }));
        }
        for form in forms {
            keep(unwrapped(self.antiderivative(form)));
        }
    }

    /// A sum `a + b*f(..)` of the integrand and its call, if the answer has that call.
    fn binomial_of_integrand(&self, answer: Term) -> Option<(Term, Term)> {
        let binomial = |base: Term| {
            let sum = Some(self.prepare(base)).filter(|sum| sum.is_sum())?;
            let call = sum.split_constant_term().1.split_constant_factor().1;
            let counts = matches!(call.kind(), Kind::Call(..)) && self.circle(call).is_none() && answer.contains(call);
            counts.then_some((sum, call))
        };
        let bases = self.integrand.factors().iter().map(|factor| factor.base());
        bases.filter(|base| base.is_sum() && !algebra::is_rational_function(*base)).find_map(binomial)
    }

    fn antiderivative(&self, answer: Term) -> Term {
        let answer = Term::sum(answer.terms().iter().map(|term| self.inside_piecewise_factor(*term).unwrap_or(*term)));
        // The calls go first, since what they turn into may join the other terms.
        let has_call = |term: &Term| {
            term.factors().iter().any(|factor| factor.has_x() && !factor.is_sum() && self.is_transcendental(*factor))
        };
        let (calls, mut others): (Vec<Term>, Vec<Term>) = self.summands(answer).into_iter().partition(has_call);
        let mut groups = if calls.is_empty() { calls } else { self.collect(Term::sum(calls), Freedom::UpToConstant) };
        if let Some(changed) = self.optional(|| self.with_calls_rewritten(&groups)).flatten() {
            let (kept, new): (Vec<Term>, Vec<Term>) = changed.into_iter().partition(|term| groups.contains(term));
            groups = kept;
            others.extend(new);
        }
        groups.extend(self.collect(Term::sum(others), Freedom::UpToConstant));
        let mut best = self.tidy(Term::sum(groups));
        if answer.leaves() < best.leaves() + best.leaves() / 4 {
            offer(&mut best, self.tidy(answer));
        }
        best
    }

    /// A piecewise constant multiple of a sum, with the sum shortened as an antiderivative of its own.
    fn inside_piecewise_factor(&self, term: Term) -> Option<Term> {
        let sum = term.factors().iter().copied().filter(|factor| factor.is_sum()).max_by_key(|sum| sum.leaves())?;
        let factor = Some(term / sum).filter(|factor| factor.has_x() && sum.has_x() && self.leaves_freedom(*factor))?;
        self.optional(|| factor * self.antiderivative(sum))
    }

    /// Whether what this multiplies may change by a constant. That changes the jumps of a piecewise constant factor,
    /// which count where the coefficients are numbers.
    fn leaves_freedom(&self, factor: Term) -> bool {
        let is_root = |factor: &Term| factor.has_x() && !factor.exponent().is_integer();
        let flat = || {
            let varying = factor.factors().iter().filter(|factor| factor.has_x());
            let slope = |power: &Term| Some(power.exponent() * algebra::derivative(power.base())? / power.base());
            let slope = Term::sum(varying.map(slope).collect::<Option<Vec<_>>>()?);
            Some(self.vanishes(slope))
        };
        !factor.has_x()
            || self.integrand.has_parameter()
                && factor.factors().iter().any(is_root)
                && factor.factors().iter().all(|factor| !factor.exponent().has_x())
                && self.flat.get(factor.split_constant_factor().1, || self.optional(flat).flatten() == Some(true))
    }

    /// Other terms, if the identities that hold up to a constant make their sum shorter.
    fn with_calls_rewritten(&self, terms: &[Term]) -> Option<Vec<Term>> {
        let (mut free, mut fixed, mut changed) = (Vec::new(), Vec::new(), false);
        for &term in terms.iter().flat_map(Term::terms) {
            let shifted = self.shifted_product(term);
            changed |= shifted.is_some();
            let term = shifted.unwrap_or(term);
            match self.as_multiple(term).filter(|multiple| self.leaves_freedom(multiple.coefficient)) {
                Some(multiple) => free.push(multiple),
                None => fixed.push(term),
            }
        }
        let leaves =
            |free: &[Multiple]| self.tidy(Term::sum(free.iter().map(|free| free.coefficient * free.function))).leaves();
        while let Some(better) =
            self.optional(|| self.variants(&free).into_iter().min_by_key(|free| leaves(free))).flatten()
            && leaves(&better) < leaves(&free)
        {
            (free, changed) = (better, true);
        }
        changed.then(|| fixed.into_iter().chain(free.iter().map(|free| free.coefficient * free.function)).collect())
    }

    fn as_multiple(&self, term: Term) -> Option<Multiple> {
        let is_call = |factor: &&Term| {
            factor.has_x() && matches!(factor.kind(), Kind::Call(..)) && self.circle(**factor).is_none()
        };
        let function = *term.factors().iter().find(is_call)?;
        Some(Multiple { coefficient: term / function, function })
    }

    /// What one identity makes of the multiples, by rewriting one function or two whose coefficients have a rational ratio.
    fn variants(&self, free: &[Multiple]) -> Vec<Vec<Multiple>> {
        let forms = |term: Term| match term.kind() {
            Kind::Call(WHOLE, [sum]) => vec![*sum],
            _ => self.shifted.get(term, || self.library.identities(term, true)),
        };
        let mut found = Vec::new();
        for (i, first) in free.iter().enumerate() {
            let mut subjects = vec![(i, first.function)];
            for (j, second) in free.iter().enumerate().skip(i + 1).filter(|_| free.len() <= MOST_CALLS_TO_PAIR) {
                let ratio = rational_ratio(second.coefficient, first.coefficient);
                subjects.extend(ratio.map(|ratio| (j, first.function + Term::number(ratio.clone()) * second.function)));
            }
            for (j, subject) in subjects {
                let others = || free.iter().enumerate().filter(|(k, _)| ![i, j].contains(k)).map(|(_, other)| *other);
                found.extend(
                    forms(subject).into_iter().map(|form| self.added(others().collect(), first.coefficient, form)),
                );
            }
        }
        found
    }

    /// The multiples with `coefficient*sum` added, but for its constant terms.
    fn added(&self, mut free: Vec<Multiple>, coefficient: Term, sum: Term) -> Vec<Multiple> {
        for term in self.summands(self.prepare(sum)).into_iter().filter(|term| term.has_x()) {
            let (constant, function) = term.split_constant_factor();
            match free.iter_mut().find(|known| known.function == function) {
                Some(known) => known.coefficient = algebra::compact(known.coefficient + coefficient * constant),
                None => free.push(Multiple { coefficient: coefficient * constant, function }),
            }
        }
        free.retain(|multiple| !multiple.coefficient.is_zero());
        free
    }

    /// A shorter antiderivative of a product with a call and a root, if an identity gives one.
    fn shifted_product(&self, term: Term) -> Option<Term> {
        let (constant, varying) = term.split_constant_factor();
        let has_root = varying.factors().iter().any(|factor| !factor.exponent().is_integer());
        (has_root && self.as_multiple(varying).is_some()).then_some(())?;
        let forms = self.shifted.get(varying, || self.library.identities(varying, true)).into_iter();
        forms.map(|form| self.tidy(self.prepare(form) * constant)).find(|form| form.leaves() < term.leaves())
    }
}
