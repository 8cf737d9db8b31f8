//! Checks what a function's record says of its singular points, expansions and real values, against its numeric values.

use super::{Fault, Report, show};
use crate::numeric::{complex_signs, is_defined, lacks_definition};
use crate::rule::Library;
use crate::term::{Behaviour, Break, Described, Expansion, Knowledge, Singularity, Term, limits};
use integrule_schema::{self as schema, Diagnostic, Entry, Function, Text};
use std::cmp::Ordering;

/// Values of the arguments before the last. Some are integers or differ by integers, which expansions treat apart.
const PARAMETERS: [[(i64, i64); 3]; 4] =
    [[(1, 3), (3, 4), (7, 5)], [(2, 1), (3, 4), (15, 4)], [(3, 1), (1, 4), (9, 4)], [(-2, 1), (2, 5), (1, 3)]];
/// Real and imaginary parts, in fifths: the axes, where cuts lie, and two directions between them.
const DIRECTIONS: [(i64, i64); 6] = [(5, 0), (-5, 0), (0, 5), (0, -5), (4, 3), (-3, -4)];
/// Real arguments, in fifths.
const REAL: [i64; 8] = [-19, -9, -3, -1, 2, 4, 9, 21];
const TERMS: usize = 4;
/// The most work for one instance. The second is for a claim that no instance settled, as beside the cut of an integral.
const WORK: [u64; 2] = [300_000, 6_000_000];

/// Whether a claim holds of a call, if it concerns that call and can be evaluated.
type Claim<'a> = &'a dyn Fn(Described) -> Option<bool>;

pub fn check(library: &Library, Entry { record, source }: &Entry<Function>, report: &mut Report) {
    let Some(behaviour) = crate::term::knowledge().and_then(|knowledge| knowledge.behaviour(&record.name)) else {
        return;
    };
    let is_real_only = behaviour.singular.iter().flatten().any(|singularity| singularity.kind == Break::Step);
    let directions = DIRECTIONS.iter().filter(|(_, im)| !is_real_only || *im == 0);
    let around = |centre: Term, radius: Term| -> Vec<Term> {
        let turned = |&(re, im): &(i64, i64)| Term::ratio(re, 5) + Term::ratio(im, 5) * Term::symbol("I");
        directions.clone().map(|direction| centre + turned(direction).distribute(radius)).collect()
    };
    let zero = Term::int(0);
    let (plane, line) =
        ([around(zero, Term::ratio(1, 2)), around(zero, Term::int(2))].concat(), REAL.map(|n| Term::ratio(n, 5)));
    let mut test = |text: &Text, what: &str, points: &[Term], claim: Claim| {
        let (mut confirmed, mut refuted) = (0, None);
        let instances = instances(record, points);
        for (work, arguments) in WORK.into_iter().flat_map(|work| instances.iter().map(move |it| (work, it))) {
            if work > WORK[0] && (confirmed > 0 || refuted.is_some()) {
                break;
            }
            let call = Described { head: head(&record.name), arguments, behaviour };
            match limits::attempt(work, || (is_real_only || is_defined(own(call))).then(|| claim(call))?) {
                Ok(Some(true)) => confirmed += 1,
                Ok(Some(false)) => _ = refuted.get_or_insert(Term::inert_call(call.head, arguments)),
                _ => {}
            }
        }
        report.confirmed += confirmed;
        match refuted {
            Some(call) => report.add(
                Fault::False,
                Diagnostic::on(source, text, format!("{what} is false for `{}`", show(library, call))),
            ),
            None if confirmed == 0 => report
                .add(Fault::Untested, Diagnostic::on(source, text, format!("no instance was found to test {what} on"))),
            None => {}
        }
    };
    if let Some(text) = &record.definition {
        test(text, "this definition", &plane, &|call| agree(own(call), call.definition()?, zero));
    }
    if let Some((text, formula)) = record.recurrence.as_ref().zip(behaviour.recurrence) {
        test(text, "this recurrence", &plane, &|call| agree(own(call), call.value(formula)?, zero));
    }
    for (written, expansion) in record.expansions.iter().zip(&behaviour.expansions) {
        let anywhere = vec![zero; record.arguments.len() + 1];
        let centre = expansion.at.and_then(|at| library.formula(&record.name, at, &anywhere));
        let points = centre.map_or_else(|| around(zero, Term::int(9)), |centre| around(centre, Term::ratio(1, 32)));
        test(&written.at, "this expansion", &points, &|call| follows(call, expansion));
    }
    for (written, singularity) in record.singular.iter().flatten().zip(behaviour.singular.iter().flatten()) {
        let (schema::Singularity::Step { above, below, .. } | schema::Singularity::Cut { above, below, .. }) = written
        else {
            continue;
        };
        let points = if singularity.kind == Break::Step { &[zero, Term::int(-2)][..] } else { &plane };
        for (text, side) in [(above, Ordering::Greater), (below, Ordering::Less)] {
            text.iter().for_each(|text| test(text, "this side", points, &|call| has_side(call, singularity, side)));
        }
    }
    check_real(record, behaviour, &mut |text, what, claim| {
        test(text, what, &line, &|call| in_domain(call).then(|| claim(call))?)
    });
}

fn check_real(record: &Function, behaviour: &Behaviour, test: &mut dyn FnMut(&Text, &str, Claim)) {
    let sign = |term: Term| Some(complex_signs(term)?.0);
    if let Some(conditions) = &record.real {
        // A part in 10^12 is enough, and spares the precision that shows a zero.
        let turned = |value: Term| value + Term::symbol("I") * size(value) * Term::int(10).powi(-12);
        let is_real = |value: Term| {
            Some(value.is_zero() || complex_signs(turned(value))?.1.is_ge() && complex_signs(turned(-value))?.1.is_ge())
        };
        test(conditions.first().unwrap_or(&record.name), "the real domain", &|call| is_real(own(call)));
    }
    for (text, (formula, strict)) in record.range.iter().zip(&behaviour.range) {
        test(text, "this range", &|call| {
            sign(call.value(*formula)?).map(|sign| sign.is_gt() || sign.is_eq() && !strict)
        });
    }
    if let Some((text, formula)) = record.sign.as_ref().zip(behaviour.sign) {
        test(text, "this sign", &|call| Some(sign(call.value(formula)?)? == sign(own(call))?));
    }
    if let Some(text) = record.inverse.first() {
        test(text, "the list of inverses", &|call| {
            let (argument, period) = (*call.arguments.last()?, behaviour.period.and_then(|period| call.value(period)));
            let shifts = [-1, 0, 1].map(|turns| period.map_or(Term::int(0), |period| Term::int(turns) * period));
            let inverses = behaviour.inverse.iter().filter_map(|inverse| call.value_with(*inverse, own(call)));
            let mut all = inverses.flat_map(|inverse| shifts.map(|shift| inverse + shift));
            Some(all.any(|inverse| agree(argument, inverse, Term::int(0)) == Some(true)))
        });
    }
}

/// The name, with the lifetime of terms.
fn head(name: &str) -> &'static str {
    let crate::term::Kind::Symbol(name) = Term::symbol(name).kind() else { unreachable!("a symbol is a symbol") };
    name
}

/// The lists of arguments that end in these points.
fn instances(record: &Function, points: &[Term]) -> Vec<Vec<Term>> {
    let before = record.arguments.len().saturating_sub(1);
    let rows = PARAMETERS
        .iter()
        .take(if before == 0 {
            1
        } else if before > 3 {
            2
        } else {
            PARAMETERS.len()
        })
        .map(|row| {
            let value = |place: usize| Term::ratio(row[place % 3].0, row[place % 3].1 * (1 + 4 * (place as i64 / 3)));
            match &*record.name {
                "hyper" => vec![Term::list(&[0, 1, 3].map(value)), Term::list(&[2, 4].map(value))],
                _ => (0..before).map(value).collect(),
            }
        });
    rows.flat_map(|row| points.iter().map(move |point| [&row[..], &[*point]].concat())).collect()
}

/// A function without a numeric definition has only the values that its record gives.
fn own(call: Described) -> Term {
    let inert = Term::inert_call(call.head, call.arguments);
    if lacks_definition(inert) { Term::call(call.head, call.arguments) } else { inert }
}

fn size(term: Term) -> Term {
    Term::inert_call("abs", &[term])
}

fn in_domain(call: Described) -> bool {
    let holds =
        |condition: &usize| call.value(*condition).and_then(complex_signs).is_some_and(|(real, _)| real.is_ge());
    call.behaviour.real.iter().flatten().all(holds)
}

/// Whether two numbers differ by no more than an error, or than a part in 10^9 if that is zero.
fn agree(a: Term, b: Term, error: Term) -> Option<bool> {
    let error = if error.is_zero() { (size(a) + Term::ratio(1, 100)) * Term::int(10).powi(-9) } else { error };
    crate::numeric::real_value(error - size(a - b)).map(|room| room > 0.0)
}

/// Whether what the first terms leave is of the size of the next two.
fn follows(call: Described, expansion: &Expansion) -> Option<bool> {
    let (leading, terms) = expansion.written_out(call, TERMS + 2)?;
    let (kept, next) = terms.split_at(TERMS.min(terms.len()));
    let error = Term::sum(next.iter().filter(|term| !term.is_zero()).map(|term| size(*term))) * Term::int(4);
    agree(own(call), leading + Term::sum(kept.iter().copied()), error)
}

/// Whether the formula for one side of a cut or a step, on which the call must lie, gives the value just beside it.
fn has_side(call: Described, singularity: &Singularity, side: Ordering) -> Option<bool> {
    let (&point, others) = call.arguments.split_last()?;
    let is_step = singularity.kind == Break::Step;
    let place = complex_signs(call.value(singularity.on)?)?;
    (place == (if is_step { Ordering::Equal } else { Ordering::Less }, Ordering::Equal)).then_some(())?;
    let beside =
        (0..4).map(|turns| point + Term::symbol("I").powi(turns) * Term::int(10).powi(-13)).find_map(|near| {
            let arguments = [others, &[near]].concat();
            let moved = Described { arguments: &arguments, ..call };
            let found =
                if is_step { complex_signs(near - point)?.0 } else { complex_signs(moved.value(singularity.on)?)?.1 };
            (found == side).then(|| own(moved))
        })?;
    agree(beside, call.value_with(singularity.sides[usize::from(side.is_lt())]?, point)?, Term::int(0))
}
