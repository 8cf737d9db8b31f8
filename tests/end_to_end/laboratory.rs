//! The experiments of `docs/laboratory.md`.

use crate::sandbox::{Sandbox, repository};
use integrule::{ErrorKind, Integrator, Options, Ruleset, Status};
use serde_json::{Value, json};
use std::fs;

/// In `eager` this order is the worse one: `eager/area` answers a power with a special function.
const BAD_ORDER: &str = "powers.m --rules eager --strategy first";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let power = |n: u32| format!("{{(x + {n})^{n}, x, 1, (x + {n})^{0}/{0}}}\n", n + 1);
    sandbox.write("powers.m", (3..15).map(power).collect::<String>());
    sandbox
}

fn fields(table: &Value, names: &[&str]) -> Value {
    let line = |row: &Value| names.iter().map(|name| row[name].clone()).collect::<Value>();
    table.as_array().unwrap().iter().map(line).collect()
}

#[test]
fn the_commands_of_the_guide_run() {
    let (sandbox, page) = (Sandbox::new(), fs::read_to_string(repository().join("docs/laboratory.md")).unwrap());
    sandbox.write("suite/1 Powers/plain.txt", "x^2\n(1 + x)^5\nsqrt(1 + x)\n1/x\n1/(2 + x)\nx^n\n");
    sandbox.write("suite/2 Exponentials/plain.txt", "exp(x)\nx*exp(x)\nexp(2*x)\n2^x\n");
    let commands: Vec<&str> = page.lines().filter_map(|line| line.strip_prefix("integrule ")).collect();
    assert!(commands.len() > 10);
    for command in commands {
        let run = sandbox.run(command);
        assert!(run.code == 0 && !(run.out.is_empty() && run.err.is_empty()), "integrule {command}\n{run}");
    }
}

#[test]
fn ablation_names_what_each_rule_is_worth() {
    let sandbox = sandbox();
    let report = sandbox.json("ablate graded.m --rules eager --strategy first --html worth.html");
    assert_eq!(
        fields(&report["worth"], &["rule", "verdict", "rerun", "lost"]),
        json!([
            ["exponential/plain", "needed", 2, 2],
            ["eager/one", "needed", 1, 1],
            ["exponential/by-parts", "needed", 1, 1],
            ["power/raise", "needed", 2, 1],
            ["eager/area", "harmful", 3, 0],
            ["exponential/tower", "terminal", 0, 0],
        ])
    );
    assert_eq!(report["worth"][0]["lost_in"], "graded: 2");
    assert!(sandbox.read("worth.html").contains("without eager/area"));
    let shadowed = sandbox.json(&format!("ablate {BAD_ORDER} --rule 'power/*'"));
    assert_eq!(fields(&shadowed["worth"], &["verdict", "shadowed_by"]), json!([["shadowed", "eager/area"]]));
    let by_file = sandbox.json("ablate powers.m --rules eager --by file");
    assert_eq!(fields(&by_file["worth"], &["verdict", "rerun"]), json!([["harmful", 12], ["shadowed", 0]]));
    assert!(sandbox.run("ablate powers.m --rules eager --rule nothing").err.contains("no rule is named"));
}

#[test]
fn a_core_drops_what_its_share_can_do_without() {
    let sandbox = sandbox();
    sandbox.write("powers.m", sandbox.read("powers.m") + "{E^x, x, 1, E^x}\n{E^(2*x), x, 1, E^(2*x)/2}");
    let report = sandbox.json("ablate powers.m --rules small --core 50 --output core");
    assert_eq!(fields(&report["rules"], &["rule"]), json!([["power/raise"]]));
    assert_eq!(sandbox.json("bench powers.m --rules core")["summary"][1]["A"], 12);
    assert!(
        sandbox.run("ablate powers.m --rules core --core 50 --output core --rows r --resume").err.contains("exists")
    );
    assert_eq!(report["core"][0]["held_out%"], report["summary"][3]["solved%"]);
    assert!(sandbox.run("ablate graded.m --rules small --core 100 --holdout 10 --output all").err.contains("only"));
}

#[test]
fn conflicts_count_the_wins_of_each_side() {
    let report = sandbox().json(&format!("conflicts {BAD_ORDER}"));
    assert_eq!(
        fields(&report["conflicts"], &["first", "second", "first_wins", "second_wins", "example"]),
        json!([["eager/area", "power/raise", 0, 12, "(x + 9)^9"]])
    );
}

#[test]
fn tuning_and_copying_keep_a_shuffled_order() {
    let sandbox = sandbox();
    let order = |rules: &str| sandbox.output(&format!("rules --rules {rules}"));
    for seed in 1..=3 {
        sandbox.output(&format!("copy eager copy{seed} --shuffle {seed}"));
        sandbox.output(&format!("tune {BAD_ORDER} --shuffle {seed} --budget 0 --output same{seed}"));
        let shuffled = order(&format!("eager --shuffle {seed}"));
        assert_eq!([order(&format!("copy{seed}")), order(&format!("same{seed}"))], [&*shuffled; 2]);
        let report = sandbox.json(&format!("tune {BAD_ORDER} --shuffle {seed} --objective work --output tuned{seed}"));
        assert_eq!(report["summary"][3]["A%"], 100.0);
    }
}

#[test]
fn saved_runs_are_compared_with_a_paired_test() {
    let sandbox = sandbox();
    sandbox.output(&format!("bench {BAD_ORDER} --rows bad"));
    (1..=2)
        .for_each(|it| drop(sandbox.output(&format!("bench powers.m --rules small --shard {it}/2 --rows good{it}"))));
    let live = sandbox.json("compare powers.m --rules eager --rules small --strategy first --rows both");
    let measures = ["measure", "before", "after", "change", "low", "high", "p"];
    let expected = fields(&live["differences"], &measures);
    assert_eq!(expected[1], json!(["A%", 0.0, 100.0, 100.0, 62.65, 100.0, 0.000488]));
    for command in ["compare bad good1 good2", "compare both", "compare bad --rules small"] {
        assert_eq!(fields(&sandbox.json(command)["differences"], &measures)[1], expected[1], "{command}");
    }
    assert_eq!(sandbox.json("compare bad good1")["differences"][1]["problems"], 6);
    assert_eq!(sandbox.json("compare bad good1 good2 --sample 5")["differences"][1]["problems"], 5);
    assert!(sandbox.output("compare both --table chapters --format csv").starts_with("run,chapter,measure,"));
    assert!(sandbox.run("compare bad powers.m").err.contains("is none"));
}

#[test]
fn shards_and_resumed_runs_give_the_report_of_the_whole() {
    let commands = [
        ("ablate", "worth"),
        ("ablate --core 50 --output OUT", "rules"),
        ("conflicts", "conflicts"),
        ("tune --output OUT", "moves"),
        ("compare --rules small", "differences"),
    ];
    for (command, table) in commands {
        let sandbox = sandbox();
        let line = |output: &str, flags: &str| format!("{} {BAD_ORDER} {flags}", command.replace("OUT", output));
        let report = |output: &str, flags: &str| sandbox.json(&line(output, flags))[table].clone();
        let whole = report("a", "--rows whole");
        (1..=2).for_each(|it| drop(sandbox.output(&line("b", &format!("--shard {it}/2 --rows part{it}")))));
        sandbox.write("merged", sandbox.output("merge part2 part1"));
        assert_eq!(report("c", "--saved merged"), whole, "{command}");
        assert_eq!((report("d", "--saved whole --rows more"), sandbox.read("more")), (whole.clone(), String::new()));
        let rows = sandbox.read("whole");
        sandbox.write("cut", &rows[..rows.len() / 2]);
        assert_eq!(report("a", "--rows cut --resume"), whole, "{command}");
        assert_eq!(sandbox.read("cut").lines().count(), rows.lines().count(), "{command}");
        assert!(sandbox.run(&line("f", "--saved whole --no-verify")).err.contains("other rules, options"));
    }
}

#[test]
fn the_export_gives_what_each_candidate_leads_to() {
    let sandbox = sandbox();
    let bench = format!("bench {BAD_ORDER} --jobs 1 --choices choices --rows rows");
    sandbox.output(&bench);
    let whole = sandbox.read("choices");
    let point: Value = serde_json::from_str(whole.lines().next().unwrap()).unwrap();
    assert_eq!([&point["format"], &point["integrand"]], [&json!(1), &json!("(x + 3)^3")]);
    let led_to = |at: usize| json!([point["candidates"][at]["rule"], point["candidates"][at]["outcome"]["grade"]]);
    assert_eq!([led_to(0), led_to(1)], [json!(["eager/area", "C"]), json!(["power/raise", "A"])]);
    sandbox.write("rows", sandbox.read("rows").split_inclusive('\n').take(5).collect::<String>());
    sandbox.output(&format!("{bench} --resume"));
    assert_eq!(sandbox.read("choices"), whole);
    assert!(sandbox.run(&format!("bench {BAD_ORDER} --choices powers.m")).err.contains("would overwrite"));
}

#[test]
fn callbacks_steer_the_library_and_their_faults_cost_one_problem() {
    let ruleset = Ruleset::load(repository().join("tests/rulesets/eager")).unwrap();
    let plain = Integrator::new(ruleset, Options::default().strategy("beam")).unwrap();
    let result = |integrator: &Integrator| integrator.integrate("(x + 1)^9").map(|outcome| outcome.result);
    assert_eq!(result(&plain.clone().with_ranking(|_| Ok(vec![0]))).unwrap(), "area(9, x + 1)");
    assert_eq!(result(&plain.clone().with_cost(|answer| Ok(-(answer.cost as f64)))).unwrap(), "area(9, x + 1)");
    assert_eq!(result(&plain.clone().with_cost(|answer| Ok(answer.cost as f64))).unwrap(), "(x + 1)^10/10");
    let second = plain.clone().with_ranking(|_| Ok(vec![1]));
    let faulty = [plain.clone().with_ranking(|_| panic!("no model")), plain.clone().with_cost(|_| Ok(f64::NAN))];
    for integrator in faulty.iter().chain([&second]) {
        assert_eq!(integrator.integrate("exp(x)").unwrap_err().kind(), ErrorKind::Policy);
    }
    assert_eq!(result(&second).unwrap(), "(x + 1)^10/10");

    let mut episode = plain.episode("x^2*exp(x)").unwrap();
    assert!(episode.choose(1).is_err() && episode.choose(0).is_ok());
    assert_eq!(episode.choice().unwrap().integrand, "x*exp(x)");
    assert!(matches!(episode.finish().unwrap().status, Status::Partial(_)));
}
