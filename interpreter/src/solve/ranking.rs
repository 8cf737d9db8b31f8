//! Looks for better answers than the first, and keeps the cheapest that stands.
//!
//! The first is what the strategy `first` would give, and is verified before anything else is tried. So no strategy
//! does worse, and none loses its answer to a budget or to the deadline.

use super::choice::{Choice, choose};
use super::value::false_identity;
use super::{Settings, is_real};
use crate::rule::Library;
use crate::search::{Burden, Ceiling, Derivation, Forms, Search, has_symbolic_exponent};
use crate::simplify::Simplifier;
use crate::term::{Class, Term, limits};
use crate::value::Identities;
use crate::verify::{self, Domain, Relation, Verdict};

/// The work for saturating an integrand whose answer is poor, and for searching on one of its cheaper forms.
const WORK_FOR_CHEAPER_FORMS: u64 = 30_000;
/// A larger integrand is seldom a simple one in disguise.
const MOST_LEAVES_FOR_CHEAPER_FORMS: u32 = 60;
/// The same work, and how many forms are tried, if every answer is refuted.
const WORK_AFTER_REFUTATION: u64 = 300_000;
const FORMS_AFTER_REFUTATION: usize = 3;
/// Of the answers that are found together, those beyond the cheapest few hardly ever simplify to the best.
const MOST_TO_SIMPLIFY: usize = 2;
/// A charge that is capped at the leaves of an answer is still this high.
const LEAST_CAP: u32 = 100;

/// The best answer, and the identities that its last simplification used.
pub struct Best {
    pub choice: Option<Choice>,
    pub identities: Vec<usize>,
    /// Names an identity that spoilt a simplification, which was then done without.
    pub note: Option<String>,
}

/// A simplification changed the derivative.
struct Spoilt;

struct Ranking<'a, 'b> {
    search: &'a mut Search<'b>,
    simplifier: Simplifier<'b>,
    library: &'b Library,
    settings: &'a Settings,
    /// The integrand as it was searched, and as it was given.
    integrand: Term,
    given: Term,
    /// The derivations so far with their simplified values and their costs, the cheapest first.
    entries: Vec<(Derivation, Term, u64)>,
    /// What verification made of them.
    choice: Option<Choice>,
    /// The cost of that choice, if it is confirmed.
    confirmed: Option<u64>,
    /// Whether a root sum is charged for its size alone, since the other way is deeply nested radicals.
    grants_root_sums: bool,
}

pub fn best<'a>(
    first: Derivation,
    search: &mut Search<'a>,
    library: &'a Library,
    [integrand, given]: [Term; 2],
    settings: &Settings,
    show: &dyn Fn(Term) -> String,
) -> Best {
    let (simplifier, entries) = (Simplifier::new(library, integrand), Vec::new());
    let mut ranking = Ranking {
        search,
        simplifier,
        library,
        settings,
        integrand,
        given,
        entries,
        choice: None,
        confirmed: None,
        grants_root_sums: false,
    };
    ranking.enter(vec![first]);
    ranking.judge();
    let (first, value, _) = &ranking.entries[0];
    let is_poor =
        ranking.is_refuted() || ranking.search.is_priced() || !ranking.search.is_good_enough(first, *value, integrand);
    if settings.strategy.patience > 0 && !limits::out_of_time() {
        _ = limits::attempt(u64::MAX, || if is_poor { ranking.explore() } else { ranking.try_special_forms() });
    }
    let saturated = limits::attempt(u64::MAX, || ranking.saturate_answer()).unwrap_or(Ok(Vec::new()));
    let note = saturated.is_err().then(|| false_identity(&ranking.search.values, library, show)).flatten();
    Best { choice: ranking.choice, identities: saturated.unwrap_or_default(), note }
}

/// Runs `job` with a little time of its own, even if the deadline has passed.
fn with_grace<T>(job: impl FnOnce() -> T) -> Option<T> {
    let deadline = limits::deadline();
    limits::allow_grace();
    let result = limits::attempt(u64::MAX, job);
    limits::set_deadline(deadline);
    result.ok()
}

impl Ranking<'_, '_> {
    /// What counts against an answer beyond its size.
    fn charges(&self, derivation: &Derivation, value: Term) -> u64 {
        if self.grants_root_sums && value.class() == Class::RootSum {
            return 0;
        }
        let jumps = derivation.steps.iter().any(|(step, _)| self.search.jumps(*step));
        let (weights, leaves) = (self.library.loaded.cost, value.leaves());
        let in_full = Burden::of(value, jumps).cost(&weights, Burden::of(self.integrand, false)) - u64::from(leaves);
        // Of a transcendental integrand, a real or an elliptic form can be many times as long, and is not worth that.
        let excess =
            |weight: u32, is_charged: bool| weight.saturating_sub(leaves.max(LEAST_CAP)) * u32::from(is_charged);
        let class =
            excess(weights.class, value.class() == Class::Hypergeometric && self.integrand.class() < value.class());
        let imaginary = excess(weights.imaginary, value.has_imaginary_unit() && !self.integrand.has_imaginary_unit());
        let is_capped = self.integrand.class() > Class::Algebraic;
        in_full - if is_capped { u64::from(class) + u64::from(imaginary) } else { 0 }
    }

    fn cost(&self, derivation: &Derivation, value: Term) -> u64 {
        let digits = if value.leaves() < 1 << 20 { value.leaves_of_long_numbers() } else { 0 };
        self.search.priced(derivation, value, u64::from(value.leaves()) + self.charges(derivation, value) + digits)
    }

    /// Whether the chosen answer would cost more in this form.
    fn is_dearer(&self, value: Term) -> bool {
        matches!(&self.choice, Some(Choice::Answer { derivation: it, .. }) if self.cost(it, value) > self.cost(it, it.value))
    }

    fn is_refuted(&self) -> bool {
        matches!(self.choice, Some(Choice::Refuted(_)))
    }

    fn enter(&mut self, mut found: Vec<Derivation>) {
        if found.len() > 1 {
            found.sort_by_cached_key(|found| self.cost(found, found.value));
        }
        for (rank, found) in found.into_iter().enumerate() {
            // Simplifying may take away most of the leaves, but few of the charges.
            let promises = |(best, value, cheapest): &(Derivation, Term, u64)| {
                let charges = self.charges(&found, found.value);
                // Two derivations of one integral shrink by about the same factor.
                let is_long = u64::from(found.value.leaves()) * 3 > u64::from(best.value.leaves()) * 4;
                let is_long = is_long || rank >= MOST_TO_SIMPLIFY && !self.settings.strategy.saturate;
                charges < *cheapest && (!is_long || charges < self.charges(best, *value) || self.is_refuted())
            };
            let hopeful = self.search.is_priced() || self.entries.first().is_none_or(promises);
            let simplify = || self.simplifier.simplify(found.value);
            let value = hopeful.then(|| limits::attempt(self.settings.strategy.work, simplify).ok()).flatten();
            let value = value.unwrap_or(found.value);
            let cost = self.cost(&found, value);
            self.entries.insert(self.entries.partition_point(|(.., known)| *known <= cost), (found, value, cost));
        }
    }

    /// Verifies the entries that are cheaper than the best confirmed one.
    fn judge(&mut self) {
        let cheaper = self.entries.iter().take_while(|(.., cost)| self.confirmed.is_none_or(|best| *cost < best));
        let cheaper: Vec<_> = cheaper.map(|(found, value, _)| (found.clone(), *value)).collect();
        let Some(choice) = with_grace(|| choose(cheaper, self.search, self.given, self.settings.verify)).flatten()
        else {
            return;
        };
        match &choice {
            Choice::Answer { derivation, verified } if *verified || !self.settings.verify => {
                let cost = self.cost(derivation, derivation.value);
                if self.confirmed.is_none_or(|best| cost < best) {
                    (self.choice, self.confirmed) = (Some(choice), Some(cost));
                }
            }
            _ if self.confirmed.is_none() => self.choice = Some(choice),
            _ => {}
        }
    }

    /// Takes in what the search has found since it was last asked.
    fn harvest(&mut self) {
        let entered = self.entries.len();
        with_grace(|| {
            let known: Vec<&Derivation> = self.entries.iter().map(|(found, ..)| found).collect();
            let nominees = self.search.nominees(self.integrand, &known);
            self.enter(nominees);
        });
        if self.entries.len() > entered {
            self.judge();
        }
    }

    /// Whether a cheaper form of the integrand has been solved.
    fn try_cheaper_forms(&mut self) -> bool {
        let (integrand, thorough) = (self.integrand, self.settings.strategy.saturate);
        let work = if thorough { WORK_AFTER_REFUTATION } else { WORK_FOR_CHEAPER_FORMS };
        (thorough || integrand.leaves() <= MOST_LEAVES_FOR_CHEAPER_FORMS && self.simplifier.may_shrink(integrand))
            && self.search.try_forms(integrand, &[], Forms::Cheaper, work)
    }

    /// A small answer may still be too long, if the integrand can do without its special functions or its `I`.
    fn try_special_forms(&mut self) {
        let is_special = self.integrand.class() > Class::Elementary || self.integrand.has_imaginary_unit();
        if is_special && self.try_cheaper_forms() {
            self.harvest();
        }
    }

    fn explore(&mut self) {
        let (integrand, strategy) = (self.integrand, self.settings.strategy);
        self.search.explore(integrand, self.entries[0].1);
        self.try_cheaper_forms();
        self.harvest();
        for _ in 0..FORMS_AFTER_REFUTATION {
            if self.is_refuted() && self.search.try_forms(integrand, &[], Forms::Any, WORK_AFTER_REFUTATION) {
                self.harvest();
            }
        }
        let mut tried = Vec::new();
        while let Some(ceiling) = self.ceilings().into_iter().find(|ceiling| !tried.contains(ceiling))
            && !limits::out_of_time()
        {
            tried.push(ceiling);
            if self.search.search_under(integrand, ceiling) {
                self.harvest();
            }
        }
        if strategy.saturate && !limits::out_of_time() {
            self.search.saturate(integrand);
            self.harvest();
        }
        if let Some(found) = self.search.with_root_sums(integrand, self.entries[0].1) {
            self.grants_root_sums = true;
            self.enter(vec![found]);
            self.judge();
        }
    }

    /// The simpler kinds of answer than the best that there is reason to look for.
    fn ceilings(&self) -> Vec<Ceiling> {
        let (best, integrand, thorough) = (self.entries[0].1, self.integrand, self.settings.strategy.saturate);
        let lower = match best.class() {
            _ if has_symbolic_exponent(integrand) && !thorough => None,
            Class::RootSum | Class::Appell => Some(Class::Hypergeometric),
            // Of anything but an algebraic function, elliptic integrals are many times as long.
            Class::Hypergeometric if integrand.class() == Class::Algebraic => Some(Class::Special),
            Class::Hypergeometric | Class::Special if thorough => Some(Class::Elementary),
            _ => None,
        };
        let lower = lower.filter(|class| *class >= integrand.class()).map(|class| Ceiling {
            class,
            imaginary: true,
            roots_of: None,
        });
        // An `I` that stands beside a parameter can only be removed by nested roots.
        let is_complex =
            |part: Term| part.is_sum() && part.has_imaginary_unit() && part.has_parameter() && !part.has_x();
        let is_under_root = |part: Term| !part.exponent().is_integer() && part.base().any(is_complex);
        let needless = best.has_imaginary_unit() && !integrand.has_imaginary_unit() && !best.any(is_under_root);
        // `I` is in its place in a polylogarithm.
        let real = needless && (thorough || best.class() <= Class::Elementary);
        let real = real.then_some(Ceiling { class: best.class(), imaginary: false, roots_of: None });
        lower.into_iter().chain(real).collect()
    }

    /// Replaces the answer by a cheaper one that saturation finds, and gives the identities that led there.
    fn saturate_answer(&mut self) -> Result<Vec<usize>, Spoilt> {
        let Some(Choice::Answer { derivation, .. }) = &self.choice else { return Ok(Vec::new()) };
        let (before, values) = (derivation.value, &mut self.search.values);
        if self.entries.iter().all(|(_, simplified, _)| *simplified != before) {
            // The greedy pass keeps no record of its identities, so the graph applies them again.
            values.saturate(before, WORK_AFTER_REFUTATION, Identities::Unmarked);
            return Err(Spoilt);
        }
        let Some((value, form)) = self.simplifier.saturated(values, before, self.settings.strategy.saturate) else {
            return Ok(Vec::new());
        };
        if self.search.is_priced() && self.is_dearer(value) {
            return Ok(Vec::new());
        }
        let Some(Choice::Answer { derivation, verified }) = &mut self.choice else { return Ok(Vec::new()) };
        let real = is_real(self.search, derivation);
        // An identity of a function with no numeric definition is taken on trust, and the answer is then not verified.
        let rests_on_stand_ins = || {
            let domain = if real { Domain::Real } else { Domain::NearRealAxis };
            verify::examine(value, Relation::Antiderivative, self.given, domain).arbitrary_values.is_some()
        };
        match self.settings.verify.then(|| verify::verify(value, self.given, real)) {
            Some(Verdict::Refuted | Verdict::OffCuts) => Err(Spoilt),
            Some(Verdict::Unknown) if *verified && !rests_on_stand_ins() => Ok(Vec::new()),
            verdict => {
                (derivation.value, *verified) = (value, verdict == Some(Verdict::Confirmed));
                Ok(self.search.values.identities_between(before, form))
            }
        }
    }
}
