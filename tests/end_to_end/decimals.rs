//! Numbers as decimals.

use crate::sandbox::Sandbox;

#[test]
fn the_flag_rounds_every_constant_and_takes_only_a_number_as_its_value() {
    let sandbox = Sandbox::new();
    for (arguments, expected) in [
        ("--decimal '1.602e-19*x'", "8.01e-20*x^2"),
        ("--decimal 4 'exp(-x^2)'", "0.8862*erf(x)"),
        ("'x^1.5 + x^(1/3)' --decimal=3", "0.4*x^2.5 + 0.75*x^(4/3)"),
        ("--decimal 40 'pi'", "3.141592653589793238462643383279502884197*x"),
        ("--decimal 3 'exp(1000)*x + exp(I)'", "9.85e433*x^2 + (0.54 + 0.841*I)*x"),
        ("--decimal 3 '1e30*x/3' --syntax wolfram", "1.67*^29*x^2"),
        ("--decimal 3 '1e-30*x/3' --syntax latex", r"1.67 \cdot 10^{-31} x^{2}"),
        ("'0.5*x'", "x^2/4"),
    ] {
        assert_eq!(sandbox.output(arguments).trim_end(), expected);
    }
    sandbox.write("list.txt", "x/4\n");
    assert!(sandbox.output("--decimal batch list.txt").contains("0.125*x^2"));
    assert!(sandbox.run("x --decimal 0").err.contains("from 1 to 250"));
}
