//! The interactive prompt.

use crate::setup::{Setup, Solver};
use crate::single::{self, Details};
use crate::{rules, terminal};
use anyhow::{Result, anyhow, bail};
use clap::ValueEnum;
use rustyline::{DefaultEditor, error::ReadlineError};
use std::io::{self, Write};
use std::{env, fs, path::PathBuf, process::ExitCode};

const HELP: &str = "Type an integrand, or one of:
  :reload           read the ruleset again
  :rules DIR|NAME   use another ruleset
  :strategy NAME    use another strategy
  :syntax NAME      write results in infix, sympy, wolfram or latex
  :var NAME         integrate by another variable
  :steps, :stats    show or hide the steps, or the effort
  :show NAME|GLOB   show a rule, or list some
  :why INTEGRAND    say which rules match, and what stops each
  :quit             leave, as does Ctrl-D";

struct Session {
    setup: Setup,
    details: Details,
    solver: Solver,
}

pub fn run(details: Details, setup: Setup) -> Result<ExitCode> {
    let mut session = Session { solver: setup.solver()?, setup, details };
    let (mut editor, history) = (DefaultEditor::new()?, history_file());
    // The prompt works as well where the history cannot be read or written.
    let _ = history.as_ref().map(|path| editor.load_history(path));
    terminal::note("type an integrand, or :help");
    loop {
        let line = match editor.readline("∫ ") {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(ExitCode::SUCCESS),
            line => line?,
        };
        editor.add_history_entry(line.trim())?;
        let _ = history.as_ref().map(|path| editor.append_history(path));
        match line.trim() {
            "" => {}
            ":quit" | ":q" | "quit" | "exit" => return Ok(ExitCode::SUCCESS),
            line => session.answer(line).unwrap_or_else(|error| terminal::error(format_args!("{error:#}"))),
        }
        if crate::interrupt::is_terminated() {
            return Ok(ExitCode::from(crate::interrupt::EXIT_CODE));
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let directory = state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("integrule");
    fs::create_dir_all(&directory).ok()?;
    Some(directory.join("history"))
}

impl Session {
    fn answer(&mut self, line: &str) -> Result<()> {
        let Some(command) = line.strip_prefix(':').or((line == "help").then_some(line)) else {
            return single::run(line, &self.details, &self.solver, self.setup.pool()).map(drop);
        };
        let (command, value) =
            command.split_once(' ').map_or((command, None), |(name, value)| (name, Some(value.trim().to_owned())));
        let list = |arguments| rules::run(&arguments, &self.solver, &self.setup).map(drop);
        match (command, value) {
            ("help", _) => Ok(writeln!(io::stdout(), "{HELP}")?),
            ("steps", None) => toggle(command, &mut self.details.steps),
            ("stats", None) => toggle(command, &mut self.details.stats),
            ("show", name) => list(rules::Arguments { name, ..Default::default() }),
            ("why", integrand @ Some(_)) => list(rules::Arguments { integrand, ..Default::default() }),
            ("reload", None) => self.change(self.setup.clone()),
            ("rules", Some(name)) => self.change(Setup { rules: vec![name.into()], ..self.setup.clone() }),
            ("strategy", Some(name)) => self.change(Setup { strategy: vec![name], ..self.setup.clone() }),
            ("var", var @ Some(_)) => self.change(Setup { var, ..self.setup.clone() }),
            ("syntax", Some(name)) => {
                let syntax =
                    ValueEnum::from_str(&name, true).map_err(|_| anyhow!("give infix, sympy, wolfram or latex"))?;
                self.change(Setup { syntax, ..self.setup.clone() })
            }
            _ => bail!("cannot follow `{line}`\n  = help: :help lists the commands"),
        }
    }

    /// Reads the ruleset again. If that fails, all stays as it was.
    fn change(&mut self, setup: Setup) -> Result<()> {
        (self.solver, self.setup) = (setup.solver()?, setup);
        let records = self.solver.engine.records();
        terminal::note(format!("loaded {} of `{}`", terminal::counted(records.rules.len(), "rule"), records.name));
        Ok(())
    }
}

fn toggle(name: &str, shown: &mut bool) -> Result<()> {
    *shown = !*shown;
    terminal::note(format!("{name} are {}", if *shown { "shown" } else { "hidden" }));
    Ok(())
}
