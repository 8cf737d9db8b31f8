//! Steps through one problem, with each rule chosen by the caller.

use crate::{Choice, Error, Integrator, Outcome};
use integrule_interpreter::api::Policy;
use integrule_schema::Strategy;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

#[derive(Debug)]
enum Event {
    Asking(Choice),
    Ended(Box<Result<Outcome, Error>>),
}

/// A problem in which the caller chooses the rule for each integrand. [`Integrator::episode`] starts one.
///
/// The search never goes back and looks for no better answer, so the outcome is that of the choices alone. It waits
/// on a thread of its own with the clock stopped, and that thread ends when the episode is dropped.
///
/// ```
/// # use integrule::{Integrator, Options, Ruleset, Status};
/// let integrator = Integrator::new(Ruleset::shipped("textbook")?, Options::default())?;
/// let mut episode = integrator.episode("x*cos(x)")?;
/// while let Some(choice) = episode.choice() {
///     println!("{}: {}", choice.integrand, choice.candidates[0].rule);
///     episode.choose(0)?;
/// }
/// assert_eq!(episode.finish()?.status, Status::Solved);
/// # Ok::<(), integrule::Error>(())
/// ```
#[derive(Debug)]
pub struct Episode {
    last: Event,
    events: Receiver<Event>,
    /// The candidate that is taken, if any.
    replies: Sender<Option<usize>>,
}

impl Episode {
    pub(crate) fn start(integrator: &Integrator, problem: &str) -> Result<Self, Error> {
        let ((tell, events), (replies, listen)) = (mpsc::channel(), mpsc::channel::<Option<usize>>());
        let (ask, listen) = (tell.clone(), Mutex::new(listen));
        let rank = move |choice: &Choice| {
            let _ = ask.send(Event::Asking(choice.clone()));
            let reply = listen.lock().unwrap_or_else(PoisonError::into_inner).recv();
            reply.map(Vec::from_iter).map_err(|_| "the episode was dropped".to_owned())
        };
        let own = integrator.ruleset.0.strategy(&integrator.options)?;
        let strategy = Some(Strategy { backtrack: false, width: 1, patience: 0, saturate: false, ..own });
        let policy = Policy { rank: Some(Arc::new(rank)), stops_clock: true, strategy, ..Policy::default() };
        let (engine, options) = (integrator.ruleset.0.steered(policy), integrator.options.clone());
        let problem = problem.to_owned();
        let search = move || _ = tell.send(Event::Ended(Box::new(engine.integrate(&problem, &options))));
        thread::Builder::new()
            .spawn(search)
            .map_err(|error| Error::policy(format!("cannot start a thread: {error}")))?;
        match next(&events) {
            Event::Ended(outcome) if outcome.is_err() => Err(outcome.expect_err("it is an error")),
            last => Ok(Self { last, events, replies }),
        }
    }

    /// The choice that is to be made, or `None` once the problem has ended.
    pub fn choice(&self) -> Option<&Choice> {
        if let Event::Asking(choice) = &self.last { Some(choice) } else { None }
    }

    /// Applies the candidate at this position, and goes on to the next choice. After an error the choice is still open.
    pub fn choose(&mut self, position: usize) -> Result<(), Error> {
        let count = self.choice().ok_or_else(|| Error::policy("the episode has ended"))?.candidates.len();
        if position >= count {
            return Err(Error::policy(format!("there is no candidate {position}: the last is {}", count - 1)));
        }
        self.reply(Some(position));
        Ok(())
    }

    /// The outcome. An integral for which no rule has been chosen stays open.
    pub fn finish(mut self) -> Result<Outcome, Error> {
        loop {
            match self.last {
                Event::Asking(_) => self.reply(None),
                Event::Ended(outcome) => return *outcome,
            }
        }
    }

    fn reply(&mut self, position: Option<usize>) {
        let _ = self.replies.send(position);
        self.last = next(&self.events);
    }
}

fn next(events: &Receiver<Event>) -> Event {
    events.recv().unwrap_or_else(|_| Event::Ended(Box::new(Err(Error::policy("the search of the episode was lost")))))
}
