//! Identities at work: on request, on integrands and on answers.

use crate::sandbox::Sandbox;

/// A ruleset `mine` of format 1, with a function of its own and this identity.
fn with_identity(pattern: &str, result: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mine/ruleset.ron", r#"Ruleset(format: 1, name: "mine", extends: "default", files: ["mine.ron"])"#);
    let function = r#"Function(name: "versin", arguments: ["z"], derivatives: ["sin(z)"])"#;
    let identity = format!(r#"Identity(name: "my-identity", pattern: "{pattern}", result: "{result}")"#);
    sandbox.write("mine/mine.ron", format!("[{function}, {identity}]"));
    sandbox
}

#[test]
fn an_expression_is_simplified_step_by_step() {
    let transcript = Sandbox::new().transcript(&[
        "simplify 'x*(erf(x) + erfc(x)) + gamma(x + 1)/gamma(x)' --steps",
        "simplify '(1 - cos(t))/sin(t)'",
        "simplify 'sqrt(a^2)' --assume 'a > 0'",
        "simplify 'Int[x, x]'",
        "'exp(gamma(x + 1)/gamma(x))' --steps",
        "'x^(1 - log(4)/log(2))' --steps",
        "'x^(2*cos(2*pi/7) - 2*cos(pi/7) - 2*cos(3*pi/7))'",
        "'1/(erf(1) + erfc(1) - 1)'",
    ]);
    insta::assert_snapshot!(transcript);
}

#[test]
fn integrands_and_answers_are_saturated() {
    let cases = [
        ("sin(a)*cos(x) + cos(a)*sin(x)", "-cos(x + a)"),
        ("cos(x)^6 + sin(x)^6", "5*x/8 + 3*sin(4*x)/32"),
        ("gamma(x + 1)/gamma(x)", "x^2/2"),
        ("asin(x) + acos(x)", "pi*x/2"),
        ("sin(2*x)/(1 - cos(2*x))", "log(sin(x))"),
        ("(2*x*cos(x) - sin(x))*exp(x^2)", "exp(x^2)*cos(x)"),
        ("(tan(x) + x*(1 + tan(x)^2))*cos(x*tan(x))", "sin(x*tan(x))"),
        ("exp(x - exp(2*x))", "sqrt(pi)*erf(exp(x))/2"),
        ("x^(-erf(1) - erfc(1))", "log(x)"),
        ("exp((gamma(a + 1) - a*gamma(a))*x)", "x"),
        ("exp(x^2*(sin(x)^2 + cos(x)^2))", "sqrt(pi)*erfi(x)/2"),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("problems.txt", cases.map(|(integrand, _)| integrand).join("\n"));
    assert_eq!(sandbox.output("batch problems.txt").lines().collect::<Vec<_>>(), cases.map(|(_, answer)| answer));
}

#[test]
fn an_exponent_that_a_rule_makes_is_seen_to_be_a_number() {
    let answer = Sandbox::new().output("'(1 + sqrt(2))^x/(1 + (sqrt(2) - 1)^x)'");
    assert!(answer.contains("log(") && !answer.contains("hyp"), "{answer}");
}

#[test]
fn an_identity_of_the_user_works_though_it_first_enlarges() {
    let sandbox = with_identity("versin(u)", "1 - cos(u)");
    assert_eq!(sandbox.output("--rules mine simplify 'versin(a) + cos(a)'"), "1\n");
    assert_eq!(sandbox.output("--rules mine 'versin(x)'"), "x - sin(x)\n");
    assert_eq!(sandbox.output("--rules mine 'x^(-versin(1) - cos(1))'"), "log(x)\n");
}

#[test]
fn a_false_identity_is_named() {
    let sandbox = with_identity("Si(u)", "u");
    let run = sandbox.run("--rules mine simplify 'Si(2*x) - x'");
    assert!(run.err.contains("the identity `my-identity` is false on Si(2*x)"), "{run}");
    let run = sandbox.run("--rules mine 'sin(2*x)/x'");
    assert!(run.out == "Si(2*x)\n" && run.err.contains("the identity `my-identity` is false"), "{run}");
}

#[test]
fn saturate_reaches_a_fixed_point_and_draws_both_graphs() {
    let run = Sandbox::new().run("--rules small 'x*exp(x) + x^2' --strategy saturate --stats --dot");
    assert!(run.err.contains("stopped: saturated"), "{run}");
    assert!(run.out.contains("subgraph cluster_0") && run.out.contains("subgraph cluster_value_"), "{run}");
}

#[test]
fn saturate_keeps_its_answer_at_the_deadline() {
    let integrand = "(e*x)^m*(a + b*x^n)^p*(A + B*x^n)/(c + d*x^n)";
    let run = Sandbox::new().run(&format!("'{integrand}' --strategy saturate --timeout 0.5 --stats"));
    assert!(run.out.contains("appellf1") && run.err.contains(", verified"), "{run}");
}
