//! The time to load the default ruleset, to match its rules, and to solve whole problems.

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

criterion_group! {
    name = speed;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = loading, matching, solving
}
criterion_main!(speed);
