//! What is said of an integral that stays open is true of it.

use crate::sandbox::Sandbox;

#[test]
fn a_function_that_the_ruleset_lacks_is_called_unknown() {
    let sandbox = Sandbox::new();
    sandbox.write("list.txt", "Foo[x, 0]\nf(x)\nx + x*Struve(x)\nf(a)*tan(x)/x\n");
    let lines = sandbox.output("batch list.txt");
    let causes: Vec<&str> = lines.lines().filter_map(|line| line.split(':').next()).collect();
    let unknown = "unsolved (unknown function)";
    assert_eq!(causes, [unknown, unknown, "partial (unknown function)", "unsolved (no closed form known)"]);
    assert!(sandbox.output("batch list.txt --format jsonl").contains("nothing of the function `Struve`"));
}

#[test]
fn a_dead_end_shows_its_steps_and_a_rule_that_was_not_tried() {
    // Neither term has a closed form, but the sum has one.
    let run = Sandbox::new().run("'exp(x)/log(x) - exp(x)/(x*log(x)^2)' --strategy first --steps");
    assert!(run.code == 1 && run.out.starts_with("1. linearity on "), "{run}");
    assert!(run.err.contains("unsolved: dead end") && run.err.contains("the search stopped at exp(x)/"), "{run}");
    assert!(run.err.contains("does not go back to try `"), "{run}");
}

#[test]
fn a_dead_end_within_a_rule_does_not_deny_a_closed_form() {
    let (sandbox, integrand) = (Sandbox::new(), "'x^10*fresnels(a*x)*sin(pi*a^2*x^2/2)'");
    assert_eq!(sandbox.run(integrand).code, 0);
    for seed in 1..=5 {
        let run = sandbox.run(&format!("{integrand} --strategy first --shuffle {seed}"));
        assert!(!run.err.contains("no closed form"), "{run}");
    }
}

#[test]
fn a_search_that_was_cut_short_does_not_deny_a_closed_form() {
    let sandbox = Sandbox::new();
    let manifest = r#"Ruleset(format: 1, name: "brief", extends: "default", strategies: {"brief": (steps: 0)})"#;
    sandbox.write("brief/ruleset.ron", manifest);
    let run = sandbox.run("--rules brief --strategy brief 'x^3*exp(x^2)'");
    assert!(run.code == 1 && run.err.contains("budget spent"), "{run}");
}
