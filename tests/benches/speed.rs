//! The time to load the default ruleset, to match its rules and to solve whole problems, and how that time grows.

use criterion::{Criterion, criterion_group, criterion_main};
use integrule::{Integrator, Options, Outcome, Ruleset};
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
    let (mut group, options) = (criterion.benchmark_group("growth/times the rules"), Options::default());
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

/// Times a job at the size n and at ten times that, and prints its work and the length of what it writes.
fn grow(criterion: &mut Criterion, name: &str, n: usize, job: impl Fn(usize) -> Outcome) {
    let mut group = criterion.benchmark_group(format!("growth/{name}"));
    for size in [n, 10 * n] {
        let mut last = None;
        group.bench_function(size.to_string(), |bencher| bencher.iter(|| last = Some(job(size))));
        if let Some(Outcome { status, result, steps, stats, .. }) = last {
            let bytes = result.len() + steps.iter().map(|step| step.expression.len()).sum::<usize>();
            println!("{name}, {size}: {status}, {} work, {} leaves, {bytes} bytes\n", stats.work, stats.leaves);
        }
    }
    group.finish();
}

fn longer_problems(criterion: &mut Criterion) {
    let (ruleset, plain) = (Ruleset::shipped("default").unwrap(), Options::default);
    let integrator = |options: Options| Integrator::new(ruleset.clone(), options).unwrap();
    // N stands for the size.
    let problems = [
        ("terms", 100, "sum(1/(x + k), k, 1, N)", plain()),
        ("terms of high degree", 100, "sum(k*x^k, k, 1, N)", plain()),
        ("degree beside exp", 10, "exp(x)*sum(k*x^k, k, 1, N)", plain()),
        ("degree beside sin", 10, "sin(x)*sum(k*x^k, k, 1, N)", plain()),
        ("degree beside log", 10, "log(x)*sum(k*x^k, k, 1, N)", plain()),
        ("degree of a numerator", 100, "x^N/(x^2 + x + 1)", plain()),
        ("degree of a denominator", 10, "1/product(x + k, k, 1, N)", plain()),
        ("power of a logarithm", 2, "x*exp(x^2)*log(x)^N", plain()),
        ("steps of a rational reduction", 10, "1/(1 + x^2)^N", plain()),
        ("steps of a circular reduction", 10, "sin(x)^N", plain()),
        ("range of a periodic function", 100, "1/(2 + cos(x)) from 0 to N", plain()),
        ("range of floor", 100, "x*floor(x) from 0 to N", plain()),
        ("range of abs", 100, "x*abs(sin(x)) from 0 to N", plain()),
        ("kinks in a range", 10, "sum(abs(x - k), k, 1, N) from 0 to N", plain()),
        ("jumps to mend", 30, "sum(1/(k + 1 + cos(x)), k, 1, N)", plain().real(true)),
        ("cases", 3, "sum(x^(m + k), k, 1, N)", plain().cases(true)),
        ("steps shown", 10, "sum(1/(x + k), k, 1, N)", plain().steps(true)),
        ("order of a Bessel function", 5, "x*besselj(N, x)^2", plain()),
        ("order of a polylogarithm", 10, "x*polylog(N, x)", plain()),
    ];
    for (name, n, text, options) in problems {
        let integrator = integrator(options);
        grow(criterion, name, n, |size| integrator.integrate(&text.replace('N', &size.to_string())).unwrap());
    }
    grow(criterion, "assumptions", 10, |size| {
        let options = (1..=size).fold(plain(), |options, k| options.assume(format!("a{k} > 0")));
        let terms: Vec<_> = (1..=size).map(|k| format!("1/sqrt(a{k}^2 - x^2)")).collect();
        integrator(options).integrate(&terms.join(" + ")).unwrap()
    });
    grow(criterion, "a chain of assumptions", 10, |size| {
        let options = (1..size).fold(plain(), |options, k| options.assume(format!("a{k} < a{}", k + 1)));
        integrator(options).integrate(&format!("1/(x^2 + a{size} - a1)")).unwrap()
    });
    let integrator = integrator(plain());
    grow(criterion, "terms to simplify", 10, |size| {
        integrator.simplify(&format!("sum(sin(k*x)^2 + cos(k*x)^2, k, 1, {size})")).unwrap()
    });
    // The derivative of x*log(log(...(x))).
    grow(criterion, "storeys of a tower", 2, |size| {
        let storey = |k: usize| format!("{}x{}", "log(".repeat(k), ")".repeat(k));
        let below: Vec<_> = (1..size).map(storey).collect();
        integrator.integrate(&format!("{} + 1/({})", storey(size), below.join("*"))).unwrap()
    });
}

criterion_group! {
    name = speed;
    config = Criterion::default().sample_size(20).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = loading, matching, solving, more_rules, longer_problems
}
criterion_main!(speed);
