// Replays calls from standard input in the Parma Polyhedra Library, with the steps of replay.ts, and compares each
// result with ours. It prints one JSON object: see `Replayed` in ppl.ts.
#include <algorithm>
#include <ctime>
#include <iostream>
#include <memory>
#include <ppl.hh>
#include <sstream>
#include <string>
#include <vector>

using namespace Parma_Polyhedra_Library;
using IO_Operators::operator<<;

enum class Operation { join, projection, inclusion, widening };

struct Call {
  Operation operation;
  dimension_type dimension;
  Constraint_System left, right, our_constraints;
  Variables_Set hidden;
  bool our_inclusion = false;
  // Only then does PPL pay for polyhedra that need not be closed.
  bool is_strict = false;
};

template <class T> T next() {
  T value{};
  std::cin >> value;
  return value;
}

// A count, then for each constraint its relation to 0, its constant and its coefficients.
Constraint_System read_system(dimension_type dimension) {
  Constraint_System system(DENSE);
  for (auto count = next<size_t>(); count > 0; count--) {
    const auto relation = next<std::string>();
    Linear_Expression form(next<mpz_class>());
    for (dimension_type axis = 0; axis < dimension; axis++) add_mul_assign(form, next<mpz_class>(), Variable(axis));
    system.insert(relation == "==" ? form == 0 : relation == ">" ? form > 0 : form >= 0);
  }
  return system;
}

Call read_call(const std::string& name) {
  Call call;
  call.operation = name == "join"         ? Operation::join
                   : name == "projection" ? Operation::projection
                   : name == "inclusion"  ? Operation::inclusion
                                          : Operation::widening;
  call.dimension = next<dimension_type>();
  call.left = read_system(call.dimension);
  call.right = read_system(call.dimension);
  for (auto count = next<size_t>(); count > 0; count--) call.hidden.insert(next<dimension_type>());
  if (call.operation == Operation::inclusion) call.our_inclusion = next<bool>();
  else call.our_constraints = read_system(call.dimension);
  call.is_strict = call.left.has_strict_inequalities() || call.right.has_strict_inequalities();
  return call;
}

// Polyhedron's destructor is not virtual, but a shared pointer remembers the class that it was made with.
using Operand = std::shared_ptr<Polyhedron>;

Operand build(const Constraint_System& system, dimension_type dimension, bool is_strict) {
  Operand result;
  if (is_strict) result = std::make_shared<NNC_Polyhedron>(dimension);
  else result = std::make_shared<C_Polyhedron>(dimension);
  result->add_constraints(system);
  return result;
}

struct Operands {
  Operand left, right;

  explicit Operands(const Call& call) : left(build(call.left, call.dimension, call.is_strict)) {
    if (call.operation != Operation::projection) right = build(call.right, call.dimension, call.is_strict);
  }

  void prepare() const {
    for (const auto& operand : {left, right}) {
      if (!operand) continue;
      operand->minimized_generators();
      operand->minimized_constraints();
    }
  }
};

// Answers an inclusion. Any other result is left in `operands.left`, with a minimal system of constraints.
bool perform(const Call& call, Operands& operands) {
  auto& [left, right] = operands;
  switch (call.operation) {
    case Operation::inclusion:
      return right->contains(*left);
    case Operation::join:
      left->poly_hull_assign(*right);
      break;
    case Operation::projection:
      left->unconstrain(call.hidden);
      break;
    case Operation::widening:
      // PPL needs the new value to contain the old one. Our widening joins them too.
      right->poly_hull_assign(*left);
      right->H79_widening_assign(*left);
      left.swap(right);
  }
  left->minimized_constraints();
  return false;
}

std::string compare(const Call& call) {
  Operands operands(call);
  const bool is_included = perform(call, operands);
  std::string comparison = is_included == call.our_inclusion ? "equal" : "incomparable";
  std::ostringstream text;
  if (call.operation == Operation::inclusion) {
    text << std::boolalpha << is_included;
  } else {
    const auto& constraints = operands.left->minimized_constraints();
    const auto ours = build(call.our_constraints, call.dimension, true);
    const auto theirs = build(constraints, call.dimension, true);
    const bool covers = ours->contains(*theirs), is_covered = theirs->contains(*ours);
    comparison = covers ? (is_covered ? "equal" : "larger") : (is_covered ? "smaller" : "incomparable");
    text << constraints;
  }
  return R"({"comparison":")" + comparison + R"(","theirs":")" + (comparison == "equal" ? "" : text.str()) + "\"}";
}

// Milliseconds of CPU time. Operands are prepared in batches of the size that replay.ts uses.
double time_pass(const std::vector<Call>& calls, bool is_prepared) {
  const size_t batch = is_prepared ? 50 : calls.size();
  std::clock_t ticks = 0;
  for (size_t first = 0; first < calls.size(); first += batch) {
    const size_t end = std::min(first + batch, calls.size());
    std::vector<Operands> prepared;
    if (is_prepared)
      for (size_t index = first; index < end; index++) prepared.emplace_back(calls[index]).prepare();
    const auto started = std::clock();
    for (size_t index = first; index < end; index++) {
      Operands operands = is_prepared ? prepared[index - first] : Operands(calls[index]);
      perform(calls[index], operands);
    }
    ticks += std::clock() - started;
  }
  return 1000.0 * ticks / CLOCKS_PER_SEC;
}

// The median of `rounds` passes, after one to warm up.
double time_warm(const std::vector<Call>& calls, bool is_prepared, size_t rounds) {
  time_pass(calls, is_prepared);
  std::vector<double> times(rounds);
  for (auto& time : times) time = time_pass(calls, is_prepared);
  std::sort(times.begin(), times.end());
  return times[(rounds - 1) / 2];
}

int main(int, char** arguments) {
  Variable::set_output_function([](std::ostream& stream, const Variable variable) { stream << "r" << variable.id(); });
  const size_t rounds = std::stoul(arguments[1]);
  std::vector<Call> calls;
  for (std::string name; std::cin >> name;) calls.push_back(read_call(name));
  std::cout << R"({"fromConstraints":)" << time_warm(calls, false, rounds);
  std::cout << R"(,"prepared":)" << time_warm(calls, true, rounds) << R"(,"results":[)";
  for (size_t index = 0; index < calls.size(); index++) std::cout << (index > 0 ? "," : "") << compare(calls[index]);
  std::cout << "]}\n";
}
