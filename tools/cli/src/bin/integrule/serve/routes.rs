//! The addresses that the server answers, and the state behind them.

use super::guard::Reply;
use super::order::Order;
use super::query::Query;
use super::recent::{Problem, Recent};
use super::watch::{Current, Watch};
use super::workers::Workers;
use super::{answer, catalogue};
use crate::assets;
use crate::setup::{Setup, Solver};
use anyhow::Result;
use integrule_interpreter::api::{Engine, Error};
use oxhttp::model::StatusCode;
use serde_json::{Value, json};
use std::sync::{Arc, Mutex, PoisonError};

type Handler = fn(&Site, &Current, &Query) -> Result<Value>;

pub struct Site {
    setup: Setup,
    watch: Watch,
    workers: Workers,
    recent: Recent,
    /// The last other order that was asked for, with the version of the rules.
    reordered: Mutex<Option<(u64, Order, Engine)>>,
}

fn handler(name: &str) -> Option<Handler> {
    Some(match name {
        "read" => |site, current, query| answer::reading(&site.solver(current, query)?, query),
        "solve" => |site, current, query| {
            answer::solution(&site.recent.problem(current.version, site.solver(current, query)?, query, true))
        },
        "plot" => |site, current, query| {
            // The search and the curves share the time.
            let Solver { engine, options } = site.solver(current, query)?;
            let solver = Solver { engine, options: options.timeout(site.setup.timeout / 2) };
            answer::plot(&site.recent.problem(current.version, solver, query, false))
        },
        "graph" => |site, current, query| answer::graph(&site.problem(current, query)?),
        "candidates" => |site, current, query| {
            answer::candidates(&site.problem(current, query)?, &current.engine, site.setup.timeout)
        },
        "rules" => |_, current, _| Ok(catalogue::table(&current.engine)),
        "rule" => |_, current, query| catalogue::record(&current.engine, &query.name, query.identity),
        "manifest" => |site, current, query| {
            let strategy = query.strategy.as_deref().or(site.setup.strategy.first().map(String::as_str));
            Ok(query.order.manifest(current.engine.records(), site.setup.ruleset()?, strategy)?.into())
        },
        _ => return None,
    })
}

impl Site {
    pub fn new(setup: &Setup) -> Result<Self> {
        let (watch, workers) = (Watch::new(setup)?, Workers::new(setup.timeout));
        Ok(Self { setup: setup.clone(), watch, workers, recent: Recent::default(), reordered: Mutex::default() })
    }

    /// A POST has a body. No path is ever looked for on disk.
    pub fn route(self: &Arc<Self>, path: &str, body: Option<&[u8]>) -> Reply {
        let reply = match (path.strip_prefix("/api/"), body) {
            (Some("state"), None) => Some(self.run(Self::state, Query::default())),
            (Some(name), Some(body)) => handler(name).map(|handler| match serde_json::from_slice(body) {
                Ok(query) => self.run(handler, query),
                Err(error) => Reply::refusal(StatusCode::BAD_REQUEST, format!("the request cannot be read: {error}")),
            }),
            (None, None) => file(path),
            _ => None,
        };
        reply.unwrap_or_else(|| Reply::refusal(StatusCode::NOT_FOUND, "there is nothing here"))
    }

    fn run(self: &Arc<Self>, handler: Handler, query: Query) -> Reply {
        let site = self.clone();
        let job = move || handler(&site, &site.watch.current(&site.setup), &query).map_err(|error| fault(&error));
        match self.workers.run(job) {
            Ok(Ok(value)) => Reply::json(StatusCode::OK, &value),
            Ok(Err(fault)) => Reply::json(StatusCode::UNPROCESSABLE_ENTITY, &fault),
            Err(refusal) => refusal,
        }
    }

    fn state(&self, Current { engine, version, error }: &Current, _: &Query) -> Result<Value> {
        let loaded = engine.records();
        Ok(json!({
            "name": loaded.name,
            // Another server on this port has other versions.
            "version": format!("{}.{version}", std::process::id()),
            "error": error,
            "watched": !loaded.on_disk.is_empty(),
            "rules": loaded.rules.len(),
            "strategies": loaded.strategies.keys().collect::<Vec<_>>(),
            "strategy": self.setup.strategy.first().unwrap_or(&loaded.strategy),
        }))
    }

    fn solver(&self, current: &Current, query: &Query) -> Result<Solver> {
        let engine = if query.order.is_own() { current.engine.clone() } else { self.reordered(current, &query.order)? };
        let options = query.options(self.setup.solver_for(&engine, self.setup.strategy.first(), None)?);
        Ok(Solver { engine, options })
    }

    fn problem<'a>(&self, current: &Current, query: &'a Query) -> Result<Problem<'a>> {
        Ok(self.recent.problem(current.version, self.solver(current, query)?, query, false))
    }

    fn reordered(&self, current: &Current, order: &Order) -> Result<Engine> {
        let mut last = self.reordered.lock().unwrap_or_else(PoisonError::into_inner);
        match &*last {
            Some((version, known, engine)) if (*version, known) == (current.version, order) => Ok(engine.clone()),
            _ => Ok(last.insert((current.version, order.clone(), order.applied(&current.engine)?)).2.clone()),
        }
    }
}

fn file(path: &str) -> Option<Reply> {
    let path = if path == "/" { "page/index.html" } else { path.strip_prefix('/')? };
    let kind = match path.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    Some(Reply { status: StatusCode::OK, kind, body: assets::find(path)?.into() })
}

/// An error of the interpreter keeps its parts, so that the page can point at the fault.
fn fault(error: &anyhow::Error) -> Value {
    let Some(own) = error.downcast_ref::<Error>() else { return json!({"error": {"message": format!("{error:#}")}}) };
    let whole = own.to_string();
    let excerpt: Vec<&str> = whole.lines().filter_map(|line| line.strip_prefix("  | ")).collect();
    json!({"error": {"message": own.message(), "hint": own.hint(), "excerpt": excerpt.join("\n")}})
}
