//! Finds where a term can fail to be analytic on an interval: at zeros of denominators and radicands, at poles and
//! steps, and where a complex argument crosses a cut.

use super::zeros::{Root, Solver};
use super::{Family, Interval, Points, bounded, real_parameters};
use crate::algebra;
use crate::facts::{self, Doubt, Signs};
use crate::term::{Break, Described, Kind, LIST, ROOT, ROOT_SUM, Term};

/// The work for the zeros of one term.
const WORK: u64 = 3_000_000;

/// Something that can make a term singular.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    /// A pole or a step where this is zero, or a cut where it is zero or negative.
    At(Break, Term),
    /// The same in a root sum, for any root of the polynomial that comes last.
    AtRoot(Break, Term, Term),
    /// A call whose singular points are not declared.
    Unknown(Term),
}

/// The distinct hazards of a term that depend on x or on a parameter.
pub fn hazards(term: Term) -> Vec<Hazard> {
    let mut found = Vec::new();
    collect(term, 0, &mut found);
    let mut distinct = Vec::new();
    for hazard in found {
        let (Hazard::At(_, on) | Hazard::AtRoot(_, on, _) | Hazard::Unknown(on)) = hazard;
        if !on.is_numeric() && !distinct.contains(&hazard) {
            distinct.push(hazard);
        }
    }
    distinct
}

fn collect(term: Term, depth: usize, found: &mut Vec<Hazard>) {
    const DEEPEST_DEFINITION: usize = 16;
    term.walk(&mut |part| {
        match part.kind() {
            _ if part.is_numeric() => return false,
            Kind::Power(base, n) if facts::is_whole(n) => {
                let harmless = facts::signs(n).is_some_and(|signs| signs.implies(Signs::NOT_NEGATIVE));
                found.extend((!harmless).then_some(Hazard::At(Break::Pole, base)));
            }
            Kind::Power(base, _) | Kind::Call("log", &[base]) => found.push(Hazard::At(Break::Cut, base)),
            Kind::Call(ROOT_SUM, &[polynomial, summand]) if !polynomial.has_x() => {
                found.extend(hazards(summand).into_iter().map(|hazard| match hazard {
                    Hazard::At(kind, on) if on.contains(Term::symbol(ROOT)) => Hazard::AtRoot(kind, on, polynomial),
                    other => other,
                }));
                return false;
            }
            Kind::Call(head, _) if head != LIST => {
                let call = Described::of(part);
                if let Some((call, singularities)) =
                    call.and_then(|call| Some((call, call.behaviour.singular.as_ref()?)))
                {
                    found.extend(
                        singularities.iter().filter_map(|each| Some(Hazard::At(each.kind, call.value(each.on)?))),
                    );
                } else if let Some(definition) =
                    call.filter(|_| depth < DEEPEST_DEFINITION).and_then(|call| call.definition())
                {
                    collect(definition, depth + 1, found);
                } else {
                    found.push(Hazard::Unknown(part));
                }
            }
            _ => {}
        }
        true
    });
}

/// The points of an interval at which a term may be infinite, jump, have a kink or cease to be real.
///
/// Between them it is analytic. A limit on each side shows what happens at one.
pub fn singular_points(term: Term, interval: Interval) -> Points {
    on_interval(term, interval, &|term| hazards(term))
}

/// The points of an interval at which a term is zero. Of a stretch on which it vanishes, these are the ends.
pub fn zeros(term: Term, interval: Interval) -> Points {
    on_interval(term, interval, &|term| vec![Hazard::At(Break::Pole, term)])
}

fn on_interval(term: Term, interval: Interval, hazards: &dyn Fn(Term) -> Vec<Hazard>) -> Points {
    let ends = [interval.low, interval.high].map(|end| end.finite().unwrap_or(term));
    let real = real_parameters(&[term, ends[0], ends[1]]);
    let job = || Solver::new(interval).points(&hazards(facts::with_values(term)));
    facts::supposing(&[real, interval.facts()].concat(), job).unwrap_or_default()
}

impl Solver {
    pub(super) fn points(self, hazards: &[Hazard]) -> Points {
        let mut points = Points::default();
        for hazard in hazards {
            let (Hazard::At(_, on) | Hazard::AtRoot(_, on, _) | Hazard::Unknown(on)) = *hazard;
            let job = || self.places(*hazard).map(|roots| self.admit(roots, &mut points));
            if on.has_x() && !matches!(bounded(WORK, job), Ok(Some(()))) {
                points.unsolved.push(on);
            }
        }
        points
    }

    /// Adds the roots that may be real and in the interval.
    pub(super) fn admit(self, roots: Vec<Root>, points: &mut Points) {
        fn add<T: PartialEq>(list: &mut Vec<T>, item: T) {
            if !list.contains(&item) {
                list.push(item);
            }
        }
        for Root { value, period } in roots {
            match if period.is_some() { facts::realness(value) } else { self.interval.holds(value) } {
                Ok(false) => continue,
                Err(Doubt::Sign(term)) => add(&mut points.undecided, term),
                Err(Doubt::Unknown) => add(&mut points.unsolved, Term::x() - value),
                Ok(true) => {}
            }
            match period.map(|period| Family { offset: value, period }) {
                Some(family) if family.indices(self.interval).is_ok_and(|(first, last)| last < first) => {}
                Some(family) => family.join(&mut points.periodic),
                None => add(&mut points.isolated, value),
            }
        }
    }

    fn places(self, hazard: Hazard) -> Option<Vec<Root>> {
        match hazard {
            Hazard::At(Break::Cut, on) => Some([self.roots(on)?, self.crossings(on)?].concat()),
            Hazard::At(_, on) => self.roots(on),
            Hazard::AtRoot(_, on, polynomial) => self.places_for_roots(on, polynomial),
            Hazard::Unknown(_) => None,
        }
    }

    /// Where a term meets the negative axis from off it.
    fn crossings(self, term: Term) -> Option<Vec<Root>> {
        self.by_parts(term, &|solver, re, im| {
            let is_off = |value: Term| facts::signs(value).is_some_and(|signs| signs.implies(Signs::NOT_NEGATIVE));
            if is_off(re) || facts::vanishes(im) {
                return Some(Vec::new());
            }
            Some(solver.unless(solver.roots(im)?, re, is_off))
        })
    }

    /// `a + b*c(r)` with real a and b is real only for a real `c(r)`, or where b is zero.
    fn places_for_roots(self, on: Term, polynomial: Term) -> Option<Vec<Root>> {
        let (root, expanded) = (Term::symbol(ROOT), algebra::expand(on));
        let (with_root, rest): (Vec<Term>, Vec<Term>) = expanded.terms().iter().partition(|term| term.contains(root));
        let (a, with_root) = (Term::sum(rest), algebra::factor(Term::sum(with_root)));
        let (c, b) = Some(with_root.split_constant_factor()).filter(|(_, b)| !b.contains(root))?;
        let is_real = |term: Term| facts::is_real(term.substitute(root, Term::int(7)));
        [a, b, c, polynomial].into_iter().all(is_real).then_some(())?;
        let norm =
            super::equation::with_roots_mapped(polynomial.substitute(root, Term::x()), c.substitute(root, Term::x()))?;
        Some([self.roots(norm.at(-a / b))?, self.roots(b)?].concat())
    }
}
