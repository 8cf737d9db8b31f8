//! Rulesets that users stored in format 1 keep their meaning.

use crate::sandbox::{Sandbox, repository};
use integrule_schema::{Loaded, load_shipped};

fn stored() -> (Sandbox, impl Fn(&str) -> String) {
    let path = repository().join("tests/rulesets/format-1");
    (Sandbox::new(), move |arguments: &str| format!("{arguments} --rules '{}'", path.display()))
}

#[test]
fn old_names_of_rules_and_helpers_resolve() {
    let (sandbox, with) = stored();
    let steps = |integrand: &str| sandbox.output(&with(&format!("'{integrand}' --steps --strategy first")));
    assert!(steps("x*polylog(3, exp(2*x))").contains("mine/ladder"));
    assert!(steps("sinh(x)^4*cosh(x)").contains("mine/chart"));
    assert!(steps("1/(x + 3)").contains("Any multiple of the argument"));
    assert!(steps("besselj(1, x)").contains("bessel/closed"));
    let listed = sandbox.output(&with("rules"));
    assert!(!listed.contains("polygamma-lower-order") && !listed.contains("lambert-substitute"), "{listed}");
    assert!(!listed.contains("general/linear-reciprocal") && !listed.contains("integer-power-by-gamma"), "{listed}");
    assert!(sandbox.output(&with("check --only mine/*")).contains(" 0 errors"));
}

#[test]
fn a_name_of_the_user_changes_no_inherited_rule() {
    let (sandbox, with) = stored();
    for integrand in ["1/(x^3 + 2)", "exp(3*x)", "5", "exponential(x)"] {
        assert_eq!(sandbox.run(&with(&format!("'{integrand}'"))).code, 0, "{integrand}");
    }
}

/// The texts between the quotes of the lines of a `format_1` file that come before its helpers.
fn listed(ruleset: &str) -> Vec<Vec<&'static str>> {
    let path = format!("{ruleset}/format-1.ron");
    let text = integrule_rulesets::FILES.iter().find(|(known, _)| *known == path).unwrap().1;
    let names = &text[..text.find("    Define(").into_iter().chain(text.find("    Table(")).min().unwrap()];
    names.split("),\n").map(|entry| entry.split('"').skip(1).step_by(2).collect()).collect()
}

#[test]
fn every_name_that_the_compatibility_files_point_at_exists() {
    for ruleset in ["standard", "default", "textbook"] {
        let Loaded { rules, identities, functions, .. } = load_shipped(ruleset, integrule_rulesets::FILES).unwrap();
        let exists = |name: &str| {
            rules.iter().any(|entry| entry.record.is_picked_by(name))
                || identities.iter().any(|entry| entry.record.name.value == name)
                || functions.iter().any(|entry| entry.record.name.value == name)
        };
        let entries = listed(ruleset);
        let successors = entries[1..].iter().flat_map(|entry| entry.iter().skip(1));
        let missing: Vec<_> = entries[0].iter().chain(successors).filter(|name| !exists(name)).collect();
        assert!(missing.is_empty(), "{ruleset}/format-1.ron must say what became of {missing:?}");
    }
}

#[test]
fn a_function_of_the_user_wins_over_a_newer_shipped_one() {
    let mut files = integrule_rulesets::FILES.to_vec();
    let function = |arguments: &str| format!(r#"Function(name: "novel", arguments: [{arguments}])"#);
    let rule = r#"Rule(name: "novel", pattern: "novel(x)", result: "x*novel(x)", derivation: "")"#;
    files.push(("newer/ruleset.ron", r#"Ruleset(format: 2, name: "newer", files: ["all.ron"])"#));
    files.push(("newer/all.ron", format!("[{}, {rule}]", function(r#""z""#)).leak()));
    let (directory, files) = (tempfile::tempdir().unwrap(), &*files.leak());
    let load = |records: String| {
        let manifest = r#"Ruleset(format: 1, name: "mine", extends: "newer", files: ["all.ron"])"#;
        std::fs::write(directory.path().join("ruleset.ron"), manifest).unwrap();
        std::fs::write(directory.path().join("all.ron"), format!("[{records}]")).unwrap();
        integrule_schema::load(directory.path(), files)
    };
    let loaded = load(function(r#""n", "z""#)).unwrap();
    let own = loaded.functions.iter().find(|entry| entry.record.name.value == "novel").unwrap();
    assert_eq!((own.record.arguments.len(), &*loaded.rules[0].record.pattern), (2, "standard_novel(x)"));
    assert!(integrule_interpreter::api::Engine::new(Ok(loaded)).is_ok());
    assert!(load(function(r#""z""#).replace("novel", "sin")).unwrap_err().message().contains("defined twice"));
}

#[test]
fn format_1_may_use_the_name_of_a_newer_form() {
    let directory = tempfile::tempdir().unwrap();
    let manifest = r#"Ruleset(format: 1, name: "mine", extends: "default", files: ["all.ron"])"#;
    std::fs::write(directory.path().join("ruleset.ron"), manifest).unwrap();
    for record in [
        r#"Function(name: "Definite", arguments: ["z"])"#,
        r#"Define(name: "Definite", note: "", cases: ["Definite(z) = 2*z"])"#,
    ] {
        std::fs::write(directory.path().join("all.ron"), format!("[{record}]")).unwrap();
        let loaded = integrule_schema::load(directory.path(), integrule_rulesets::FILES);
        assert!(integrule_interpreter::api::Engine::new(loaded).is_ok(), "{record}");
    }
}
