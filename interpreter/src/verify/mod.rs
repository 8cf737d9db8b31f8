//! Checks an antiderivative by differentiation.
