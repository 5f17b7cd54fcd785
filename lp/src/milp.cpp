#include "milp.hpp"

#include <cmath>
#include <fstream>
#include <numeric>
#include <utility>

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <ClpDualRowDantzig.hpp>
#include <CoinError.hpp>
#include <OsiClpSolverInterface.hpp>

#include <dodona/core/error.hpp>

namespace dodona::lp::detail {
namespace {

/// Cbc's own thresholds are absolute, and would swallow an objective as small as a Farkas gap.
constexpr double objective_scale = 1e3;

class StopOnRequest : public CbcEventHandler {
public:
  explicit StopOnRequest(std::stop_token token) : token_(std::move(token)) {}

  using CbcEventHandler::event;
  CbcAction event(CbcEvent what) override {
    return what == node && token_.stop_requested() ? stop : noAction;
  }
  [[nodiscard]] CbcEventHandler* clone() const override {
    return std::make_unique<StopOnRequest>(*this).release();
  }

private:
  std::stop_token token_;
};

void load_milp(const Milp& milp, OsiClpSolverInterface& solver) {
  std::vector<double> low;
  std::vector<double> high;
  std::vector<double> costs;
  for (const Milp::Column& column : milp.columns) {
    low.push_back(column.bounds.low);
    high.push_back(column.bounds.high);
    costs.push_back(-objective_scale * column.gain);
  }
  std::vector<double> row_low;
  std::vector<double> row_high;
  std::vector<double> values;
  std::vector<int> indices;
  std::vector<CoinBigIndex> starts{0};
  for (const Milp::Row& row : milp.rows) {
    row_low.push_back(std::max(row.bounds.low, -COIN_DBL_MAX));
    row_high.push_back(row.bounds.high);
    values.insert(values.end(), row.values.begin(), row.values.end());
    indices.insert(indices.end(), row.columns.begin(), row.columns.end());
    starts.push_back(static_cast<CoinBigIndex>(values.size()));
  }
  const CoinPackedMatrix matrix(false, static_cast<int>(low.size()),
                                static_cast<int>(row_low.size()), starts.back(), values.data(),
                                indices.data(), starts.data(), nullptr);
  solver.messageHandler()->setLogLevel(0);
  solver.loadProblem(matrix, low.data(), high.data(), costs.data(), row_low.data(),
                     row_high.data());
  for (std::size_t j = 0; j < milp.columns.size(); ++j) {
    if (milp.columns[j].binary) solver.setInteger(static_cast<int>(j));
  }
}

void export_milp(const Milp& milp, const std::filesystem::path& path) {
  OsiClpSolverInterface solver;
  load_milp(milp, solver);
  solver.setIntParam(OsiNameDiscipline, 2);
  for (std::size_t j = 0; j < milp.columns.size(); ++j) {
    solver.setColName(static_cast<int>(j), milp.columns[j].name);
  }
  const std::string partial = path.string() + ".partial";
  // COIN's writers end the process on a file that they cannot open.
  if (!std::ofstream(partial)) throw InputError({path.string()}, "cannot be written");
  if (path.extension() == ".mps") {
    constexpr int full_precision = 1;
    solver.getModelPtr()->writeMps(partial.c_str(), full_precision);
  } else {
    solver.writeLp(partial.c_str(), "", 1e-18, 5, 18);
  }
  std::filesystem::rename(partial, path);
}

}  // namespace

void Milp::Row::put(std::size_t column, double value) {
  if (std::abs(value) < 1e-16) return;  // Rounding noise in a row whose magnitudes sum to 1.
  columns.push_back(static_cast<int>(column));
  values.push_back(value);
}

std::size_t Milp::add(Column column) {
  columns.push_back(std::move(column));
  return columns.size() - 1;
}

Milp::Answer Milp::first_above(double floor, const MilpOptions& options) const {
  if (options.export_path) export_milp(*this, options.export_path());
  OsiClpSolverInterface solver;
  load_milp(*this, solver);
  solver.setIntParam(OsiMaxNumIteration, options.most_pivots);
  solver.setDblParam(OsiPrimalTolerance, tolerance::decision);
  solver.setDblParam(OsiDualTolerance, tolerance::decision);
  solver.setHintParam(OsiDoReducePrint, true, OsiHintTry);
  solver.setHintParam(OsiDoScale, false, OsiHintTry);
  // On LPs this small, steepest edges cost more than the pivots that they save.
  ClpDualRowDantzig most_violated;
  solver.getModelPtr()->setDualRowPivotAlgorithm(most_violated);

  solver.resolve();
  if (solver.isProvenPrimalInfeasible()) return {.finished = true};
  // Cbc would take a root that could not be solved for one without a solution.
  if (!solver.isProvenOptimal()) return {};
  if (solver.getObjValue() >= -objective_scale * floor) return {.finished = true};

  // CbcMain1 uses globals, and initialSolve replaces the SIGINT handler: neither is called.
  CbcModel model(solver);
  model.setLogLevel(0);
  model.setIntegerTolerance(tolerance::decision);
  model.setCutoffIncrement(0);
  model.setCutoff(-objective_scale * floor);
  model.setMaximumSolutions(1);
  model.setUseElapsedTime(true);
  model.setMaximumSeconds(options.seconds);
  model.setNumberStrong(0);
  model.setNumberBeforeTrust(0);
  // Branching on the last binary first is the quickest on the paper's systems.
  std::vector<int> ranks(static_cast<std::size_t>(model.numberIntegers()));
  std::iota(ranks.rbegin(), ranks.rend(), 1);
  model.passInPriorities(ranks.data(), false);
  const StopOnRequest handler(options.stop);
  model.passInEventHandler(&handler);
  try {
    model.branchAndBound();
  } catch (const CoinError&) {
    return {};
  }
  Answer answer{model.status() == 0, {}, static_cast<std::uint64_t>(model.getNodeCount())};
  if (const double* best = model.bestSolution())
    answer.solution.assign(best, best + columns.size());
  return answer;
}

}  // namespace dodona::lp::detail
