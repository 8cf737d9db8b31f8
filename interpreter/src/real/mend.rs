//! Removes the jumps of an antiderivative: by a continuous form of a function, or by subtracting steps.

use super::curve::Curve;
use super::survey::{Site, Survey};
use crate::line::{self, Approach, End, Family, Interval, Limit};
use crate::rule::Library;
use crate::term::{Kind, Term, limits};
use crate::{algebra, facts};
use rustc_hash::FxHashMap;

const MOST_STEPS: usize = 8;
const MOST_JUMPS: usize = 40;
const WORK_FOR_A_LIMIT: u64 = 2_000_000;
const WORK_FOR_A_FORM: u64 = 100_000;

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
    let mut steps = steps_from(survey, answer, None);
    if original != answer {
        let sum = Term::sum(steps.iter().copied());
        steps.extend(steps_from(survey, answer + sum, Some(original + sum)));
    }
    steps
}

fn steps_from(survey: &Survey, answer: Term, original: Option<Term>) -> Vec<Term> {
    let jumps = survey.jumps(answer, MOST_JUMPS).unwrap_or_default();
    if jumps.is_empty() {
        return Vec::new();
    }
    let points = line::singular_points(original.unwrap_or(answer), Interval::WHOLE);
    let mut mender = Mender { survey, answer, original, steps: Vec::new() };
    for site in jumps.into_iter().take(2 * MOST_STEPS) {
        if mender.steps.len() == MOST_STEPS || survey.jumps_at(&mender.curve(None), site) != Some(true) {
            continue;
        }
        let is_here = |point: &&Term| mender.place(**point, site.0).is_some_and(|x| is_near(x, site.1));
        let isolated = || mender.at_point(*points.isolated.iter().filter(is_here).min_by_key(|it| it.leaves())?);
        let step = points.periodic.iter().find_map(|family| mender.along(*family, site)).or_else(isolated);
        mender.steps.extend(step);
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
    steps: Vec<Term>,
}

impl Mender<'_> {
    fn curve(&self, step: Option<Term>) -> Curve {
        Curve::new(self.answer + Term::sum(self.steps.iter().copied().chain(step)))
    }

    fn place(&self, point: Term, draw: usize) -> Option<f64> {
        Curve::new(point).roughly(&self.survey.draws[draw], 0.0).filter(|value| value.is_real()).map(|value| value.re)
    }

    /// Whether a step leaves no jump at these points, in any draw. They must be real in all.
    fn mends(&self, step: Term, points: &[Term]) -> bool {
        let curve = self.curve(Some(step));
        let is_whole = |draw: usize, point: Term| {
            self.place(point, draw).is_some_and(|x| self.survey.jumps_at(&curve, (draw, x)) == Some(false))
        };
        (0..self.survey.draws.len()).all(|draw| points.iter().all(|point| is_whole(draw, *point)))
    }

    fn at_point(&self, point: Term) -> Option<Term> {
        let step = -self.height(point)? / Term::int(2) * Term::call("sign", &[Term::x() - point]);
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
            let step = algebra::compact(algebra::expand_in_x(-sum)).at(n);
            self.mends(step, &[0, 1, -1, 2, -2, 3].map(|index| family.member(index))).then_some(step)
        };
        let shapes = [(1, 0), (2, 0), (4, 0), (1, 1), (2, 1), (1, 2), (2, 2), (2, 3)];
        shapes.into_iter().find_map(|(stride, degree)| staircase(stride, degree))
    }

    /// The limit from above less that from below.
    fn height(&self, point: Term) -> Option<Term> {
        let whole = self.original.unwrap_or(self.answer) + Term::sum(self.steps.iter().copied());
        let side = |approach: Approach| match limits::attempt(WORK_FOR_A_LIMIT, || line::limit(whole, approach)) {
            Ok(Ok((Limit::Finite(value), _))) => Some(value),
            _ => None,
        };
        let height = side(Approach::FromAbove(End::At(point)))? - side(Approach::FromBelow(End::At(point)))?;
        let real_part = || limits::attempt(WORK_FOR_A_FORM, || facts::parts(height)).ok()?.ok().map(|parts| parts.0);
        Some(tidy(self.original.and_then(|_| real_part()).unwrap_or(height)))
    }
}

/// A constant in a short form, and without `I` if it is real.
fn tidy(value: Term) -> Term {
    let real = || facts::parts(value).ok().filter(|parts| facts::vanishes(parts.1)).map(|parts| parts.0);
    let forms: [&dyn Fn() -> Option<Term>; 2] = [&|| Some(value), &real];
    let short = |form: &dyn Fn() -> Option<Term>| {
        limits::attempt(WORK_FOR_A_FORM, || Some(algebra::compact(algebra::expand(form()?)))).ok()?
    };
    let all = forms.into_iter().filter_map(short).chain([value]);
    all.min_by_key(|form| (form.has_imaginary_unit(), form.leaves())).unwrap_or(value)
}
