//! Finds the rules and the identities that can apply to a term, without running the others.

use super::fit::Fit;
use super::formula::Clause;
use super::glance::Glance;
use super::library::{Library, Variant};
use super::outline::Outline;
use super::pattern::Pattern;
use super::signature::Signature;
use crate::term::{Class, Features, Term, feature};
use smallvec::SmallVec;

/// The numerator and the denominator of an exponent.
type Exponent = (i64, i64);

/// What one variant needs of a term.
pub type Needs = (Signature, Option<Exponent>, Fit, Glance);

pub fn needs(signature: Signature, clause: &Clause) -> Needs {
    (signature, fixed_exponent(&clause.patterns[0]), Fit::of(clause), Glance::of_clause(clause))
}

/// A set of variants, with one bit for each.
type Set = SmallVec<[u64; 16]>;

/// What each variant needs of a term. It lies apart from the variants, so that a search reads little memory.
#[derive(Default)]
pub struct Sieve {
    /// For each 64 variants and each feature: those that allow it, unless they are lenient and then those that do not,
    /// and those whose narrowest demand it meets.
    blocks: Vec<[(u64, u64); Features::BITS as usize]>,
    lenient: Vec<u64>,
    /// Those of `needs` again, packed, since most variants fail on them.
    glances: Vec<Glance>,
    pub(super) needs: Vec<Needs>,
}

/// The places of the bits that are set.
fn places(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

impl Sieve {
    pub fn with_capacity(variants: usize) -> Self {
        let (blocks, needs) = (Vec::with_capacity(variants.div_ceil(64)), Vec::with_capacity(variants));
        Self { blocks, needs, ..Self::default() }
    }

    pub fn add(&mut self, (signature, exponent, fit, glance): Needs) {
        let (block, bit) = (self.needs.len() / 64, 1 << (self.needs.len() % 64));
        self.blocks.resize(block + 1, [(0, 0); Features::BITS as usize]);
        // Most variants allow nearly all features or hardly any.
        let is_lenient = signature.allowed.count_ones() > Features::BITS / 2;
        self.lenient.resize(block + 1, 0);
        self.lenient[block] |= if is_lenient { bit } else { 0 };
        let exceptions = if is_lenient { !signature.allowed } else { signature.allowed };
        places(exceptions).for_each(|feature| self.blocks[block][feature].0 |= bit);
        places(signature.narrowest_demand()).for_each(|feature| self.blocks[block][feature].1 |= bit);
        self.glances.push(glance);
        self.needs.push((signature, exponent, fit, glance));
    }

    /// The variants that allow these features, and whose narrowest demand they meet.
    fn sifted(&self, features: Features) -> Set {
        let sift = |(block, lenient): (&[(u64, u64); _], &u64)| {
            let meet = |(allow, met): (u64, u64), feature: usize| {
                (allow & (block[feature].0 ^ lenient), met | block[feature].1)
            };
            let (allow, met) = places(features | feature::VARIABLE).fold((u64::MAX, 0), meet);
            allow & met
        };
        self.blocks.iter().zip(&self.lenient).map(sift).collect()
    }
}

/// The first variant of a set that is not before `start`.
fn first_from(set: &[u64], start: usize) -> Option<usize> {
    let (mut block, mut mask) = (start / 64, u64::MAX << (start % 64));
    while set.get(block)? & mask == 0 {
        (block, mask) = (block + 1, u64::MAX);
    }
    Some(64 * block + (set[block] & mask).trailing_zeros() as usize)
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
    sifted: Set,
    next: usize,
}

impl Candidates<'_> {
    /// Makes this rule the only one left.
    pub fn narrow_to(&mut self, rule: usize) {
        self.sifted.fill(0);
        (self.sifted[rule / 64], self.next) = (1 << (rule % 64), 0);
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
            let rule = first_from(&self.sifted, self.next)?;
            self.next = rule + 1;
            let Sieve { glances, needs, .. } = &self.library.rule_sieve;
            let (signature, exponent, fit, _) = &needs[rule];
            if glances[rule].admits(self.integrand)
                && fit.admits(&self.outline)
                && exponent.is_none_or(|n| self.exponents.contains(&n))
                && signature.admits(self.integrand.features())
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
            sifted: self.rule_sieve.sifted(integrand.features()),
            next: 0,
        }
    }

    /// The identities that can apply at the root of a term.
    pub(super) fn identities_for(&self, term: Term) -> impl Iterator<Item = &Variant> {
        self.sifted_identities(term, term.has_x()).map(|index| &self.identities[index])
    }

    /// The same by their indices, with those that may match a function of a constant within the term.
    pub fn identity_candidates(&self, term: Term) -> impl Iterator<Item = usize> {
        let varies = term.has_x() && !term.any(|part| !part.has_x() && part.class() > Class::Algebraic);
        self.sifted_identities(term, varies)
    }

    fn sifted_identities(&self, term: Term, varies: bool) -> impl Iterator<Item = usize> {
        let (sieve, sifted) = (&self.identity_sieve, self.identity_sieve.sifted(term.features()));
        // A signature says nothing of a constant.
        let next = move |start: usize| {
            if varies { first_from(&sifted, start) } else { (start < sieve.needs.len()).then_some(start) }
        };
        let admits = move |index: &usize| {
            sieve.glances[*index].admits(term) && (!varies || sieve.needs[*index].0.admits(term.features()))
        };
        std::iter::successors(next(0), move |index| next(index + 1)).filter(admits)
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
