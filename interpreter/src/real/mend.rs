//! Removes the jumps of an antiderivative: by a continuous form of a function, or by subtracting steps.

use super::curve::Curve;
use super::height::{self, tidy};
use super::survey::{Site, Survey};
use crate::algebra;
use crate::line::{self, Family, Interval, Points};
use crate::rule::Library;
use crate::term::{Kind, Term};
use rustc_hash::FxHashMap;
use std::cell::LazyCell;

const MOST_STEPS: usize = 8;
const JUMPS_AT_A_TIME: usize = 4;
const DIGITS_OF_A_PLACE: u16 = 10;
const MOST_JUMPS: usize = 40;

/// The answer with each call replaced by a form from the ruleset, where that leaves fewer jumps.
pub fn with_continuous_forms(library: &Library, survey: &Survey, mut answer: Term, sites: &[Site]) -> Term {
    let mut offers = Vec::new();
    answer.walk(&mut |part| {
        if part.has_x() && matches!(part.kind(), Kind::Call(..)) {
            let forms = library.helper("continuous_forms", &[part]).and_then(Term::as_list);
            offers.extend(forms.map(|forms| (part, forms)));
        }
        part.has_x()
    });
    let count = |answer: Term| survey.jumps(answer, MOST_JUMPS).map_or(MOST_JUMPS, |jumps| jumps.len());
    let mut left = if offers.is_empty() { 0 } else { count(answer) };
    // Calls that jump in one place must change together.
    let first_form =
        |part: Term| offers.iter().find(|offer| offer.0 == part).and_then(|offer| offer.1.first().copied());
    let together = (offers.len() > 1).then(|| answer.replace(&mut |part| first_form(part)));
    let singly = offers.iter().flat_map(|(call, forms)| forms.iter().map(|form| (*call, *form)));
    for (old, new) in together.map(|new| (answer, new)).into_iter().chain(singly) {
        let changed = answer.substitute(old, new);
        if left > 0 && changed != answer && survey.run_alike(answer, changed, sites, false) {
            (left, answer) = Some((count(changed), changed)).filter(|it| it.0 < left).unwrap_or((left, answer));
        }
    }
    answer
}

/// Step functions whose sum, when added to the answer, removes such jumps as can be found exactly.
///
/// Their places and heights come from the answer, or else from the real part of the `original` that it was made from.
pub fn steps(survey: &Survey, answer: Term, original: Term) -> Vec<Term> {
    let mut steps = steps_from(survey, answer, None, true);
    if original != answer {
        let sum = Term::sum(steps.iter().copied());
        steps.extend(steps_from(survey, answer + sum, Some(original + sum), true));
    }
    steps
}

/// The same with heights in decimals, for the jumps that are left of an answer with no parameter.
pub fn measured_steps(survey: &Survey, answer: Term) -> Vec<Term> {
    steps_from(survey, answer, None, false)
}

fn steps_from(survey: &Survey, answer: Term, original: Option<Term>, is_exact: bool) -> Vec<Term> {
    let mut mender = Mender { survey, answer, original, is_exact, steps: Vec::new() };
    let points = LazyCell::new(|| line::singular_points(original.unwrap_or(answer), Interval::WHOLE));
    // One staircase mends many jumps, and to find one can be costly. So a few are sought at a time.
    while mender.steps.len() < MOST_STEPS {
        let known = mender.steps.len();
        for site in survey.jumps(mender.whole(None), JUMPS_AT_A_TIME).unwrap_or_default() {
            if mender.steps.len() == known || survey.jumps_at(&Curve::new(mender.whole(None)), site) == Some(true) {
                let step = mender.through(site, &points);
                mender.steps.extend(step);
            }
        }
        if mender.steps.len() == known {
            break;
        }
    }
    mender.steps
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-5 * (1.0 + a.abs())
}

struct Mender<'a> {
    survey: &'a Survey,
    answer: Term,
    original: Option<Term>,
    is_exact: bool,
    steps: Vec<Term>,
}

impl Mender<'_> {
    /// The answer with the steps so far, and perhaps one more.
    fn whole(&self, step: Option<Term>) -> Term {
        self.answer + Term::sum(self.steps.iter().copied().chain(step))
    }

    /// A step or a staircase that mends the jump at a site.
    fn through(&self, site: Site, points: &Points) -> Option<Term> {
        let is_here = |point: &&Term| self.place(**point, site.0).is_some_and(|x| is_near(x, site.1));
        let isolated = || self.at_point(*points.isolated.iter().filter(is_here).min_by_key(|it| it.leaves())?);
        // A place may have no closed form either.
        let rounded = || {
            (!self.is_exact).then_some(())?;
            let offset = height::decimal(if site.1.abs() < 1e-9 { 0.0 } else { site.1 }, DIGITS_OF_A_PLACE);
            match line::period(self.survey.integrand) {
                Some(period) => self.along(Family { offset, period }, site),
                None => self.at_point(offset),
            }
        };
        points.periodic.iter().find_map(|family| self.along(*family, site)).or_else(isolated).or_else(rounded)
    }

    fn place(&self, point: Term, draw: usize) -> Option<f64> {
        Curve::new(point).roughly(&self.survey.draws[draw], 0.0).filter(|value| value.is_real()).map(|value| value.re)
    }

    /// Whether a step leaves no jump at these points, in any draw. They must be real in all.
    fn mends(&self, step: Term, points: &[Term]) -> bool {
        let curve = Curve::new(self.whole(Some(step)));
        let is_whole = |draw: usize, point: Term| {
            self.place(point, draw).is_some_and(|x| self.survey.jumps_at(&curve, (draw, x)) == Some(false))
        };
        (0..self.survey.draws.len()).all(|draw| points.iter().all(|point| is_whole(draw, *point)))
    }

    fn at_point(&self, point: Term) -> Option<Term> {
        let step = self.written(-self.height(point)? / Term::int(2)) * Term::call("sign", &[Term::x() - point]);
        self.mends(step, &[point]).then_some(step)
    }

    /// A staircase through a site, on each, every second or every fourth member of a family. The heights of its steps
    /// are a polynomial in their index.
    fn along(&self, family: Family, (draw, x): Site) -> Option<Term> {
        let (offset, period) = (self.place(family.offset, draw)?, self.place(family.period, draw)?);
        let index = ((x - offset) / period).round();
        is_near(offset + index * period, x).then_some(())?;
        let offset = family.member(index as i64);
        let mut heights = FxHashMap::default();
        let mut height = |k: i64| *heights.entry(k).or_insert_with(|| self.height(family.member(index as i64 + k)));
        let mut staircase = |stride: i64, degree: i64| {
            let family = Family { offset, period: family.period * Term::int(stride) };
            let n = Term::call("floor", &[algebra::compact((Term::x() - offset) / family.period)]);
            let mut differences = (0..=degree).map(|k| height(k * stride)).collect::<Option<Vec<_>>>()?;
            // Newton's formula for the sum of the heights from 0 to n, less the first.
            let (mut sum, mut binomial) = (-differences[0], Term::int(1));
            for order in 0..=degree {
                binomial = binomial * (Term::x() + Term::int(1 - order)) / Term::int(order + 1);
                sum = sum + tidy(differences[0]) * binomial;
                differences = differences.windows(2).map(|pair| pair[1] - pair[0]).collect();
            }
            let step = self.written(-sum).at(n);
            self.mends(step, &[0, 1, -1, 2, -2, 3].map(|index| family.member(index))).then_some(step)
        };
        let shapes = [(1, 0), (2, 0), (4, 0), (1, 1), (2, 1), (1, 2), (2, 2), (2, 3)];
        shapes.into_iter().find_map(|(stride, degree)| staircase(stride, degree))
    }

    fn height(&self, point: Term) -> Option<Term> {
        let steps = Term::sum(self.steps.iter().copied());
        match self.is_exact {
            true => height::exact(self.original.unwrap_or(self.answer) + steps, point, self.original.is_some()),
            false => height::measured(self.whole(None), self.survey.integrand, point, self.survey.real_part),
        }
    }

    /// A polynomial whose coefficients come from heights, as it is to stand in the answer.
    fn written(&self, polynomial: Term) -> Term {
        if self.is_exact { algebra::compact(algebra::expand_in_x(polynomial)) } else { height::in_decimals(polynomial) }
    }
}
