//! One of several equal parts of a run.

use std::str::FromStr;

#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Whether the problem at this position, counted from 1, belongs to the shard. Problems are dealt out in turn.
    pub fn holds(self, index: usize) -> bool {
        (index - 1) % self.count == self.number - 1
    }

    pub fn is_whole(self) -> bool {
        self.count == 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/').and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        match parts {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("give I/N with I from 1 to N, such as 2/8"),
        }
    }
}
