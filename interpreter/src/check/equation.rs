//! One row of a rule or an identity, or one value of a function: applies it once, and judges that step.

use super::dice::Dice;
use super::mutation::mutate;
use super::show;
use super::template::{Assignment, Template};
use crate::numeric;
use crate::rule::{self, Application, BranchId, Library};
use crate::search::Search;
use crate::syntax::Form;
use crate::term::limits::{self, Stop};
use crate::term::{Kind, Knowledge, Term};
use crate::verify::{self, Domain, Relation, Verdict};
use rustc_hash::FxHashSet;
use std::cell::{Cell, RefCell};

/// The most work for making one random instance, and again for applying the equation to it.
const WORK_FOR_INSTANCE: u64 = 100_000;
/// The search for instances ends after this much work for each that is wanted, once it has found some.
const WORK_FOR_EACH_WANTED: u64 = 60_000;
const TRIES_FOR_EACH_WANTED: usize = 25;
const FEWEST_TRIES: usize = 400;
/// How often an assignment is repaired before another is drawn.
const MOST_REPAIRS: usize = 12;
const LARGEST_INSTANCE: u32 = 150;

#[derive(Clone, Copy)]
pub enum Origin {
    /// By its index in `Library::rules`.
    Rule(usize),
    /// By its index in `Library::identities`.
    Identity(usize),
    /// By its index among the values of the function that the pattern calls.
    Value(usize),
}

pub struct Equation<'a> {
    pub library: &'a Library,
    pub origin: Origin,
    pub template: Template<'a>,
    pub relation: Relation,
    pub real: bool,
}

/// One application.
pub struct Step {
    pub left: Term,
    pub right: Term,
    /// The integrands that it had solved in order to use them as values, with their antiderivatives.
    pub borrowed: Vec<(Term, Term)>,
    /// The helper cases and the branches that ran.
    pub branches: FxHashSet<BranchId>,
    /// The sides of each identity that it rests on, if they have values.
    basis: Vec<Option<[Term; 2]>>,
}

/// Why an equation did not apply. The later ones got further.
#[derive(Clone, Copy)]
pub enum Refusal {
    NoMatch,
    /// This condition failed. An index past the last means that the result had no value.
    Stopped(usize),
    Abandoned(Stop),
    /// It needs the integral of this as a value.
    Unsolved(Term),
}

pub enum Judgement {
    Confirmed,
    /// With what is wrong.
    False(String),
    /// With the reason.
    Unevaluated(String),
}

/// What the random instances showed.
#[derive(Default)]
pub struct Survey {
    pub confirmed: Vec<Step>,
    /// The smallest false step, and what is wrong with it.
    pub false_step: Option<(Term, String)>,
    pub unevaluated: Option<(Term, String)>,
}

/// What `integral` gives.
pub fn antiderivative(library: &Library, integrand: Term) -> Option<Term> {
    let strategy = library.loaded.strategies.get(&library.loaded.strategy).copied().unwrap_or_default();
    Search::new(library, &strategy).pin(integrand).map(|derivation| derivation.value)
}

impl Equation<'_> {
    /// Without its tactics a record applies more widely, and must still be true.
    pub fn apply(&self, term: Term, work: u64, with_tactics: bool) -> Result<Step, Refusal> {
        let (library, borrowed, unsolved) = (self.library, RefCell::new(Vec::new()), Cell::new(None));
        let solver = |integrand: Term| {
            let value = antiderivative(library, integrand);
            match value {
                Some(value) => borrowed.borrow_mut().push((integrand, value)),
                None => unsolved.set(Some(integrand)),
            }
            value
        };
        let mut basis = Vec::new();
        let mut examine = |variant, solver| {
            let application;
            (application, basis) = library.examine(variant, term, solver, with_tactics);
            application
        };
        let apply = || match (self.origin, term.kind()) {
            (Origin::Rule(index), _) => match examine(&library.rules[index], Some(&solver)) {
                Application::Applied(..) if !library.is_offered(index, term) => Application::NoMatch,
                Application::Applied(..) if with_tactics && library.candidates(term).all(|rule| rule != index) => {
                    Application::NoMatch
                }
                application => application,
            },
            (Origin::Identity(index), _) => examine(&library.identities[index], None),
            (Origin::Value(case), Kind::Call(head, arguments)) => match library.apply_value(head, case, arguments) {
                // One for whole symbols can be tested on numbers alone, though these have a case of their own.
                applied if self.template.written.steps.iter().any(|step| step.text.contains("whole(")) => applied,
                // Any other need not hold where an earlier one takes its place.
                Application::Applied(value, _) if library.value(head, arguments) != Some(value) => Application::NoMatch,
                application => application,
            },
            _ => Application::NoMatch,
        };
        let (application, branches) = rule::traced(|| limits::attempt(work, apply));
        match (application, unsolved.get()) {
            (Ok(Application::Applied(right, _)), _) => {
                Ok(Step { left: term, right, borrowed: borrowed.into_inner(), branches, basis })
            }
            (_, Some(integrand)) => Err(Refusal::Unsolved(integrand)),
            (Ok(Application::Stopped(condition)), _) => Err(Refusal::Stopped(condition)),
            (Ok(Application::NoMatch), _) => Err(Refusal::NoMatch),
            (Err(stop), _) => Err(Refusal::Abandoned(stop)),
        }
    }

    /// A term as the engine would offer it: a rule never sees a constant factor.
    pub fn as_offered(&self, term: Term) -> Term {
        if matches!(self.origin, Origin::Rule(_)) { term.split_constant_factor().1 } else { term }
    }

    pub fn judge(&self, step: &Step) -> Judgement {
        let real = self.real || step.left.is_piecewise();
        let examine = |relation| {
            verify::examine(step.right, relation, step.left, if real { Domain::Real } else { Domain::Plane })
        };
        let mut evidence = examine(self.relation);
        if self.relation == Relation::Equal && evidence.arbitrary_values.is_some() {
            // Of a function with no numeric definition, only the derivatives can contradict an equation.
            evidence = examine(Relation::EqualUpToConstant);
        }
        let shown = |term| show(self.library, term);
        let is_false = |&&(integrand, value): &&(Term, Term)| {
            matches!(verify::verify(value, integrand, real), Verdict::Refuted | Verdict::OffCuts)
        };
        let why = match (evidence.verdict, evidence.arbitrary_values) {
            (Verdict::Confirmed, _) => return self.judge_basis(step, real),
            (Verdict::Refuted, _) => "",
            (Verdict::OffCuts, _) => ", which fails at positive reals, where a subterm lies on a branch cut",
            (Verdict::Unknown, Some(_)) => return Judgement::Unevaluated(self.want_of_values(step)),
            (Verdict::Unknown, None) => {
                return Judgement::Unevaluated(format!(
                    "`{}` has a value or a derivative at too few points",
                    shown(step.right)
                ));
            }
        };
        match step.borrowed.iter().find(is_false) {
            Some((integrand, _)) => {
                Judgement::Unevaluated(format!("other rules integrate `{}` wrongly", shown(*integrand)))
            }
            None => Judgement::False(format!("it gives `{}`{why}", shown(step.right))),
        }
    }

    /// What to add for a step that rests on values that nothing gives.
    fn want_of_values(&self, step: &Step) -> String {
        let mut names = Vec::new();
        Term::list(&[step.left, step.right]).walk(&mut |part| {
            if let Kind::Call(head, _) = part.kind()
                && !names.contains(&head)
                && numeric::lacks_definition(part)
            {
                names.push(head);
            }
            true
        });
        let result = show(self.library, step.right);
        match names.join("` and `") {
            _ if names.is_empty() => format!("`{result}` rests on values of functions that cannot be computed"),
            names => format!(
                "`{result}` does not follow from the declared derivatives alone: to have it tested, \
                 add `definition`, `series` or `initial` to the `Function` record of `{names}`"
            ),
        }
    }

    fn judge_basis(&self, step: &Step, real: bool) -> Judgement {
        for sides in &step.basis {
            let Some([left, right]) = *sides else {
                return Judgement::Unevaluated("its basis has no value".to_owned());
            };
            let basis = || format!("its basis, `{} == {}`,", show(self.library, left), show(self.library, right));
            match verify::examine(left, Relation::Equal, right, if real { Domain::Real } else { Domain::Plane }).verdict
            {
                Verdict::Confirmed => {}
                Verdict::Unknown => return Judgement::Unevaluated(format!("{} could not be evaluated", basis())),
                Verdict::Refuted | Verdict::OffCuts => return Judgement::False(format!("{} does not hold", basis())),
            }
        }
        Judgement::Confirmed
    }

    /// Judges up to `wanted` steps: on the seeds, on instances of the pattern, and on mutations of what applied.
    pub fn survey(&self, mut seeds: Vec<Term>, mut seen: FxHashSet<Term>, wanted: usize, dice: &mut Dice) -> Survey {
        let (mut survey, mut judged, start) = (Survey::default(), 0, limits::spent());
        let (mut untried, mut repairing) = (seeds.clone(), None);
        let tries = if self.template.has_names() || !seeds.is_empty() {
            FEWEST_TRIES.max(wanted * TRIES_FOR_EACH_WANTED)
        } else {
            1
        };
        for _ in 0..tries {
            let allowed = WORK_FOR_EACH_WANTED * if survey.confirmed.len() < 2 { 4 * wanted } else { wanted } as u64;
            if judged >= wanted || limits::spent() - start > allowed {
                break;
            }
            let mut drawn: Option<(Assignment, usize)> = None;
            let make = || {
                let term = match (untried.pop(), dice.random.choose(&seeds).filter(|_| dice.one_in(2))) {
                    (Some(seed), _) => seed,
                    (None, Some(seed)) => mutate(*seed, dice)?,
                    (None, None) => self.instance(&drawn.insert(self.next_assignment(repairing.take(), dice)).0)?,
                };
                // Such as `log(0)`, which a derivative would take for a constant.
                let is_infinite = |part: Term| {
                    let is_call = matches!(part.kind(), Kind::Call(..)) && part.as_list().is_none();
                    is_call && part != term && part.is_numeric() && !numeric::is_defined(part)
                };
                (!term.any(is_infinite)).then(|| self.as_offered(term))
            };
            let Ok(Some(term)) = limits::attempt(WORK_FOR_INSTANCE, make) else { continue };
            if term.leaves() > LARGEST_INSTANCE || seen.contains(&term) {
                continue;
            }
            let step = match self.apply(term, WORK_FOR_INSTANCE, false) {
                // Such as `0^k` from `heaviside(x)^k`: for some k the instance itself has no value on a half-line.
                Ok(step)
                    if term.is_piecewise() && step.right.any(|part| part != part.base() && part.base().is_zero()) =>
                {
                    continue;
                }
                Ok(step) => step,
                // A value applies by itself, so nothing else could take its place.
                Err(Refusal::Abandoned(Stop::TooDeep)) if matches!(self.origin, Origin::Value(_)) => {
                    survey.false_step.get_or_insert((term, "it recurses without end".to_owned()));
                    continue;
                }
                Err(Refusal::Stopped(condition)) if drawn.is_some() => {
                    repairing = drawn.map(|(assignment, repairs)| (assignment, repairs, condition));
                    continue;
                }
                Err(_) => continue,
            };
            seen.insert(term);
            judged += 1;
            match self.judge(&step) {
                Judgement::Confirmed => {
                    survey.confirmed.push(step);
                    seeds.extend((!matches!(self.origin, Origin::Value(_))).then_some(term));
                }
                Judgement::False(why)
                    if survey.false_step.as_ref().is_none_or(|(known, _)| known.leaves() > term.leaves()) =>
                {
                    survey.false_step = Some((term, why));
                }
                Judgement::False(_) => {}
                Judgement::Unevaluated(why) => _ = survey.unevaluated.get_or_insert((term, why)),
            }
        }
        survey
    }

    /// A repair of the assignment that a condition stopped, or a new one, and how often it has been repaired.
    fn next_assignment(&self, stopped: Option<(Assignment, usize, usize)>, dice: &mut Dice) -> (Assignment, usize) {
        if let Some((mut assignment, repairs @ ..MOST_REPAIRS, condition)) = stopped
            && self.template.repair(&mut assignment, condition, dice).is_some()
        {
            return (assignment, repairs + 1);
        }
        (self.template.draw(dice), 0)
    }

    fn instance(&self, assignment: &Assignment) -> Option<Term> {
        let build = |expr| self.template.build(expr, assignment);
        match (self.origin, &self.template.written.pattern.form) {
            (Origin::Value(_), Form::Call(head, arguments)) => {
                Some(Term::inert_call(head, &arguments.iter().map(build).collect::<Option<Vec<_>>>()?))
            }
            _ => build(&self.template.written.pattern),
        }
    }
}
