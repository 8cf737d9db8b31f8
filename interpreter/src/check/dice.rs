//! Draws random values for the names of a pattern.

use crate::term::Random;
use crate::term::Term;
use integrule_schema::Sort;

pub struct Dice {
    pub random: Random,
    /// Whether only real constants are drawn.
    pub real: bool,
    /// Whether a name that matches anything is often given a constant.
    pub constants: bool,
    /// Terms in x, from the examples, for the names that match anything.
    pub stock: Vec<Term>,
}

impl Dice {
    pub fn one_in(&mut self, count: usize) -> bool {
        self.random.below(count) == 0
    }

    /// One of ±1 to ±`most`.
    pub fn integer(&mut self, most: usize) -> Term {
        Term::int((1 + self.random.below(most) as i64) * if self.one_in(2) { -1 } else { 1 })
    }

    pub fn coefficient(&mut self, name: &str) -> Term {
        match self.random.below(16) {
            0..=4 => Term::symbol(name),
            5 => -Term::symbol(name),
            6 | 7 if !self.real => self.integer(2) + self.integer(2) * Term::symbol("I"),
            8 if !self.real => self.integer(2) * Term::symbol("I"),
            9 | 10 => self.integer(5) / Term::int(2 + self.random.below(2) as i64),
            _ => self.integer(5),
        }
    }

    pub fn exponent(&mut self, name: &str) -> Term {
        match self.random.below(16) {
            0..=2 => Term::symbol(name),
            3..=6 => self.integer(3) + Term::ratio(1, 2) - Term::int(self.random.below(2) as i64),
            7 | 8 => self.integer(5) / Term::int(3 + self.random.below(2) as i64),
            9 => self.coefficient(name),
            _ => self.integer(4),
        }
    }

    pub fn expression(&mut self, name: &str) -> Term {
        if self.constants && self.one_in(2) {
            return if self.one_in(2) { self.coefficient(name) } else { self.exponent(name) };
        }
        if let Some(term) = self.random.choose(&self.stock).copied().filter(|_| self.one_in(2)) {
            return term;
        }
        let (x, a, b) = (Term::x(), self.coefficient("r"), self.coefficient("s"));
        match self.random.below(10) {
            0 | 1 => x,
            2 => b * x,
            3 | 4 => a + b * x,
            5 => a + b * x.powi(2),
            6 => x.pow(self.exponent("k")),
            7 => (a + x) / (Term::int(1) + b * x),
            8 => (b * x).exp(),
            _ => a + x + b * x.powi(2),
        }
    }

    /// A value of a sort, unless the sort leaves the choice to the part that the name plays.
    pub fn of_sort(&mut self, sort: &Sort, name: &str) -> Option<Term> {
        let x = Term::x();
        Some(match sort {
            Sort::Constant | Sort::Any | Sort::Varying | Sort::Is(_) => return None,
            Sort::Integer if self.one_in(10) => Term::int(0),
            Sort::Integer => self.integer(5),
            Sort::PositiveInteger => self.natural(5),
            Sort::NegativeInteger => -self.natural(5),
            Sort::Number if self.one_in(2) => self.integer(5),
            Sort::NonInteger if self.one_in(3) => Term::symbol(name),
            Sort::HalfInteger => self.fraction(2),
            Sort::Number | Sort::NonInteger | Sort::Fraction => {
                let denominator = [2, 2, 3, 4][self.random.below(4)];
                self.fraction(denominator)
            }
            Sort::Linear => self.coefficient(&format!("{name}0")) + self.coefficient(&format!("{name}1")) * x,
            _ if self.one_in(3) => return None,
            Sort::Sum => self.coefficient(&format!("{name}0")) + self.expression(name),
            Sort::Polynomial | Sort::Rational | Sort::Algebraic => self.function(Some(sort), name, &[x]),
        })
    }

    /// A function of this sort in some variables.
    pub fn function(&mut self, sort: Option<&Sort>, name: &str, variables: &[Term]) -> Term {
        let mut polynomial = |most: usize| {
            let monomial = |dice: &mut Self| {
                let powers = variables.iter().map(|variable| variable.powi(dice.random.below(most + 1) as i64));
                Term::product(powers.collect::<Vec<_>>()) * dice.coefficient(&format!("{name}0"))
            };
            Term::sum((0..=self.random.below(3)).map(|_| monomial(self)).collect::<Vec<_>>())
        };
        let (above, below) = (polynomial(if variables.len() == 1 { 3 } else { 2 }), polynomial(2));
        match (sort, self.random.below(6)) {
            (Some(Sort::Polynomial | Sort::Linear), _) | (_, 0) => above,
            (_, 1) => below.recip(),
            (Some(Sort::Rational), _) | (_, 2) => above / below,
            (Some(Sort::Algebraic), _) | (_, 3 | 4) => above * below.pow(self.exponent("k")),
            _ => above * below.exp(),
        }
    }

    fn natural(&mut self, most: usize) -> Term {
        Term::int(1 + self.random.below(most) as i64)
    }

    /// A number between -3 and 3 that has this denominator.
    fn fraction(&mut self, denominator: i64) -> Term {
        let numerator = if self.one_in(2) { 1 } else { denominator - 1 };
        Term::int(self.random.below(6) as i64 - 3) + Term::ratio(numerator, denominator)
    }
}
