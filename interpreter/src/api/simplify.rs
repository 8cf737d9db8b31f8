//! Simplifies a text.

use super::{Engine, Error, ErrorKind, Options, Outcome, Probe, Stats, Step, Trace, Writer};
use crate::solve::{self, Settings};
use crate::syntax;
use crate::term::limits;
use crate::value::Rewriting;
use std::time::Instant;

impl Engine {
    pub fn simplify(&self, text: &str, options: &Options, probe: Probe) -> (Result<Outcome, Error>, Trace) {
        let (start, mut trace) = (Instant::now(), Trace::default());
        // An expression may have any symbols, and none need be the variable.
        let options = &Options { variable: options.variable.clone().or(Some("x".to_owned())), ..options.clone() };
        let outcome = self.with_problem(text, options, |problem, writer| {
            let (library, begun) = (&*self.library, limits::spent());
            let whole = syntax::read_expression(text, &problem.variable, &library.spellings);
            if whole.is_ok_and(|whole| whole.has_integral()) {
                return Err(Error::new(
                    ErrorKind::Input,
                    "an expression to simplify cannot hold an integral".to_owned(),
                ));
            }
            let Options { verify, steps, .. } = *options;
            let settings = Settings { strategy: self.strategy(options)?, verify, steps, dot: probe.dot, usage: false };
            let for_graph = Writer { room: writer.room.clone(), decimal: None, ..*writer };
            let show = |term| for_graph.show(term);
            let found = solve::simplify(library, problem.integrand, &settings, &show);
            let found = found.map_err(|message| Error::new(ErrorKind::Refuted, message))?;
            limits::set_deadline(None);
            trace.dot = probe.dot.then(|| found.values.dot(&show, "", ""));
            let stats = Stats {
                steps: found.values.applications().count() as u64,
                value_nodes: found.values.nodes() as u64,
                value_classes: found.values.classes() as u64,
                iterations: found.values.iterations as u64,
                halt: found.halt,
                work: limits::spent() - begun,
                leaves: found.value.leaves().into(),
                ..Stats::default()
            };
            let result = writer.whole(found.value, writer.syntax)?;
            Ok(Outcome {
                verified: found.verified,
                notes: [problem.notes.clone(), found.notes].concat(),
                steps: found.steps.iter().map(|rewriting| step(rewriting, writer)).collect(),
                stats,
                ..Outcome::plain(problem, writer.show(problem.integrand), result)
            })
        });
        trace.time = start.elapsed();
        (outcome.map(|outcome| Outcome { stats: Stats { time: trace.time, ..outcome.stats }, ..outcome }), trace)
    }
}

fn step(&Rewriting { identity, before, after }: &Rewriting, writer: &Writer) -> Step {
    let (rule, note) = match identity.map(|record| &writer.library.loaded.identities[record].record) {
        None => ("algebra".to_owned(), "Multiply out, factor or collect.".to_owned()),
        Some(identity) if identity.derivation.is_empty() => {
            (identity.name.value.clone(), format!("{} = {}", &*identity.pattern, &*identity.result))
        }
        Some(identity) => (identity.name.value.clone(), identity.derivation.value.clone()),
    };
    let note = note.split_whitespace().collect::<Vec<_>>().join(" ");
    writer.plain_step(&rule, note, before, after)
}
