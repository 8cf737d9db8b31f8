//! Functions are integrated from what their records declare.

use crate::sandbox::{Sandbox, rows};

const MINE: &str = r#"[
    Function(name: "dawson", arguments: ["z"], derivatives: ["1 - 2*z*dawson(z)"]),
    Function(name: "Ai", arguments: ["z"], derivatives: ["Aip(z)"], wolfram: "AiryAi"),
    Function(name: "Aip", arguments: ["z"], derivatives: ["z*Ai(z)"]),
    Function(name: "pcfd", arguments: ["n", "z"], derivatives: ["", "n*pcfd(n - 1, z) - z*pcfd(n, z)/2"],
        recurrence: "z*pcfd(n - 1, z) - (n - 1)*pcfd(n - 2, z)"),
    Function(name: "bernoulli", arguments: ["n", "z"], derivatives: ["", "n*bernoulli(n - 1, z)"]),
    Function(name: "omega", arguments: ["z"], derivatives: ["omega(z)/(1 + omega(z))"]),
    Function(name: "hermite", arguments: ["z"], derivatives: ["exp(z^3)"]),
]"#;

/// Asserts that each integrand has a verified answer that holds this text.
fn assert_answers(sandbox: &Sandbox, options: &str, cases: &[(&str, &str)]) {
    sandbox.write("list.txt", cases.iter().map(|(integrand, _)| format!("{integrand}\n")).collect::<String>());
    let found = rows(&sandbox.output(&format!("batch list.txt --format jsonl --timeout 100 {options}")));
    assert_eq!(found.len(), cases.len());
    for (row, (integrand, part)) in found.iter().zip(cases) {
        let result = row["result"].as_str().unwrap_or_default();
        assert!(row["verified"] == true && result.contains(part), "{integrand}: {row}");
    }
}

#[test]
fn the_functions_of_physics_are_integrated_in_their_shortest_orders() {
    assert_answers(
        &Sandbox::new(),
        "",
        &[
            ("x^21*besselj(20, x)", "x^21*besselj(21, x)"),
            ("x^(1 - n)*besselk(n, x)", "besselk(1 - n, x)"),
            ("x*besselj(n, a*x)*besselj(n, b*x)", "/(a^2 - b^2)"),
            ("exp(-x)*besseli(0, x)", "(besseli(0, x) + besseli(1, x))"),
            ("besselj(n + 1, x)/besselj(n, x)", "n*log(x) - log(besselj(n, x))"),
            ("besselk(0, x)", "struvel(0, x)"),
            ("x^2*SphericalBesselJ[0, x]", "sin(x) - x*cos(x)"),
            ("x^(-n)*struvel(n + 1, x)", "struvel(n, x)/x^n"),
            ("airyai(x)^2", "x*airyai(x)^2 - airyaiprime(x)^2"),
            ("airybi(x)", "hyper("),
            ("LegendreP[n, x]", "/(n + 1)"),
            ("HermiteH[2, x]*E^(-x^2)", "-2*x*exp(-x^2)"),
            ("laguerre(n, x)", "laguerre(n, x) - laguerre(n + 1, x)"),
            ("(1 - x)^a*(1 + x)^b*jacobi(n, a, b, x)*jacobi(m, a, b, x)", "jacobi(m, a, b, x)"),
            ("x*elliptic_k(x)", "elliptic_ec(x)"),
        ],
    );
}

#[test]
fn a_function_of_the_user_needs_no_rule_and_keeps_its_names() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/ruleset.ron", r#"Ruleset(format: 2, name: "mine", extends: "default", files: ["all.ron"])"#);
    sandbox.write("mine/all.ron", MINE);
    assert_answers(
        &sandbox,
        "--rules mine",
        &[
            ("x^3*dawson(x)", "(x^2 + 1)*dawson(x)"),
            ("x*AiryAi[x]^2", "Ai(x)*Aip(x)"),
            ("pcfd(n, x)*pcfd(m, x)", "pcfd(n + 1, x)"),
            ("x^2*bernoulli(n, 2*x)", "bernoulli(n + 3, 2*x)"),
            ("x*omega(x)", "omega(x)^2"),
            ("x*hermite(x)", "x^2*hermite(x)"),
        ],
    );
    // The integral is a hypergeometric function, which the record does not show.
    assert!(!sandbox.run("--rules mine 'dawson(x)'").to_string().contains("no closed form"));
}

#[test]
fn a_false_recurrence_is_found() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/ruleset.ron", r#"Ruleset(format: 2, name: "mine", files: ["all.ron"])"#);
    let function = r#"[Function(name: "wave", arguments: ["n", "z"], definition: "cos(n*z)",
        recurrence: "2*cos(z)*wave(n - 1, z) - wave(n - 2, z)")]"#;
    sandbox.write("mine/all.ron", function);
    sandbox.output("check mine --only wave --strict");
    sandbox.edit("mine/all.ron", "- wave", "+ wave");
    assert!(sandbox.run("check mine --only wave").to_string().contains("this recurrence is false"));
}
