//! Each feature of the rule language, on a record of its own.

use super::{Application, Library};
use crate::syntax::{self, Syntax};
use crate::term;
use std::sync::Arc;

/// A chain of rulesets over `standard`, each given by its format, further fields of its manifest, and its files.
fn compile(chain: &[(u32, &str, &[&str])]) -> Result<Arc<Library>, String> {
    let (mut files, mut base) = (integrule_rulesets::FILES.to_vec(), "standard".to_owned());
    // It would vouch for the files that are added here.
    files.retain(|(path, _)| *path != "index.txt");
    for (depth, (format, fields, own)) in chain.iter().enumerate() {
        let names: Vec<String> = (0..own.len()).map(|place| format!("{place}.ron")).collect();
        let manifest =
            format!(r#"Ruleset(format: {format}, name: "it", extends: "{base}", files: {names:?}, {fields})"#);
        base = format!("trial-{depth}");
        files.push((format!("{base}/ruleset.ron").leak(), manifest.leak()));
        for (name, records) in names.iter().zip(*own) {
            files.push((format!("{base}/{name}").leak(), format!("[{records}]").leak()));
        }
    }
    let library = integrule_schema::load_shipped(&base, files.leak()).and_then(Library::compile);
    library.map(Arc::new).map_err(|error| format!("{} ({})", error.message(), error.help().unwrap_or("")))
}

/// What the first rule that applies gives, or `-`.
fn step(library: &Arc<Library>, integrand: &str) -> String {
    term::scope(Some(library.clone()), || {
        let integrand = syntax::read_expression(integrand, "x", &library.spellings).unwrap();
        let result = |rule: usize| match library.apply(&library.rules[rule], integrand, None) {
            Application::Applied(result, _) => Some(syntax::print(result, "x", Syntax::Infix, &library.spellings)),
            _ => None,
        };
        library.candidates(integrand).find_map(result).unwrap_or("-".to_owned())
    })
}

fn rule(fields: &str) -> String {
    format!(r#"Rule(name: "it", derivation: "", {fields}),"#)
}

#[track_caller]
fn gives(records: &str, steps: &[(&str, &str)]) {
    let library = compile(&[(2, "", &[records])]).unwrap();
    for (integrand, expected) in steps {
        assert_eq!(step(&library, integrand), *expected, "{integrand}");
    }
}

#[test]
fn a_name_matches_its_sort() {
    let power = rule(r#"vars: {"S": Sum, "n": NegativeInteger}, pattern: "S^n", result: "n*S""#);
    gives(&power, &[("1/(x + sin(x))", "-x - sin(x)"), ("sqrt(x + 1)", "-"), ("1/sin(x)", "-")]);
    gives(&rule(r#"pattern: "sin(z*x)", result: "z""#), &[("sin(a*x)", "a"), ("sin(x*log(x))", "-")]);
}

#[test]
fn a_name_gathers_the_factors_of_its_sort() {
    let split = rule(r#"vars: {"P": Polynomial, "u": Any}, pattern: "P*u", result: "P + u""#);
    gives(&split, &[("x*(x + 1)*sin(x)/(x + 2)", "x*(x + 1) + sin(x)/(x + 2)"), ("x*(x + 1)", "-"), ("sin(x)/x", "-")]);
}

#[test]
fn a_function_is_found_with_its_argument() {
    let linear =
        rule(r#"vars: {"f": Any}, pattern: "f(a + b?*x)", symbols: {"t": "a + b*x"}, result: "Int(f(t), t)/b""#);
    gives(&linear, &[("sin(2*x + 1)/(2*x + 1)", "Subst(Int(sin(x)/x, x), x, 2*x + 1)/2"), ("x*sin(x + 1)", "-")]);
    let plane = rule(r#"vars: {"R": Rational, "z": Any}, pattern: "R(sin(z), cos(z))", result: "R(z, Pi)""#);
    gives(&plane, &[("sin(2*x)/(1 + cos(2*x))", "2*x/(1 + pi)"), ("cos(x)^2", "pi^2"), ("sqrt(cos(x))", "-")]);
    gives(&plane, &[("x*sin(x)", "-")]);
    let root = rule(r#"vars: {"R": Rational}, pattern: "R(x, sqrt(a + x))", result: "R(Pi, a)""#);
    gives(&root, &[("x/(x + 2)^(3/2)", "pi/8")]);
}

#[test]
fn a_factor_that_computes_is_divided_out() {
    let logarithm = rule(r#"vars: {"v": Sum}, pattern: "k*D(v)/v", result: "k*log(v)""#);
    gives(&logarithm, &[("x/(x^2 + 1)", "log(x^2 + 1)/2"), ("1/(x^2 + 1)", "-")]);
    let given = rule(r#"vars: {"u v": Any}, pattern: "u*v", let: ["u = denominator(integrand)"], result: "v""#);
    gives(&given, &[("sin(x)/x", "sin(x)/x^2")]);
    let power = rule(
        r#"vars: {"f": Any}, pattern: "f(x^n)*D(x^n)", let: ["n = gcd(powers_of_x(x*integrand))"], tactic: ["n != 1"],
        symbols: {"t": "x^n"}, result: "Int(f(t), t)""#,
    );
    gives(&power, &[("x*sin(x^4)", "Subst(Int(sin(x^2), x)/2, x, x^2)"), ("sin(x)", "-")]);
}

#[test]
fn a_primitive_takes_its_variable() {
    let fractions = rule(
        r#"vars: {"R": Rational, "z": Any}, pattern: "R(log(z))", symbols: {"L": "log(z)"},
        let: ["parts = terms(partial_fractions(R(L), L))"], result: "total(each(part, parts, Int(part)))""#,
    );
    gives(&fractions, &[("1/(log(x)*(log(x) + 1))", "Int(1/log(x), x) - Int(1/(log(x) + 1), x)")]);
    let roots = rule(
        r#"vars: {"Q": Polynomial}, pattern: "1/Q", symbols: {"r": ""}, let: ["slope = D(Q)"],
        result: "RootSum(Q(r), log(x - r)/slope(r), r)""#,
    );
    gives(&roots, &[("1/(x^3 + 2)", "RootSum(#^3 + 2, log(x - #)/(3*#^2))")]);
    gives(&rule(r#"pattern: "x", symbols: {"r": ""}, result: "r""#), &[("x", "-")]);
}

#[test]
fn a_view_is_matched_in_place_of_the_integrand() {
    let viewed = rule(r#"view: "expand", pattern: "a + b?*x^2", result: "a*b*integrand""#);
    gives(&viewed, &[("(x - 2)*(x + 2)", "-4*(x - 2)*(x + 2)"), ("x*(x + 2)", "-")]);
}

#[test]
fn a_test_guards_the_names_that_come_after_its_own() {
    let guarded = rule(r#"pattern: "x^m", let: ["k = m - 2", "j = 1/k"], when: ["k != 0"], result: "j""#);
    gives(&guarded, &[("x^4", "1/2"), ("x^2", "-")]);
}

#[test]
fn records_have_named_fields() {
    let parts = r#"Define(name: "parts", note: "", cases: ["parts(z) = {low: base(z), high: exponent(z)}"]),"#;
    let uses = rule(r#"pattern: "x^m", let: ["{high} = parts(x^m)"], result: "high + parts(x^m).low""#);
    gives(&format!("{parts}{uses}"), &[("x^4", "x + 4")]);
    let error = compile(&[(2, "", &[&format!("{parts}{}", uses.replace(".low", ".lov"))])]).err().unwrap();
    assert_eq!(error, "unknown field `lov` (did you mean `low`?)");
}

#[test]
fn cases_are_rules_that_a_manifest_can_pick() {
    let power = rule(
        r#"pattern: "x^m", let: ["k = m + 1"], cases: [
            Case(name: "log", when: ["k == 0"], result: "log(x)", derivation: ""),
            Case(name: "power", method: ["table"], when: ["k != 0"], result: "x^k/k", derivation: ""),
        ]"#,
    );
    let names = |fields| {
        let library = compile(&[(2, "", &[&power]), (2, fields, &[])]).unwrap();
        library.loaded.rules.iter().map(|entry| entry.record.name.value.clone()).collect::<Vec<_>>().join(" ")
    };
    gives(&power, &[("1/x", "log(x)"), ("x^2", "x^3/3")]);
    assert_eq!(names(r#"move: [First("@table")]"#), "it/power it/log");
    assert_eq!(names(r#"disable: ["it/log"]"#), "it/power");
    assert_eq!(names(r#"disable: ["it"]"#), "");
}

#[test]
fn a_name_means_what_it_did_where_it_was_written() {
    let degree = |fields| format!(r#"Define(name: "degree", note: "", {fields} cases: ["degree(u) = 7"]),"#);
    let uses = rule(r#"pattern: "x^m", result: "degree(x^m)""#);
    let result = |chain: &[(u32, &str, &[&str])]| step(&compile(chain).unwrap(), "x^2");
    assert_eq!(result(&[(2, "", &[&(degree("") + &uses)])]), "7");
    assert_eq!(result(&[(2, "", &[&degree(""), &uses])]), "2");
    assert_eq!(result(&[(2, "", &[&degree("export: true,"), &uses])]), "7");
    assert_eq!(result(&[(1, "", &[&uses]), (1, "", &[&degree("")])]), "2");
    let inherited = degree("").replace('7', "5") + &uses;
    assert_eq!(result(&[(2, "", &[&inherited]), (1, "", &[&degree("")])]), "5");
    assert_eq!(result(&[(2, "", &[&inherited]), (1, r#"replace: ["degree"]"#, &[&degree("")])]), "7");
}

#[test]
fn mistakes_are_refused_with_a_remedy() {
    let private = r#"Define(name: "own", note: "", cases: ["own(z) = z"]),"#;
    let errors = [
        (2, rule(r#"pattern: "u*x", result: "u""#)),
        (1, rule(r#"vars: {"u": Any}, pattern: "u", result: "u""#)),
        (2, rule(r#"pattern: "x", result: "own(x)""#)),
        (2, rule(r#"pattern: "x", let: ["a = b", "b = a"], result: "a""#)),
        (2, rule(r#"pattern: "x", result: "Int(x, t)""#)),
        (2, rule(r#"pattern: "x^m", result: "total(each(m, [1], m))""#)),
        (2, rule(r#"pattern: "x^m", basis: ["m"], result: "m""#)),
    ];
    let errors = errors.map(|(format, records)| compile(&[(format, "", &[&records, private])]).err().unwrap());
    insta::assert_snapshot!(errors.join("\n"));
}
