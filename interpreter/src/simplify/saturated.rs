//! Saturates an answer or a value, and shortens the cheapest forms that this finds.

use super::Simplifier;
use super::circle::Pole;
use crate::algebra;
use crate::term::{Class, Kind, Term, limits};
use crate::value::{Halt, Identities, Price, Values};

/// The most leaves of an answer that is saturated in passing, and the work for that. Only the formulas for sums
/// and multiples of angles need all of it.
const SMALL_ANSWER: u32 = 40;
const WORK_IN_PASSING: u64 = 25_000;
/// The same under a strategy that saturates, and where an identity has enlarged a part.
const LARGE_ANSWER: u32 = 400;
const THOROUGH_WORK: u64 = 300_000;
/// How many forms of the saturated class are shortened.
const FORMS_TO_SHORTEN: usize = 3;
/// Other functions than those of the derivation must save this many leaves. Each function less counts as one.
const LEAST_SAVING: u64 = 2;

/// The distinct calls and exponentials of a term at any depth, in order.
fn transcendental_parts(term: Term) -> Vec<Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        found.extend((matches!(part.kind(), Kind::Call(..)) || part.exponent().has_x()).then_some(part));
        part.class() > Class::Algebraic
    });
    found.sort_unstable();
    found
}

/// Whether an identity may cancel something in an integrand. With parameters, that takes more than one function.
pub fn may_be_disguised(integrand: Term) -> bool {
    !integrand.has_parameter() || transcendental_parts(integrand).len() > 1
}

impl Simplifier<'_> {
    fn is_circular(&self, part: Term) -> bool {
        matches!(part.kind(), Kind::Call(_, [_]))
            && if part.has_x() { self.circle(part).is_some() } else { self.library.helper("circle", &[part]).is_some() }
    }

    /// Whether a term is of a kind that identities often shorten and the greedy pass does not.
    ///
    /// That pass knows the functions of one angle, and logarithms. It does not add angles, nor relate two other calls.
    pub fn may_shrink(&self, term: Term) -> bool {
        let parts = transcendental_parts(term);
        let is_related = |&a: &Term, &b: &Term| match (a.kind(), b.kind()) {
            (Kind::Call(f, [.., u]), Kind::Call(g, [.., v])) if !a.contains(b) && !b.contains(a) => {
                if self.is_circular(a) {
                    self.is_circular(b) && (*u / *v).as_number().is_none()
                } else {
                    (f == g || u == v) && self.is_rare(a, b)
                }
            }
            _ => false,
        };
        // Without parameters a problem is mostly typed by hand, and has more to gain.
        let is_periodic = |part: &Term| part.exponent().has_x() || self.is_circular(*part);
        // One exponential has nothing to meet.
        let is_lone_exponential = matches!(parts[..], [only] if only.exponent().has_x());
        let is_plain = || {
            term.class() > Class::Elementary
                || term.has_imaginary_unit() && !parts.is_empty()
                || parts.iter().any(is_periodic) && !is_lone_exponential && (parts.len() > 2 || term.any(Term::is_sum))
        };
        !term.has_parameter() && is_plain()
            || (0..parts.len()).any(|k| parts[..k].iter().any(|other| is_related(other, &parts[k])))
    }

    /// Whether two calls that are not circular seldom meet in an answer, unlike two logarithms or two arctangents.
    fn is_rare(&self, a: Term, b: Term) -> bool {
        let is_logarithm = |call: Term| matches!(call.kind(), Kind::Call("log", _));
        let differ = a.head_code() != b.head_code() && !is_logarithm(a) && !is_logarithm(b) && !self.is_circular(b);
        differ || a.class() > Class::Elementary
    }

    /// A cheaper antiderivative than one that is simplified already, and the form of that one from which it came.
    pub fn saturated(&self, values: &mut Values, answer: Term, thorough: bool) -> Option<(Term, Term)> {
        (answer.leaves() <= LARGE_ANSWER && answer.class() > Class::Algebraic).then_some(())?;
        let has_needless_i = answer.has_imaginary_unit() && !self.integrand.has_imaginary_unit();
        // Special functions that the rules brought in are related as the rules meant them to be.
        let is_derived = (answer.has_parameter() || self.integrand.class() == Class::Algebraic)
            && answer.class() > self.integrand.class().max(Class::Elementary);
        let is_small = answer.leaves() <= SMALL_ANSWER && (has_needless_i || !is_derived && self.may_shrink(answer));
        let in_passing = || {
            let (circular, other): (Vec<Term>, Vec<Term>) =
                transcendental_parts(answer).into_iter().partition(|part| self.is_circular(*part));
            let has_one_angle = circular.chunk_by(|a, b| a.children() == b.children()).count() == 1;
            let is_polynomial = other.is_empty() && self.poles(answer).is_empty();
            match other[..] {
                _ if has_one_angle && !is_polynomial => WORK_IN_PASSING / 5,
                [] => WORK_IN_PASSING,
                _ => WORK_IN_PASSING * 2 / 5,
            }
        };
        let runs = [
            self.enlarged.get().then_some((THOROUGH_WORK, Identities::Unmarked)),
            (thorough || is_small).then(|| (if thorough { THOROUGH_WORK } else { in_passing() }, Identities::All)),
        ];
        runs.into_iter().flatten().map(|(work, identities)| values.saturate(answer, work, identities)).last()?;
        let (price, parts) = (Price::granting(self.library, self.integrand), transcendental_parts(answer));
        // A form in the same functions has nothing that the greedy pass has not seen.
        let promises = |form: &Term| {
            (price.of(*form) <= price.of(answer) + u64::from(answer.leaves()) / 4
                && form.leaves() <= 2 * answer.leaves())
                && transcendental_parts(*form) != parts
                && self.has_no_new_hole(*form, answer)
        };
        let forms = values.forms(answer).into_iter().filter(promises).take(FORMS_TO_SHORTEN);
        let shortened = forms.map(|form| (self.simplify(form), form));
        let weight = |term: Term| price.of(term) + transcendental_parts(term).len() as u64;
        let gains =
            |value: Term| weight(value) + LEAST_SAVING <= weight(answer) && transcendental_parts(value) != parts;
        shortened
            .filter(|(value, _)| gains(*value) && self.has_no_new_hole(*value, answer))
            .min_by_key(|(value, _)| price.of(*value))
    }

    /// Whether a form divides by a sine or a cosine only where the answer or the integrand has no value either.
    fn has_no_new_hole(&self, form: Term, answer: Term) -> bool {
        let known = [self.poles(answer), self.poles(self.integrand)].concat();
        let is_old = |&(circle, axis): &Pole| {
            let [(start, zero), (slope, one)] = match *algebra::coefficients(circle.children()[0])? {
                [only] => [(Term::int(0), Term::int(0)), only],
                [first, second] => [first, second],
                _ => return None,
            };
            (zero.is_zero() && one.is_one()).then_some(())?;
            // The sine of a hyperbolic angle has one real zero, and the cosine none.
            let is_periodic = circle.with_children(&[Term::symbol("Pi")]).is_zero();
            let halves: &[i64] = if is_periodic { &[0, 2, -2] } else { &[0][usize::from(axis)..] };
            let point = |k: &i64| (Term::symbol("Pi") * Term::ratio(k + i64::from(axis), 2) - start) / slope;
            let has_value = |x: Term| limits::attempt(WORK_IN_PASSING, || algebra::approximate(answer.at(x)));
            halves.iter().all(|k| !matches!(has_value(point(k)), Ok(Some(_)))).then_some(())
        };
        self.poles(form).iter().all(|pole| known.contains(pole) || is_old(pole).is_some())
    }

    /// The cheapest term of the same value that is found within `work`, and why the search for it ended.
    pub fn value(&self, values: &mut Values, term: Term, work: u64) -> (Term, Halt) {
        let halt = values.saturate(term, work, Identities::All);
        limits::allow_grace();
        for form in values.forms(term).into_iter().take(FORMS_TO_SHORTEN) {
            if let Some(short) = self.within_budget(form, || self.shorten(form)) {
                values.equate(form, short);
            }
        }
        (values.extract(term, work / 4), halt)
    }
}
