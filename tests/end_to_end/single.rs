//! One integral, and what all commands share.

use crate::sandbox::{Run, Sandbox};

#[test]
fn answers_and_their_exit_codes() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "--rules small 'x + 2*exp(x)'",
        "--rules small -x^n",
        "--rules small 'x*t^2' --var t --syntax sympy",
        "--rules small 'Int[Sqrt[y], y]' --syntax wolfram",
        "--rules small 'e^(2x)' --syntax latex",
        "--rules small x --no-verify",
        "--rules small 1",
        "--rules small 'x + tan(x)'",
        "--rules small x^x",
        "--rules standard x",
    ]));
}

#[test]
fn steps_give_the_rule_its_note_and_the_expression_so_far() {
    let run = Sandbox::new().run("--rules small 'x*exp(x) + x^2' --steps --stats");
    assert!(run.err.contains(" nodes, ") && run.err.contains("verified"), "{run}");
    insta::assert_snapshot!(run.out);
}

#[test]
fn bad_input_is_named() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "--rules small 'x*sin(x'",
        "--rules small 'x +* 2'",
        "--rules small",
        "--rules small --stpes",
        "--rules small x --strategy frist",
        "--rules small x --strategy first,beam",
        "--rules small x --timeout 0",
        "--rules defualt x",
        "batch --rules small --shard 0/2 mixed.txt",
    ]));
}

#[test]
fn a_spent_budget_and_a_timeout_are_told_apart() {
    let sandbox = Sandbox::new();
    sandbox.edit("small/ruleset.ron", "files:", r#"strategies: {"brief": (steps: 3)}, files:"#);
    let spent = sandbox.run("--rules small x^9*exp(x) --strategy brief");
    assert!(spent.code == 1 && spent.out.contains("Int(") && spent.err.contains("budget spent"), "{spent}");
    let late = sandbox.run("--rules small x^900*exp(x) --timeout 0.000001");
    assert!(late.code == 1 && late.out.contains("Int(") && late.err.contains("timeout"), "{late}");
}

#[test]
fn the_graph_goes_to_a_file_or_in_place_of_the_result() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.output("--rules small x --dot graph.dot"), "x^2/2\n");
    let graph = sandbox.output("--rules small x --dot");
    assert!(graph.starts_with("digraph") && graph.contains("power/raise"), "{graph}");
    assert_eq!(graph.trim(), sandbox.read("graph.dot").trim());
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let sandbox = Sandbox::new();
    let (help, script) = (sandbox.output("--help"), sandbox.output("completions bash"));
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|command| *command != "help").collect();
    assert!(commands.contains(&"batch") && help.contains("Examples:"), "{help}");
    for command in commands {
        assert!(sandbox.output(&format!("{command} --help")).contains("Example"), "{command}");
        assert!(script.contains(command), "{command}");
    }
}

#[test]
fn colour_yields_to_no_color() {
    let sandbox = Sandbox::new();
    let coloured = |variables: &[&str]| {
        let mut command = sandbox.command("--rules small x --steps");
        Run::of(command.envs(variables.iter().map(|name| (name, "1")))).out.contains('\x1b')
    };
    assert!(coloured(&["CLICOLOR_FORCE"]) && !coloured(&["CLICOLOR_FORCE", "NO_COLOR"]) && !coloured(&[]));
}

#[test]
fn a_logarithm_beside_its_derivative_is_not_taken_by_parts() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.output("'log(tan(3*x))/sin(6*x)'"), "log(tan(3*x))^2/12\n");
    assert_eq!(sandbox.output("'log(tanh(2*x))*csch(2*x)*sech(2*x)'"), "log(tanh(2*x))^2/4\n");
}
