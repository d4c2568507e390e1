/// @file
/// All of gepase but the MPI adaptor, which is in gepase/mpi.hpp.
#pragma once
#include <gepase/detail/basics/begin_header.hpp>

// For the `std::array` and `std::abs` that nearly every small environment uses.
#include <array>
#include <cmath>
#include <cstdlib>

#include <gepase/batch_edge.hpp>
#include <gepase/check_environment.hpp>
#include <gepase/chrome_trace.hpp>
#include <gepase/context.hpp>
#include <gepase/edge_cache.hpp>
#include <gepase/environment.hpp>
#include <gepase/environment_report.hpp>
#include <gepase/observer.hpp>
#include <gepase/options.hpp>
#include <gepase/planner.hpp>
#include <gepase/result.hpp>
#include <gepase/search.hpp>
#include <gepase/start.hpp>
#include <gepase/traits.hpp>
#include <gepase/version.hpp>

#include <gepase/detail/basics/end_header.hpp>
