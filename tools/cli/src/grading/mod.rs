//! Grades an answer against the best known one.
//!
//! The command line and the Python package share this module. It is no part of the stable interface.

mod measure;

pub use measure::Measure;

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum Grade {
    /// At most twice the size of the best known answer.
    A,
    /// Over twice that size.
    B,
    /// A higher class of function than the best known answer has, or a needless `I`.
    C,
    /// No complete answer.
    F,
}

/// A grade and its grounds.
pub struct Grading {
    /// The grade.
    pub grade: Grade,
    /// Whether it counts in percentages: it does unless the best known answer says that there is no closed form.
    pub closed: bool,
    /// The size of the answer.
    pub leaves: Option<usize>,
    /// Its leaves against those of the best known answer.
    pub size: Option<f64>,
    /// The cause of a grade C.
    pub excess: Option<String>,
}

impl Grading {
    /// Both are in Wolfram syntax.
    pub fn of(answer: Option<&str>, best: Option<&str>) -> Self {
        let (answer, best) = (answer.and_then(Measure::of), best.and_then(Measure::of));
        let both = answer.zip(best.filter(|best| !best.open));
        let size = both.map(|(answer, best)| answer.leaves as f64 / best.leaves as f64);
        let excess = both.and_then(|(answer, best)| answer.excess_over(best));
        let grade = match size {
            _ if answer.is_none() => Grade::F,
            _ if excess.is_some() => Grade::C,
            Some(size) if size > 2.0 => Grade::B,
            _ => Grade::A,
        };
        Self { grade, closed: best.is_none_or(|best| !best.open), leaves: answer.map(|it| it.leaves), size, excess }
    }
}
