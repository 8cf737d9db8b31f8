//! Changes a term that a rule applies to into another that it is likely to apply to.
//!
//! Most changes keep relations such as `b*c == a*d`, which a random instance would seldom meet.

use super::dice::Dice;
use crate::term::{CONSTANTS, DERIVATIVE, Kind, ROOT, Term};

/// The name of a parameter that a change brings in.
const FRESH: &str = "k";

pub fn mutate(term: Term, dice: &mut Dice) -> Option<Term> {
    let (mut parts, mut functions) = (Vec::new(), Vec::new());
    term.walk(&mut |part| {
        if let Kind::Call(DERIVATIVE, [_, function, _]) = part.kind() {
            functions.push(*function);
        }
        parts.push(part);
        true
    });
    let change = dice.random.below(8);
    let mut pick = |test: &dyn Fn(Term) -> bool| {
        dice.random.choose(&parts.iter().copied().filter(|part| test(*part)).collect::<Vec<_>>()).copied()
    };
    let x = Term::x();
    let (old, new) = match change {
        0 | 1 => {
            let is_free = |name| name != ROOT && !CONSTANTS.contains(&name);
            let old =
                pick(&|part| matches!(part.kind(), Kind::Symbol(name) if is_free(name)) && !functions.contains(&part))?;
            let in_exponent = parts.iter().any(|part| !part.exponent().has_x() && part.exponent().contains(old));
            (old, if in_exponent { dice.exponent(FRESH) } else { dice.coefficient(FRESH) })
        }
        2 => (x, if dice.one_in(3) { x + dice.coefficient(FRESH) } else { x * dice.coefficient(FRESH) }),
        3 => {
            let sum = pick(&|part| part.is_sum() && part.has_x())?;
            (sum, sum.distribute(dice.coefficient(FRESH)))
        }
        4 => {
            let sum = pick(&Term::is_sum)?;
            let old = *dice.random.choose(sum.terms())?;
            let factor = if dice.one_in(2) { Term::int(-1) } else { dice.coefficient(FRESH) };
            (sum, sum - old + old * factor)
        }
        5 | 6 => {
            let power = pick(&|part| part.has_x() && part.base() != part && !part.exponent().has_x())?;
            let exponent = if change == 5 { power.exponent() + dice.integer(2) } else { dice.exponent(FRESH) };
            (power, power.base().pow(exponent))
        }
        _ => {
            let number = pick(&|part| part.as_number().is_some())?;
            (number, if dice.one_in(2) { dice.exponent(FRESH) } else { dice.coefficient(FRESH) })
        }
    };
    Some(term.substitute(old, new))
}

/// The term with the second function of each pair in place of the first.
pub fn rename_functions(term: Term, pairs: &[(String, String)]) -> Term {
    term.replace(&mut |part| {
        let Kind::Call(head, arguments) = part.kind() else { return None };
        let (_, new) = pairs.iter().find(|(old, _)| old == head)?;
        Some(Term::call(new, &arguments.iter().map(|argument| rename_functions(*argument, pairs)).collect::<Vec<_>>()))
    })
}
