//! Chooses among the ways to write a fraction: as one product, in partial fractions or in powers of a base.

use super::chart::Chart;
use super::{Freedom, Simplifier};
use crate::algebra::{Fraction, Scales};
use crate::term::Term;
use smallvec::{SmallVec, smallvec};

/// How many layouts are written out, and by what percentage the first may seem longer than the best form so far.
const MOST_LAYOUTS: usize = 2;
const MARGIN: u32 = 15;
/// The fewest leaves that a term of an expansion is taken to have.
const LEAVES_OF_A_TERM: u32 = 5;

/// A power that can take in the factors of its base. Its exponent is 0 if it only offers a spelling.
pub struct Power<'f> {
    pub base: Term,
    pub exponent: Term,
    pub value: Fraction<'f>,
    /// Whether the exponent may become lower.
    pub may_fall: bool,
}

/// A fraction, and by how much the exponent of each power has grown at its expense.
#[derive(Clone)]
pub struct Product<'f> {
    fraction: Fraction<'f>,
    shifts: SmallVec<[i32; 4]>,
}

/// A sum of products, with about the leaves that it will have.
pub struct Layout<'f> {
    pub products: Vec<Product<'f>>,
    pub leaves: u32,
}

/// Writes fractions, each multiplied by the same part.
pub struct Writer<'a> {
    pub simplifier: &'a Simplifier<'a>,
    pub chart: Option<&'a Chart>,
    pub scales: Scales<'a>,
    pub powers: Vec<Power<'a>>,
    /// The polynomials in whose powers a numerator may be expanded.
    pub bases: Vec<Fraction<'a>>,
    /// The whole part, and those of its factors that are not among the powers.
    pub part: Term,
    pub rest: Term,
}

impl Power<'_> {
    /// The leaves that a change of the exponent adds.
    fn surcharge(&self, shift: i32) -> u32 {
        match shift {
            0 => 0,
            _ if self.exponent.is_zero() => self.base.leaves() + if shift == 1 || !self.base.is_sum() { 0 } else { 2 },
            _ => 2 * u32::from(self.exponent.as_number().is_none() && !self.exponent.is_sum()),
        }
    }
}

impl<'a> Writer<'a> {
    fn term(&self, fraction: &Fraction<'a>) -> Term {
        self.chart.map_or_else(|| fraction.term(), |chart| chart.leave(fraction.term()))
    }

    /// Each power takes in the factors of its base, as far as that is shorter.
    fn product(&self, fraction: &Fraction<'a>) -> Product<'a> {
        let (mut fraction, mut shifts) = (fraction.factored_for_writing(), smallvec![0; self.powers.len()]);
        for (power, shift) in self.powers.iter().zip(&mut shifts) {
            let left = |k: i32| (k, (&fraction * &power.value.pow(-k)).factored());
            let options =
                fraction.multiplicities(&power.value).into_iter().filter(|k| *k > 0 || power.may_fall).map(left);
            let leaves = |k: i32, left: &Fraction| self.scales.weigh([left]) + power.surcharge(k);
            let best = options.min_by_key(|(k, left)| leaves(*k, left));
            if let Some(best) = best.filter(|(k, left)| leaves(*k, left) < leaves(0, &fraction)) {
                (*shift, fraction) = best;
            }
        }
        Product { fraction, shifts }
    }

    pub fn weighed(&self, products: Vec<Product<'a>>) -> Layout<'a> {
        let mut leaves = self.part.leaves() - 1 + self.scales.weigh(products.iter().map(|product| &product.fraction));
        for (index, power) in self.powers.iter().enumerate() {
            let mut shifts: SmallVec<[i32; 8]> = products.iter().map(|product| product.shifts[index]).collect();
            shifts.sort_unstable();
            shifts.dedup();
            let extra = u32::from(!power.exponent.is_zero()) * shifts.len().saturating_sub(1) as u32;
            leaves += extra * (power.base.leaves() + 1) + shifts.iter().map(|k| power.surcharge(*k)).sum::<u32>();
        }
        Layout { products, leaves }
    }

    pub fn layout(&self, fractions: &[Fraction<'a>]) -> Layout<'a> {
        self.weighed(fractions.iter().filter(|fraction| !fraction.is_zero()).map(|f| self.product(f)).collect())
    }

    /// Whether a fraction is free of x, also of the x that a chart or a kernel hides.
    fn is_constant(&self, fraction: &Fraction<'a>) -> bool {
        let varies = |kernel: Term| self.chart.map_or(kernel, |chart| chart.leave(kernel)).has_x();
        !fraction.kernels().into_iter().any(varies)
    }

    /// One fraction, and its expansions that might have fewer leaves than `bound`.
    pub fn layouts(&self, fraction: &Fraction<'a>, freedom: Freedom, bound: u32) -> Vec<Layout<'a>> {
        let (fraction, free) = (fraction.factored_for_writing(), freedom == Freedom::UpToConstant);
        if free && self.is_constant(&fraction) {
            return vec![self.layout(&[])];
        }
        let mut found = vec![self.layout(std::slice::from_ref(&fraction))];
        let (_, factors) = fraction.factors_in_x();
        let [above, below] = [1, -1].map(|sign| -> u64 {
            let side = factors.iter().filter(|(_, k)| k.signum() == sign);
            side.map(|(factor, k)| u64::from(factor.degree()) * u64::from(k.unsigned_abs())).sum()
        });
        let has_sum = |sign: i32| factors.iter().any(|(factor, k)| k.signum() == sign && factor.is_sum());
        if !(has_sum(1) || free && above >= below && below > 0) {
            return found;
        }
        let most = (bound.min(found[0].leaves) / LEAVES_OF_A_TERM + 1) as usize;
        let mut expand = |expansion: &dyn Fn() -> Option<Vec<Fraction<'a>>>| {
            let layout = || {
                let mut terms = expansion().filter(|terms| terms.len() <= most)?;
                terms.retain(|term| !free || !self.is_constant(term));
                Some(self.layout(&terms))
            };
            found.extend(self.simplifier.optional(layout).flatten());
        };
        // A power of a sum is shorter than any expansion that multiplies it out.
        let sums = || factors.iter().filter(|(factor, k)| *k > 0 && factor.is_sum());
        let opens_power = |base: &Fraction<'a>| sums().any(|(sum, k)| *k > 2 && (sum / base).as_number().is_none());
        let has_power = sums().any(|(_, k)| *k > 1);
        let is_expanded = |base: &Fraction| !base.is_sum() && sums().count() == 1 && !has_power && below == 0 && !free;
        let promises = |base: &&Fraction<'a>| {
            u64::from(base.degree()) <= above
                && !is_expanded(base)
                && !opens_power(base)
                && (base.is_sum() || self.chart.is_none())
        };
        for base in self.bases.iter().filter(promises) {
            expand(&|| fraction.in_powers(base).filter(|terms| terms.len() > 1));
        }
        if has_sum(-1) && !has_power {
            expand(&|| Some(fraction.partial_fractions()?.iter().map(|(digit, power)| digit * power).collect()));
        }
        for base in self.bases.iter().filter(|_| free && self.chart.is_none() && above + below > 1 && !has_power) {
            // The antiderivative that vanishes at a zero of the integrand has a multiple zero there.
            expand(&|| {
                let less =
                    (&fraction - &fraction.value_modulo(base).filter(|value| self.is_constant(value))?).factored();
                less.has_repeated(base).then(|| vec![less])
            });
        }
        found
    }

    fn written(&self, Product { fraction, shifts }: &Product<'a>) -> Term {
        let raised = |(power, k): (&Power, &i32)| power.base.pow(power.exponent + Term::int((*k).into()));
        Term::product(self.powers.iter().zip(shifts).map(raised).chain([self.term(fraction), self.rest]))
    }

    /// Writes out the layouts that promise to be shorter than `best`.
    pub fn offer(&self, mut layouts: Vec<Layout<'a>>, best: &mut Term) {
        layouts.sort_by_key(|layout| layout.leaves);
        for (rank, layout) in layouts.iter().enumerate().take(MOST_LAYOUTS) {
            let margin = if rank == 0 { 2 + layout.leaves * MARGIN / 100 } else { 0 };
            if layout.leaves < best.leaves().saturating_add(margin) {
                let terms = layout.products.iter().map(|product| self.written(product));
                let form = self.simplifier.tidy(Term::sum(terms));
                let size = |term: Term| u64::from(term.leaves()) + term.leaves_of_long_numbers();
                let fits = |form: Term| self.chart.is_none_or(|chart| self.simplifier.fits(chart, form));
                if form.leaves() < best.leaves() && size(form) < size(*best) && fits(form) {
                    *best = form;
                }
            }
        }
    }
}
