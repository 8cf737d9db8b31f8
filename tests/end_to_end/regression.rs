//! The problems of `tests/regression` stay solved, verified and small.

use crate::sandbox::{Sandbox, repository, rows};

#[test]
fn every_problem_is_solved_and_verified_within_its_bound() {
    let (sandbox, table) =
        (Sandbox::new(), std::fs::read_to_string(repository().join("tests/regression/problems.tsv")));
    let table = table.unwrap();
    sandbox.write("regression.tsv", &table);
    // Budgets count work, so only a slow machine could meet the clock.
    sandbox.run("bench regression.tsv --rows regression.jsonl --timeout 100");
    let mut rows = rows(&sandbox.read("regression.jsonl"));
    rows.sort_by_key(|row| row["index"].as_u64());
    assert_eq!(rows.len(), table.lines().count() - 1);
    let fault = |(line, row): (&str, &serde_json::Value)| {
        let bound: u64 = line.rsplit('\t').next().unwrap().parse().unwrap();
        let passes = row["status"] == "solved" && row["verified"] == true && row["leaves"].as_u64().unwrap() <= bound;
        let found = ["status", "verified", "leaves"].map(|field| format!("{field} {}", row[field]));
        (!passes).then(|| format!("{line}: {}", found.join(", ")))
    };
    let faults: Vec<String> = table.lines().skip(1).zip(&rows).filter_map(fault).collect();
    assert!(faults.is_empty(), "{} problems have regressed:\n{}", faults.len(), faults.join("\n"));
}
