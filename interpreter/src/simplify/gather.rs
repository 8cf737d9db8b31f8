//! Takes the common factors out of the terms of a sum.

use super::{LONG_SUM, Simplifier};
use crate::term::{Kind, Rational, Term, limits};
use smallvec::{SmallVec, smallvec};

/// The leaves that brackets round only some of the terms must save, since they are harder to read.
const LEAST_SAVING_OF_A_PART: i64 = 2;
/// How many of the most promising factors are tried exactly.
const TRIALS: usize = 3;

/// A common denominator may have this many bits more than the longest of those that it replaces.
const MOST_EXTRA_BITS: u64 = 16;

type Places = SmallVec<[usize; 8]>;

/// A base with its exponent in each term that has it.
struct Column {
    base: Term,
    exponents: SmallVec<[(usize, Term); 8]>,
}

/// The bases that occur in several terms.
fn columns(terms: &[Term]) -> Vec<Column> {
    let (mut columns, mut once) = (Vec::<Column>::new(), SmallVec::<[(usize, Term); 16]>::new());
    for (place, term) in terms.iter().enumerate() {
        limits::spend(2 + (columns.len() + once.len()) as u64 / 4);
        for factor in term.symbolic_factors() {
            let (base, entry) = (factor.base(), (place, factor.exponent()));
            match columns.iter_mut().find(|column| column.base == base) {
                // A number can be the base of two factors, as in `sqrt(2)*2^m`.
                Some(column) if column.exponents.last().is_some_and(|(last, _)| *last == place) => {}
                Some(column) => column.exponents.push(entry),
                None => match once.iter().find(|(_, known)| known.base() == base) {
                    Some(&(first, _)) if first == place => {}
                    Some(&(first, known)) => {
                        columns.push(Column { base, exponents: smallvec![(first, known.exponent()), entry] })
                    }
                    None => once.push((place, *factor)),
                },
            }
        }
    }
    columns
}

fn number_leaves(number: &Rational) -> i64 {
    if number.is_integer() { 1 } else { 3 }
}

fn power_leaves(base: Term, exponent: &Rational) -> i64 {
    match exponent.to_i64() {
        Some(0) => 0,
        Some(1) => base.leaves().into(),
        _ => i64::from(base.leaves()) + 1 + number_leaves(exponent),
    }
}

impl Column {
    /// The sets of terms that might share a power of the base. Unequal integer powers are not among them, since they
    /// lead to Horner's form.
    fn sharers(&self) -> Vec<Places> {
        let having = |test: &dyn Fn(Term) -> bool| -> Places {
            self.exponents.iter().filter(|(_, exponent)| test(*exponent)).map(|(place, _)| *place).collect()
        };
        let mut sets: Vec<Places> = self.exponents.iter().map(|(_, e)| having(&|other| other == *e)).collect();
        sets.push(having(&|exponent| !exponent.is_integer()));
        sets
    }

    /// The exponent of the power that is best taken out of these terms, and the leaves that this saves.
    fn best_power(&self, places: &[usize]) -> Option<(i64, Term)> {
        let present: SmallVec<[Term; 8]> =
            self.exponents.iter().filter(|(place, _)| places.contains(place)).map(|(_, e)| *e).collect();
        let (base, absent) = (self.base, (places.len() - present.len()) as i64);
        if present.len() < 2 || absent > 0 && (base.has_x() || !matches!(base.kind(), Kind::Symbol(_))) {
            return None;
        }
        let leaves = |exponent: Term| match exponent.as_number() {
            Some(number) => power_leaves(base, number),
            None => i64::from(base.leaves() + 1 + exponent.leaves()),
        };
        let saving = |common: Term| {
            let mut saved = -leaves(common);
            if absent > 0 {
                let below = common.as_number().filter(|n| n.is_negative() && n.is_integer())?;
                saved -= absent * power_leaves(base, &below.abs());
            }
            for exponent in &present {
                limits::spend(1);
                let left = match (exponent.as_number(), common.as_number()) {
                    (Some(own), Some(common)) => {
                        Some(own - common).filter(|n| !n.is_negative() || own.is_negative())?
                    }
                    _ => (*exponent - common).as_number().filter(|n| !n.is_negative())?.clone(),
                };
                saved += leaves(*exponent) - power_leaves(base, &left);
            }
            Some((saved, common))
        };
        let distinct = present.iter().enumerate().filter(|(index, e)| !present[..*index].contains(e));
        distinct
            .filter_map(|(_, common)| saving(*common))
            .filter(|(saved, _)| *saved > 0)
            .max_by_key(|(saved, _)| *saved)
    }
}

/// The largest number that leaves these as integers, or 1 if that would make them much longer.
fn content(numbers: impl Iterator<Item = Rational>) -> Rational {
    let step = |(content, bits): (Rational, u64), number: Rational| {
        (content.gcd(&number), bits.max(number.denominator().bits()))
    };
    let (content, longest) = numbers.fold((Rational::ZERO, 0), step);
    if content.denominator().bits() <= longest + MOST_EXTRA_BITS { content.abs() } else { Rational::ONE }
}

/// The number that is best taken out of these coefficients, and the leaves that this saves.
fn best_number<'a>(coefficients: impl Iterator<Item = &'a Rational> + Clone) -> (i64, Rational) {
    let leaves = |number: &Rational| if number.is_one() { 0 } else { number_leaves(number) };
    let (content, mut best) = (content(coefficients.clone().cloned()), (0, Rational::ONE));
    let (mut before, mut after) = (0, [0, 0]);
    for number in coefficients.clone() {
        let left = if content.is_one() { number.clone() } else { number / &content };
        before += leaves(number);
        after = [after[0] + leaves(&left), after[1] + leaves(&-&left)];
    }
    let negated = coefficients.clone().any(Rational::is_negative).then(|| (-&content, after[1]));
    for (common, after) in [(content, after[0])].into_iter().chain(negated) {
        let saved = before - after - leaves(&common);
        if saved > best.0 {
            best = (saved, common);
        }
    }
    best
}

/// A product with `outside` and the numeric content taken out of one of its sums, and what is left of that sum.
pub fn with_content_outside(product: Term, sum: Term, outside: Term) -> (Term, Term) {
    let common = outside * Term::number(content(sum.terms().iter().map(|term| term.coefficient())));
    if common.is_one() {
        return (product, sum);
    }
    let (others, left) =
        (product.factors().iter().copied().filter(|factor| *factor != sum), sum.distribute(common.recip()));
    (Term::product(others.chain([common, left])), left)
}

/// Some terms, the factor to take out of them, and about how many leaves that saves.
struct Extraction {
    places: Places,
    number: Rational,
    powers: SmallVec<[(Term, Term); 4]>,
    saved: i64,
}

fn extractions(terms: &[Term]) -> Vec<Extraction> {
    let columns = columns(terms);
    let is_integer = |term: &Term| term.factors()[0].as_number().is_none_or(Rational::is_integer);
    let has_no_number = |term: &Term| term.factors()[0].as_number().is_none();
    if columns.is_empty()
        && terms.iter().all(is_integer)
        && 2 * terms.iter().filter(|t| has_no_number(t)).count() >= terms.len()
    {
        return Vec::new();
    }
    let mut sets = vec![(0..terms.len()).collect::<Places>()];
    let coefficients: Vec<Rational> = terms.iter().map(|term| term.coefficient()).collect();
    if (3..=LONG_SUM).contains(&terms.len()) {
        sets.extend(columns.iter().flat_map(Column::sharers));
        for fraction in coefficients.iter().filter(|number| !number.is_integer()) {
            sets.push((0..terms.len()).filter(|place| coefficients[*place].abs() == fraction.abs()).collect());
        }
        sets.retain(|places| places.len() > 1);
        sets.sort_unstable();
        sets.dedup();
    }
    let extraction = |places: Places| {
        limits::spend((places.len() + columns.len()) as u64);
        let own = places.iter().map(|place| &coefficients[*place]);
        let ((mut saved, number), mut powers) = (best_number(own), SmallVec::new());
        for column in &columns {
            if let Some((saving, exponent)) = column.best_power(&places) {
                saved += saving;
                powers.push((column.base, exponent));
            }
        }
        saved -= if places.len() == terms.len() { 0 } else { LEAST_SAVING_OF_A_PART };
        Extraction { places, number, powers, saved }
    };
    let mut found: Vec<Extraction> = sets.into_iter().map(extraction).filter(|found| found.saved > 0).collect();
    found.sort_by_key(|found| -found.saved);
    found
}

impl Simplifier<'_> {
    /// A sum with common factors taken out of all or some of its terms, the largest saving first.
    pub(super) fn gather(&self, mut sum: Term) -> Term {
        while sum.is_sum()
            && let Some(shorter) =
                extractions(sum.terms()).iter().take(TRIALS).find_map(|found| self.extract(sum, found))
        {
            sum = shorter;
        }
        sum
    }

    fn extract(&self, sum: Term, Extraction { places, number, powers, .. }: &Extraction) -> Option<Term> {
        let terms = sum.terms();
        let powers = powers.iter().map(|(base, exponent)| base.pow(*exponent));
        let factor = Term::product(powers.chain([Term::number(number.clone())]));
        let inverse = factor.recip();
        let inner = Term::sum(places.iter().map(|place| terms[*place] * inverse));
        let others = || (0..terms.len()).filter(|place| !places.contains(place)).map(|place| terms[place]);
        let least = if places.len() == terms.len() { 1 } else { LEAST_SAVING_OF_A_PART };
        let rebuilt = |part: Term| Term::sum(others().chain([part]));
        let saves = i64::from(rebuilt(factor * inner).leaves()) + least <= sum.leaves().into();
        saves.then(|| rebuilt(self.tidy(factor * inner))).filter(|shorter| shorter.leaves() < sum.leaves())
    }
}
