//! Grading, comparing and tuning.

use crate::sandbox::{Sandbox, rows};
use serde_json::{Value, json};

const BENCH: &str = "bench graded.m --rules small";

fn column(table: &Value, name: &str) -> Value {
    table.as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

#[test]
fn answers_are_graded_against_the_best_known() {
    let report = Sandbox::new().json(&format!("{BENCH} --list all,stuck,class,large,rules"));
    assert_eq!(column(&report["all"], "grade"), json!(["A", "A", "A", "A", "B", "C", "F", "F", "F", "F"]));
    let all = &report["summary"][1];
    assert_eq!(
        [&all["problems"], &all["solved%"], &all["A%"], &report["format"]],
        [&json!(9), &json!(66.7), &json!(44.4), &json!(1)]
    );
    assert_eq!(column(&report["stuck"], "shape"), json!(["tan(x)^n", "c"]));
    assert_eq!(column(&report["stuck"], "count"), json!([2, 1]));
    assert_eq!(column(&report["class"], "cause"), json!(["elementary for rational"]));
    assert_eq!(report["large"][0]["best"], "exp(x)");
    assert_eq!(column(&report["rules"], "answers"), json!([4, 2, 1, 0]));
    assert_eq!(report["rules"][3]["rule"], "exponential/tower");
}

#[test]
fn problems_are_picked_by_file_and_by_sample() {
    let sandbox = Sandbox::new();
    sandbox.write("suite/1 Powers/1.1 Plain.txt", "x\nx^2\nx^3\nx^4\nx^5\nx^6\n");
    sandbox.write("suite/2 Others/2.1 Tangents.m", "{Tan[x], x}");
    let bench = |flags: &str| sandbox.json(&format!("bench suite --rules small --list all {flags}"));
    assert_eq!(column(&bench("")["summary"], "chapter"), json!(["1 Powers", "2 Others", "all"]));
    assert_eq!(column(&bench(r"--only '^2 .*/2\.1 '")["all"], "integrand"), json!(["tan(x)"]));
    let sample = |flags| column(&bench(flags)["all"], "integrand");
    assert_eq!(sample("--sample 3").as_array().unwrap().len(), 3);
    assert_eq!(sample("--sample 3"), sample("--sample 3 --jobs 1"));
    assert_ne!(sample("--sample 3"), sample("--sample 3 --salt other"));
    assert_eq!(sandbox.run("bench suite --only nothing").code, 2);
}

#[test]
fn shards_and_resumed_runs_give_the_rows_of_the_whole() {
    let sandbox = Sandbox::new();
    let merged = |files: &str| rows(&sandbox.output(&format!("merge {files}")));
    sandbox.output(&format!("{BENCH} --rows whole"));
    (1..=2).for_each(|shard| drop(sandbox.output(&format!("{BENCH} --shard {shard}/2 --rows part{shard}"))));
    assert_eq!(merged("part2 part1"), merged("whole"));
    assert_eq!(sandbox.json("report part1 part2")["summary"][1]["solved%"], 66.7);

    let kept: String = sandbox.read("whole").split_inclusive('\n').take(4).collect();
    sandbox.write("cut", format!("{kept}{{\"index\":5,\"chap"));
    sandbox.output(&format!("{BENCH} --rows cut --resume"));
    assert!(sandbox.read("cut").starts_with(&kept));
    assert_eq!((sandbox.read("cut").lines().count(), merged("cut")), (10, merged("whole")));

    sandbox.edit("small/rules.ron", "n > 0", "n > 1");
    assert!(sandbox.run(&format!("{BENCH} --rows cut --resume")).err.contains("other rules"));
    sandbox.output(&format!("{BENCH} --rows other"));
    assert!(sandbox.run("merge whole other").err.contains("another run"));
    assert!(sandbox.run(&format!("{BENCH} --rows graded.m")).err.contains("would overwrite"));
}

#[test]
fn a_comparison_lists_the_changes_and_where_derivations_part() {
    let report = Sandbox::new().json("compare graded.m --rules small --rules eager --top 1");
    let counts = &report["counts"][0];
    assert_eq!(["gained", "lost", "shrunk", "grown"].map(|kind| counts[kind].as_u64().unwrap()), [1, 0, 3, 0]);
    assert_eq!([&counts["better"], &counts["worse"]], [1, 3]);
    assert_eq!(column(&report["changes"], "change"), json!(["gained", "shrunk"]));
    assert!(report["changes"][1]["parting"].as_str().unwrap().starts_with("step 1: power/raise -> eager/area"));
}

#[test]
fn a_seed_gives_one_order() {
    let sandbox = Sandbox::new();
    let order = |seed: u32| sandbox.output(&format!("rules --rules eager --shuffle {seed}"));
    assert!(order(1) == order(1) && order(1) != order(2));
    let runs = column(&sandbox.json("compare graded.m --rules eager --shuffle 1,2")["summary"], "run");
    assert_eq!(runs, json!(["eager", "eager, shuffle 1", "eager, shuffle 2"]));
}

#[test]
fn text_from_files_stays_text_in_html_and_csv() {
    let sandbox = Sandbox::new();
    sandbox.edit("eager/rules.ron", "eager/area", "eager/<b>area");
    sandbox.write("=sum.txt", "-(x + 1)^6\n");
    sandbox.output("compare =sum.txt --rules small --rules eager --html report.html");
    let page = sandbox.read("report.html");
    assert!(page.contains("eager/&lt;b&gt;area") && !page.contains("<b>"));
    assert_eq!(page.matches("<figure").count(), 2);
    let csv = sandbox.output("bench =sum.txt --rules small --list all --format csv");
    assert!(csv.contains(",'=sum,'-(x + 1)^6,"), "{csv}");
}

#[test]
fn tuning_mends_a_bad_order_for_problems_it_has_not_seen() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "powers.m",
        (3..11).map(|n| format!("{{(x + {n})^{n}, x, 1, (x + {n})^{0}/{0}}}\n", n + 1)).collect::<String>(),
    );
    let report = sandbox.json("tune powers.m --rules eager --output out/tuned");
    assert_eq!(report["moves"], json!([{"rule": "power/raise", "before": "eager/area"}]));
    assert!(report["summary"][2]["A%"] == 0.0 && report["summary"][3]["A%"] == 100.0, "{report}");
    assert_eq!(sandbox.output("--rules out/tuned '(x + 1)^20'"), "(x + 1)^21/21\n");
    assert_eq!(sandbox.run("tune powers.m --rules eager --output eager").code, 2);
}
