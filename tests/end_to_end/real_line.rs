//! Real forms, jumps and special cases.

use crate::sandbox::{Sandbox, rows};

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
