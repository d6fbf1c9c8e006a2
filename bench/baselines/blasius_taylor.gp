\\ Baseline: Blasius' f''(0) by a plain Taylor integrator, with no error bound.
\\ With g''(0) = 1 one integration is enough: f''(0) = g'(inf)^(-3/2).
\\ Usage: echo 'printf("%.100f", shear(100))' | gp -q blasius_taylor.gp
shear(digits) = {
  localprec(digits + 20);
  my(N = ceil(1.2*digits) + 10, T = 2 + sqrt(4*digits*log(10)/2.085), tol = 10.^(-digits - 8), t = 0, g = [0., 0., 1.]);
  while(t < T,
    my(a = vector(N + 3), b = vector(N));
    a[1] = g[1]; a[2] = g[2]; a[3] = g[3]/2;
    for(k = 0, N - 1,
      b[k+1] = (k+1)*(k+2)*a[k+3];
      a[k+4] = -sum(j = 0, k, a[j+1]*b[k-j+1])/(2*(k+1)*(k+2)*(k+3)));
    my(h = vecmin([(tol/abs(a[k+1]))^(1/k) | k <- [N..N+2], a[k+1]]), p = Polrev(a, 'z));
    h = floor(h*922)/1024;
    g = subst([p, p', p''], 'z, h); t += h);
  g[2]^(-3/2)};
