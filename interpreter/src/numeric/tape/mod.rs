//! Compiles terms to a straight-line program.

mod dependence;
mod derivative;

use crate::numeric::elementary;
use crate::term::{self, DERIVATIVE, INTEGRAL, Kind, ROOT, ROOT_SUM, Rational, SUBSTITUTION, Term, limits};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::BuildHasher;

/// How many exponentials model an unknown function.
const EXPONENTIALS: u64 = 3;
const HIGHEST_DEGREE: usize = 64;

/// The index of an operation, and of its value.
pub type Slot = usize;

/// One step of the program. Its operands come before it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operation {
    Number(Rational),
    Pi,
    ImaginaryUnit,
    EulerGamma,
    Input(Input),
    /// Something with no numeric value, such as a list.
    Undefined,
    Add(Slot, Slot),
    Multiply(Slot, Slot),
    IntegerPower(Slot, i64),
    Sqrt(Slot),
    Exp(Slot),
    Log(Slot),
    Elementary(&'static str, Slot),
    /// Any other function. Lists are spliced into the arguments, and `listed` is the length of the first.
    Special {
        head: &'static str,
        listed: usize,
        arguments: Box<[Slot]>,
    },
    /// One root of the polynomial with these coefficients. The roots of a polynomial lie in consecutive slots.
    Root {
        index: usize,
        coefficients: Box<[Slot]>,
    },
}

/// A value that the point of evaluation supplies. The number tells inputs of one kind apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Input {
    Variable,
    /// Numbered from 0, in the order met.
    Parameter(u64),
    /// The value of an open integral, which is arbitrary at any one point.
    Integral(u64),
    /// A positive rate of growth, in the model of an unknown function.
    Rate(u64),
}

impl Operation {
    /// A hash, which is quick for the commonest operations.
    #[inline]
    fn digest(&self) -> u64 {
        match *self {
            Self::Add(a, b) => FxBuildHasher.hash_one(a << 16 ^ b),
            Self::Multiply(a, b) => FxBuildHasher.hash_one(!(a << 16 ^ b)),
            _ => FxBuildHasher.hash_one(self),
        }
    }

    pub fn operands(&self) -> SmallVec<[Slot; 6]> {
        use Operation::*;
        match self {
            Add(a, b) | Multiply(a, b) => SmallVec::from_slice(&[*a, *b]),
            IntegerPower(a, _) | Sqrt(a) | Exp(a) | Log(a) | Elementary(_, a) => SmallVec::from_slice(&[*a]),
            Special { arguments: slots, .. } | Root { coefficients: slots, .. } => SmallVec::from_slice(slots),
            Number(_) | Pi | ImaginaryUnit | EulerGamma | Input(_) | Undefined => SmallVec::new(),
        }
    }
}

/// What x and the bound symbol of a root sum stand for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Binding {
    x: Slot,
    root: Option<Slot>,
}

pub(super) const X: Slot = 0;
const ONE: Slot = 1;
const OUTERMOST: Binding = Binding { x: X, root: None };

/// A program that computes some terms. Equal operations are shared.
pub struct Tape {
    operations: Vec<Operation>,
    /// The slots, by the hashes of their operations.
    slots: HashTable<u32>,
    compiled: FxHashMap<(Term, Binding), Slot>,
    parameters: FxHashMap<Term, u64>,
    /// The calls whose derivatives are terms to be compiled.
    calls: FxHashMap<Slot, (Term, Binding)>,
    /// The derivatives of the first slots, as far as they have been compiled. `None` is zero.
    pub(super) slopes: Vec<Option<Slot>>,
}

impl Default for Tape {
    fn default() -> Self {
        let mut tape = Self {
            operations: Vec::with_capacity(128),
            slots: HashTable::with_capacity(224),
            compiled: FxHashMap::with_capacity_and_hasher(64, Default::default()),
            parameters: FxHashMap::default(),
            calls: FxHashMap::default(),
            slopes: Vec::new(),
        };
        tape.push(Operation::Input(Input::Variable));
        tape.integer(1);
        tape
    }
}

impl Tape {
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// The input that stands for a parameter, if the tape reads it.
    pub fn input_of(&self, parameter: Term) -> Option<Input> {
        self.parameters.get(&parameter).copied().map(Input::Parameter)
    }

    /// The slot of an operation, if the tape has it.
    pub(super) fn slot_of(&self, operation: &Operation) -> Option<Slot> {
        self.slots
            .find(operation.digest(), |slot| self.operations[*slot as Slot] == *operation)
            .map(|slot| *slot as Slot)
    }

    pub fn compile(&mut self, term: Term) -> Slot {
        self.bound(term, OUTERMOST)
    }

    /// Compiles the parts of a term that are free of x, so that they come before the rest. Gives the next slot.
    pub fn compile_constants(&mut self, term: Term) -> Slot {
        term.walk(&mut |part| {
            let constant = match part.kind() {
                Kind::Call(term::LIST, _) => return true,
                Kind::Call(ROOT_SUM | SUBSTITUTION | DERIVATIVE, _) if part.has_x() => return false,
                _ if !part.has_x() => Some(part).filter(|part| part.as_number().is_none()),
                Kind::Sum(_) => Some(part.split_constant_term().0),
                Kind::Product(_) => Some(part.split_constant_factor().0),
                _ => None,
            };
            constant.map(|constant| self.compile(constant));
            part.has_x()
        });
        self.operations.len()
    }

    fn push(&mut self, operation: Operation) -> Slot {
        limits::spend(2);
        let Self { operations, slots, .. } = self;
        let hash = operation.digest();
        if let Some(slot) = slots.find(hash, |slot| operations[*slot as Slot] == operation) {
            return *slot as Slot;
        }
        operations.push(operation);
        slots.insert_unique(hash, operations.len() as u32 - 1, |slot| operations[*slot as Slot].digest());
        operations.len() - 1
    }

    fn integer(&mut self, value: i64) -> Slot {
        self.push(Operation::Number(value.into()))
    }

    fn multiply(&mut self, a: Slot, b: Slot) -> Slot {
        if a == ONE || b == ONE { a + b - ONE } else { self.push(Operation::Multiply(a, b)) }
    }

    /// A sum in which `None` is zero.
    fn add(&mut self, a: Option<Slot>, b: Option<Slot>) -> Option<Slot> {
        a.zip(b).map(|(a, b)| self.push(Operation::Add(a, b))).or(a).or(b)
    }

    fn or_zero(&mut self, slot: Option<Slot>) -> Slot {
        slot.unwrap_or_else(|| self.integer(0))
    }

    fn integer_power(&mut self, base: Slot, exponent: i64) -> Slot {
        match exponent {
            0 => ONE,
            1 => base,
            _ => self.push(Operation::IntegerPower(base, exponent)),
        }
    }

    fn bound(&mut self, term: Term, binding: Binding) -> Slot {
        if term.is_x() {
            return binding.x;
        }
        if let Some(slot) = self.compiled.get(&(term, binding)) {
            return *slot;
        }
        let slot = match term.kind() {
            Kind::Number(number) => self.push(Operation::Number(number.clone())),
            Kind::Variable => binding.x,
            Kind::Symbol(ROOT) => binding.root.unwrap_or_else(|| self.push(Operation::Undefined)),
            Kind::Symbol("E") => self.push(Operation::Exp(ONE)),
            Kind::Symbol("Pi") => self.push(Operation::Pi),
            Kind::Symbol("I") => self.push(Operation::ImaginaryUnit),
            Kind::Symbol("EulerGamma") => self.push(Operation::EulerGamma),
            Kind::Symbol("Catalan") => {
                let zeta = Term::inert_call("hurwitz_zeta", &[Term::int(2), Term::ratio(1, 4)]);
                self.bound((zeta - Term::symbol("Pi").powi(2)) / Term::int(8), binding)
            }
            Kind::Symbol(_) => {
                let next = self.parameters.len() as u64;
                let number = *self.parameters.entry(term).or_insert(next);
                self.push(Operation::Input(Input::Parameter(number)))
            }
            Kind::Sum(terms) => {
                let sum = terms.iter().fold(None, |sum, term| {
                    let term = self.bound(*term, binding);
                    self.add(sum, Some(term))
                });
                self.or_zero(sum)
            }
            Kind::Product(factors) => factors.iter().fold(ONE, |product, factor| {
                let factor = self.bound(*factor, binding);
                self.multiply(product, factor)
            }),
            Kind::Power(base, exponent) => self.power(base, exponent, binding),
            Kind::Call(head, arguments) => self.call(term, head, arguments, binding),
        };
        self.compiled.insert((term, binding), slot);
        slot
    }

    fn power(&mut self, base: Term, exponent: Term, binding: Binding) -> Slot {
        if base.kind() == Kind::Symbol("E") {
            let exponent = self.bound(exponent, binding);
            return self.push(Operation::Exp(exponent));
        }
        let base = self.bound(base, binding);
        match exponent.as_number().and_then(Rational::small).filter(|(n, _)| *n > i64::MIN) {
            Some((n, 1)) => self.integer_power(base, n),
            Some((n, 2)) => {
                let root = self.push(Operation::Sqrt(base));
                self.integer_power(root, n)
            }
            _ => {
                let (logarithm, exponent) = (self.push(Operation::Log(base)), self.bound(exponent, binding));
                let product = self.multiply(exponent, logarithm);
                self.push(Operation::Exp(product))
            }
        }
    }

    fn call(&mut self, term: Term, head: &'static str, arguments: &[Term], binding: Binding) -> Slot {
        let operation = match (head, arguments) {
            (SUBSTITUTION, [inner, value]) => {
                let x = self.bound(*value, binding);
                return self.bound(*inner, Binding { x, ..binding });
            }
            (ROOT_SUM, [polynomial, summand]) => return self.root_sum(*polynomial, *summand, binding),
            (DERIVATIVE, [order, function, argument]) => {
                let (order, argument) = (self.bound(*order, binding), self.bound(*argument, binding));
                return self.unknown_function(*function, order, argument);
            }
            (crate::syntax::DECIMAL, [number]) => return self.bound(*number, binding),
            (term::LIST, _) => Operation::Undefined,
            (INTEGRAL, [_]) => Operation::Input(Input::Integral(FxBuildHasher.hash_one((term, binding)))),
            (term::DIRAC_DERIVATIVE, [order, argument]) => {
                // The chain rule looks for the slot of every argument before that of the call.
                self.bound(*order, binding);
                Operation::Elementary(term::DIRAC, self.bound(*argument, binding))
            }
            ("log", [argument]) => Operation::Log(self.bound(*argument, binding)),
            (_, [argument]) if elementary::function::<f64>(head).is_some() => {
                Operation::Elementary(head, self.bound(*argument, binding))
            }
            _ => {
                let listed = arguments.first().and_then(|first| first.as_list()).map_or(0, <[Term]>::len);
                let items = arguments.iter().flat_map(|item| item.as_list().unwrap_or(std::slice::from_ref(item)));
                Operation::Special { head, listed, arguments: items.map(|item| self.bound(*item, binding)).collect() }
            }
        };
        let slot = self.push(operation);
        self.calls.entry(slot).or_insert((term, binding));
        slot
    }

    /// An unknown function is a sum of exponentials, which has derivatives of every order.
    fn unknown_function(&mut self, function: Term, order: Slot, argument: Slot) -> Slot {
        let sum = (0..EXPONENTIALS).fold(None, |sum, k| {
            let rate = self.push(Operation::Input(Input::Rate(function.fingerprint().wrapping_add(k))));
            let logarithm = self.push(Operation::Log(rate));
            let parts = (self.multiply(order, logarithm), self.multiply(rate, argument));
            let exponent = self.push(Operation::Add(parts.0, parts.1));
            let exponential = self.push(Operation::Exp(exponent));
            self.add(sum, Some(exponential))
        });
        self.or_zero(sum)
    }

    fn root_sum(&mut self, polynomial: Term, summand: Term, binding: Binding) -> Slot {
        let Some(coefficients) = self.coefficients(polynomial, binding) else { return self.push(Operation::Undefined) };
        let coefficients: Box<[Slot]> = coefficients.into_iter().map(|slot| self.or_zero(slot)).collect();
        let roots: Vec<Slot> = (0..coefficients.len() - 1)
            .map(|index| self.push(Operation::Root { index, coefficients: coefficients.clone() }))
            .collect();
        let sum = roots.into_iter().fold(None, |sum, root| {
            let term = self.bound(summand, Binding { root: Some(root), ..binding });
            self.add(sum, Some(term))
        });
        self.or_zero(sum)
    }

    /// The coefficients of a polynomial in the bound symbol, from the constant up. `None` among them is zero.
    fn coefficients(&mut self, polynomial: Term, binding: Binding) -> Option<Vec<Option<Slot>>> {
        let factors = match polynomial.kind() {
            _ if !polynomial.contains(Term::symbol(ROOT)) => return Some(vec![Some(self.bound(polynomial, binding))]),
            Kind::Symbol(_) => return Some(vec![None, Some(ONE)]),
            Kind::Sum(terms) => {
                let mut sum = Vec::new();
                for term in terms {
                    let term = self.coefficients(*term, binding)?;
                    sum.resize(sum.len().max(term.len()), None);
                    sum.iter_mut().zip(term).for_each(|(total, part)| *total = self.add(*total, part));
                }
                return Some(sum);
            }
            Kind::Product(factors) => factors.to_vec(),
            Kind::Power(base, n) => vec![base; usize::try_from(n.as_i64()?).ok().filter(|n| *n <= HIGHEST_DEGREE)?],
            _ => return None,
        };
        factors.into_iter().try_fold(vec![Some(ONE)], |left, factor| {
            let right = self.coefficients(factor, binding)?;
            let mut product = vec![None; left.len() + right.len() - 1];
            for (i, a) in left.iter().enumerate() {
                for (j, b) in right.iter().enumerate() {
                    let part = a.zip(*b).map(|(a, b)| self.multiply(a, b));
                    product[i + j] = self.add(product[i + j], part);
                }
            }
            (product.len() <= HIGHEST_DEGREE + 1).then_some(product)
        })
    }
}
