//! Orders of the rules, and the ways to change one while most of what relies on it stays true.

use std::collections::{BTreeMap, BinaryHeap};

/// The first rule comes before the second. A rule is given by its index in the order that the search starts from.
pub type Pair = (usize, usize);

#[derive(Clone, PartialEq)]
pub struct Order {
    pub rules: Vec<usize>,
    places: Vec<usize>,
}

impl Order {
    pub fn new(rules: Vec<usize>) -> Self {
        let mut places = vec![0; rules.len()];
        rules.iter().enumerate().for_each(|(place, rule)| places[*rule] = place);
        Self { rules, places }
    }

    pub fn holds(&self, (first, second): Pair) -> bool {
        self.places[first] < self.places[second]
    }

    /// With these rules at the start, in this order.
    pub fn led_by(&self, first: &[usize]) -> Self {
        let mut rules = self.rules.clone();
        rules.sort_by_key(|rule| first.iter().position(|it| it == rule).unwrap_or(usize::MAX));
        Self::new(rules)
    }

    pub fn ended_by(&self, last: usize) -> Self {
        Self::new(self.rules.iter().copied().filter(|rule| *rule != last).chain([last]).collect())
    }

    /// Makes a pair hold by moving its first rule up, with the rules that must stay before it. Of what `needs` holds,
    /// only pairs that start with the second rule can break.
    pub fn raised(&self, (rule, other): Pair, needs: &Precedences) -> Self {
        self.carrying(rule, other, |between, carried| needs.has((between, carried)))
    }

    /// The reverse: the second rule moves down, with those that must stay after it.
    pub fn lowered(&self, (rule, other): Pair, needs: &Precedences) -> Self {
        self.reversed().carrying(other, rule, |between, carried| needs.has((carried, between))).reversed()
    }

    fn reversed(&self) -> Self {
        Self::new(self.rules.iter().rev().copied().collect())
    }

    fn carrying(&self, rule: usize, other: usize, is_tied: impl Fn(usize, usize) -> bool) -> Self {
        let (from, to) = (self.places[rule], self.places[other]);
        if from < to {
            return self.clone();
        }
        let (mut carried, mut passed) = (vec![rule], Vec::new());
        for between in self.rules[to + 1..from].iter().copied().rev() {
            if carried.iter().any(|it| is_tied(between, *it)) { &mut carried } else { &mut passed }.push(between);
        }
        let mut rules = self.rules.clone();
        rules.splice(to..=from, carried.into_iter().rev().chain([other]).chain(passed.into_iter().rev()));
        Self::new(rules)
    }

    /// The order that keeps all of `needs`, which this one must, and otherwise has the rules with the greatest key last.
    pub fn sorted<Key: Ord>(&self, needs: &Precedences, key: impl Fn(usize) -> Key) -> Self {
        let mut earlier = vec![Vec::new(); self.rules.len()];
        let mut later = vec![0_usize; self.rules.len()];
        for (first, second) in needs.0.keys() {
            earlier[*second].push(*first);
            later[*first] += 1;
        }
        let entry = |rule: usize| (key(rule), self.places[rule], rule);
        let mut free: BinaryHeap<_> = self.rules.iter().copied().filter(|rule| later[*rule] == 0).map(entry).collect();
        let mut rules = Vec::new();
        while let Some((.., rule)) = free.pop() {
            rules.push(rule);
            for first in &earlier[rule] {
                later[*first] -= 1;
                free.extend((later[*first] == 0).then(|| entry(*first)));
            }
        }
        Self::new(rules).reversed()
    }
}

/// The pairs that the present runs of the training problems rely on, each with the problems that do.
#[derive(Default)]
pub struct Precedences(BTreeMap<Pair, Vec<usize>>);

impl Precedences {
    pub fn add(&mut self, problem: usize, pairs: &[Pair]) {
        pairs.iter().for_each(|pair| self.0.entry(*pair).or_default().push(problem));
    }

    pub fn remove(&mut self, problem: usize, pairs: &[Pair]) {
        for pair in pairs {
            let problems = self.0.entry(*pair).or_default();
            problems.retain(|it| *it != problem);
            if problems.is_empty() {
                self.0.remove(pair);
            }
        }
    }

    fn has(&self, pair: Pair) -> bool {
        self.0.contains_key(&pair)
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.0.keys().copied()
    }

    /// The problems that would go otherwise under this order.
    pub fn broken_by(&self, order: &Order) -> Vec<usize> {
        let broken = self.0.iter().filter(|(pair, _)| !order.holds(**pair));
        let mut problems: Vec<usize> = broken.flat_map(|(_, problems)| problems).copied().collect();
        problems.sort_unstable();
        problems.dedup();
        problems
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_moves_with_those_that_are_tied_to_it() {
        let (order, mut needs) = (Order::new(vec![0, 1, 2, 3, 4]), Precedences::default());
        needs.add(7, &[(0, 1), (2, 4)]);
        needs.add(8, &[(0, 4)]);
        assert_eq!(order.raised((4, 0), &needs).rules, [2, 4, 0, 1, 3]);
        assert_eq!(order.lowered((4, 0), &needs).rules, [2, 3, 4, 0, 1]);
        assert_eq!(needs.broken_by(&order.lowered((4, 0), &needs)), [8]);
        assert_eq!(order.sorted(&needs, std::cmp::Reverse).rules, [2, 0, 4, 3, 1]);
    }
}
