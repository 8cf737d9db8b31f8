(* Problems for the ruleset `small`. Some "best" answers are made up, to bring out each grade.
   (* Comments nest: {x, x, 1, 0} *) *)
{(2 + t)^7, t, 1, (2 + t)^8/8}
{(3 + 2*x)^6, x, 1, (3 + 2*x)^7/14}
{(x - 4)^9, x, 1, (x - 4)^10/10}
{(c + x)^5, x, 1,
   (c + x)^6/6}
(* B, then C *)
{x^4*E^(k*x), x, 5, E^x}
{E^(5*x), x, 1, x^5/5}
(* F *)
{7, x, 1, 7*x}
{x + Tan[3*x], x, 2, x^2/2 - Log[Cos[3*x]]/3}
{Tan[1 + k*x], x, 1, -Log[Cos[1 + k*x]]/k}
(* Not counted *)
{x^x, x, 0, CannotIntegrate[x^x, x]}
