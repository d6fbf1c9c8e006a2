\\ Checks in PARI/GP that exported terms of Blasius' flow meet their conditions and recurrence.
\\ Reads rational.gp and symbolic.gp from the current folder. Works in t = 1/(1 + eta/3).
t = 't;
zeros = 0;
check(value) = if(value == 0 && precision(value) == oo, zeros++, error("not zero: ", value));
derive(u, times) = for(i = 1, times, u = -t^2*deriv(u, t)/3); u;

check_blasius(A0, A1, A2, control) =
{
    my(f = [u(3/t - 3) | u <- f_terms]);
    for(k = 0, #f - 1,
        check(subst(f[k + 1], t, 1));
        check(subst(derive(f[k + 1], 1), t, 1));
        check(subst(derive(f[k + 1], 1), t, 0) - (k == 0));
        if(k == 0, next);
        my(defect = derive(f[k], 3) + sum(j = 1, k, f[j]*derive(f[k + 1 - j], 2))/2);
        my(new = f[k + 1] - if(k > 1, f[k]));
        for(n = 2, 2*k + 6,
            my(image = 27*polcoef(defect, n, t)/(-n^3 + A2*n^2 - A1*n + A0));
            check(polcoef(new, n, t) - control*image)));
    check(f_sum(3/t - 3) - vecsum(f));
    check(subst(derive(vecsum(f), 2), t, 1) - shear_value);
}

read("rational.gp");
check_blasius(1/10, 1/4, 1, -3/2);
exact_pi = 1;
read("symbolic.gp");
check_blasius(1/(3*pi), pi/30, pi/3, c0);
print(zeros, " checked");
