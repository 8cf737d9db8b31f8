//! Finds the rules in a file of Wolfram code, or in a document that quotes some.

const FENCE: &str = "```";

/// The text of one definition.
pub struct Definition {
    /// Its first line, from 1.
    pub line: usize,
    pub text: String,
    /// What the comment or the `Derivation:` line above it says.
    pub note: Option<String>,
}

/// The code and the comments of a line. `depth` counts the comments that are open.
fn split_comments(line: &str, depth: &mut usize) -> (String, String) {
    let (mut code, mut comment, mut rest) = (String::new(), String::new(), line);
    while let Some(first) = rest.chars().next() {
        let length = if rest.starts_with("(*") {
            *depth += 1;
            2
        } else if rest.starts_with("*)") && *depth > 0 {
            *depth -= 1;
            code.push(' ');
            2
        } else {
            if *depth > 0 { &mut comment } else { &mut code }.push(first);
            first.len_utf8()
        };
        rest = &rest[length..];
    }
    (code, comment)
}

/// Whether a line begins with a pattern, and not with an integral in the result of the rule above.
fn begins_rule(code: &str) -> bool {
    code.trim_start().strip_prefix("Int").is_some_and(|rest| rest.trim_start().starts_with('[') && rest.contains('_'))
}

fn is_unfinished(text: &str) -> bool {
    let text = text.trim_end();
    text.ends_with("/;")
        || text.ends_with(['=', '&', '|', '+', '-', '*', '/', ','])
        || text.matches('[').count() > text.matches(']').count()
}

/// Every definition, of an integral or not. One ends at the next, or at a blank line if it is whole by then.
pub fn definitions(file: &str) -> Vec<Definition> {
    let (mut found, mut depth, mut is_open, mut note) = (Vec::<Definition>::new(), 0, false, String::new());
    for (line, text) in (1..).zip(file.lines()) {
        if text.trim_start().starts_with(FENCE) {
            (depth, is_open) = (0, false);
            continue;
        }
        let continues_comment = depth > 0;
        let (code, comment) = split_comments(text, &mut depth);
        match found.last_mut().filter(|_| is_open) {
            open if begins_rule(&code)
                || code.contains(":=") && open.as_ref().is_none_or(|it| it.text.contains(":=")) =>
            {
                let said = std::mem::take(&mut note).split_whitespace().collect::<Vec<_>>().join(" ");
                let note = Some(said).filter(|said| !said.is_empty() && !said.contains(":="));
                found.push(Definition { line, text: code, note });
                is_open = true;
            }
            Some(open) if !code.trim().is_empty() => open.text += &format!("\n{code}"),
            open => {
                is_open = open.is_some_and(|open| is_unfinished(&open.text) || !comment.is_empty());
                if let Some((_, said)) = text.split_once("Derivation:") {
                    note = said.replace("*)", "").trim_matches([' ', '*']).to_owned();
                } else if !comment.is_empty() {
                    note = if continues_comment { format!("{note} {comment}") } else { comment };
                }
            }
        }
    }
    found
}
