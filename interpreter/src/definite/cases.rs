//! One integral for all values of its parameters: each sign that matters is tried both ways, and cases that agree join.

use super::confirm::{self, Verdict};
use super::methods::{Attempt, Found, Solver, Value};
use super::{Answer, Integral, Line, Obstacle, Settings, divergence, principal, tidy};
use crate::algebra;
use crate::facts::{self, Doubt, Fact, Signs};
use crate::line::End;
use crate::numeric::quadrature::Effort;
use crate::term::limits::{self, Stop};
use crate::term::{Class, Kind, ROOT, Term};
use std::cell::{Cell, RefCell};
use std::time::Instant;

/// The most signs that are supposed in one case, and the most cases.
const DEEPEST: usize = 6;
const MOST_CASES: usize = 48;
/// A value is long if it costs so much more than its integral has leaves.
const LONG: u32 = 45;
const WORK_FOR_SHORTER: u64 = 4_000_000;
/// The share of the time that is kept for quadrature, in case no closed form is found.
const TIME_FOR_NUMERIC: f64 = 0.4;

/// A value and where it holds.
#[derive(Clone)]
pub struct Case {
    pub value: Term,
    /// Each is `Positive`, `NotZero` or `Zero`.
    pub conditions: Vec<Fact>,
    pub is_verified: bool,
    pub lines: Vec<Line>,
}

/// What is known under some facts. A divergent case has a place, and no value to speak of.
#[derive(Default)]
struct Cases {
    finite: Vec<Case>,
    divergent: Vec<(End, Case)>,
    has_gaps: bool,
}

impl Cases {
    fn gap() -> Self {
        Self { has_gaps: true, ..Self::default() }
    }
}

struct Splitter<'a> {
    integral: Integral,
    settings: Settings<'a>,
    left: Cell<usize>,
    /// Whether a proof of divergence and quadrature have disagreed.
    is_disputed: Cell<bool>,
}

pub fn answer(integral: Integral, settings: Settings) -> Answer {
    let real: Vec<Fact> = integral.parameters().into_iter().map(Fact::Real).collect();
    let job = || {
        let (integral, deadline) = (integral.map(facts::with_values), limits::deadline());
        let has_parameters = !integral.parameters().is_empty();
        let spare = |end: Instant| end - end.saturating_duration_since(Instant::now()).mul_f64(TIME_FOR_NUMERIC);
        limits::set_deadline(if has_parameters { deadline } else { deadline.map(spare) });
        let splitter = Splitter { integral, settings, left: MOST_CASES.into(), is_disputed: false.into() };
        let Cases { finite, mut divergent, has_gaps } = splitter.cases(DEEPEST);
        limits::set_deadline(deadline);
        if !finite.is_empty() {
            limits::allow_grace();
            return Answer::Exact(finite.into_iter().map(without_redundancy).collect());
        }
        if !has_gaps && !divergent.is_empty() {
            let mut generic: Vec<Fact> = Vec::new();
            for fact in divergent.iter().flat_map(|(_, case)| &case.conditions) {
                generic.extend((matches!(fact, Fact::NotZero(_)) && !generic.contains(fact)).then_some(*fact));
            }
            let (place, case) = divergent.remove(0);
            return Answer::Divergent(place, Case { conditions: generic, ..case });
        }
        let numeric = || numeric(integral, settings).filter(|_| !splitter.is_disputed.get());
        match (!has_parameters).then(|| limits::attempt(u64::MAX, numeric).ok()?) {
            Some(Some(answer)) => answer,
            _ if limits::out_of_time() => Answer::Open(Obstacle::Timeout),
            Some(None) => Answer::Open(Obstacle::Unsettled),
            None => Answer::Open(Obstacle::Parameters),
        }
    };
    facts::supposing(&real, job).unwrap_or(Answer::Open(Obstacle::Parameters))
}

fn numeric(integral: Integral, settings: Settings) -> Option<Answer> {
    (!integral.integrand.has_impulse()).then_some(())?;
    let parts: Vec<Integral> = parts(integral, settings).ok()?.into_iter().map(|(part, _)| part).collect();
    // A pole may be too faint for quadrature, and the search may have run out before it looked for one.
    for part in &parts {
        let (part, sign) = part.rising().ok()?;
        if let (false, Ok(Some((place, _)))) = (sign.is_zero(), divergence::divergence(part)) {
            let case = Case { value: sign, conditions: Vec::new(), is_verified: false, lines: Vec::new() };
            return (!settings.principal_value && !confirm::disputes(part, place))
                .then_some(Answer::Divergent(place, case));
        }
    }
    confirm::decimal(&parts, settings.digits).map(Answer::Numeric)
}

fn parts(integral: Integral, settings: Settings) -> Result<Vec<(Integral, Option<Term>)>, Doubt> {
    if settings.principal_value { principal::folded(integral) } else { Ok(vec![(integral, None)]) }
}

impl Splitter<'_> {
    fn cases(&self, depth: usize) -> Cases {
        let Some(left) = self.left.get().checked_sub(1) else { return Cases::gap() };
        self.left.set(left);
        let job = || self.under_current_facts().map(leaf);
        match limits::attempt(2 * self.settings.strategy.work, job) {
            Ok(Ok(cases)) => self.with_special_values(cases, depth),
            Ok(Err(Doubt::Sign(term))) if depth > 0 && !term.has_x() && !term.contains(facts::variable()) => {
                let side = |term: Term| {
                    let fact = [Fact::Positive(term)];
                    let job = || if facts::sample(0).is_some() { self.cases(depth - 1) } else { Cases::gap() };
                    let cases = limits::attempt(u64::MAX, || facts::supposing(&fact, job).unwrap_or_default());
                    cases.unwrap_or(Cases::gap())
                };
                let (above, below) = (side(term), side(-term));
                self.joined(term, above, below)
            }
            _ => Cases::gap(),
        }
    }

    /// Adds the cases at the values that a single one leaves out, as far as those are wanted.
    fn with_special_values(&self, mut cases: Cases, depth: usize) -> Cases {
        let ([generic], 1..) = (&cases.finite[..], depth) else { return cases };
        let conditions = generic.conditions.clone();
        for (place, fact) in conditions.iter().enumerate() {
            if !self.settings.cases && !facts::parameters(fact.term()).into_iter().all(facts::is_whole) {
                continue;
            }
            let given = [&conditions[..place], &[Fact::Zero(fact.term())]].concat();
            let job = || if facts::sample(0).is_some() { self.cases(depth - 1).finite } else { Vec::new() };
            let special = limits::attempt(u64::MAX, || facts::supposing(&given, job).unwrap_or_default());
            let under = |case: Case| Case { conditions: [&given[..], &case.conditions].concat(), ..case };
            cases.finite.extend(special.unwrap_or_default().into_iter().map(under));
        }
        cases
    }

    fn under_current_facts(&self) -> Attempt {
        self.is_disputed.set(false);
        let solver = Solver::new(self.settings);
        let parts = parts(self.integral.map(facts::with_values), self.settings)?;
        let (mut all, mut values) = (Found { is_verified: true, ..Value::Finite(Term::int(0)).into() }, Vec::new());
        for (part, pole) in &parts {
            let found = self.shortest(&solver, *part)?;
            all.is_verified &= found.is_verified;
            all.generic.extend(found.generic);
            all.lines.extend(found.lines);
            match found.value {
                Value::Finite(value) => values.push(value),
                Value::Divergent(place) => {
                    return Ok(Found { value: Value::Divergent(pole.map_or(place, End::At)), ..all });
                }
            }
        }
        Ok(Found {
            value: Value::Finite(if let [only] = values[..] {
                only
            } else {
                tidy::tidy(self.settings.library, Term::sum(values))
            }),
            ..all
        })
    }

    /// The first result that passes the check. If that is long, a little more work goes into finding a shorter one.
    fn shortest(&self, solver: &Solver, integral: Integral) -> Attempt {
        let refused = RefCell::new(Vec::new());
        let accept = |found: Found| {
            let value = Some(found.value).filter(|value| !refused.borrow().contains(value))?;
            let checked = self.checked(integral, found, solver.dearest.get());
            refused.borrow_mut().extend(checked.is_none().then_some(value));
            checked
        };
        let found = solver.solve(integral, &accept)?;
        let Value::Finite(value) = found.value else { return Ok(found) };
        let is_long = tidy::cost(value) >= LONG + integral.term().leaves() && value.class() > Class::Algebraic;
        if !is_long && value.class() < Class::Hypergeometric {
            return Ok(found);
        }
        solver.dearest.set(Some(tidy::cost(value)));
        let shorter = limits::attempt(WORK_FOR_SHORTER, || solver.solve(integral, &accept));
        solver.dearest.set(None);
        if shorter.as_ref().is_err_and(|stop| *stop == Stop::Deadline) {
            limits::allow_grace();
        }
        let is_as_good = |other: &Found| other.is_verified && matches!(other.value, Value::Finite(_));
        Ok(shorter.ok().and_then(Result::ok).filter(is_as_good).unwrap_or(found))
    }

    /// A result in its simplest form, unless quadrature speaks against it or it needs a confirmation that does not come.
    fn checked(&self, integral: Integral, found: Found, dearest: Option<u32>) -> Option<Found> {
        let value = match found.value {
            // No check by quadrature counts for much once it has contradicted a proof.
            Value::Finite(_) if self.is_disputed.get() => return None,
            Value::Finite(value) => value,
            Value::Divergent(place) => {
                let is_disputed = self.settings.verify && confirm::disputes(integral, place);
                self.is_disputed.set(self.is_disputed.get() || is_disputed);
                return (!is_disputed).then_some(found);
            }
        };
        let value = Some(tidy::tidy(self.settings.library, value))
            .filter(|value| dearest.is_none_or(|dearest| tidy::cost(*value) < dearest))?;
        let verdict = match (found.is_proved, self.settings.verify) {
            (true, false) => Verdict::Unsettled,
            (true, true) => limits::attempt(u64::MAX, || confirm::confirm(integral, value, Effort::Quick))
                .unwrap_or_else(|_| {
                    limits::allow_grace();
                    Verdict::Unsettled
                }),
            (false, _) => confirm::confirm(integral, value, Effort::Careful),
        };
        let is_verified = verdict == Verdict::Confirmed;
        (is_verified || found.is_proved && verdict != Verdict::Refuted && facts::has_value(value)).then_some(Found {
            value: Value::Finite(value),
            is_verified,
            ..found
        })
    }

    /// The cases on both sides of a sign, with that sign among the conditions of those that do not agree across it.
    fn joined(&self, term: Term, mut above: Cases, mut below: Cases) -> Cases {
        let mut finite = Vec::new();
        let given = |term: Term, mut case: Case| {
            case.conditions.insert(0, Fact::Positive(term));
            case
        };
        for upper in std::mem::take(&mut above.finite) {
            let join = |(place, lower)| Some((place, limits::attempt(2_000_000, || join(term, &upper, lower)).ok()??));
            match below.finite.iter().enumerate().find_map(join) {
                Some((place, mut both)) => {
                    below.finite.remove(place);
                    if !self.holds_at_zero(term, &both) {
                        both.conditions.insert(0, Fact::NotZero(term));
                    }
                    finite.push(both);
                }
                None => finite.push(given(term, upper)),
            }
        }
        finite.extend(below.finite.into_iter().map(|case| given(-term, case)));
        above.divergent.append(&mut below.divergent);
        Cases { finite, divergent: above.divergent, has_gaps: above.has_gaps || below.has_gaps }
    }

    /// Whether a case stays true where a term is zero.
    fn holds_at_zero(&self, term: Term, case: &Case) -> bool {
        let job = || {
            let value = facts::with_values(case.value);
            confirm::confirm(self.integral.map(facts::with_values), value, Effort::Quick) == Verdict::Confirmed
        };
        let facts = [&case.conditions[..], &[Fact::Zero(term)]].concat();
        let holds =
            || facts::supposing(&facts, job).unwrap_or_else(|it| matches!(it, facts::Refusal::Contradiction(_)));
        limits::attempt(self.settings.strategy.work / 10, holds).unwrap_or(false)
    }
}

fn leaf(found: Found) -> Cases {
    let Found { value, mut generic, is_verified, lines, .. } = found;
    let finite = if let Value::Finite(value) = value { value } else { Term::int(0) };
    finite.walk(&mut |part| {
        if let Kind::Power(base, n) = part.kind() {
            generic.extend(n.as_number().is_some_and(|n| n.is_negative()).then_some(base));
        }
        part.has_parameter()
    });
    let factors =
        generic.into_iter().filter(|term| term.has_parameter() && !term.has_x() && !term.contains(Term::symbol(ROOT)));
    let factors = factors.flat_map(|term| algebra::factor(term).factors().to_vec());
    let bases = factors.filter(|factor| !factor.exponent().coefficient().is_negative()).map(Term::base);
    let mut open: Vec<Term> = bases.map(|base| if algebra::seems_negative(base) { -base } else { base }).collect();
    open.retain(|base| base.has_parameter() && facts::may_vanish(*base));
    open.sort_unstable();
    open.dedup();
    let case = Case { value: finite, conditions: open.into_iter().map(Fact::NotZero).collect(), is_verified, lines };
    match value {
        Value::Finite(_) => Cases { finite: vec![case], ..Cases::default() },
        Value::Divergent(place) => Cases { divergent: vec![(place, case)], ..Cases::default() },
    }
}

fn follows(fact: Fact) -> bool {
    match fact {
        Fact::Positive(term) => facts::is(term, Signs::POSITIVE),
        Fact::NotZero(term) => !facts::may_vanish(term),
        _ => false,
    }
}

/// One case for two that lie on the two sides of a sign, if one formula and one set of conditions serve both.
fn join(term: Term, upper: &Case, lower: &Case) -> Option<Case> {
    let mut conditions = upper.conditions.clone();
    conditions.extend(lower.conditions.iter().filter(|fact| !upper.conditions.contains(fact)));
    let within = |side: Term, case: &Case, test: &dyn Fn() -> bool| {
        facts::supposing(&[&case.conditions[..], &[Fact::Positive(side)]].concat(), test).unwrap_or(false)
    };
    let on_both = |test: &dyn Fn(&Case) -> bool| {
        [(term, upper), (-term, lower)].into_iter().all(|(side, case)| within(side, case, &|| test(case)))
    };
    on_both(&|_| conditions.iter().all(|fact| matches!(fact, Fact::NotZero(_)) || follows(*fact))).then_some(())?;
    let [size, sign] = ["abs", "sign"].map(|head| Term::call(head, &[term]));
    let even = matches!(term.kind(), Kind::Symbol(_)).then(|| upper.value.substitute(term, size));
    let halves = [upper.value + lower.value, upper.value - lower.value].map(|it| algebra::compact(it / Term::int(2)));
    let mixed = algebra::compact(halves[0] + sign * halves[1]);
    let mut forms = vec![upper.value, lower.value];
    forms.extend(even.into_iter().flat_map(|even| [even, sign * even]));
    forms.extend(
        (mixed.leaves() <= upper.value.leaves().max(lower.value.leaves()) + 2 + term.leaves()).then_some(mixed),
    );
    let agrees = |form: &Term| {
        on_both(&|case| {
            *form == case.value
                || limits::attempt(u64::MAX, || facts::vanishes(facts::refine(*form) - case.value)).unwrap_or(false)
        })
    };
    let value = forms.into_iter().find(agrees)?;
    Some(Case { value, conditions, is_verified: upper.is_verified && lower.is_verified, lines: upper.lines.clone() })
}

/// The case without the conditions that follow from its others.
fn without_redundancy(mut case: Case) -> Case {
    for place in (0..case.conditions.len()).rev() {
        let mut others = case.conditions.clone();
        let fact = others.remove(place);
        if limits::attempt(1_000_000, || facts::supposing(&others, || follows(fact))) == Ok(Ok(true)) {
            case.conditions = others;
        }
    }
    case
}
