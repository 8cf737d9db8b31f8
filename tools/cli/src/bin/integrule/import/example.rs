//! Finds an integrand that a rule applies to, by giving its pattern's names values.

use super::translate::Rule;
use integrule_interpreter::api::{Engine, Options, Random};
use std::collections::BTreeMap;

const TRIES: usize = 400;
/// After so many changes to the names of the condition that fails, all names get new values.
const PATIENCE: usize = 25;

fn values(sort: &str) -> &'static [&'static str] {
    match sort {
        "Constant" => &["2", "3", "5", "4", "1", "6", "-1", "-2", "-3", "1/2", "3/2", "-1/2", "1/3", "-3/2"],
        "Integer" => &["2", "3", "1", "-1", "-2", "4", "-3"],
        "PositiveInteger" => &["2", "3", "1", "4"],
        "NegativeInteger" => &["-2", "-1", "-3", "-4"],
        "Number" => &["1/2", "2", "3/2", "-1/2", "-2", "3", "-3/2", "1/3"],
        "Fraction" => &["1/2", "3/2", "1/3", "-1/2", "-3/2", "2/3"],
        "HalfInteger" => &["1/2", "3/2", "-1/2", "-3/2"],
        "Linear" => &["1 + x", "2 + 3*x", "1 - x", "1 + 2*(1 + x)"],
        "Sum" | "Polynomial" => &["1 + x^2", "1 + x", "2 + x + x^2", "1 - x", "x^2", "x"],
        "Rational" => &["1/(1 + x)", "x/(2 + x)", "1/x", "1 + x^2", "1/(1 - x^2)", "x"],
        _ => &[
            "1 + x^2",
            "x",
            "1 + x",
            "1/x",
            "x^2",
            "1/(1 + x)",
            "1 - x",
            "sin(x)",
            "cos(x)",
            "exp(x)",
            "sqrt(x)",
            "x*sin(x)",
            "log(x)",
            "1 + 2*(1 + x)",
            "1 + 3*(1 + x^2)",
            "1 + (1 + x)^2",
            "log(2*x)/x",
            "1 + sqrt(1 + x)",
        ],
    }
}

fn instance(pattern: &str, chosen: &BTreeMap<&str, String>) -> String {
    let is_sign = |c: char| !c.is_alphanumeric() && c != '_';
    let fill = |piece: &str| {
        let (word, sign) = piece.split_at(piece.find(is_sign).unwrap_or(piece.len()));
        chosen.get(word).map_or(word, |value| value).to_owned() + sign.trim_start_matches('?')
    };
    pattern.split_inclusive(is_sign).map(fill).collect()
}

/// The value of a name at which a difference vanishes, if that is linear in it.
fn solved(difference: &str, name: &str, chosen: &BTreeMap<&str, String>) -> String {
    let at = |value: &str| {
        let mut chosen = chosen.clone();
        chosen.insert(name, value.to_owned());
        format!("({})", instance(difference, &chosen))
    };
    format!("1 + {0}/({0} - {1})", at("1"), at("2"))
}

pub fn find(engine: &Engine, index: usize, rule: &Rule) -> Option<String> {
    let (options, mut dice) = (Options::default().variable("x"), Random(0));
    let mut draw = |count: usize| dice.below(count);
    let mut chosen = BTreeMap::new();
    if let [name, function, ..] = &rule.table[..] {
        chosen.insert(&**name, function.clone());
    }
    let (mut suspects, equations): (Vec<&String>, _) = (Vec::new(), rule.equations());
    for attempt in 0..TRIES {
        if suspects.is_empty() || attempt % PATIENCE == 0 {
            suspects = rule.sorts.keys().collect();
        } else {
            suspects = vec![suspects[draw(suspects.len())]];
        }
        for name in &suspects {
            // The plainest values come first, and the others join them one by one.
            let values = values(rule.sorts[*name]);
            chosen.insert(name, format!("({})", values[draw(values.len().min(3 + attempt))]));
        }
        for difference in &equations {
            let words: Vec<&str> = difference.split(|c: char| !c.is_alphanumeric()).collect();
            let names: Vec<&String> = rule.sorts.keys().filter(|name| words.contains(&name.as_str())).collect();
            let holds = engine.rewrite(&instance(difference, &chosen), &options).is_ok_and(|value| value == "0");
            if let Some(name) = (!holds && !names.is_empty()).then(|| names[draw(names.len())])
                && let Ok(value) = engine.rewrite(&solved(difference, name, &chosen), &options)
                && value != "0"
            {
                chosen.insert(name, format!("({value})"));
            }
        }
        let Ok(example) = engine.rewrite(&instance(&rule.pattern, &chosen), &options) else { continue };
        let Some(trial) = engine.explain(&example, &options, &[index]).ok().and_then(|mut all| all.pop()) else {
            continue;
        };
        if trial.result.is_ok() {
            return Some(example);
        }
        suspects = rule.sorts.keys().filter(|name| trial.values.iter().any(|(own, _)| own == *name)).collect();
    }
    None
}
