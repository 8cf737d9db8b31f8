use super::{Found, Problem, Reader};
use std::io::{self, Cursor};
use std::path::Path;

const CLEAN: [&str; 3] = ["x^2", "-sin(x)", "polylog(2, x)"];

fn read(name: &str, bytes: impl AsRef<[u8]>, column: Option<&str>) -> io::Result<(Vec<Problem>, Vec<String>)> {
    let (mut problems, mut notes) = (Vec::new(), Vec::new());
    for found in Reader::new(Box::new(Cursor::new(bytes.as_ref().to_vec())), Path::new(name), column)? {
        match found? {
            Found::Problem(problem) => {
                notes.extend(problem.notes.clone());
                problems.push(problem);
            }
            Found::Note(note) => notes.push(note),
        }
    }
    Ok((problems, notes))
}

/// The text of each problem, or its fault.
fn inputs(text: impl AsRef<[u8]>) -> Vec<String> {
    read("-", text, None).unwrap().0.iter().map(|problem| problem.fault.clone().unwrap_or(problem.input())).collect()
}

fn notes(text: impl AsRef<[u8]>) -> String {
    read("-", text, None).unwrap().1.join("\n")
}

#[test]
fn a_table_gives_its_integrands() {
    for text in [
        "integrand\nx^2\n-sin(x)\npolylog(2, x)",
        "\"Integrand\"\r\n\"x^2\"\r\n'-sin(x)\r\n\"polylog(2, x)\"\r\n",
        "integrand,answer\nx^2,x^3/3\n-sin(x),\n\"polylog(2, x)\",\"a \"\"long\"\"\none, this\"",
        "id, Integrand , note\n1), x^2, :(\n2, \"-sin(x)\", b\n3, polylog(2, x), c\nTotal,,3",
        "Integrand, week 3;;\nby: me;;\n;;\nno;integrand;F\n1;x^2;1,5\n;;\n2;-sin(x);\n3;polylog(2, x);\n;;",
        "sep=;\nintegrand;\nx^2;\n-sin(x);\nintegrand;\npolylog(2, x);",
        "#\tintegrand\n#1\tx^2 # easy\n# a comment\n(* and\nanother *)\n#2\t-sin(x)\n#3\tpolylog(2, x)",
        "# id,integrand\n1,x^2\n2,-sin(x)\n3,polylog(2, x)",
        "| n | integrand |\n|---|:--|\n| 1 | `x^2` |\n| 2 | -sin(x) |\n| 3 | polylog(2, x) |",
        "problem,expression,answer\n1,x^2,a\n2,-sin(x),b\n3,polylog(2, x),c",
        "No.\tIntegrand f(x)\n1\tx^2\n2\t-sin(x)\n3\tpolylog(2, x)",
        "x^2\tx^3/3\n-sin(x)\tcos(x)\npolylog(2, x)",
        "Homework 3\n\nP1\tx^2\tx^3/3\nP2\t-sin(x)\t-\nP3\tpolylog(2, x)\t",
        "x^2,x^3/3\n-sin(x),cos(x)\n\"polylog(2, x)\",",
        "power;x^2\nsine;-sin(x)\nspecial;polylog(2, x)",
        "integrand,n\n\x1b[1;31mx^2\x1b[0m,1\n-sin(x)\0\0,2\n\u{feff}polylog(2, x)\n\x1a",
        "n  integrand      answer\n1  x^2            x^3/3\n2  -sin(x)\n3  polylog(2, x)  -",
        "Calculus I, Fall 2024\n\nNo.,Function,Answer\n1,x^2,a\n2,-sin(x),b\n3,polylog(2, x),c",
        "Expression\nx^2\n-sin(x)\npolylog(2, x)",
    ] {
        assert_eq!(inputs(text), CLEAN, "{text}");
    }
    assert!(notes("x^2\tx^3/3").contains("column 1") && notes("Week 3\nintegrand\nx").contains("line 1 is skipped"));
    assert_eq!(notes("integrand,answer\nx,x^2/2"), "");
}

#[test]
fn a_column_is_chosen_by_its_name_or_number() {
    let text = "given,wanted\nx^2,x^3/3\ncos(x),sin(x)";
    let chosen = |column| read("a.csv", text, column).map(|(problems, _)| problems[0].input());
    assert_eq!([chosen(Some("Wanted")).unwrap(), chosen(Some("1")).unwrap()], ["x^3/3", "x^2"]);
    for column in [None, Some("other"), Some("3")] {
        assert!(chosen(column).unwrap_err().to_string().contains("columns are `given`, `wanted`"), "{column:?}");
    }
    assert!(read("a.txt", "x\nx^2", Some("f")).is_err() && read("a.csv", "answer\nx^2", None).is_err());
}

#[test]
fn a_table_may_give_the_variable() {
    for text in ["Variable,integrand\nt,x*t\ny,x*y", "x*t, t\nx*y, y"] {
        let variables: Vec<_> =
            read("-", text, None).unwrap().0.into_iter().filter_map(|problem| problem.var).collect();
        assert_eq!(variables, ["t", "y"], "{text}");
    }
}

#[test]
fn a_list_is_not_taken_for_a_table_or_for_labels() {
    for text in [
        "1,5*x\n2,5*x",
        "x^2;\nsin(x);",
        "Int[x, x]\nInt[t, t]",
        "\\int x\\,dx\n\\int x^2\\;dx\\,",
        "|x|\n|x - 1|",
        "2 x\n3 x^2\n4 x^3",
        "0.1 x\n0.2 x\n0.3 x",
        "1 + x\n2 + x",
        "Sin x\nq1 x\n(a) + x\n(a)(x + 1)\n(x) sin(x)\n2. x + 3. x^2\n1./x\n1.5 x\n- x\n2(x) y\n{x + 1}^2\n%e^x\n1//3",
        "EulerGamma\nx",
        "sin x\nalpha",
        "RootSum[1 + #^3 &, # &]",
    ] {
        assert_eq!((inputs(text), notes(text)), (text.lines().map(str::to_owned).collect(), String::new()));
    }
    assert_eq!(inputs("\tx^2\t+ 1\t# c\nf(x,\ty)"), ["x^2 + 1", "f(x, y)"]);
}

#[test]
fn labels_are_no_factors() {
    for labels in [
        ["1. ", "2. ", "3. "],
        ["1)", "2)", "3.) "],
        ["(a) ", "(b) ", "(iv) "],
        ["a) ", "b. ", "[3] "],
        ["1 ", "2 ", "3 "],
        ["Week 1\n======\n1 ", "2 ", "Week 2\n3 "],
        ["4.1 ", "4.2 ", "5.1 "],
        ["1.\t", "2.\t", "3.\t"],
        ["Exercise 3.1: ", "Q2. ", "Problem 12 "],
        ["7. (a) ", "7b) ", "7(c) "],
        ["Integrate with respect to x:\nEx. 3 ", "P1: ", "HW2.3) "],
        ["• ", "12: ", "2.3.1 "],
        ["Integration by parts\n\n5. ", "Part 2:\n6. ", "7. "],
    ] {
        let text: String = labels.iter().zip(CLEAN).map(|(label, problem)| format!("{label}{problem}\n")).collect();
        assert_eq!(inputs(&text), CLEAN, "{text}");
    }
    assert!(notes("x\n(a) x^2").contains("`(a)` on line 2") && notes("1 x\n2 x").contains("label"));
    assert!(notes("17 x\n18 x^2\n19 x^3").contains("as factors") && notes("x^2     x^3/3").contains("as a product"));
}

#[test]
fn comments_are_skipped_and_the_text_between_them_is_kept() {
    let text = "# a (*\r\n\r\nx # b\r(* c *)\n// d\n% e\n```\n(* e *) y (* f *)\nx(* a *)+(* (* b *) *)1 /* c */\n(* g\n*) z (* h\n*)";
    assert_eq!(inputs(text), ["x", "y", "x + 1", "z"]);
}

#[test]
fn records_span_lines_and_mix_with_other_problems() {
    let text = "(* a (* {x, x, 1, 0} *) *)\n{f[t,\n  2], t, 1, Assumptions -> {a, b}, g[t]}\n{y, y}, {z, z}\nx^2";
    assert_eq!(inputs(text), ["Int[f[t, 2], t]", "Int[y, y]", "Int[z, z]", "x^2"]);
    assert_eq!(read("-", text, None).unwrap().0[0].best.as_deref(), Some("g[t]"));
    for text in ["{{y, y}, {z, z}}", "tests = {\n  {y, y},\n  {z, z}\n};", "1. {y, y}\n2. {\nz,\nz\n}"] {
        assert_eq!(inputs(text), ["Int[y, y]", "Int[z, z]"], "{text}");
    }
}

#[test]
fn a_fault_names_its_line_and_costs_no_other() {
    for (text, fault) in [
        ("{x, x}\r\n(*\r\n*)\r\n{Sin[x, x, 1, 0}\r\n{y, y}", "the problem on line 4 is never closed"),
        ("{x, x}\n{x), x}\n{y, y}", "the brackets of the problem on line 2 do not match"),
        ("x\n(*x\ny", "the comment on line 2 is never closed"),
        ("integrand,n\nx,1\n\"x,2\ny,3", "the quote on line 3 is never closed"),
        ("integrand,n\nx,1\n1,5*x,2\ny,3", "line 3 has more cells than the header"),
        ("integrand,n\nx,1\n#NAME?,2\ny,3", "a spreadsheet has put #NAME?"),
    ] {
        let found = inputs(text);
        assert!(found.len() == 3 && found[1].starts_with(fault) && found[2].contains('y'), "{found:?}");
    }
}

#[test]
fn other_encodings_are_read_or_refused() {
    assert_eq!(inputs("integrand\nα*x".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), ["α*x"]);
    let legacy = b"integrand;note\nx\xb2;caf\xe9";
    assert!(inputs(legacy) == ["x²"] && notes(legacy).contains("Windows-1252"));
    assert!(read("a.xlsx", b"PK\x03\x04", None).unwrap_err().to_string().contains("save it as CSV"));
}
