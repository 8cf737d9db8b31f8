//! Simplifies a value on request, and says what saturation could not settle or got wrong.

use crate::rule::Library;
use crate::simplify::Simplifier;
use crate::term::{Term, limits};
use crate::value::{Halt, Rewriting, Values};
use crate::verify::{self, Domain, Relation, Verdict};
use crate::{algebra, facts};

/// The share of a strategy's work that the saturation of a value may take.
const SHARES_OF_WORK: u64 = 12;
/// The most constants that a result names as taken for zero.
const MOST_PRESUMED: usize = 3;

pub struct Simplified<'a> {
    pub value: Term,
    pub verified: bool,
    pub steps: Vec<Rewriting>,
    pub notes: Vec<String>,
    pub halt: Halt,
    pub values: Values<'a>,
}

/// The cheapest term of the same value, or the message that names a false identity.
pub fn simplify<'a>(
    library: &'a Library,
    term: Term,
    settings: &super::Settings,
    show: &dyn Fn(Term) -> String,
) -> Result<Simplified<'a>, String> {
    let mut values = if settings.steps { Values::explaining(library) } else { Values::new(library) };
    let plain = values.undisguised(if facts::any() { facts::refine(term) } else { term });
    let (value, halt) =
        Simplifier::new(library, plain).value(&mut values, plain, settings.strategy.work / SHARES_OF_WORK);
    // A proof for each part is in the graph, and makes the two congruent, but for facts and for constants taken together.
    if values.class(term) != values.class(plain) {
        values.equate(term, plain);
    }
    limits::allow_grace();
    let compare = || if value == term { Verdict::Confirmed } else { compared(value, term) };
    let verdict = settings.verify.then(|| limits::attempt(u64::MAX, compare).unwrap_or(Verdict::Unknown));
    if verdict.is_some_and(is_false) {
        let unknown = || format!("the result {} was refuted, though no single identity was", show(value));
        return Err(false_identity(&values, library, show).unwrap_or_else(unknown));
    }
    limits::allow_grace();
    let steps = limits::attempt(settings.strategy.work, || values.explain(term, value)).unwrap_or_default();
    let mut notes = presumptions(&mut values, show);
    notes.extend((halt != Halt::Saturated).then(|| cut_short(&values, library, halt)));
    Ok(Simplified { value, verified: verdict == Some(Verdict::Confirmed), steps, notes, halt, values })
}

fn compared(form: Term, term: Term) -> Verdict {
    let domain = if term.is_piecewise() { Domain::Real } else { Domain::NearRealAxis };
    verify::examine(form, Relation::Equal, term, domain).verdict
}

fn is_false(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Refuted | Verdict::OffCuts)
}

/// Names the first identity whose result differs from the term that it was applied to.
pub fn false_identity(values: &Values, library: &Library, show: &dyn Fn(Term) -> String) -> Option<String> {
    let search = || values.applications().find(|(_, term, result)| is_false(compared(*result, *term)));
    let (record, term, _) = limits::attempt(u64::MAX, search).ok()??;
    Some(format!("the identity `{}` is false on {}", &*library.loaded.identities[record].record.name, show(term)))
}

/// Says that there may be more to find, and names the identity that did most to fill the graph.
fn cut_short(values: &Values, library: &Library, halt: Halt) -> String {
    let mut uses = vec![0; library.loaded.identities.len()];
    values.applications().for_each(|(record, ..)| uses[record] += 1);
    let busiest = uses.iter().zip(&library.loaded.identities).filter(|(count, _)| **count > 1);
    let busiest = busiest.max_by_key(|(count, _)| **count);
    let busiest = busiest.map(|(count, entry)| format!("; `{}` applied most, {count} times", &*entry.record.name));
    format!("saturation stopped before a fixed point ({halt}){}", busiest.unwrap_or_default())
}

/// A note for each constant that has counted as zero on its value alone, unless saturation now proves it.
pub fn presumptions(values: &mut Values, show: &dyn Fn(Term) -> String) -> Vec<String> {
    let unproved = algebra::presumed_zeros().into_iter().filter(|zero| !values.proves_zero(*zero));
    let note = |zero| format!("takes {} to be 0: it vanishes to 100 digits, but no identity proves it", show(zero));
    unproved.take(MOST_PRESUMED).map(note).collect()
}
