//! Checks a rule or an identity: its examples, then random instances for each row of its table.

use super::dice::Dice;
use super::equation::{Equation, Judgement, Origin, Refusal, Step};
use super::mutation::rename_functions;
use super::template::Template;
use super::{Fault, Report, impulse, shadow, show};
use crate::real::{self, Jumps};
use crate::rule::{Library, Written};
use crate::search::Search;
use crate::syntax::{self, Form};
use crate::term::limits::{self, Stop};
use crate::term::{Random, Term};
use crate::verify::Relation;
use integrule_schema::{Diagnostic, Entry, Mark, Source, Text, Vars};
use rustc_hash::FxHashSet;

const WORK_FOR_EXAMPLE: u64 = 20_000_000;
/// How many random instances a record gets, shared among its rows.
const INSTANCES: usize = 32;
const FEWEST_FOR_ROW: usize = 5;
const STEPS_FOR_JUMPS: usize = 24;

/// What rules and identities have in common.
pub struct Record<'a> {
    library: &'a Library,
    source: &'a Source,
    name: &'a Text,
    pattern: &'a Text,
    conditions: [&'a Vec<Text>; 2],
    result: &'a Text,
    examples: &'a [Text],
    /// Its index, if it is a rule.
    rule: Option<usize>,
    terminal: bool,
    /// Whether it claims a result that is continuous on the real line.
    continuous: bool,
    rows: Vec<Equation<'a>>,
}

/// The equations of the record with this index.
fn rows<'a>(
    library: &'a Library,
    origins: impl Iterator<Item = Origin>,
    written: Vec<Written>,
    vars: &'a Vars,
    marks: &[Mark],
) -> Vec<Equation<'a>> {
    let equation = |(origin, written)| Equation {
        library,
        origin,
        template: Template::new(library, written, vars),
        relation: match origin {
            Origin::Rule(_) => Relation::Antiderivative,
            _ if marks.contains(&Mark::UpToConstant) => Relation::EqualUpToConstant,
            _ => Relation::Equal,
        },
        real: marks.contains(&Mark::Real),
    };
    origins.zip(written).map(equation).collect()
}

/// Whether a closed result jumps where the integrand is integrable, by no fault of the integrals that it uses.
fn jumps(step: &Step) -> bool {
    !step.right.has_integral()
        && matches!(real::jumps(step.right, step.left), Jumps::At(_))
        && step.borrowed.iter().all(|(integrand, value)| real::jumps(*value, *integrand) == Jumps::None)
}

impl<'a> Record<'a> {
    pub fn rule(library: &'a Library, index: usize) -> Self {
        let Entry { record, source } = &library.loaded.rules[index];
        let (name, marks) = (&record.name, &record.marks);
        let integrule_schema::Statement { pattern, conditions, tactic, result, examples, .. } = &**record;
        let own = (0..library.rules.len()).filter(|variant| library.rules[*variant].record == index);
        let rows = rows(library, own.map(Origin::Rule), library.written_rule(index), &record.vars, marks);
        let terminal = library.rules.iter().any(|variant| variant.record == index && variant.terminal);
        let conditions = [conditions, tactic];
        let (rule, continuous) = (Some(index), marks.contains(&Mark::Real) && !marks.contains(&Mark::Jumps));
        Self { library, source, name, pattern, conditions, result, examples, rule, terminal, continuous, rows }
    }

    pub fn identity(library: &'a Library, index: usize) -> Self {
        let Entry { record, source } = &library.loaded.identities[index];
        let integrule_schema::Identity { name, pattern, conditions, tactic, result, examples, marks, .. } = record;
        let own = (0..library.identities.len()).filter(|variant| library.identities[*variant].record == index);
        let rows = rows(library, own.map(Origin::Identity), library.written_identity(index), &record.vars, marks);
        let conditions = [conditions, tactic];
        Self {
            library,
            source,
            name,
            pattern,
            conditions,
            result,
            examples,
            rule: None,
            terminal: false,
            continuous: false,
            rows,
        }
    }

    pub fn check(&self, seed: u64, report: &mut Report) {
        if self.examples.is_empty() && self.rule.is_some() {
            let problem = Diagnostic::on(self.source, self.name, format!("`{}` has no example", self.name.value));
            report
                .add(Fault::NoExample, problem.hint("add `examples: [\"...\"]`, with an integrand that it applies to"));
        }
        if let Some(switch) =
            self.conditions.into_iter().flatten().find(|condition| self.is_switch_that_is_off(condition))
        {
            let message = format!("`{}` is switched off, and was not tested", self.name.value);
            return report.add(Fault::SwitchedOff, Diagnostic::on(self.source, switch, message));
        }
        let applied: Vec<(usize, Term)> =
            self.examples.iter().flat_map(|text| self.check_example(text, report)).collect();
        if self.terminal || report.findings.iter().any(|finding| finding.fault == Fault::False) {
            return;
        }
        let instances = self.check_instances(&applied, seed, report);
        if let Some(index) = self.rule.filter(|_| !report.findings.iter().any(|finding| finding.fault.is_error())) {
            let steps = applied.iter().chain(&instances);
            let steps = steps.filter_map(|(row, term)| self.rows[*row].apply(*term, WORK_FOR_EXAMPLE, true).ok());
            if let Some(step) = steps.clone().take(if self.continuous { STEPS_FOR_JUMPS } else { 0 }).find(jumps) {
                let [left, right] = [step.left, step.right].map(|term| show(self.library, term));
                let problem =
                    Diagnostic::on(self.source, self.result, format!("`{}` jumps for `{left}`", self.name.value));
                report.add(
                    Fault::Jumps,
                    problem.hint(format!("it gives `{right}`: mend that, or mark the rule `Jumps`")),
                );
            }
            report.findings.extend(shadow::finding(self.library, index, steps));
        }
    }

    /// Whether a condition is a flag or its negation, and false.
    fn is_switch_that_is_off(&self, condition: &str) -> bool {
        let flag = |form: &Form| if let Form::Name(name) = form { self.library.loaded.flags.get(name) } else { None };
        syntax::parse_rule(condition).is_ok_and(|condition| match &condition.form {
            Form::Not(inner) => flag(&inner.form) == Some(&true),
            form => flag(form) == Some(&false),
        })
    }

    /// Judges the step of each row that applies to an example, and lists those rows.
    fn check_example(&self, text: &Text, report: &mut Report) -> Vec<(usize, Term)> {
        let Some(example) = self.read(text, report) else { return Vec::new() };
        let (mut applied, mut refusals) = (Vec::new(), Vec::new());
        for (index, row) in self.rows.iter().enumerate() {
            match row.apply(row.as_offered(example), WORK_FOR_EXAMPLE, true) {
                Ok(step) => {
                    applied.push((index, step.left));
                    if self.terminal {
                        report.coverage.confirmed.extend(&step.branches);
                    } else {
                        self.judge_example(text, row, &step, report);
                    }
                }
                Err(refusal) => refusals.push(refusal),
            }
        }
        if applied.is_empty() {
            let progress = |refusal: &Refusal| match refusal {
                Refusal::NoMatch => (0, 0),
                Refusal::Stopped(condition) => (1, *condition),
                Refusal::Abandoned(_) | Refusal::Unsolved(_) => (2, 0),
            };
            let furthest = refusals.into_iter().max_by_key(progress).unwrap_or(Refusal::NoMatch);
            report.add(Fault::Unmatched, self.unmatched(text, self.explain(furthest, example)));
        }
        applied
    }

    fn read(&self, text: &Text, report: &mut Report) -> Option<Term> {
        let problem = |span, what: &str| {
            Diagnostic::at(
                self.source,
                text,
                span,
                format!("an example of `{}` cannot be read: {what}", self.name.value),
            )
        };
        let diagnostic =
            match limits::attempt(WORK_FOR_EXAMPLE, || syntax::read_expression(text, "x", &self.library.spellings)) {
                Ok(Ok(term)) => return Some(term),
                Ok(Err(error)) => error.hint.into_iter().fold(problem(error.span, &error.message), Diagnostic::hint),
                Err(_) => problem(0..text.len(), "it has no value"),
            };
        report.add(Fault::BadExample, diagnostic);
        None
    }

    fn judge_example(&self, text: &Text, row: &Equation, step: &Step, report: &mut Report) {
        match row.judge(step) {
            Judgement::Confirmed => report.confirm(step),
            Judgement::False(why) => return self.report_false(step.left, why, report),
            Judgement::Unevaluated(why) => report.add(Fault::Unevaluated, self.unevaluated(text, step.left, why)),
        }
        let misses = || impulse::misses_impulses(step.left, step.right);
        if self.rule.is_some() && matches!(limits::attempt(WORK_FOR_EXAMPLE, misses), Ok(true)) {
            let message = format!("`{}` has the wrong steps for the impulses of `{}`", self.name.value, text.value);
            let hint = format!("it gives `{}`", show(self.library, step.right));
            report.add(Fault::Jumps, Diagnostic::on(self.source, self.result, message).hint(hint));
        }
        let is_refused = |index| Search::new(self.library, &Default::default()).apply(index, step.left, &[]).is_none();
        if matches!(row.origin, Origin::Rule(index) if step.right.has_integral() && is_refused(index)) {
            let why = "the search refuses its result: an `Int` may stand only in sums, multiples and substitutions";
            report.add(Fault::Unmatched, self.unmatched(text, why.to_owned()));
        }
    }

    /// Lists the instances that were confirmed, with their rows.
    fn check_instances(&self, applied: &[(usize, Term)], seed: u64, report: &mut Report) -> Vec<(usize, Term)> {
        let (mut stock, mut confirmed) = (Vec::new(), Vec::new());
        for (_, example) in applied {
            example.walk(&mut |part| {
                stock.extend(part.has_x().then_some(part));
                part.has_x()
            });
        }
        let random = Random::new(seed, Term::symbol(self.name).fingerprint());
        let mut dice =
            Dice { random, real: self.rows.iter().any(|row| row.real), constants: self.rule.is_none(), stock };
        let (wanted, mut untested) = ((INSTANCES / self.rows.len().max(1)).max(FEWEST_FOR_ROW), Vec::new());
        for (index, row) in self.rows.iter().enumerate() {
            let seen: FxHashSet<Term> =
                applied.iter().filter(|(own, _)| *own == index).map(|(_, term)| *term).collect();
            let transplant = |&(own, example): &(usize, Term)| {
                let pairs = self.rows[own].template.counterparts(&row.template);
                limits::attempt(WORK_FOR_EXAMPLE, || rename_functions(example, &pairs)).ok()
            };
            let has_example = !seen.is_empty();
            let survey = row.survey(applied.iter().filter_map(transplant).collect(), seen, wanted, &mut dice);
            survey.confirmed.iter().for_each(|step| report.confirm(step));
            confirmed.extend(survey.confirmed.iter().map(|step| (index, step.left)));
            match (survey.false_step, survey.unevaluated) {
                (Some((term, why)), _) => {
                    self.report_false(term, why, report);
                    break;
                }
                _ if has_example || !survey.confirmed.is_empty() => {}
                (_, Some((term, why))) => report.add(Fault::Unevaluated, self.unevaluated(self.result, term, why)),
                (None, None) => untested.push((index + 1).to_string()),
            }
        }
        if !untested.is_empty() && report.findings.iter().all(|finding| !finding.fault.is_error()) {
            let rows = match untested.len() {
                _ if self.rows.len() == 1 => String::new(),
                1 => format!("row {} of ", untested[0]),
                _ => format!("rows {} of ", untested.join(", ")),
            };
            let message = format!("no instance was found to test {rows}`{}` on", self.name.value);
            report.add(Fault::Untested, Diagnostic::on(self.source, self.pattern, message).hint("add an example"));
        }
        confirmed
    }

    /// One false step is reported for a record, however many there are.
    fn report_false(&self, term: Term, why: String, report: &mut Report) {
        if report.findings.iter().all(|finding| finding.fault != Fault::False) {
            let message = format!("`{}` is false for `{}`", self.name.value, show(self.library, term));
            report.add(Fault::False, Diagnostic::on(self.source, self.result, message).hint(why));
        }
    }

    fn unevaluated(&self, place: &Text, term: Term, why: String) -> Diagnostic {
        let message =
            format!("the step of `{}` on `{}` could not be evaluated", self.name.value, show(self.library, term));
        Diagnostic::on(self.source, place, message).hint(why)
    }

    fn unmatched(&self, example: &Text, why: String) -> Diagnostic {
        let message = format!("`{}` does not apply to its example `{}`", self.name.value, example.value);
        Diagnostic::on(self.source, example, message).hint(why)
    }

    fn explain(&self, refusal: Refusal, example: Term) -> String {
        let offered = self.rows.first().map_or(example, |row| row.as_offered(example));
        match refusal {
            Refusal::NoMatch => {
                format!("the pattern `{}` does not match `{}`", self.pattern.value, show(self.library, offered))
            }
            Refusal::Stopped(index) => match self.rows.first().and_then(|row| row.template.written.steps.get(index)) {
                Some(step) => step.failure(),
                None => "the conditions hold, but the result has no value".to_owned(),
            },
            Refusal::Unsolved(integrand) => {
                format!("it needs the integral of `{}`, which the rules do not solve", show(self.library, integrand))
            }
            Refusal::Abandoned(Stop::DivisionByZero) => "it divides by zero".to_owned(),
            Refusal::Abandoned(Stop::TooDeep) => "it recurses too deeply".to_owned(),
            Refusal::Abandoned(_) => "it takes too much work".to_owned(),
        }
    }
}
