\\ The true eigenvalue of eigen.mddim: lambda = 4K^2 (1 + m), where eps = -8K (K - E), and K and E
\\ are the complete elliptic integrals of parameter m.
\\ Usage: echo 'printf("%.100f", eigenvalue(100))' | gp -q eigen_elliptic.gp
eigenvalue(digits) = {
  localprec(digits + 20);
  my(m = solve(m = 0.5, 0.999, my(K = ellK(sqrt(m))); 8*K*(K - ellE(sqrt(m))) - 50));
  4*ellK(sqrt(m))^2*(1 + m)};
