/// @file
/// The tuned values of the searches. Those of the threads are in staffing/ and thread_pool.hpp.
#pragma once

#include <array>
#include <cstddef>

namespace gepase::detail::tuning {

// These are part of speculative search's one answer.

/// A guide that is good on the whole may lead nowhere for a few expansions. So its patience is the
/// edges of this many, with at least `least_width` edges each.
inline constexpr std::size_t patient_expansions = 8;
inline constexpr std::size_t least_width = 8;
/// Each change of turn drains the workers, so the patience grows to this share of the edges so far.
inline constexpr std::size_t edges_for_each_patient_one = 16;
/// A guide may fall for ever and never reach a goal, so even a turn with progress has an end.
inline constexpr std::size_t patiences_in_a_turn = 16;
/// Before there is a path, a good guide loses at most a fifth to the prover. While the prover is
/// nearer to the goal, the shares are the other way round. A random guide then costs an eighth
/// less.
inline constexpr std::size_t found_for_each_proved = 4;
/// The same while a finder on the heuristic makes progress. At 16, the paper's grid takes up to an
/// eighth longer, since the prover takes more expensive edges.
inline constexpr std::size_t found_for_each_proved_unguided = 32;
/// Each finder's w is at most this share of the last one's. At 0.8, tight bounds on the footsteps
/// take a quarter more evaluations.
inline constexpr double fall_of_weight = 0.9;
/// This bounds the number of finders, and leaves room for a guide in millimetres.
inline constexpr double least_weight = 1e-3;
/// A finder's cheap edges jump only above this ε. Below it, the paper's grid takes a fifth longer
/// with jumps, because its paths miss the bound.
inline constexpr double epsilon_worth_a_jump = 1.3;
/// A plain search at a lower w or ε would do nearly all the work of one at 1.
inline constexpr double least_plain_factor = 1.1;
/// Doubt: each failed edge into a state counts as this many times an edge's cost in its h. That
/// halves the evaluations on the footsteps.
inline constexpr double doubt = 2;
/// A handful of grasps or IK solutions keeps the tighter bound for a jump. More would slow each.
inline constexpr std::size_t starts_asked_singly = 16;

// These keep each step short, so that a deadline is seen in time.

/// The most edges that are sorted together. A state with more has several cursors.
inline constexpr std::size_t edges_in_a_cursor = 64;
/// Millions of edges may lead into expanded states. This many go in a few microseconds.
inline constexpr int drops_in_a_step = 256;
/// A paused run has made progress after this many steps, even with no expansion.
inline constexpr std::size_t steps_like_an_expansion = 256;
/// A call on a start may be slow, so it counts as several steps.
inline constexpr std::size_t steps_for_a_call = 16;
/// Enough starts to fill a call of the guide, and few enough for a pause to be on time.
inline constexpr std::size_t starts_in_a_batch = 256;
/// Enough for most searches to finish in the `tell` that completes their path.
inline constexpr std::size_t steps_in_a_tell = 64;
inline constexpr std::size_t expansions_in_a_tell = 2;
/// A crowded bin would take quadratic time, where states can only be compared one by one. So a new
/// state is compared with this many, and with those that have been listed.
inline constexpr std::size_t states_compared_in_a_bin = 8;

// The look-ahead.

/// It takes at most this many steps, and more for each edge that is out, since most steps take an
/// outcome that is known. That bounds the work that one slow edge can make void.
inline constexpr std::size_t steps_ahead = 256;
inline constexpr std::size_t steps_for_each_edge_out = 64;
/// Past an edge with no prediction, it would otherwise run through all the known dead ends. It
/// gets two more for each edge that is out, since as many may have landed.
inline constexpr std::size_t steps_past_a_blind_guess = 64;
/// Queueing this many edges takes about as long as a step.
inline constexpr std::size_t edges_like_a_step = 16;
/// To begin again costs all its steps. So it waits for one outcome for each so many of those, or
/// for one in so many of the edges that are out. Few workers are idle meanwhile.
inline constexpr std::size_t steps_for_each_outcome = 32;
inline constexpr std::size_t edges_out_for_each_outcome = 32;
/// With more edges out than this *crowd*, that would still be most of the search's own time.
inline constexpr std::size_t crowd = 64;
inline constexpr std::size_t crowded_edges_for_each_outcome = 3;
/// An edge is guessed blocked from this share of failures. At a half, the paper's grid takes 7%
/// longer on 50 workers. At 0.8, the footsteps take a fifth longer on 16.
inline constexpr float failures_to_expect_one = 0.6F;
/// With hundreds of workers, a wasted edge costs little, and a path that is not followed costs a
/// whole wave of them. At 0.6, a long corridor takes up to six times as long on 512.
inline constexpr float failures_to_expect_one_in_a_crowd = 0.9F;
/// The first guess weighs as this many outcomes, so that a few odd ones do not change it.
inline constexpr float prior_outcomes = 4;
/// A new scene must change the guesses within one query.
inline constexpr float remembered_outcomes = 64;
/// Before any outcome, the shares of failure as on the grid and the footsteps: after a failure into
/// the same target, of the same action one state back, from the same source, and with none.
inline constexpr std::array<float, 4> usual_failures = {0.85F, 0.65F, 0.4F, 0.15F};
/// Every edge from a state that `predict` missed is evaluated in vain. A miss adds 2 to a count and
/// a hit takes 1 off. So the trust ends after two misses in a row, or where over a third miss.
inline constexpr int misses_to_distrust = 4;
inline constexpr int most_misses = 16;
/// From this ratio of their times, an expensive edge waits for the cheap guesses behind it. Without
/// that, the paper's problems take up to a tenth longer. Where the two take equally long, waiting
/// would leave a second worker idle.
inline constexpr double ratio_worth_a_wait = 4;

// Batches.

/// The look-ahead may always put this many edges into a batch, however quick the calls are.
/// The footsteps take the same time from 4 to 32. At 16, quick calls from Python take 60% longer.
inline constexpr std::size_t least_guesses_in_a_batch = 4;
/// While this share of the edges so far has been needed, the look-ahead may also put in one for
/// every so many of them. With no guide, the footsteps then take 30% less on a quick device.
inline constexpr double needed_share_when_wide = 0.3;
inline constexpr double edges_for_each_in_a_wide_batch = 64;
/// Cheap edges go ahead of a batch until they have taken this many times as long as its edges
/// would.
inline constexpr double cheap_time_before_a_batch = 2;
/// The quickest call counts as this much slower after each other one. A device that has become
/// slower then shows within a query.
inline constexpr double ageing_of_a_call = 1.02;
/// Until a call has been timed, a batch is filled to this share of its size, and to at most
/// `first_fill`. Calls of two sizes then show what each edge adds.
inline constexpr std::size_t sizes_in_first_fill = 4;
inline constexpr std::size_t first_fill = 256;
/// Under `max_evaluations`, filling takes this share of what is spare. Guesses are more often of
/// use.
inline constexpr std::size_t spare_edges_for_each_fill = 8;
/// The A* that fills a batch looks at this many states for each place in it. That bounds its work
/// where it finds little: in a full cache, or among cheap edges.
inline constexpr std::size_t looks_for_each_place = 2;

// The paper's search.

/// These bound the time under the lock. When nothing is independent, a full scan of OPEN would be
/// quadratic. Its front passes once BE drains, so a short scan still makes progress.
inline constexpr std::size_t candidates_per_worker = 2;
inline constexpr std::size_t queue_jump_candidates = 4;
/// A check must cost little beside the edge that it may save. This is far above one of its steps.
inline constexpr double seconds_saved_per_step = 0.5e-6;
/// In states of BE. It takes a few microseconds under the lock.
inline constexpr double longest_walk = 256;
/// A greedy search passes expensive edges by for as long as cheap ones lead downhill, even a snap
/// that would end it. A share of a half costs the PR2 a third more work.
inline constexpr double least_expensive_share = 1.0 / 8;

}  // namespace gepase::detail::tuning
