//! Takes polylogarithms of exponentials off their cuts, by turning each argument beyond the unit circle over.

use super::curve::{Curve, Value};
use crate::algebra;
use crate::rule::Library;
use crate::simplify::Simplifier;
use crate::term::{Kind, Term, feature};
use crate::verify::{self, Verdict};

/// An argument is turned over if it is beyond the unit circle at both of these. So it is for all x > 0, most likely.
const GLANCES: [f64; 2] = [0.0137, 11.3];

/// Another antiderivative, if a polylogarithm lies on its cut or goes on crossing it.
pub fn inverted(library: &Library, answer: Term, integrand: Term) -> Option<Term> {
    (answer.features() & feature::function("polylog") != 0 && !answer.has_parameter()).then_some(())?;
    let mut meets_cut = false;
    let changed = answer.replace(&mut |part| {
        let Kind::Call(head, _) = part.kind() else { return (!part.has_x()).then_some(part) };
        let &[argument, form] = library.helper("inversion", &[part])?.as_list()? else { return None };
        let curve = Curve::new(argument);
        let [near, far] = GLANCES.map(|x| curve.roughly(&Vec::new(), x).filter(|it| it.re.hypot(it.im) > 1.0 + 1e-9));
        let is_negative = |value: Value| value.is_real() && value.re < 0.0;
        meets_cut |= !is_negative(near.and(far)?) && head == "polylog";
        Some(form)
    });
    meets_cut.then_some(())?;
    let changed = algebra::expand_in_x(changed).split_constant_term().1;
    let changed = Simplifier::new(library, integrand).simplify(changed);
    (verify::verify(changed, integrand, integrand.is_piecewise()) == Verdict::Confirmed).then_some(changed)
}
