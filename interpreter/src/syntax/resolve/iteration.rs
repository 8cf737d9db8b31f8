//! Finite sums and products, which are written out.

use super::{Resolver, error, name_of};
use crate::syntax::error::Result;
use crate::syntax::{Expr, Form};
use crate::term::{Rational, Term, limits};

/// The most terms of one sum or product.
const MOST_TERMS: i64 = 10_000;

/// Whether `name` is some system's finite sum (`Some(true)`) or product.
pub fn adds(name: &str) -> Option<bool> {
    match name {
        "Sum" | "sum" | "summation" | "symsum" | "add" => Some(true),
        "Product" | "product" | "prod" | "symprod" | "mul" => Some(false),
        _ => None,
    }
}

/// The ranges of a sum, each an index and its bounds: `{k, 0, n}` in Wolfram syntax, or the `k, 0, n` of Maxima.
pub fn ranges(arguments: &[Expr]) -> Vec<&[Expr]> {
    match arguments {
        [_, range @ ..] if matches!(range, [Expr { form: Form::Name(_), .. }, _, _]) => vec![range],
        _ => arguments
            .iter()
            .skip(1)
            .map(|range| if let Form::List(parts) = &range.form { parts } else { &[][..] })
            .collect(),
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn iteration(&mut self, expr: &'a Expr, adds: bool, arguments: &'a [Expr]) -> Result<Term> {
        let mut ranges = ranges(arguments);
        if let ([summand, Expr { form: Form::Call(equal, sides), .. }], true) = (arguments, adds)
            && let ("Equal", [root, Expr { form: Form::Call(head, polynomial), .. }]) = (equal.as_str(), &sides[..])
            && let ("RootOf", [polynomial]) = (head.as_str(), &polynomial[..])
        {
            return self.root_sum(expr, ("_Z", polynomial), (name_of(root)?, summand));
        }
        if ranges.is_empty() || ranges.iter().any(|range| !(2..=4).contains(&range.len())) {
            return error(expr, "expected a term, then an index with its bounds");
        }
        // SymPy names the innermost range first, and Wolfram the outermost.
        if !self.wolfram {
            ranges.reverse();
        }
        self.written_out(adds, &arguments[0], &ranges)
    }

    fn written_out(&mut self, adds: bool, body: &'a Expr, ranges: &[&'a [Expr]]) -> Result<Term> {
        let Some((range, inner)) = ranges.split_first() else { return self.scalar(body) };
        let (index, mut parts) = (name_of(&range[0])?, Vec::new());
        for value in self.values(&range[1..])? {
            limits::spend(100);
            self.bound.push((index, value));
            let part = crate::syntax::layout::deeper(|| self.written_out(adds, body, inner));
            self.bound.pop();
            parts.push(part?);
        }
        Ok(if adds { Term::sum(parts) } else { Term::product(parts) })
    }

    fn values(&mut self, bounds: &'a [Expr]) -> Result<Vec<Term>> {
        let one = Term::int(1);
        let (first, last) = match bounds {
            [list @ Expr { form: Form::List(items), .. }] => return self.operands(list, items),
            [last] => (one, last),
            _ => (self.scalar(&bounds[0])?, &bounds[1]),
        };
        let step = bounds.get(2).map_or(Ok(one), |step| self.scalar(step))?;
        let endless =
            matches!(&last.form, Form::Name(name) if ["Infinity", "oo", "inf", "Inf", "infinity"].contains(&&**name));
        let steps = if endless { None } else { ((self.scalar(last)? - first) / step).as_number().map(Rational::floor) };
        match steps.map(|steps| steps.to_i64().filter(|steps| *steps < MOST_TERMS)) {
            None => error(last, "only a sum or product with a known, finite number of terms can be read"),
            Some(None) => error(last, format!("the sum or product passes the limit of {MOST_TERMS} terms")),
            // Wolfram's is empty, where SymPy's and Maple's change their sign.
            Some(Some(..-1)) if !self.wolfram => error(last, "the upper bound is below the lower one"),
            Some(Some(steps)) => Ok((0..=steps).map(|count| first + step * Term::int(count)).collect()),
        }
    }
}
