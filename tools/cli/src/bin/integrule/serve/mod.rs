//! Serves the page: its files, which are built in, and the answers to its questions, in JSON. `docs/page.md` has the
//! guards and their limits.

mod answer;
mod catalogue;
mod guard;
mod order;
mod prose;
mod query;
mod recent;
mod routes;
mod watch;
mod workers;

use crate::setup::Setup;
use crate::terminal;
use anyhow::{Context, Result, ensure};
use clap::Args;
use routes::Site;
use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::{process::ExitCode, sync::Arc, time::Duration};

const USUAL_PORT: u16 = 8642;
const MOST_CONNECTIONS: usize = 128;
/// A connection that is silent for so long is closed.
const SILENCE: Duration = Duration::from_secs(10);

#[derive(Args)]
#[command(after_help = "Examples:
  integrule serve
  integrule serve --rules mine --port 9000

It listens on 127.0.0.1 alone, writes no file, and runs until Ctrl-C.")]
pub struct Arguments {
    /// 0 picks a free one [default: 8642, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

pub fn run(arguments: &Arguments, setup: &Setup) -> Result<ExitCode> {
    ensure!(
        setup.shuffle.is_empty(),
        "the page serves a ruleset in its own order\n  = help: `integrule copy NAME DIR --shuffle SEED` writes a shuffled one"
    );
    let site = Arc::new(Site::new(setup)?);
    let listen = |port: u16| {
        // The server does not tell which port it got, so a free one is found first.
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?.local_addr()?.port();
        let site = site.clone();
        let server =
            oxhttp::Server::new(move |request| guard::respond(request, port, |path, body| site.route(path, body)));
        let server = server.with_global_timeout(SILENCE).with_max_concurrent_connections(MOST_CONNECTIONS);
        io::Result::Ok((server.bind((Ipv4Addr::LOCALHOST, port)).spawn()?, port))
    };
    let (server, port) = match arguments.port {
        Some(port @ 1..) => {
            listen(port).with_context(|| format!("cannot listen on port {port}, but --port 0 picks a free one"))?
        }
        Some(0) => listen(0).or_else(|_| listen(0)).context("cannot listen")?,
        None => listen(USUAL_PORT).or_else(|_| listen(0)).context("cannot listen")?,
    };
    writeln!(io::stdout(), "http://127.0.0.1:{port}/")?;
    terminal::note("open this address in a browser; Ctrl-C stops the server");
    server.join()?;
    Ok(ExitCode::SUCCESS)
}
