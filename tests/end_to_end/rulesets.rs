//! Checking, listing, copying and editing rulesets.

use crate::sandbox::Sandbox;

#[test]
fn every_shipped_ruleset_passes_its_strict_check() {
    let sandbox = Sandbox::new();
    for name in integrule_schema::shipped_names(integrule_rulesets::FILES) {
        assert!(sandbox.output(&format!("check {name} --strict")).contains(" 0 errors, 0 warnings"));
    }
}

#[test]
fn a_false_rule_fails_its_check_and_never_gives_an_answer() {
    let sandbox = Sandbox::new();
    sandbox.edit("small/rules.ron", r#""E^(a + b*x)/b""#, r#""E^(a + b*x)""#);
    let check = sandbox.run("check small");
    assert!(check.code == 1 && check.out.contains("exponential/plain") && check.out.contains("rules.ron:"), "{check}");
    assert_eq!(sandbox.run("check small --only power/*").code, 0);
    assert_eq!(sandbox.run("check small --only powre/*").code, 2);
    let single = sandbox.run("--rules small x*exp(2*x)");
    assert!(
        single.code == 1 && single.out.is_empty() && single.err.contains("`exponential/plain` is false"),
        "{single}"
    );
    assert_eq!(sandbox.run("bench graded.m --rules small").code, 1);
}

#[test]
fn a_rule_marked_whole_goes_before_linearity() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/ruleset.ron", r#"Ruleset(format: 2, name: "mine", extends: "default", files: ["rules.ron"])"#);
    for (marks, first) in [("", "1. linearity"), ("Whole", "1. mine/product")] {
        let fields = r#"pattern: "x*exp(x) + exp(x)", result: "x*exp(x)", derivation: "The product rule.""#;
        sandbox.write("mine/rules.ron", format!(r#"[Rule(name: "mine/product", {fields}, marks: [{marks}])]"#));
        let steps = sandbox.output("'x*exp(x) + exp(x)' --rules mine --steps");
        assert!(steps.starts_with(first), "{steps}");
    }
}

#[test]
fn a_bad_ruleset_is_refused_with_its_place() {
    let sandbox = Sandbox::new();
    sandbox.edit("small/rules.ron", "integer(n)", "integr(n)");
    insta::assert_snapshot!(sandbox.transcript(&["--rules small x"]));
    assert_eq!(sandbox.run("check small").code, 2);
}

#[test]
fn rules_are_listed_shown_and_tried() {
    insta::assert_snapshot!(Sandbox::new().transcript(&[
        "rules --rules eager",
        "rules --rules eager exponential/* --search PARTS",
        "rules --rules small power/raise",
        "rules --rules small power/rase",
        "rules --rules eager --for '(x + 1)^n'",
        "rules --rules small --for tan(x)",
    ]));
}

#[test]
fn a_copy_behaves_as_the_original_and_overwrites_nothing() {
    let sandbox = Sandbox::new();
    sandbox.output("copy default mine");
    assert_eq!(sandbox.run("rules --rules mine").out, sandbox.run("rules").out);
    sandbox.edit("mine/ruleset.ron", "files:", r#"disable: ["*"], files:"#);
    assert_eq!((sandbox.run("x").code, sandbox.run("x --rules mine").code), (0, 1));
    assert_eq!(sandbox.run("copy default mine").code, 2);
}
