//! Finished answers on the real line: whether they jump, and their real and continuous forms. `docs/real-line.md` has
//! the method.

mod curve;
mod forms;
mod height;
mod intervals;
mod invert;
mod mend;
mod prefer;
mod scan;
mod structure;
mod survey;
#[cfg(test)]
mod tests;

pub use intervals::by_intervals;

pub use curve::{Curve, Draw, Value};

use crate::facts;
use crate::rule::Library;
use crate::term::{Class, Term, limits};
use forms::Forms;
use scan::Grid;
use survey::Survey;

const WORK_TO_LOOK: u64 = 200_000;
const WORK_TO_INVERT: u64 = 1_000_000;
const WORK_FOR_A_STAGE: u64 = 20_000_000;
/// The sets of values of the parameters for which a real form must hold.
const DRAWS: u64 = 6;
/// The jumps that are named.
pub const MOST_NAMED: usize = 4;

/// What is known of the jumps of an answer, at points where the integrand is integrable.
#[derive(Clone, Debug, PartialEq)]
pub enum Jumps {
    None,
    /// At these values of x, and perhaps at more.
    At(Vec<f64>),
    ForSomeParameters,
    Unknown,
}

/// An antiderivative for real values.
pub struct RealAnswer {
    pub value: Term,
    pub jumps: Jumps,
    /// Whether it was found to be real where the integrand is.
    pub is_real: bool,
}

/// An antiderivative for complex values, with calls that are real where the integrand is in place of their twins.
pub fn preferred(library: &Library, answer: Term, integrand: Term) -> Term {
    if integrand.has_parameter() {
        return answer;
    }
    let inverted = limits::attempt(WORK_TO_INVERT, || invert::inverted(library, answer, integrand)).ok().flatten();
    let answer = inverted.filter(|it| 3 * it.leaves() <= 4 * answer.leaves()).unwrap_or(answer);
    limits::attempt(WORK_TO_LOOK, || prefer::preferred(library, answer, integrand)).unwrap_or(answer)
}

pub fn jumps(answer: Term, integrand: Term) -> Jumps {
    let look = || {
        if structure::cannot_jump(answer) {
            return Jumps::None;
        }
        let integrand = facts::with_values(integrand);
        let grid = if integrand.has_parameter() { Grid::COARSE } else { Grid::FINE };
        surveyed(&Survey::new(integrand, 3, grid), answer)
    };
    limits::attempt(WORK_TO_LOOK, look).unwrap_or(Jumps::Unknown)
}

fn surveyed(survey: &Survey, answer: Term) -> Jumps {
    let has_parameter = survey.draws.iter().any(|draw| !draw.is_empty());
    match survey.jumps(answer, if has_parameter { 1 } else { MOST_NAMED }) {
        None => Jumps::Unknown,
        Some(sites) if sites.is_empty() => Jumps::None,
        Some(_) if has_parameter => Jumps::ForSomeParameters,
        Some(sites) => Jumps::At(sites.into_iter().map(|(_, x)| x).collect()),
    }
}

/// Makes an antiderivative real and continuous where the integrand is real and integrable, as far as it can.
pub fn real_answer(library: &Library, answer: Term, integrand: Term) -> RealAnswer {
    let untouched = RealAnswer { value: answer, jumps: Jumps::Unknown, is_real: false };
    limits::attempt(u64::MAX, || in_stages(library, answer, integrand)).ok().flatten().unwrap_or(untouched)
}

fn in_stages(library: &Library, answer: Term, integrand: Term) -> Option<RealAnswer> {
    let (integrand, zero) = (facts::with_values(integrand), Term::int(0));
    let answer = stage(|| invert::inverted(library, answer, integrand)).flatten().unwrap_or(answer);
    let cannot_jump = stage(|| structure::cannot_jump(answer)) == Some(true);
    if cannot_jump && stage(|| structure::is_real_throughout(answer)) == Some(true) {
        return Some(RealAnswer { value: answer, jumps: Jumps::None, is_real: true });
    }
    let start = || {
        let survey = Survey::new(integrand, DRAWS, if integrand.has_parameter() { Grid::COARSE } else { Grid::FINE });
        (survey.real_sites(answer), survey)
    };
    let (sites, mut survey) = stage(start)?;
    let look = |survey: &Survey, term: Term| match stage(|| structure::cannot_jump(term)) {
        Some(true) => Jumps::None,
        _ => stage(|| surveyed(survey, term)).unwrap_or(Jumps::Unknown),
    };
    let mut jumps = look(&survey, answer);
    let smooth = || (jumps != Jumps::None).then(|| mend::with_continuous_forms(library, &survey, answer, &sites));
    let smooth = stage(smooth).flatten().unwrap_or(answer);

    let forms = Forms { library, survey: &survey, sites: &sites };
    let (mut real, mut rest) = stage(|| forms.split(Term::int(1), smooth)).unwrap_or((zero, smooth));
    let is_special = rest.class() > Class::Elementary && !sites.is_empty();
    if let Some(part) = (!rest.is_zero() && !is_special).then(|| stage(|| forms.real_part(rest))?).flatten() {
        (real, rest) = (real + part, zero);
    }
    // Pieces that stay complex may have needed the imaginary parts of the others.
    let is_whole = |whole: Term| stage(|| survey.run_alike(smooth, whole, &sites, false)) == Some(true);
    if !rest.is_zero() && !is_special && !is_whole(real + rest) {
        (real, rest) = (zero, smooth);
    }
    survey.real_part = is_special;

    if real + rest != answer || is_special && jumps != Jumps::None {
        jumps = look(&survey, real + rest);
    }
    if jumps != Jumps::None {
        let steps = stage(|| mend::steps(&survey, real + rest, smooth)).unwrap_or_default();
        for step in steps.iter().copied() {
            let is_complex = is_special && stage(|| survey.is_real(step, &sites)) != Some(true);
            (real, rest) = if is_complex { (real, rest + step) } else { (real + step, rest) };
        }
        jumps = if steps.is_empty() { jumps } else { look(&survey, real + rest) };
    }
    if matches!(jumps, Jumps::At(_)) {
        survey.slack = 0.1_f64.powi(i32::from(height::DIGITS) - 3);
        let steps = limits::attempt(4 * WORK_FOR_A_STAGE, || mend::measured_steps(&survey, real + rest));
        let steps = Term::sum(steps.unwrap_or_default());
        // Decimals are worth having only if no jump is left.
        if !steps.is_zero() && look(&survey, real + rest + steps) == Jumps::None {
            (real, jumps) = (real + steps, Jumps::None);
        }
    }
    let value = real + if is_special { Term::call("re", &[rest]) } else { rest };
    Some(RealAnswer { value, jumps, is_real: is_special || rest.is_zero() })
}

fn stage<T>(job: impl FnOnce() -> T) -> Option<T> {
    limits::attempt(WORK_FOR_A_STAGE, job).ok()
}
