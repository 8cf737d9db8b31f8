//! Differentiates a tape in forward mode, so that no derivative is ever built as a term.

use super::{Input, ONE, Operation, Slot, Tape};
use crate::term::{self, Kind};

impl Tape {
    /// The slot of the derivative by x. It is undefined if it needs a partial derivative that is not known.
    pub fn differentiate(&mut self, result: Slot) -> Slot {
        let mut slopes = std::mem::take(&mut self.slopes);
        for slot in slopes.len()..=result {
            let slope = self.slope(slot, &slopes);
            slopes.push(slope);
        }
        self.slopes = slopes;
        self.or_zero(self.slopes[result])
    }

    /// The derivative of one slot, given those of the slots before it. `None` is zero.
    fn slope(&mut self, slot: Slot, slopes: &[Option<Slot>]) -> Option<Slot> {
        let (outer, inner) = match self.operations[slot] {
            Operation::Input(Input::Variable) => return Some(ONE),
            Operation::Undefined => return Some(slot),
            Operation::Add(a, b) => return self.add(slopes[a], slopes[b]),
            Operation::Multiply(a, b) => {
                let parts = (slopes[a].map(|da| self.multiply(da, b)), slopes[b].map(|db| self.multiply(a, db)));
                return self.add(parts.0, parts.1);
            }
            Operation::IntegerPower(a, n) => {
                let (inner, factor, power) = (slopes[a]?, self.integer(n), self.integer_power(a, n - 1));
                (self.multiply(factor, power), inner)
            }
            Operation::Sqrt(a) => {
                let (inner, twice) = (slopes[a]?, self.push(Operation::Add(slot, slot)));
                (self.integer_power(twice, -1), inner)
            }
            Operation::Exp(a) => (slot, slopes[a]?),
            Operation::Log(a) => {
                let inner = slopes[a]?;
                (self.integer_power(a, -1), inner)
            }
            Operation::Input(Input::Integral(_)) => {
                let (integral, binding) = self.calls[&slot];
                let inner = slopes[binding.x]?;
                (self.bound(integral.children()[0], binding), inner)
            }
            Operation::Elementary(head, a) if term::COMPLEX_PARTS.contains(&head) => {
                return Some(self.push(Operation::Elementary(head, slopes[a]?)));
            }
            Operation::Elementary(..) | Operation::Special { .. } => return self.chain_rule(slot, slopes),
            Operation::Root { ref coefficients, .. } => {
                let varies = coefficients.iter().any(|coefficient| slopes[*coefficient].is_some());
                return varies.then(|| self.push(Operation::Undefined));
            }
            _ => return None,
        };
        Some(self.multiply(outer, inner))
    }

    fn chain_rule(&mut self, slot: Slot, slopes: &[Option<Slot>]) -> Option<Slot> {
        let (call, binding) = self.calls[&slot];
        let Kind::Call(head, arguments) = call.kind() else { return None };
        let mut sum = None;
        for (index, argument) in arguments.iter().enumerate() {
            let part = if let Some(items) = argument.as_list() {
                items.iter().any(|item| item.has_x()).then(|| self.push(Operation::Undefined))
            } else {
                slopes[self.bound(*argument, binding)].map(|inner| {
                    let outer = match term::knowledge().and_then(|known| known.derivative(head, arguments, index)) {
                        Some(partial) => self.bound(partial, binding),
                        None => self.push(Operation::Undefined),
                    };
                    self.multiply(outer, inner)
                })
            };
            sum = self.add(sum, part);
        }
        sum
    }
}
