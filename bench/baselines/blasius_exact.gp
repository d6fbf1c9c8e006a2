\\ Baseline: the Blasius recurrence in rationals, with A0 = 1/10, A1 = 1/4, A2 = 1 and c0 = -3/2.
\\ Polynomials are in t = 1/(1 + z), where z = eta/3. f[m + 1] is term m, less 3z for m = 0.
\\ Usage: echo 'print(shear(10))' | gp -q blasius_exact.gp
derive(p) = -t^2*deriv(p, t);
inverse(p) = t^2*Polrev([polcoef(p, n)/(-n^3 + n^2 - n/4 + 1/10) | n <- [2..poldegree(p)]], t);
shear(order) = {
  my(f = vector(order + 1), f2 = vector(order + 1));
  f[1] = 3*t - 3; f2[1] = derive(derive(f[1]));
  for(m = 1, order,
    my(delta = derive(f2[m]) + 9/2*(f2[m]/t - f2[m]) + 3/2*sum(j = 1, m, f[j]*f2[m + 1 - j]));
    my(p = -3/2*inverse(delta) + if(m > 1, f[m]), slope = subst(deriv(p, t), t, 1));
    f[m + 1] = p - subst(p, t, 1) + slope*(1 - t);
    f2[m + 1] = derive(derive(f[m + 1])));
  sum(m = 1, order + 1, subst(f2[m], t, 1))/9};
