//! Finds the shortest way to write an answer.
