use super::{Fault, Report, Subject, check, subjects};
use crate::rule::Library;
use std::sync::Arc;

/// The report on the record named `it`, among these records and the standard ones.
fn report(records: &str) -> Report {
    let mut files = integrule_rulesets::FILES.to_vec();
    files.push(("trial/ruleset.ron", r#"Ruleset(format: 1, name: "trial", files: ["rules.ron"])"#));
    files.push(("trial/rules.ron", format!("[{records}]").leak()));
    let library = Arc::new(Library::compile(integrule_schema::load_shipped("trial", files.leak()).unwrap()).unwrap());
    check(&library, subjects(&library).into_iter().find(|subject| subject.name(&library) == "it").unwrap(), 0)
}

fn rule(pattern: &str, conditions: &[&str], result: &str, examples: &[&str]) -> String {
    let fields =
        format!("pattern: {pattern:?}, conditions: {conditions:?}, result: {result:?}, examples: {examples:?}");
    format!(r#"Rule(name: "it", derivation: "A trial.", {fields}),"#)
}

fn faults(records: &str) -> Vec<Fault> {
    report(records).findings.iter().map(|finding| finding.fault).collect()
}

fn text(records: &str) -> String {
    report(records).findings.iter().map(|finding| finding.diagnostic.to_string()).collect()
}

#[test]
fn a_true_rule_is_confirmed_on_many_instances() {
    let report = report(&rule("(c? + d?*x)^m?", &["m != -1"], "(c + d*x)^(m + 1)/(d*(m + 1))", &["x"]));
    assert!(report.findings.is_empty() && report.confirmed > 20, "{report:?}");
}

#[test]
fn a_rule_that_is_true_only_of_its_example_is_false() {
    for records in [
        rule("(c? + d?*x)^m?", &["m != -1"], "(c + d*x)^(m + 1)/(m + 1)", &["x^2"]),
        rule("1/sqrt(a + b?*x^2)", &[], "asinh(sqrt(b)*x/sqrt(a))/sqrt(b)", &["1/sqrt(4 + x^2)"]),
        rule(
            "(a + b?*x)^m*(c + d?*x)^n",
            &["b*c == a*d"],
            "(b/d)^m*Int((c + d*x)^(m + n))",
            &["(2 + 2*x)^m*(1 + x)^n"],
        ),
    ] {
        assert_eq!(faults(&records), [Fault::False], "{records}");
    }
}

#[test]
fn every_row_of_a_table_is_tested() {
    let table = |last| {
        let rule = rule("F(a? + b?*x)", &[], "s*G(a + b*x)/b", &["cos(2*x)"]);
        rule.replace("Rule(", &format!(r#"Rule(table: ["F, G, s", "cos, sin, 1", "{last}"], "#))
    };
    assert_eq!(faults(&table("sinh, cosh, 1")), []);
    assert_eq!(faults(&table("sinh, cosh, -1")), [Fault::False]);
}

#[test]
fn faults_of_examples_are_explained() {
    let power = |examples| rule("x^m", &["m != -1", "integer(m)"], "x^(m + 1)/(m + 1)", examples);
    assert_eq!(faults(&power(&[])), [Fault::NoExample]);
    assert_eq!(faults(&power(&["x^(2"])), [Fault::BadExample]);
    assert!(text(&power(&["sqrt(x)"])).contains("the condition `integer(m)` does not hold"));
    assert!(text(&power(&["sin(x)"])).contains("the pattern `x^m` does not match `sin(x)`"));
    assert!(text(&rule("x*u", &[], "x*integral(u)", &["x*tan(x)"])).contains("needs the integral of `tan(x)`"));
}

#[test]
fn a_function_may_be_known_by_its_derivative_alone() {
    let dawson = r#"Function(name: "dawson", arguments: ["z"], derivatives: ["1 - 2*z*dawson(z)"]),"#;
    let with = |result| format!("{dawson}{}", rule("x*dawson(x)", &[], result, &["x*dawson(x)"]));
    assert_eq!(faults(&with("(x - dawson(x))/2")), []);
    assert_eq!(faults(&with("x - dawson(x)/2")), [Fault::False]);
    assert_eq!(faults(&with("x - dawson(x)")), [Fault::Unevaluated]);
    assert!(text(&with("x - dawson(x)")).contains("or `initial` to the `Function` record of `dawson`"));
}

#[test]
fn each_kind_of_numeric_definition_tells_true_from_false() {
    for definition in [
        r#"definition: "sqrt(Pi)*exp(-z^2)*erfi(z)/2""#,
        r#"series: "(-4)^k*factorial(k)*z^(2*k + 1)/factorial(2*k + 1)""#,
        r#"initial: Initial(at: "0", value: "0")"#,
    ] {
        let function =
            format!(r#"Function(name: "F", arguments: ["z"], derivatives: ["1 - 2*z*F(z)"], {definition}),"#);
        let with = |result| format!("{function}{}", rule("F(x)", &[], result, &["F(x)"]));
        assert_eq!(faults(&with("x^2*hyper([1, 1], [3/2, 2], -x^2)/2")), [], "{definition}");
        assert_eq!(faults(&with("x^2*hyper([1, 1], [3/2, 2], x^2)/2")), [Fault::False], "{definition}");
    }
}

#[test]
fn coupled_functions_follow_from_their_initial_values() {
    let functions = r#"
        Function(name: "Ai", arguments: ["z"], derivatives: ["Aip(z)"],
            initial: Initial(at: "0", value: "1/(3^(2/3)*gamma(2/3))")),
        Function(name: "Aip", arguments: ["z"], derivatives: ["z*Ai(z)"],
            initial: Initial(at: "0", value: "-1/(3^(1/3)*gamma(1/3))")),"#;
    let with = |sign| {
        let result = format!(
            "x*hyper([1/3], [2/3, 4/3], x^3/9)/(3^(2/3)*gamma(2/3))
            {sign} x^2*hyper([2/3], [4/3, 5/3], x^3/9)/(2*3^(1/3)*gamma(1/3))"
        );
        format!("{functions}{}", rule("Ai(x)", &[], &result, &["Ai(x)"]))
    };
    assert_eq!(faults(&with("-")), []);
    assert_eq!(faults(&with("+")), [Fault::False]);
}

#[test]
fn a_definition_is_held_to_the_derivative() {
    let function = |fields| format!(r#"Function(name: "it", arguments: ["z"], {fields})"#);
    let series = |derivative| format!(r#"derivatives: ["{derivative}"], series: "z^(k + 1)/(k + 1)^2""#);
    assert_eq!(faults(&function(series("-log(1 - z)/z"))), []);
    assert_eq!(faults(&function(series("log(1 - z)/z"))), [Fault::False]);
    let from = |at| format!(r#"derivatives: ["sin(z)/z"], initial: Initial(at: "{at}", value: "Si({at})")"#);
    assert_eq!(faults(&function(from("1"))), []);
    assert_eq!(faults(&function(from("0"))), [Fault::Unevaluated]);
    assert!(
        !faults(&function(r#"derivatives: ["1"], definition: "it(z + 1) - 1""#.to_owned())).contains(&Fault::False)
    );
}

#[test]
fn an_identity_may_hold_up_to_a_constant() {
    let identity = |marks| format!(r#"Identity(name: "it", pattern: "log(exp(u))", result: "u", marks: [{marks}])"#);
    assert_eq!(faults(&identity("")), [Fault::False]);
    assert_eq!(faults(&identity("UpToConstant")), []);
}

#[test]
fn a_value_that_contradicts_the_derivative_is_false() {
    let function =
        |value| format!(r#"Function(name: "it", arguments: ["z"], derivatives: ["sech(z)"], values: ["{value}"])"#);
    assert_eq!(faults(&function("it(u) = -it(-u) if negative_form(u)")), []);
    assert_eq!(faults(&function("it(u) = it(-u) if negative_form(u)")), [Fault::False]);
    assert!(text(&function("it(u) = -it(u) if negative_form(u)")).contains("it recurses without end"));
}

#[test]
fn a_wrong_derivative_of_a_built_in_function_is_false() {
    let mut loaded = integrule_schema::load_shipped("standard", integrule_rulesets::FILES).unwrap();
    let index = loaded.functions.iter().position(|entry| entry.record.name.value == "acosh").unwrap();
    loaded.functions[index].record.derivatives[0].value = "1/sqrt(z^2 - 1)".to_owned();
    let report = check(&Arc::new(Library::compile(loaded).unwrap()), Subject::Function(index), 0);
    assert!(report.findings[0].diagnostic.message().starts_with("the derivative of `acosh(x)` is not"), "{report:?}");
}

#[test]
fn a_value_for_whole_symbols_is_tested_on_numbers_that_an_earlier_one_takes() {
    let function = |sign| {
        let values = format!(r#""it(n) = (-1)^n if integer(n)", "it(n) = ({sign})^n if whole(n)""#);
        format!(r#"Function(name: "it", arguments: ["z"], definition: "cos(Pi*z)", values: [{values}])"#)
    };
    assert_eq!(faults(&function("-1")), []);
    assert_eq!(faults(&function("1")), [Fault::False]);
}

#[test]
fn a_derivative_is_tested_where_it_has_a_formula_apart() {
    let function = |apart| {
        let derivative = format!("if(b == a + 1, {apart}, (b - a)*exp((b - a)*z))");
        format!(
            r#"Function(name: "it", arguments: ["b", "a", "z"], derivatives: ["", "", "{derivative}"],
                definition: "exp((b - a)*z)")"#
        )
    };
    assert_eq!(faults(&function("it(b, a, z)")), []);
    assert_eq!(faults(&function("-it(b, a, z)")), [Fault::False]);
}

#[test]
fn an_impulse_must_give_a_step_of_its_own_height() {
    let with = |result| {
        let rule = rule("u*dirac(x - 1)", &[], result, &["exp(x)*dirac(x - 1)", "abs(x - 1)*dirac(x - 1)"]);
        faults(&rule.replace("Rule(", "Rule(marks: [Real, Jumps], "))
    };
    assert!(!with("at(u, 1)*heaviside(x - 1)").contains(&Fault::Jumps));
    assert!(with("at(u, 1)*heaviside(x + 1)").contains(&Fault::Jumps));
    assert!(with("-at(u, 1)*heaviside(x - 1)").contains(&Fault::Jumps));
}
