//! Algebraic integrands with seeded coefficients are solved, and in the lowest kind of function that will do.

use crate::sandbox::{Sandbox, rows};

/// The verified answers to some instances of each template, in which every `@` takes a digit from 2 to 9.
fn answers(templates: &[&str], instances: usize) -> Vec<String> {
    let mut state = 17_u64;
    let mut digit = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        char::from(b'2' + (state >> 61) as u8)
    };
    let lines = templates.iter().map(|template| format!("{template}\n").repeat(instances)).collect::<String>();
    let sandbox = Sandbox::new();
    sandbox.write("problems.txt", lines.chars().map(|c| if c == '@' { digit() } else { c }).collect::<String>());
    sandbox.run("bench problems.txt --rows rows.jsonl --timeout 100");
    let rows = rows(&sandbox.read("rows.jsonl"));
    assert_eq!(rows.len(), templates.len() * instances);
    let answer = |row: &serde_json::Value| {
        assert!(row["status"] == "solved" && row["verified"] == true, "{row}");
        row["result"].as_str().unwrap().to_owned()
    };
    rows.iter().map(answer).collect()
}

#[test]
fn the_root_of_any_cubic_or_quartic_is_elliptic() {
    let templates =
        ["1/sqrt(x^3 + @*x + @)", "x/sqrt(x^3 - @*x + @)", "1/sqrt(@*x^3 + x^2 - @)", "1/sqrt(x^4 + @*x + 1@)"];
    for answer in answers(&templates, 2) {
        assert!(answer.contains("elliptic_") && !answer.contains('I'), "{answer}");
    }
}

#[test]
fn pseudo_elliptic_integrals_and_nested_roots_are_elementary() {
    let templates = [
        "(x^3 - 2*a)/((x^3 + @*x^2 + a)*sqrt(x^3 + a))",
        "(2*x^3 - 1)*sqrt(x^6 + 2*x^3 + @*x^2 + 1)/(x^2*(x^3 + @*x + 1))",
        "sqrt(3 + sqrt(9 + @*x^2))/(@ + x^2)",
        "sqrt(x^2 + 2 + @*x*sqrt(x^2 + 2))",
        "(1 + @*x^700)/(x + x^701)",
    ];
    for answer in answers(&templates, 2) {
        assert!(!["elliptic", "hyp", "appell", "RootSum"].iter().any(|name| answer.contains(name)), "{answer}");
    }
}

#[test]
fn a_root_sum_stands_for_deeply_nested_radicals_only_beside_a_root() {
    assert!(answers(&["1/((x^8 + a*x^4 + @)*(x^4 + 1)^(1/4))"], 1)[0].contains("RootSum"));
    assert!(!answers(&["1/(x^8 + a*x^4 + @)"], 1)[0].contains("RootSum"));
}
