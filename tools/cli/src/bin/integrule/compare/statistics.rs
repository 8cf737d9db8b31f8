//! Whether a difference between two runs on the same problems is more than chance.

use crate::bench::{Grade, Row, summary};
use crate::table::{cells, rounded};
use serde_json::Value;
use special::Beta;

/// The quantile of the normal distribution for an interval of 95%.
const Z: f64 = 1.959_963_984_540_054;

pub const COLUMNS: [&str; 8] = ["measure", "problems", "before", "after", "change", "low", "high", "p"];

pub const KEY: &[(&str, &str)] = &[
    ("measure", "The share solved or of grade A, or the geometric mean of leaves or work where both runs solve."),
    ("problems", "The problems that the measure covers."),
    ("before", "The measure in the first run."),
    ("after", "That in this run."),
    ("change", "In percentage points for a share, and in percent for size and work."),
    ("low", "The lower end of the 95% confidence interval of the change."),
    ("high", "Its upper end."),
    ("p", "The chance of so large a change between equally good runs: McNemar's exact test, or a paired t-test."),
];

/// A change with its interval, and the two-sided p-value of no change.
struct Estimate {
    change: f64,
    interval: Option<[f64; 2]>,
    p: f64,
}

/// One line for each measure, with the cells of `COLUMNS`.
pub fn lines(pairs: &[(&Row, &Row)]) -> Vec<Vec<Value>> {
    let line = |measure: &str, problems: usize, figures: [f64; 2], Estimate { change, interval, p }: Estimate| {
        let ([before, after], end) =
            (figures.map(|it| rounded(it, 2)), |at: usize| interval.map(|it| rounded(it[at], 2)));
        // Three significant digits, however small it is.
        let p = format!("{p:.2e}").parse::<f64>().ok();
        cells![measure, problems, before, after, rounded(change, 2) + 0.0, end(0), end(1), p]
    };
    let closed: Vec<_> = pairs.iter().filter(|(before, _)| before.closed).collect();
    let shares = [("solved%", Grade::C), ("A%", Grade::A)].into_iter().filter(|_| !closed.is_empty());
    let shares = shares.map(|(measure, least)| {
        let count =
            |wanted: [bool; 2]| closed.iter().filter(|(a, b)| [a.grade <= least, b.grade <= least] == wanted).count();
        let (both, gained, lost) = (count([true, true]), count([false, true]), count([true, false]));
        let figures = [both + lost, both + gained].map(|count| 100.0 * count as f64 / closed.len() as f64);
        line(measure, closed.len(), figures, of_shares(gained, lost, closed.len()))
    });
    let solved: Vec<_> = pairs.iter().filter(|(a, b)| a.leaves.is_some() && b.leaves.is_some()).collect();
    let mean = |measure: &str, figure: fn(&Row) -> f64| {
        let before = summary::geometric_mean(solved.iter().map(|(a, _)| figure(a)))?;
        let after = summary::geometric_mean(solved.iter().map(|(_, b)| figure(b)))?;
        let ratios: Vec<f64> = solved.iter().map(|(a, b)| figure(b) / figure(a)).collect();
        Some(line(measure, solved.len(), [before, after], of_ratios(&ratios)))
    };
    let means = [mean("size", |row| row.leaves.unwrap_or(1) as f64), mean("work", |row| row.work.max(1) as f64)];
    shares.chain(means.into_iter().flatten()).collect()
}

/// A share, and the ends of Wilson's interval for it.
pub fn share(count: usize, of: usize) -> Option<[f64; 3]> {
    let (count, of) = (count as f64, (of > 0).then_some(of)? as f64);
    let (middle, half) = (count + Z * Z / 2.0, Z * (count * (of - count) / of + Z * Z / 4.0).sqrt());
    Some([count / of, (middle - half) / (of + Z * Z), (middle + half) / (of + Z * Z)])
}

/// The exact test that a change is as likely one way as the other.
fn sign_test(up: usize, down: usize) -> f64 {
    let (a, b) = (up.max(down) as f64, up.min(down) as f64 + 1.0);
    if up == down { 1.0 } else { (2.0 * 0.5.inc_beta(a, b, a.ln_beta(b))).min(1.0) }
}

/// In percentage points. The interval is Agresti and Min's: half a problem is added to each of the four outcomes.
fn of_shares(gained: usize, lost: usize, problems: usize) -> Estimate {
    let (net, changed, all) = (gained as f64 - lost as f64, (gained + lost) as f64 + 1.0, problems as f64 + 2.0);
    let half = Z * (changed - net * net / all).sqrt();
    let interval = [net - half, net + half].map(|end| (100.0 * end / all).clamp(-100.0, 100.0));
    Estimate { change: 100.0 * net / problems as f64, interval: Some(interval), p: sign_test(gained, lost) }
}

/// In percent, by Student's t on the logarithms. Ratios that are all the same give no interval.
fn of_ratios(ratios: &[f64]) -> Estimate {
    let (count, logarithms) = (ratios.len() as f64, ratios.iter().map(|ratio| ratio.ln()));
    let (mean, percent) = (logarithms.clone().sum::<f64>() / count, |logarithm: f64| 100.0 * logarithm.exp_m1());
    let error = (logarithms.map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt();
    if ratios.iter().all(|ratio| *ratio == ratios[0]) {
        let p = sign_test(ratios.iter().filter(|ratio| **ratio != 1.0).count(), 0);
        return Estimate { change: percent(mean), interval: None, p };
    }
    // Both tails of t with n degrees of freedom are the incomplete beta function of n/(n + t^2).
    let (freedom, a) = (count - 1.0, (count - 1.0) / 2.0);
    let half = error * (freedom / 0.05.inv_inc_beta(a, 0.5, a.ln_beta(0.5)) - freedom).sqrt();
    let p = (freedom / (freedom + (mean / error).powi(2))).inc_beta(a, 0.5, a.ln_beta(0.5));
    Estimate { change: percent(mean), interval: Some([mean - half, mean + half].map(percent)), p }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn figures(Estimate { change, interval, p }: Estimate) -> [f64; 4] {
        let [low, high] = interval.unwrap();
        [change, low, high, p].map(|figure| rounded(figure, 3))
    }

    #[test]
    fn the_figures_are_those_of_scipy() {
        assert_eq!(figures(of_shares(9, 2, 100)), [7.0, 0.341, 13.385, 0.065]);
        assert_eq!(figures(of_ratios(&[0.5, 0.8, 1.0, 1.1, 0.7])), [-20.985, -46.358, 16.389, 0.167]);
        assert_eq!(share(95, 100).unwrap().map(|it| rounded(it, 4)), [0.95, 0.8882, 0.9785]);
        assert_eq!((of_shares(0, 0, 10).p, of_ratios(&[1.0, 1.0]).p, of_ratios(&[2.0]).p), (1.0, 1.0, 1.0));
    }
}
