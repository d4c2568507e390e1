/// @file
/// The tuned values of the searches. Those of the threads are in staffing/ and thread_pool.hpp.
#pragma once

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
/// A useless guide then costs about five times the unguided search, and a good one loses a fifth.
/// The last turn of a guide that keeps falling may double its edges, which makes nine times.
inline constexpr std::size_t guided_for_each_proving = 4;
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
/// An edge is guessed blocked from this share of failures. At a half, the paper's grid takes 7%
/// longer on 50 workers. At 0.8, the footsteps take a fifth longer on 16.
inline constexpr float failures_to_expect_one = 0.6F;
/// The first guess weighs as this many outcomes, so that a few odd ones do not change it.
inline constexpr float prior_outcomes = 4;
/// A new scene must change the guesses within one query.
inline constexpr float remembered_outcomes = 64;
/// From this `expensive_ratio`, an expensive edge waits for the cheap guesses behind it. Without
/// that, the paper's problems take up to a tenth longer.
inline constexpr double ratio_worth_a_wait = 4;

// Batches.

/// The look-ahead may always put this many edges into a batch, however quick the calls are.
/// From 8 to 32 the footsteps take the same time.
inline constexpr std::size_t least_guesses_in_a_batch = 16;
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
