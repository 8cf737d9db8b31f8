//! Definite integrals.

use crate::sandbox::{Sandbox, rows};
use serde_json::{Value, json};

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
        ("int(1/(1 + cot(x)^1999), x, 0, pi/2)", "pi/4", ""),
        ("int(floor(1/x)*x^3, x, 0, 1)", "pi^4/360", ""),
        ("int(floor(x)/3^floor(x), x, 0, inf)", "3/4", ""),
        ("int(sqrt(x - floor(x))/2^floor(x), x, 0, inf)", "4/3", ""),
        ("int(floor(3/(1 + x^2)), x, 0, 1)", "1 + 1/sqrt(2)", ""),
        ("int(exp(cos(x))*cos(2*x - sin(x)), x, 0, pi)", "pi/2", ""),
        ("int(sin(1/x)^2, x, 0, inf)", "pi/2", ""),
        ("int(1/(x*log(x)^3), x, E, inf)", "1/2", ""),
        ("exp(-a*x) from 0 to oo, Assumptions -> a > 0", "1/a", ""),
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
fn a_divergence_that_samples_would_miss_gets_no_value() {
    let cases = [
        ("int(exp(-x^2) + 10^-20, x, 0, inf)", "divergent"),
        ("int(abs(cos(x))/x, x, 1, inf)", "divergent"),
        ("int(floor(2/x), x, 0, 1)", "divergent"),
        ("int((-1)^floor(x), x, 0, inf)", "divergent"),
    ];
    for (answer, (problem, status)) in answers(&cases.map(|case| case.0), "").iter().zip(cases) {
        assert_eq!(answer["status"], status, "{problem}");
    }
}

#[test]
fn special_cases_impulses_and_very_many_steps_get_exact_values() {
    let cases = [
        (
            "Integrate[Cos[n*x], {x, 0, Pi}, Assumptions -> Element[n, Integers]]",
            "Piecewise((0, n != 0), (pi, n == 0))",
        ),
        ("int(floor(sqrt(x)), x, 0, 10^10)", "666661666650000"),
        ("Integrate[DiracDelta[x^2 - 9]*(1 + Abs[x - 3]), {x, -Infinity, Infinity}]", "4/3"),
    ];
    for (answer, (problem, result)) in answers(&cases.map(|case| case.0), "").iter().zip(cases) {
        assert_eq!(answer["result"], result, "{problem}");
    }
}

#[test]
fn an_assumption_against_the_range_is_ignored_with_a_note() {
    let found = answers(&["int(abs(x), x, -1, 1)", "int(abs(x), x, 0, 2)"], "--assume 'x > 0'");
    assert_eq!(
        [&found[0]["result"], &found[1]["result"], &found[1]["notes"]],
        [&json!("1"), &json!("2"), &Value::Null]
    );
    assert!(found[0]["notes"][0].as_str().unwrap().contains("`x > 0` is ignored"));
}

#[test]
fn bench_grades_a_table_against_its_values() {
    let sandbox = Sandbox::new();
    let table = "integrand,lower,upper,assume,at,value
        E^(-a*x),0,Infinity,a > 0,a=4,0.25
        Sin[x],0,2*Pi,,,0
        1/x,0,1,,,divergent
        x^x,0,1,,,0.7834305107121
        x,0,1,,,";
    sandbox.write("right.csv", table);
    let report = sandbox.json("bench right.csv --list all --timeout 60");
    let grades: Vec<&Value> = report["all"].as_array().unwrap().iter().map(|row| &row["grade"]).collect();
    assert_eq!(json!(grades), json!(["A", "A", "A", "C", "A"]));
    sandbox.write("wrong.csv", "integrand,lower,upper,value\nx,0,1,0.6\n1/x,0,1,2");
    let run = sandbox.run("bench wrong.csv --list refuted");
    assert!(run.code == 1 && run.out.contains("expects 0.6") && run.out.contains("expects 2"), "{}", run.out);
}

#[test]
fn bad_bounds_are_errors() {
    for (answer, cause) in answers(&["int(x, x, 0, x)", "int(x, x, 0, I)"], "").iter().zip(["variable", "not real"]) {
        assert!(answer["status"] == "error" && answer["message"].as_str().unwrap().contains(cause), "{answer}");
    }
}
