//! Real forms, jumps and special cases.

use crate::sandbox::{Sandbox, rows};
use serde_json::json;

fn results(flags: &str, integrands: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("list.txt", integrands.join("\n"));
    let answers = rows(&sandbox.output(&format!("batch list.txt --format jsonl --timeout 100 {flags}")));
    let line = |(integrand, answer): (&&str, &serde_json::Value)| {
        let fields = ["assumptions", "jumps", "notes"].into_iter().filter(|field| !answer[field].is_null());
        let remarks: Vec<String> = fields.map(|field| format!("\n    {field}: {}", answer[field])).collect();
        format!("{integrand}\n    {}{}\n", answer["result"].as_str().unwrap(), remarks.concat())
    };
    integrands.iter().zip(&answers).map(line).collect()
}

const JUMPING: [&str; 5] = ["exp(-x^4)", "sqrt((x - 1)^2)", "x*sqrt(1 + cos(x))", "asin(sin(x))", "1/(a + b*cos(x))"];

#[test]
fn real_answers_are_real_and_continuous() {
    let complex = ["1/x", "tan(x)", "1/(a^2 - x^2)", "1/sqrt(x^2 - 4)", "cos(x)/x", "x/(exp(x) - 1)", "x*tan(x)"];
    insta::assert_snapshot!(results("--real", &[&complex[..], &JUMPING].concat()));
}

#[test]
fn a_jump_is_mended_where_the_answer_then_cancels_to_nothing() {
    let answers = results("--real", &["exp(-1/x^2)", "x^10*exp(-x^2)"]);
    assert!(!answers.contains("jumps"), "{answers}");
}

#[test]
fn a_step_needs_no_series_and_at_last_no_closed_form() {
    let integrands = ["(2 + sin(x))^(1/3)", "sqrt(1 + sec(x + 1))/sqrt(sec(x + 1))", "1/sqrt(-x - x^3)"];
    insta::assert_snapshot!(results("--real", &integrands));
}

#[test]
fn polylogarithms_of_exponentials_are_off_their_cuts() {
    insta::assert_snapshot!(results("", &["x/(exp(x) - 1)", "x^2/(2^x - 1)", "x/(2 + cos(x))", "x/(exp(x) + 1)"]));
}

#[test]
fn the_textbook_answers_are_real_unasked() {
    insta::assert_snapshot!(results("--rules textbook", &["tan(x)", "1/sqrt(x^2 - 4)", "1/(x^3 - x)", "asec(x)"]));
}

#[test]
fn the_functions_of_a_format_1_root_have_the_shipped_singular_points() {
    let sandbox = Sandbox::new();
    let manifest =
        r#"Ruleset(format: 1, name: "old", root: true, files: ["all.ron"], strategy: "s", strategies: {"s": ()})"#;
    sandbox.write("old/ruleset.ron", manifest);
    sandbox.write(
        "old/all.ron",
        r#"[Function(name: "atan", arguments: ["z"], derivatives: ["1/(1 + z^2)"]),
            Function(name: "log", arguments: ["z"], derivatives: ["1/z"]),
            Rule(name: "smooth", pattern: "1/(1 + x^2)", result: "atan(x)", derivation: "Known."),
            Rule(name: "jumping", pattern: "1/(4 + x^2)", result: "-atan(2/x)/2", derivation: "Known.")]"#,
    );
    assert!(sandbox.json("--rules old '1/(1 + x^2)'")["jumps"].is_null());
    assert_eq!(sandbox.json("--rules old '1/(4 + x^2)'")["notes"][0], "the result jumps near x = 0");
}

#[test]
fn an_answer_that_jumps_says_so() {
    insta::assert_snapshot!(results("", &[&JUMPING[..], &["csc(x)", "sqrt(x^2)"]].concat()));
}

#[test]
fn the_default_prefers_a_call_that_is_real() {
    insta::assert_snapshot!(results(
        "",
        &["1/(1 - x)", "1/(x - 1)", "cos(x)/(2 - sin(x))", "csch(x)", "1/sqrt(x^2 - 4)"]
    ));
}

#[test]
fn cases_cover_what_the_generic_answer_assumes_away() {
    let integrands = ["x^n", "sin(m*x)*sin(n*x)", "exp(k/(1 + x))", "F^x", "1/sqrt((b - x)*(x - a))", "exp(a*x)/a"];
    let syntaxes = ["sympy", "wolfram", "latex"].map(|syntax| results(&format!("--cases --syntax {syntax}"), &["x^n"]));
    insta::assert_snapshot!(results("", &integrands) + &results("--cases", &integrands) + &syntaxes.concat());
}

#[test]
fn functions_by_cases_have_answers_by_cases() {
    let integrands = [
        "Piecewise((0, x < 0), (sqrt(x), x <= 4), (1/x, True))",
        "Max(x, x^2, 1)",
        "Min(x, a)",
        "Mod(x, a)^2",
        "x/Surd(x + 1, 3)",
        "x*SingularityFunction(x, a, 1)",
    ];
    let syntaxes = ["sympy", "wolfram", "latex"].map(|syntax| results(&format!("--syntax {syntax}"), &["Max(x, 1)"]));
    insta::assert_snapshot!(results("", &integrands) + &syntaxes.concat());
}

/// Verification takes no sample at an impulse, so these answers were worked out apart from the rules.
#[test]
fn an_impulse_gives_a_step_of_the_right_height() {
    let integrands = [
        "cos(x)*DiracDelta(3 - 2*x)",
        "exp(x)*DiracDelta(x^2 - 4)",
        "x*DiracDelta(sin(x))",
        "exp(2*x)*DiracDelta(3*x - 1, 2)",
        "x^2*DiracDelta(x^2 - 9, 1)",
        "sin(x)*DiracDelta(x)/x",
        "Heaviside(x)*DiracDelta(x)",
        "DiracDelta(x^2)",
    ];
    let syntaxes =
        ["sympy", "wolfram", "latex"].map(|it| results(&format!("--syntax {it}"), &["x*DiracDelta(x - 1, 2)"]));
    insta::assert_snapshot!(results("--real", &integrands) + &syntaxes.concat());
}

#[test]
fn complex_parts_are_written_out() {
    let integrands = ["Re(exp(I*x))^2", "Im(log(x))", "Conjugate(x + I)*x", "abs(1 + exp(I*x))^2", "re(c*exp(I*x))"];
    insta::assert_snapshot!(results("", &integrands));
}

#[test]
fn steps_name_their_variables_and_show_the_parts() {
    let sandbox = Sandbox::new();
    let json = sandbox.json("--rules textbook 'exp(sqrt(t))' --steps");
    let [first, second] = [0, 1].map(|index| &json["steps"][index]);
    assert_eq!(first["expression"], "Subst(2*Int(t*exp(t), t), t, sqrt(t))");
    assert_eq!(first["substitutions"][0], json!({"variable": "s", "value": "sqrt(t)", "derivative": "1/(2*sqrt(t))"}));
    assert_eq!(second["parts"], json!({"u": "s", "dv": "exp(s)", "du": "1", "v": "exp(s)"}));
    insta::assert_snapshot!(sandbox.transcript(&[
        "--rules textbook 'x*sin(x^2)*exp(cos(x^2))' --steps",
        "--rules textbook 'u*x^2*log(x)' --steps --syntax latex",
        "--rules textbook 'sqrt(4 - x^2)' --steps",
    ]));
}
