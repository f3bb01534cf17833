// The eigenmodel by polar expansion: U is the polar factor of a standard normal matrix.
data {
  int n;
  int rank_;
  int edge_count;
  int non_edge_count;
  // Positions in an n x n matrix, below the diagonal.
  int edges[edge_count];
  int non_edges[non_edge_count];
  // Of U, the eigenvalues and the intercept: the metric from which warm-up starts.
  vector[3] scales;
}
transformed data {
  real x_scale = sqrt(n) * scales[1];
}
parameters {
  matrix<multiplier=x_scale>[n, rank_] X;
  vector<multiplier=scales[2]>[rank_] lambda;
  real<multiplier=scales[3]> intercept;
}
model {
  matrix[rank_, rank_] gram = crossprod(X);
  matrix[rank_, rank_] V = eigenvectors_sym(gram);
  matrix[n, rank_] U = X * (diag_post_multiply(V, inv_sqrt(eigenvalues_sym(gram))) * V');
  vector[n * n] product = to_vector(diag_post_multiply(U, lambda) * U');
  to_vector(X) ~ std_normal();
  lambda ~ normal(0, sqrt(n));
  intercept ~ normal(0, 10);
  target += normal_lcdf(product[edges] | -intercept, 1);
  target += normal_lcdf(-intercept | product[non_edges], 1);
}
