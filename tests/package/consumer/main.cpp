// Solves y' = -y with y(0) = 1 through a lambda.
#include <de3/de3.h>

#include <cmath>
#include <memory>

int main() {
  const double initial = 1, t = 2;
  de3_ivp problem{};
  problem.n = 1;
  problem.b = t;
  problem.initial = &initial;
  problem.f = [](const de3_times *at, const double *y, double *slope, void *) {
    for (size_t i = 0; i < at->count; i++)
      slope[i] = -y[i];
    return 0;
  };
  de3_solution *result = nullptr;
  const de3_status status = de3_solve_ivp(&problem, nullptr, &result);
  const std::unique_ptr<de3_solution, void (*)(de3_solution *)> solution(result, de3_solution_free);
  double y = 0;
  de3_solution_eval(solution.get(), 1, &t, &y);
  return status == DE3_OK && std::abs(y - std::exp(-t)) < 1e-9 ? 0 : 1;
}
