//! Rewrites an antiderivative so that it is real where its integrand is. The ruleset offers forms, and numbers choose.

use super::survey::{Site, Survey};
use crate::rule::Library;
use crate::term::{Kind, Term, limits};
use crate::{algebra, facts};

const WORK_FOR_PARTS: u64 = 200_000;

pub struct Forms<'a> {
    pub library: &'a Library,
    pub survey: &'a Survey,
    pub sites: &'a [Site],
}

impl Forms<'_> {
    /// A real term and a rest. With the real part of the rest, it is the real part of `factor*term` up to a constant,
    /// divided by the factor.
    pub fn split(&self, factor: Term, term: Term) -> (Term, Term) {
        let (is_real, kept) = (self.survey.is_real(factor * term, self.sites), (term, Term::int(0)));
        // Imaginary parts that cancel are better not there.
        let is_complex_call = |part: Term| {
            part.has_x() && matches!(part.kind(), Kind::Call(..)) && !part.has_imaginary_unit() && !self.is_real(part)
        };
        if is_real && (!term.any(is_complex_call) || !self.is_real(factor)) {
            return kept;
        }
        let (real, rest) = self.by_shape(factor, term);
        let is_worse = !rest.is_zero() || real.has_imaginary_unit() && !term.has_imaginary_unit();
        if is_real && is_worse { kept } else { (real, rest) }
    }

    fn is_real(&self, term: Term) -> bool {
        self.survey.is_real(term, self.sites)
    }

    fn by_shape(&self, factor: Term, term: Term) -> (Term, Term) {
        let zero = Term::int(0);
        match term.kind() {
            Kind::Sum(terms) => {
                let (real, rest): (Vec<_>, Vec<_>) = terms.iter().map(|term| self.split(factor, *term)).unzip();
                let (real, rest) = (Term::sum(real), Term::sum(rest));
                if self.survey.is_real(factor * rest, self.sites) { (real + rest, zero) } else { (real, rest) }
            }
            Kind::Product(factors) => {
                let varying = factors.iter().filter(|it| it.has_x() && !self.is_real(**it));
                let chosen = varying.max_by_key(|it| (it.class(), it.leaves()));
                let chosen = chosen.or_else(|| factors.iter().filter(|it| it.has_x()).max_by_key(|it| it.leaves()));
                let Some(chosen) = chosen.copied() else { return self.whole(factor, term) };
                let others = Term::product(factors.iter().copied().filter(|it| *it != chosen));
                let (real, rest) = self.split(factor * others, chosen);
                (others * real, others * rest)
            }
            _ => self.whole(factor, term),
        }
    }

    fn whole(&self, factor: Term, term: Term) -> (Term, Term) {
        let offered = self.library.helper("real_forms", &[term]).and_then(Term::as_list).unwrap_or_default();
        let mut forms = offered.iter().copied().chain((!term.has_x()).then_some(Term::int(0)));
        let found = forms.find(|form| self.serves(factor * term, factor * *form));
        found.map_or((Term::int(0), term), |form| (form, Term::int(0)))
    }

    /// The real part of a term up to a constant, written out.
    pub fn real_part(&self, term: Term) -> Option<Term> {
        let mut real: Vec<_> = facts::parameters(term).into_iter().map(facts::Fact::Real).collect();
        real.push(facts::Fact::Real(Term::x()));
        let job = || Some(facts::cases(2, &|| facts::parts(term).map(|parts| algebra::compact(parts.0))));
        let cases = facts::supposing(&real, || limits::attempt(WORK_FOR_PARTS, job).ok()?).ok()??;
        cases.into_iter().filter_map(|case| case.1.ok()).find(|form| self.serves(term, *form))
    }

    fn serves(&self, old: Term, new: Term) -> bool {
        self.survey.is_real(new, self.sites) && self.survey.run_alike(old, new, self.sites, true)
    }
}
