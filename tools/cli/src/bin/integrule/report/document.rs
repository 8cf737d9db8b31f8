//! The frame of a report: its heading, its command, and the styles and scripts that it carries.

use crate::assets;
use sha2::{Digest, Sha256};

const STYLES: [&str; 3] = ["vendor/katex.css", "shared/look.css", "report/report.css"];
/// Each after those that it imports.
const MODULES: [&str; 2] = ["shared/typeset.js", "report/report.js"];
const CREDIT: &str = "KaTeX and its fonts: copyright Khan Academy and other contributors, under the MIT licence.";

/// Any text, as HTML that shows it.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

/// The arguments of this process, as a shell would take them.
fn command_line() -> String {
    let quoted = |argument: std::ffi::OsString| {
        let word = argument.to_string_lossy();
        let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./,=:@+".contains(c));
        if is_plain { format!(" {word}") } else { format!(" '{}'", word.replace('\'', r"'\''")) }
    };
    std::env::args_os().skip(1).map(quoted).fold("integrule".to_owned(), |line, word| line + &word)
}

pub fn whole(command: &str, contents: &str, body: &str) -> String {
    let asset = |path| assets::find(path).expect("the file is built in");
    let (styles, katex) = (STYLES.map(asset).concat(), asset("vendor/katex.js"));
    let (line, version) = (escape(&command_line()), env!("CARGO_PKG_VERSION"));
    // The modules become one, since a file that stands alone has nothing to import from.
    let lines =
        MODULES.into_iter().flat_map(|module| asset(module).lines()).filter(|line| !line.starts_with("import "));
    let script = lines.collect::<Vec<_>>().join("\n");
    // No text in the body can hold the body's own digest, so only these two scripts can run.
    let nonce = format!("{:x}", Sha256::digest(body));
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; font-src data:; script-src 'nonce-{nonce}'">
<title>integrule {command}</title>
<!-- {CREDIT} -->
<style>{styles}</style>
</head>
<body>
<header class="top"><div><span class="brand">integrule</span><nav aria-label="Contents">{contents}</nav></div></header>
<main>
<div class="row"><h1>integrule {command}</h1><span class="faint">version {version}</span></div>
<pre class="command">{line}</pre>
{body}</main>
<script nonce="{nonce}">{katex}</script>
<script nonce="{nonce}" type="module">
{script}
</script>
</body>
</html>
"#
    )
}
