//! Any word is an integrand, so a misspelt flag or command, or a file's name, arrives as one.

use anyhow::{Result, bail};
use clap::Command;
use integrule_schema::nearest;
use std::path::Path;

pub fn refuse(text: &str, program: &Command) -> Result<()> {
    // An integrand may begin with a minus sign.
    let flag = text.strip_prefix("--").and_then(|rest| rest.split('=').next());
    if let Some(name) = flag.filter(|name| name.len() > 1 && name.chars().all(|c| c.is_ascii_lowercase() || c == '-')) {
        let near = nearest(name, program.get_arguments().filter_map(clap::Arg::get_long));
        let hint =
            near.map_or("`integrule --help` lists the options".into(), |near| format!("did you mean `--{near}`?"));
        bail!("unknown option `{text}`\n  = help: {hint}");
    }
    refuse_command(text, program)?;
    let path = Path::new(text);
    if path.extension().is_some_and(|end| ["txt", "csv", "tsv", "m"].iter().any(|known| end == *known))
        && path.is_file()
    {
        bail!("`{text}` is a file\n  = help: `integrule batch {text}` integrates its lines");
    }
    Ok(())
}

pub fn refuse_command(text: &str, program: &Command) -> Result<()> {
    let commands = || program.get_subcommands().map(Command::get_name).chain(["help"]);
    // `cosy` is a cosine.
    let is_word = text.len() > 2 && text.chars().all(|c| c.is_ascii_alphabetic()) && !text.starts_with("cos");
    let longer = || commands().find(|command| text.starts_with(command) || text.len() > 3 && command.starts_with(text));
    let near = nearest(text, commands()).or_else(longer).or((text == "version").then_some("--version"));
    match near.filter(|_| is_word && commands().all(|command| command != text)) {
        Some(near) => {
            bail!("unknown command `{text}`\n  = help: did you mean `{near}`? As an integrand, write '({text})'")
        }
        None => Ok(()),
    }
}
