//! The shipped rulesets, embedded as text.
