//! Parts the problems into those that a search sees and those on which its result is measured.

use crate::bench::{Problem, Selection};
use crate::terminal;
use anyhow::{Result, ensure};
use clap::Args;

/// Without --sample, no more problems than this are drawn.
const MOST_PROBLEMS: usize = 8000;

#[derive(Args)]
pub struct Holdout {
    /// The share of the problems that is kept out of training, to measure the result on
    #[arg(long, value_name = "PERCENT", default_value_t = 50, value_parser = clap::value_parser!(u8).range(1..100))]
    pub holdout: u8,
}

impl Holdout {
    /// The training and the held-out problems, each in a random order. One that is listed twice is kept once, so that
    /// none is on both sides.
    pub fn split(&self, selection: &Selection) -> Result<[Vec<Problem>; 2]> {
        let (mut problems, salt) = (selection.problems()?, format!("holdout {}", selection.salt));
        problems.sort_by_cached_key(|problem| problem.rank(&salt));
        problems.dedup_by(|a, b| a.integrand == b.integrand);
        ensure!(problems.len() > 1, "this needs at least two problems: one to train on, and one to hold out");
        if selection.sample.is_none() && problems.len() > MOST_PROBLEMS {
            terminal::note(format!("drew {MOST_PROBLEMS} of {} problems; --sample sets the number", problems.len()));
            problems.truncate(MOST_PROBLEMS);
        }
        let training = problems.split_off((problems.len() * usize::from(self.holdout) / 100).max(1));
        Ok([training, problems])
    }
}
