//! The warnings of `check`, and its flags.

use crate::sandbox::Sandbox;
use std::io::{BufRead, BufReader};

const POWER: &str = r#"Rule(name: "power", pattern: "x^n", when: ["n != -1"], result: "x^(n + 1)/(n + 1)",
    derivation: "The power rule.", examples: ["x^2"], marks: [Final]),"#;

fn with_rules(rules: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mine/ruleset.ron", r#"Ruleset(format: 2, name: "mine", flags: {"on": false}, files: ["my.ron"])"#);
    sandbox.write("mine/my.ron", format!("[{rules}]"));
    sandbox
}

fn kinds(sandbox: &Sandbox) -> Vec<String> {
    let report: serde_json::Value =
        serde_json::from_str(&sandbox.run("check mine --only my.ron --format json").out).unwrap();
    report["findings"].as_array().unwrap().iter().map(|it| it["kind"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_case_or_a_branch_that_never_ran_is_a_warning_that_strict_fails_on() {
    let helper = r#"Define(name: "next", note: "n + 1.", cases: ["next(1000) = 2*1001", "next(n) = n + 1"]),"#;
    let sandbox = with_rules(&format!("{helper}{}", POWER.replace("/(n + 1)", "/if(n == 999, 7, next(n))")));
    let report = sandbox.json("check mine --only my.ron");
    assert_eq!(report["findings"][0]["message"], "this case of `next` never ran");
    assert_eq!(report["findings"][1]["message"], "this branch of `power` never ran");
    assert!(report["findings"][0]["line"] == 1 && report["warnings"] == 2, "{report}");
    assert_eq!(sandbox.run("check mine --only my.ron --strict").code, 1);
    sandbox.edit("mine/my.ron", r#"["x^2"]"#, r#"["x^2", "x^1000"]"#);
    assert!(kinds(&sandbox).contains(&"false".to_owned()));
    assert_eq!(with_rules(POWER).run("check mine --only my.ron --strict").code, 0);
}

#[test]
fn each_case_of_a_helper_is_held_to_its_basis() {
    let with = |examples: &str| {
        let helper = format!(
            r#"Define(name: "next", note: "n + 1.", cases: ["next(2) = 3", "next(n) = n + 1"],
                basis: ["next(n) == n + 1"], examples: [{examples}]),"#
        );
        with_rules(&format!("{helper}{}", POWER.replace("/(n + 1)", "/next(n)")))
    };
    let report = with(r#""next(Pi)""#).json("check mine --only my.ron");
    assert_eq!(report["findings"][0]["message"], "this case of `next` never ran in a test of its basis");
    assert_eq!(kinds(&with(r#""next(Pi)", "next(2)""#)), [""; 0]);
}

#[test]
fn a_term_that_was_always_zero_is_a_warning() {
    let sandbox = with_rules(&POWER.replace("/(n + 1)", "/(n + 1) + coefficient(x^2, 1)*log(x)"));
    let report = sandbox.json("check mine --only my.ron");
    assert_eq!(report["findings"][0]["message"], "this term of `power` was never other than 0");
}

#[test]
fn a_rule_that_a_flag_switches_off_is_tested_with_the_flag_flipped() {
    let sandbox = with_rules(&POWER.replace("when: [", r#"when: ["on", "#));
    assert_eq!(kinds(&sandbox), [""; 0]);
    sandbox.edit("mine/my.ron", "/(n + 1)", "/(n + 2)");
    assert_eq!(kinds(&sandbox), ["false"]);
}

#[test]
fn a_duplicate_a_shadowed_rule_and_an_omitted_file_are_warnings() {
    let again = POWER.replace(r#""power""#, r#""again""#);
    assert_eq!(kinds(&with_rules(&format!("{POWER}{again}"))), ["duplicate"]);
    assert_eq!(kinds(&with_rules(&format!("{POWER}{}", again.replace("/(n + 1)", "/(n + 1) + 1")))), ["shadowed"]);
    let sandbox = with_rules(POWER);
    sandbox.write("mine/more/forgotten.ron", "[]");
    assert_eq!(kinds(&sandbox), ["omitted"]);
}

#[test]
fn a_watch_checks_again_after_each_change() {
    let sandbox = with_rules(POWER);
    let mut watch = sandbox.command("check mine --only power --watch --format json").spawn().unwrap();
    let mut reports = BufReader::new(watch.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = reports.next();
    sandbox.edit("mine/my.ron", "/(n + 1)", "/(n + 2)");
    let second = reports.next();
    watch.kill().and_then(|()| watch.wait()).unwrap();
    assert!(first.unwrap().contains(r#""passed":true"#) && second.unwrap().contains(r#""passed":false"#));
}

#[test]
fn a_helper_is_held_to_its_examples_and_its_basis() {
    let with_helper = |result: &str, claims: &str| {
        let cases = format!(r#"vars: {{"u": Any}}, cases: ["twin(log(a?*u)) = {result}"]"#);
        kinds(&with_rules(&format!(r#"{POWER} Define(name: "twin", note: "Its like.", {cases}, {claims})"#)))
    };
    let by_basis = r#"basis: ["D(twin(u)) == D(u)"], examples: ["twin(log(1 + x))"]"#;
    assert_eq!(with_helper("log(-a*u)", by_basis), [""; 0]);
    assert_eq!(with_helper("-log(-a*u)", by_basis)[0], "false");
    // Only a change of the example has an a other than 1.
    assert_eq!(with_helper("a*log(-u)", &by_basis.replace("1 + x", "x"))[0], "false");
    assert_eq!(with_helper("log(-a*u)", r#"examples: ["twin(log(k*x)) == log(-k*x)"]"#), [""; 0]);
    assert_eq!(with_helper("log(-u)", r#"examples: ["twin(log(k*x)) == log(-k*x)"]"#)[0], "false");
    assert_eq!(with_helper("log(-a*u)", r#"examples: ["twin(log(x))"]"#), ["never-ran"]);
    assert_eq!(with_helper("log(-a*u)", r#"examples: ["twin(x)"]"#)[0], "unmatched");
    assert_eq!(with_helper("log(-a*u)", r#"examples: ["log(x)"]"#)[0], "bad-example");
}

#[test]
fn a_real_rule_whose_result_jumps_must_say_so() {
    let rule = r#"Rule(name: "v", pattern: "abs(a + x)", result: "sign(a + x)*(a*x + x^2/2 + a^2/2)",
        derivation: "On each side.", examples: ["abs(x - 1)"], marks: [Real]),"#;
    assert_eq!(kinds(&with_rules(rule)), [""; 0]);
    assert_eq!(kinds(&with_rules(&rule.replace("a^2/2", "a^2/3"))), ["jumps"]);
    assert_eq!(kinds(&with_rules(&rule.replace("a^2/2", "a^2/3").replace("[Real]", "[Real, Jumps]"))), [""; 0]);
}
