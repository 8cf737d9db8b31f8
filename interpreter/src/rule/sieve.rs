//! Finds the rules and the identities that can apply to a term, without running the others.

use super::formula::Clause;
use super::library::{Library, Variant};
use super::outline::{Fit, Outline};
use super::pattern::Pattern;
use super::signature::Signature;
use crate::term::{self, Features, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The numerator and the denominator of an exponent.
type Exponent = (i64, i64);

/// What each variant needs of a term. It lies apart from the variants, so that a scan reads little memory.
#[derive(Default)]
pub struct Sieve {
    signatures: Vec<Signature>,
    fits: Vec<(Option<Exponent>, Fit)>,
}

/// The variants that pass for some features, by the address of a sieve.
#[derive(Default)]
struct Admitted(FxHashMap<(*const Sieve, Features), Rc<[usize]>>);

impl Sieve {
    pub fn add(&mut self, signature: Signature, clause: &Clause) {
        self.signatures.push(signature);
        self.fits.push((fixed_exponent(&clause.patterns[0]), Fit::of(clause)));
    }

    fn admitted(&self, features: Features) -> Rc<[usize]> {
        let passing = || (0..self.signatures.len()).filter(|index| self.signatures[*index].admits(features)).collect();
        term::cache::<Admitted>().borrow_mut().0.entry((self, features)).or_insert_with(passing).clone()
    }
}

/// A number that is the exponent of some factor of whatever the pattern matches. Of several, the least usual.
fn fixed_exponent(pattern: &Pattern) -> Option<Exponent> {
    let of_power = |pattern: &Pattern| match pattern {
        Pattern::Power(_, exponent) => match &**exponent {
            Pattern::Number(number) => number.small(),
            _ => None,
        },
        _ => None,
    };
    let Pattern::Product(operands) = pattern else { return of_power(pattern) };
    let required = operands.single.iter().filter(|operand| !operand.may_be_absent);
    required.filter_map(|operand| of_power(&operand.pattern)).max_by_key(|(n, d)| (*d, n.unsigned_abs()))
}

/// The indices in `Library::rules` of those that can apply to one integrand, in their order.
pub struct Candidates<'a> {
    library: &'a Library,
    integrand: Term,
    outline: Outline,
    exponents: SmallVec<[Exponent; 4]>,
    admitted: Rc<[usize]>,
    next: usize,
}

impl Candidates<'_> {
    /// Makes this rule the only one left.
    pub fn narrow_to(&mut self, rule: usize) {
        (self.admitted, self.next) = ([rule].into(), 0);
    }

    /// Makes the last rule the next one too.
    pub fn repeat(&mut self) {
        self.next -= 1;
    }
}

impl Iterator for Candidates<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        loop {
            let rule = *self.admitted.get(self.next)?;
            self.next += 1;
            let (exponent, fit) = &self.library.rule_sieve.fits[rule];
            if exponent.is_none_or(|n| self.exponents.contains(&n))
                && fit.admits(&self.outline)
                && self.library.is_offered(rule, self.integrand)
            {
                return Some(rule);
            }
        }
    }
}

impl Library {
    pub fn candidates(&self, integrand: Term) -> Candidates<'_> {
        Candidates {
            library: self,
            integrand,
            outline: Outline::of(integrand),
            exponents: integrand.factors().iter().filter_map(|factor| factor.exponent().as_number()?.small()).collect(),
            admitted: self.rule_sieve.admitted(integrand.features()),
            next: 0,
        }
    }

    /// The identities that can apply at the root of a term.
    pub(super) fn identities_for(&self, term: Term) -> impl Iterator<Item = &Variant> {
        let admitted = if term.has_x() {
            self.identity_sieve.admitted(term.features())
        } else {
            (0..self.identities.len()).collect()
        };
        (0..admitted.len()).map(move |place| &self.identities[admitted[place]])
    }
}

#[cfg(test)]
mod tests {
    use crate::rule::Application;
    use crate::search::Search;
    use crate::{syntax, term, testing};

    #[test]
    fn no_rule_that_applies_on_the_way_to_an_example_is_skipped() {
        let library = &*testing::DEFAULT;
        let (mut skipped, mut all) = (0, 0);
        for example in library.loaded.rules.iter().flat_map(|entry| &entry.record.examples) {
            term::scope(Some(library.clone()), || {
                let integrand = syntax::read(example, Some("x"), &library.spellings).unwrap().integrand;
                let mut search = Search::new(library, &library.loaded.strategies["first"]);
                search.first(integrand);
                for integrand in search.steps.iter().map(|step| step.integrand).take(3) {
                    let candidates: Vec<usize> = library.candidates(integrand).collect();
                    all += library.rules.len();
                    for rule in (0..library.rules.len()).filter(|rule| !candidates.contains(rule)) {
                        let apply = || library.apply(&library.rules[rule], integrand, None);
                        let applies = matches!(term::limits::attempt(1 << 18, apply), Ok(Application::Applied(..)));
                        let name = &library.rule(rule).name.value;
                        assert!(!(applies && library.is_offered(rule, integrand)), "{name} on {integrand:?}");
                        skipped += 1;
                    }
                }
            });
        }
        assert!(skipped > all * 9 / 10, "{skipped} of {all}");
    }
}
