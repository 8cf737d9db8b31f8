//! The time to load the default ruleset, to match its rules and to solve whole problems, and how that time grows.

use criterion::{Criterion, criterion_group, criterion_main};
use integrule::{Integrator, Options, Ruleset};
use integrule_interpreter::api::Engine;
use std::{hint::black_box, time::Duration};

fn problems() -> impl Iterator<Item = &'static str> {
    include_str!("../problems/mixed.txt").lines().filter(|line| !line.starts_with('#'))
}

fn loading(criterion: &mut Criterion) {
    criterion.bench_function("load", |bencher| bencher.iter(|| Ruleset::shipped("default").unwrap()));
}

fn matching(criterion: &mut Criterion) {
    let engine = Engine::new(integrule_schema::load_shipped("default", integrule_rulesets::FILES)).unwrap();
    let options = Options::default();
    criterion.bench_function("match every rule to each problem", |bencher| {
        bencher.iter(|| {
            problems().map(|problem| engine.trials(black_box(problem), &options).unwrap().len()).sum::<usize>()
        });
    });
}

fn solving(criterion: &mut Criterion) {
    let integrator = Integrator::new(Ruleset::shipped("default").unwrap(), Options::default()).unwrap();
    let mut group = criterion.benchmark_group("solve");
    for problem in problems() {
        group.bench_function(problem, |bencher| bencher.iter(|| integrator.integrate(black_box(problem)).unwrap()));
    }
    group.finish();
}

/// Rules of four common shapes that match nothing in `problems`.
fn idle_rules(count: usize) -> String {
    let rule = |k: usize| {
        let pattern = ["x^m?*(a + b?*x)^(K/1009)", "u?*sin(a? + b?*x)^(K/1009)", "u?*log(v)^(K/1009)", "erf(K + x)*u?"];
        let pattern = pattern[k % 4].replace('K', &(2 * k + 1009).to_string());
        format!(r#"Rule(name: "idle/{k}", pattern: "{pattern}", result: "0", derivation: "None."),"#)
    };
    format!("[{}]", (1..=count).map(rule).collect::<String>())
}

fn more_rules(criterion: &mut Criterion) {
    let (mut group, options) = (criterion.benchmark_group("times the rules"), Options::default());
    for times in [1, 10] {
        let mut loaded = integrule_schema::load_shipped("default", integrule_rulesets::FILES).unwrap();
        let own = loaded.rules.len();
        loaded.add("idle.ron".to_owned(), idle_rules((times - 1) * own), 1).unwrap();
        // They go first, where every search has to pass them.
        loaded.rules.rotate_left(own);
        let engine = Engine::new(Ok(loaded)).unwrap();
        let solve_all = || problems().for_each(|problem| drop(black_box(engine.integrate(problem, &options).unwrap())));
        group.bench_function(times.to_string(), |bencher| bencher.iter(solve_all));
    }
    group.finish();
}

fn longer_problems(criterion: &mut Criterion) {
    let integrator = Integrator::new(Ruleset::shipped("default").unwrap(), Options::default()).unwrap();
    let sum = |terms: usize| (1..=terms).map(|k| format!("1/(x + {k})")).collect::<Vec<_>>().join(" + ");
    let reduction = |steps: usize| format!("1/(1 + x^2)^{steps}");
    let cases = [
        ("terms of a sum", [100, 1000].map(|n| (n, sum(n)))),
        ("steps of a reduction", [10, 100].map(|n| (n, reduction(n)))),
    ];
    for (name, problems) in cases {
        let mut group = criterion.benchmark_group(name);
        for (size, problem) in problems {
            group.bench_function(size.to_string(), |bencher| bencher.iter(|| integrator.integrate(&problem).unwrap()));
        }
        group.finish();
    }
}

criterion_group! {
    name = speed;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = loading, matching, solving, more_rules, longer_problems
}
criterion_main!(speed);
