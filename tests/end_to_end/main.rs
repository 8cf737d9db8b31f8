//! Tests of the binary as a user runs it.

mod batch;
mod bench;
mod decimals;
mod files;
mod limits;
mod reasons;
mod rulesets;
mod sandbox;
mod single;
mod walkthrough;
