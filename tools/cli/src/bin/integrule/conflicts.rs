//! Finds the pairs of rules whose order matters: both apply to one integrand, and they lead to different answers.

use crate::bench::{self, Problem, Row, Selection};
use crate::lab::choices::{self, Candidate, Others, Point};
use crate::lab::{Job, Lab, Storage};
use crate::setup::Setup;
use crate::table::{self, Format, Table, cells};
use anyhow::Result;
use clap::Args;
use serde::{Deserialize, Serialize};
use std::cmp::{Ordering, Reverse};
use std::{collections::BTreeMap, process::ExitCode};

/// The pairs that a table lists unless --top says otherwise.
const USUAL_TOP: usize = 20;

#[derive(Args)]
#[command(after_help = "Examples:
  integrule conflicts suite --sample 500 --strategy first
  integrule conflicts suite --sample 500 --strategy first --rule 'binomial/*' --format csv")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Only pairs with a rule that this name, glob or @method picks
    #[arg(long, value_name = "GLOB")]
    rule: Option<String>,
    /// The most pairs that are listed [default: 20 in a table, and otherwise all]
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    /// How the pairs are written
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    #[command(flatten)]
    storage: Storage,
}

#[derive(Serialize, Deserialize)]
struct Points {
    points: Vec<Point>,
}

impl From<Row> for Points {
    fn from(_: Row) -> Self {
        Self { points: Vec::new() }
    }
}

/// Two rules at one choice point. The first is the one that the order takes.
#[derive(Clone, Copy)]
struct Meeting<'a> {
    problem: &'a Problem,
    point: &'a Point,
    sides: [&'a Candidate; 2],
}

impl Meeting<'_> {
    /// `Less` if the first leads to the better answer.
    fn verdict(&self) -> Ordering {
        self.sides[0].outcome.merit().cmp(&self.sides[1].outcome.merit())
    }

    fn changes_grade(&self) -> bool {
        self.sides[0].outcome.grade != self.sides[1].outcome.grade
    }
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    let (solver, all) = (setup.solver()?, arguments.selection.problems()?);
    let picked = arguments.rule.as_deref().map(|glob| solver.picked(glob)).transpose()?;
    let picked: Option<Vec<&str>> = picked.map(|rules| rules.into_iter().map(|rule| solver.name(rule)).collect());
    let journal = arguments.storage.open("conflicts", &[bench::digest(&solver, "", &all)?], &arguments.selection)?;
    let problems = arguments.storage.share(&all);
    let job = |problem| {
        let solver = solver.clone();
        Job::new("points", problem, move |problem| Points { points: choices::points(problem, &solver, Others::Later) })
    };
    let found = Lab::new(setup, choices::SOLVES, journal).run("conflicts", problems.iter().map(job))?;
    let mut pairs: BTreeMap<[&str; 2], Vec<Meeting>> = BTreeMap::new();
    for (problem, Points { points }) in problems.iter().zip(&found) {
        meetings(problem, points).into_iter().for_each(|(pair, meeting)| pairs.entry(pair).or_default().push(meeting));
    }
    pairs.retain(|pair, _| picked.as_ref().is_none_or(|picked| pair.iter().any(|rule| picked.contains(rule))));
    let top = arguments.top.unwrap_or(if arguments.format == Format::Table { USUAL_TOP } else { usize::MAX });
    table::print(&[listing(pairs.into_values().collect(), top)], arguments.format)?;
    Ok(ExitCode::SUCCESS)
}

/// One for each pair of rules, so that a long chain counts once: the first at which the order matters most.
fn meetings<'a>(problem: &'a Problem, points: &'a [Point]) -> BTreeMap<[&'a str; 2], Meeting<'a>> {
    let (mut meetings, weight) = (BTreeMap::new(), |it: &Meeting| (it.changes_grade(), it.verdict().is_ne()));
    for point in points {
        let [first, others @ ..] = &point.candidates[..] else { continue };
        for second in others {
            let meeting = Meeting { problem, point, sides: [first, second] };
            let known = meetings.entry([&*first.rule, &*second.rule]).or_insert(meeting);
            if weight(&meeting) > weight(known) {
                *known = meeting;
            }
        }
    }
    meetings
}

fn listing(mut pairs: Vec<Vec<Meeting>>, top: usize) -> Table {
    let count = |meetings: &[Meeting], verdict| meetings.iter().filter(|it| it.verdict() == verdict).count();
    let met = pairs.len();
    pairs.retain(|meetings| count(meetings, Ordering::Equal) < meetings.len());
    pairs.sort_by_key(|meetings| Reverse((count(meetings, Ordering::Greater), count(meetings, Ordering::Less))));
    let line = |meetings: &Vec<Meeting>| {
        // The best example speaks against the present order, changes the grade, and is short.
        let appeal = |it: &&Meeting| {
            (it.verdict().is_gt(), it.verdict().is_ne(), it.changes_grade(), Reverse(it.problem.integrand.len()))
        };
        let Meeting { problem, point, sides: [first, second] } = meetings.iter().max_by_key(appeal)?;
        Some(cells![
            first.rule,
            second.rule,
            meetings.len(),
            count(meetings, Ordering::Less),
            count(meetings, Ordering::Greater),
            count(meetings, Ordering::Equal),
            meetings.iter().filter(|it| it.changes_grade()).count(),
            problem.integrand,
            point.integrand,
            first.outcome.to_string(),
            second.outcome.to_string(),
        ])
    };
    let title = format!("Pairs of rules that apply to one integrand: {met}, and the order matters for {}", pairs.len());
    let columns = ["first", "second", "problems", "first_wins", "second_wins", "ties", "by_grade"];
    Table::new("conflicts", title, &columns, &["example", "at", "with_first", "with_second"])
        .with(pairs.iter().take(top).filter_map(line))
}
