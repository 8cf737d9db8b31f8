//! Tests of the binary as a user runs it.

mod algebraic;
mod authoring;
mod batch;
mod bench;
mod check;
mod decimals;
mod definite;
mod files;
mod format_1;
mod laboratory;
mod limits;
mod real_line;
mod reasons;
mod regression;
mod rulesets;
mod sandbox;
mod saturation;
mod serve;
mod single;
mod special_functions;
mod walkthrough;
