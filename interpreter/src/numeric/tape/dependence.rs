//! What the slots of a tape depend on.

use super::{Input, Operation, Slot, Tape};
use crate::numeric::elementary::MEROMORPHIC;
use crate::term::REAL_FUNCTIONS;

impl Tape {
    /// For each slot, whether the value of one of `results` depends on it.
    pub fn needed_by(&self, results: &[Slot]) -> Vec<bool> {
        let mut needed = vec![false; self.operations.len()];
        results.iter().for_each(|slot| needed[*slot] = true);
        for (slot, operation) in self.operations.iter().enumerate().rev() {
            if needed[slot] {
                operation.operands().into_iter().for_each(|operand| needed[operand] = true);
            }
        }
        needed
    }

    /// A tape for evaluation alone, on which the slots that `results` do not depend on are undefined.
    pub fn pruned(&self, results: &[Slot]) -> Self {
        let kept =
            |(operation, needed): (&Operation, bool)| if needed { operation.clone() } else { Operation::Undefined };
        // The first root of a polynomial finds the others.
        let roots = (0..self.operations.len()).filter(|slot| matches!(self.operations[*slot], Operation::Root { .. }));
        let needed = self.needed_by(&roots.chain(results.iter().copied()).collect::<Vec<_>>());
        let operations = self.operations.iter().zip(needed).map(kept).collect();
        let (compiled, parameters, calls, slopes) = Default::default();
        Self { operations, slots: self.slots.clone(), compiled, parameters, calls, slopes }
    }

    /// For each slot, whether it depends on an input that passes `test`.
    pub fn varying_with(&self, test: impl Fn(Input) -> bool) -> Vec<bool> {
        let mut varies: Vec<bool> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            varies.push(match operation {
                Operation::Input(input) => test(*input),
                _ => operation.operands().iter().any(|operand| varies[*operand]),
            });
        }
        varies
    }

    pub fn is_special(&self, slot: Slot) -> bool {
        matches!(self.operations[slot], Operation::Special { .. })
    }

    /// Whether the operation in a slot may have a branch cut or a step.
    pub fn may_jump(&self, slot: Slot) -> bool {
        match self.operations[slot] {
            Operation::Elementary(head, _) => !MEROMORPHIC.contains(&head),
            Operation::Sqrt(_) | Operation::Log(_) | Operation::Special { .. } => true,
            _ => false,
        }
    }

    /// The slots that vary with x and are the argument of a function of a real number.
    pub fn real_arguments(&self) -> Vec<Slot> {
        let varies = self.varying_with(|input| input == Input::Variable);
        let mut is_complex: Vec<bool> = Vec::with_capacity(self.operations.len());
        for operation in &self.operations {
            let inherited = operation.operands().iter().any(|operand| is_complex[*operand]);
            is_complex.push(inherited || matches!(operation, Operation::ImaginaryUnit));
        }
        let argument = |operation: &Operation| match *operation {
            // The absolute value of what is written with `I` is meant for complex values.
            Operation::Elementary("abs", argument) if is_complex[argument] => None,
            Operation::Elementary(head, argument) if varies[argument] && REAL_FUNCTIONS.contains(&head) => {
                Some(argument)
            }
            _ => None,
        };
        self.operations.iter().filter_map(argument).collect()
    }
}
