//! What the result files say of one problem.

use crate::pool::Lost;
use integrule_interpreter::api::{Error, Outcome};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// The version of every JSON and CSV format. It changes only when a field goes or changes its meaning.
pub const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Solved,
    Partial,
    Unsolved,
    Timeout,
    Divergent,
    Numeric,
    #[default]
    Error,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Answer {
    pub status: Status,
    pub result: Option<String>,
    pub verified: bool,
    pub ms: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumptions: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub real: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub elementary: Option<bool>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub jumps: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

impl Answer {
    pub fn new(outcome: &Result<Outcome, Error>, time: Duration) -> Self {
        let outcome = match outcome {
            Ok(outcome) => outcome,
            Err(error) => {
                let hint = error.hint().map(|hint| format!(" ({hint})")).unwrap_or_default();
                return Self { message: Some(format!("{}{hint}", error.message())), ms: ms(time), ..Self::default() };
            }
        };
        Self {
            status: match outcome.status {
                integrule::Status::Solved => Status::Solved,
                integrule::Status::Partial(_) => Status::Partial,
                integrule::Status::Timeout => Status::Timeout,
                integrule::Status::Divergent => Status::Divergent,
                integrule::Status::Numeric => Status::Numeric,
                _ => Status::Unsolved,
            },
            result: Some(outcome.result.clone()),
            verified: outcome.verified,
            ms: ms(time),
            reason: outcome.status.reason().map(|reason| reason.to_string()),
            message: outcome.message.clone(),
            assumptions: outcome.assumptions.clone(),
            conditions: outcome.conditions.clone(),
            value: outcome.value.clone(),
            error: outcome.error.clone(),
            real: outcome.real,
            elementary: outcome.elementary,
            jumps: outcome.jumps,
            notes: outcome.notes.clone(),
        }
    }

    pub fn lost(lost: Lost) -> Self {
        match lost {
            Lost::Overdue(time) => Self { status: Status::Timeout, ms: ms(time), ..Self::default() },
            Lost::Panicked => Self { message: Some("internal error".to_owned()), ..Self::default() },
        }
    }

    /// Why it is not solved.
    pub fn failure(&self) -> Option<String> {
        let cause = self.reason.as_deref().or(self.message.as_deref()).unwrap_or_default();
        match self.status {
            Status::Solved => None,
            Status::Partial => Some(format!("partial ({cause})")),
            Status::Unsolved => Some(format!("unsolved ({cause})")),
            Status::Timeout => Some("timeout".to_owned()),
            Status::Divergent => Some(format!("divergent ({cause})")),
            Status::Numeric => Some(format!("numeric (error below {})", self.error.as_deref().unwrap_or_default())),
            Status::Error => Some(format!("error: {cause}")),
        }
    }

    /// The result alone if it is solved, and otherwise after the cause.
    pub fn line(&self) -> String {
        self.failure().into_iter().chain(self.result.clone()).collect::<Vec<_>>().join(": ")
    }

    /// All that a reader of the result should know of it.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = self.notes.clone();
        if !self.assumptions.is_empty() {
            remarks.push(format!("assumes {} ≠ 0", self.assumptions.join(" ≠ 0, ")));
        }
        remarks.extend(self.conditions.iter().map(|condition| format!("holds if {condition}")));
        remarks.extend(self.real.then(|| "holds for a real variable and real parameters".to_owned()));
        let is_proved = self.status != Status::Solved && self.elementary == Some(false);
        remarks.extend(is_proved.then(|| "no elementary antiderivative exists".to_owned()));
        remarks.extend((self.status == Status::Solved && !self.verified).then(|| "not verified".to_owned()));
        remarks
    }
}

fn ms(time: Duration) -> f64 {
    time.as_micros() as f64 / 1000.0
}
