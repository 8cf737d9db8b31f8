//! Definite integrals.

use crate::sandbox::{Sandbox, rows};
use serde_json::Value;

fn answers(problems: &[&str], flags: &str) -> Vec<Value> {
    let sandbox = Sandbox::new();
    sandbox.write("list.txt", problems.join("\n"));
    rows(&sandbox.output(&format!("batch list.txt --format jsonl --timeout 60 {flags}")))
}

#[test]
fn each_notation_and_method_gives_a_verified_value_with_its_conditions() {
    let cases = [
        (r"\int_0^1 x^2 dx", "1/3", ""),
        (r"\int_0^1\int_0^y xy\,dx\,dy", "1/8", ""),
        ("Integrate[x y, {x, 0, 1}, {y, 0, x}]", "1/8", ""),
        ("integrate(1/(1 + t^2), (t, oo, -oo))", "-pi", ""),
        ("int(x, x = 0..2)", "2", ""),
        ("integral of x^2 from 0 to 3", "9", ""),
        ("integrate(exp(-a*x), x, 0, inf)", "1/a", "a > 0"),
        ("Integrate[x^n, {x, 0, 1}]", "1/(n + 1)", "n > -1"),
        ("Integrate[x^n, {x, 0, 1}, Assumptions -> n > 0]", "1/(n + 1)", ""),
        ("int(1/(5 + 4*cos(x)), x, 0, 2*10^9*pi)", "2000000000*pi/3", ""),
        ("int(floor(x^2), x, 0, 2)", "5 - sqrt(2) - sqrt(3)", ""),
        ("int(besselj(3, x), x, 0, inf)", "1", ""),
        ("int(abs(x^2 - 1), x, 0, 2)", "2", ""),
        ("int(1/(1 + tan(x)^sqrt(3)), x, 0, pi/2)", "pi/4", ""),
    ];
    for (answer, (problem, result, condition)) in answers(&cases.map(|case| case.0), "").iter().zip(cases) {
        let found = (answer["result"].as_str(), answer["conditions"][0].as_str().unwrap_or_default());
        assert_eq!((found, &answer["verified"]), ((Some(result), condition), &Value::Bool(true)), "{problem}");
    }
}

#[test]
fn divergence_names_its_point_and_a_principal_value_is_given_on_request() {
    let problems = ["int(1/x, x, -1, 2)", "int(exp(x^3)/(x - 1)^2, x, 0, 2)", "int(cos(x), x, 0, inf)"];
    for (answer, point) in answers(&problems, "").iter().zip(["0", "1", "Infinity"]) {
        assert_eq!(answer["status"], "divergent");
        assert_eq!(answer["message"], format!("the integral diverges at x = {point}"));
    }
    assert_eq!(Sandbox::new().output("1/x --from -1 --to 2 --principal-value").trim_end(), "log(2)");
}

#[test]
fn a_number_is_within_its_error() {
    let problems = ["int(x^x, x, 0, 1)", "int(sech((x - 5000)^2), x, 0, inf)"];
    for (answer, expected) in answers(&problems, "").iter().zip([0.783_430_510_712_134_4, 2.366_904_589_024_876]) {
        let [value, error] = ["value", "error"].map(|field| answer[field].as_str().unwrap().parse::<f64>().unwrap());
        assert!(answer["status"] == "numeric" && (value - expected).abs() <= error && error < 1e-9, "{answer}");
    }
    assert_eq!(answers(&problems[..1], "--decimal 25")[0]["value"], "0.7834305107121344070592644");
}

#[test]
fn bad_bounds_are_errors() {
    for (answer, cause) in answers(&["int(x, x, 0, x)", "int(x, x, 0, I)"], "").iter().zip(["variable", "not real"]) {
        assert!(answer["status"] == "error" && answer["message"].as_str().unwrap().contains(cause), "{answer}");
    }
}
