//! Finds numerically where a term changes its sign.

use super::sampler::{At, Sampler};
use crate::numeric::Precision;
use crate::term::Term;

const EVEN_CELLS: u32 = 397;

/// The points between two ends, which may be infinite, at which a grid shows the real part to change its sign.
pub fn sign_changes(term: Term, low: f64, high: f64) -> Vec<f64> {
    let distances = || (-120..200).map(|quarter| (f64::from(quarter) / 4.0).exp2() * 1.009);
    let around = |centre: f64| distances().flat_map(move |distance| [centre - distance, centre + distance]);
    let even = (1..EVEN_CELLS).map(|cell| low + (high - low) * f64::from(cell) / f64::from(EVEN_CELLS));
    let centres = [low, high].into_iter().chain((low < 0.0 && 0.0 < high).then_some(0.0));
    let mut grid: Vec<f64> = centres.flat_map(around).chain(even).filter(|x| low < *x && *x < high).collect();
    grid.sort_by(f64::total_cmp);
    let sampler = Sampler::new(term);
    let is_positive = |x: f64| {
        let value = Precision::Double.run(&At(&sampler, x, [0.0; 2]))?;
        (value.re.abs() > value.error).then_some(value.re > 0.0)
    };
    let signs: Vec<(f64, bool)> = grid.into_iter().filter_map(|x| Some((x, is_positive(x)?))).collect();
    let bisect = |pair: &[(f64, bool)]| {
        let (mut below, mut above) = (pair[0].0, pair[1].0);
        for _ in 0..100 {
            let middle = below.midpoint(above);
            match is_positive(middle).filter(|_| below < middle && middle < above) {
                Some(sign) if sign == pair[0].1 => below = middle,
                Some(_) => above = middle,
                None => break,
            }
        }
        below.midpoint(above)
    };
    signs.windows(2).filter(|pair| pair[0].1 != pair[1].1).map(bisect).collect()
}
