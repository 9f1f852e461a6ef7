/* The C interface of polychoice; docs/embedded.md introduces it. */

#ifndef POLYCHOICE_H
#define POLYCHOICE_H

/* Written by cbindgen from core/capi/src. Do not edit. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 The start of a solver's memory that holds the solver itself; its workspace follows.
 */
#define POLYCHOICE_SOLVER_BYTES 768

/*
 The alignment of a solver's memory.
 */
#define POLYCHOICE_ALIGNMENT 8

/*
 The outcome of a call. Errors are negative; later releases may add more.
 */
enum polychoice_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  /*
   Done. From `polychoice_step`: there is more to do.
   */
  POLYCHOICE_STATUS_OK = 0,
  /*
   All trials have run.
   */
  POLYCHOICE_STATUS_BUDGET = 1,
  /*
   The best answer reaches the target.
   */
  POLYCHOICE_STATUS_TARGET = 2,
  /*
   No answer can be better than the best one.
   */
  POLYCHOICE_STATUS_OPTIMAL = 3,
  /*
   A pointer is null.
   */
  POLYCHOICE_STATUS_NULL_POINTER = -1,
  /*
   A pointer is not aligned for its type, or memory not to `POLYCHOICE_ALIGNMENT`.
   */
  POLYCHOICE_STATUS_MISALIGNED = -2,
  /*
   The memory, or a buffer, is too small.
   */
  POLYCHOICE_STATUS_TOO_SMALL = -3,
  /*
   The problem is too large for 32-bit indices.
   */
  POLYCHOICE_STATUS_TOO_LARGE = -4,
  /*
   A vertex, group, choice or coordinate is out of range, or a length is wrong.
   */
  POLYCHOICE_STATUS_OUT_OF_RANGE = -5,
  /*
   A weight is not finite, or too large.
   */
  POLYCHOICE_STATUS_BAD_WEIGHT = -6,
  /*
   The tables contradict each other, or a group or cut has too few choices.
   */
  POLYCHOICE_STATUS_MALFORMED = -7,
  /*
   The edge or term to change is not part of the problem.
   */
  POLYCHOICE_STATUS_NO_SUCH_TERM = -8,
  /*
   A setting is outside its range.
   */
  POLYCHOICE_STATUS_BAD_SETTING = -9,
  /*
   The pointer is to no solver, or to one of another kind or with other weights than this call is for.
   */
  POLYCHOICE_STATUS_WRONG_SOLVER = -10,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum polychoice_status polychoice_status;
#else
typedef int32_t polychoice_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/*
 A kind of prepared problem, and the method that solves it.
 */
typedef struct polychoice_form polychoice_form;

/*
 A solver. It lives in the memory that it was given, and needs no freeing.
 */
typedef struct polychoice_solver polychoice_solver;

/*
 Adjacency lists, laid end to end. Each is in increasing order, without repeats or self loops,
 and each edge is listed at both of its vertices. The weights lie beside `neighbours`.
 */
typedef struct polychoice_graph {
  /*
   For each vertex, the entry before which its list ends.
   */
  const uint32_t *ends;
  /*
   The length of `ends`.
   */
  size_t vertices;
  /*
   The lists.
   */
  const uint32_t *neighbours;
  /*
   The length of `neighbours`, and of the weights.
   */
  size_t entries;
} polychoice_graph;

/*
 An edge between two vertices, which are numbered from 0.
 */
typedef struct polychoice_edge {
  /*
   One end.
   */
  uint32_t u;
  /*
   The other end.
   */
  uint32_t v;
  /*
   Its weight.
   */
  int32_t weight;
} polychoice_edge;

/*
 Which trials to run. Unless the problem is changed in mid-run, the answer depends on these and
 the problem alone.
 */
typedef struct polychoice_settings {
  /*
   Picks the random numbers.
   */
  uint64_t seed;
  /*
   How many independent trials to run; `UINT64_MAX` never runs out.
   */
  uint64_t trials;
  /*
   Passes over the groups in one trial.
   */
  uint32_t sweeps;
  /*
   How much of the cooling a trial goes through again after a warm start or an update, 0 to 1.
   */
  float reheat;
} polychoice_settings;

/*
 A network's structure, as `polychoice export --method integer` wrote it.
 */
typedef struct polychoice_network {
  /*
   The structure: `uint16_t` for `polychoice_network_init`, and `uint32_t` for its wide form.
   */
  const void *words;
  /*
   The length of `words`.
   */
  size_t word_count;
  /*
   The length of the weights that go with it.
   */
  size_t weight_count;
  /*
   What is added to every value.
   */
  int64_t constant;
} polychoice_network;

/*
 A polynomial's structure, as `polychoice export` or `polychoice_polynomial_build` made it.
 */
typedef struct polychoice_tables {
  /*
   The structure.
   */
  const uint32_t *words;
  /*
   The length of `words`.
   */
  size_t word_count;
  /*
   The length of the weights that go with it.
   */
  size_t weight_count;
} polychoice_tables;

/*
 "`group` makes `choice`", or if `negated`, that it does not.
 */
typedef struct polychoice_literal {
  /*
   The group.
   */
  uint32_t group;
  /*
   One of its choices.
   */
  uint32_t choice;
  /*
   Whether the statement is that the group makes any other choice.
   */
  bool negated;
} polychoice_literal;

/*
 A weight times a product of literals, or a product that must be 0.
 */
typedef struct polychoice_term {
  /*
   The factors of the product.
   */
  const struct polychoice_literal *literals;
  /*
   The length of `literals`.
   */
  size_t count;
  /*
   Its weight, unless it is forbidden.
   */
  int32_t weight;
  /*
   Whether it is a hard constraint.
   */
  bool forbidden;
} polychoice_term;

/*
 What a row adds to its sum while a literal holds.
 */
typedef struct polychoice_addend {
  /*
   What is added.
   */
  int32_t coefficient;
  /*
   When it is.
   */
  struct polychoice_literal literal;
} polychoice_addend;

/*
 A weighted sum of literals between two bounds.
 */
typedef struct polychoice_row {
  /*
   The parts of the sum.
   */
  const struct polychoice_addend *addends;
  /*
   The length of `addends`.
   */
  size_t count;
  /*
   The least sum; `INT32_MIN` for none.
   */
  int32_t lower;
  /*
   The greatest sum; `INT32_MAX` for none.
   */
  int32_t upper;
  /*
   What each unit beyond the bounds costs; 0 makes the row hard.
   */
  int32_t price;
} polychoice_row;

/*
 A problem that is checked and scaled already, as `polychoice export` wrote it.
 */
typedef struct polychoice_prepared {
  /*
   One of the `polychoice_form_…`. A program links only those that it names.
   */
  const struct polychoice_form *form;
  /*
   The structure.
   */
  const uint16_t *words;
  /*
   The length of `words`.
   */
  size_t word_count;
  /*
   The weights, of the type that the form gives.
   */
  const void *weights;
  /*
   The length of `weights`.
   */
  size_t weight_count;
} polychoice_prepared;

/*
 The best answer so far.
 */
typedef struct polychoice_answer {
  /*
   The objective, if the weights are integers.
   */
  int64_t value;
  /*
   The objective, if the weights are doubles or the problem is a discrepancy.
   */
  double real_value;
  /*
   The choice of each group. It is valid until the next call that changes the solver.
   */
  const uint32_t *assignment;
  /*
   The length of `assignment`.
   */
  size_t groups;
  /*
   How many hard constraints it breaks.
   */
  uint32_t violations;
} polychoice_answer;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/*
 A compact cut in two with `int8_t` weights, by the integer method.
 */
extern const struct polychoice_form polychoice_form_cut_two;

/*
 The same for a network.
 */
extern const struct polychoice_form polychoice_form_network_two;

/*
 A compact cut in three with `int8_t` weights, by the chain.
 */
extern const struct polychoice_form polychoice_form_cut_three;

/*
 The same for a network.
 */
extern const struct polychoice_form polychoice_form_network_three;

/*
 A compact cut in up to six.
 */
extern const struct polychoice_form polychoice_form_cut_six;

/*
 The same for a network.
 */
extern const struct polychoice_form polychoice_form_network_six;

/*
 A compact cut in up to eight.
 */
extern const struct polychoice_form polychoice_form_cut_eight;

/*
 The same for a network.
 */
extern const struct polychoice_form polychoice_form_network_eight;

/*
 An allocation with `int16_t` weights, by the integer method.
 */
extern const struct polychoice_form polychoice_form_rows;

/*
 The same with links.
 */
extern const struct polychoice_form polychoice_form_linked_rows;

/*
 The same with links and `int32_t` weights.
 */
extern const struct polychoice_form polychoice_form_wide_rows;

/*
 `polychoice_form_rows` with swaps.
 */
extern const struct polychoice_form polychoice_form_rows_swaps;

/*
 `polychoice_form_linked_rows` with swaps.
 */
extern const struct polychoice_form polychoice_form_linked_rows_swaps;

/*
 `polychoice_form_wide_rows` with swaps.
 */
extern const struct polychoice_form polychoice_form_wide_rows_swaps;

/*
 Fills `graph` from a list of edges, whose repeats add up. `ends` has room for `vertices` items,
 and `neighbours` and `weights` for `2 * edge_count`. The time is quadratic in `edge_count`.
 */
polychoice_status polychoice_graph_build(struct polychoice_graph *graph,
                                         size_t vertices,
                                         const struct polychoice_edge *edges,
                                         size_t edge_count,
                                         uint32_t *ends,
                                         uint32_t *neighbours,
                                         int32_t *weights);

/*
 The memory with which a cut runs fastest here. Less will do if the processor has a vector unit.
 */
size_t polychoice_cut_bytes(size_t vertices, size_t parts);

/*
 Starts a solver for MAX-k-CUT in `memory`, and points `*solver` at it.
 */
polychoice_status polychoice_cut_init(struct polychoice_solver **solver,
                                      void *memory,
                                      size_t bytes,
                                      const struct polychoice_settings *settings,
                                      const struct polychoice_graph *graph,
                                      const int32_t *weights,
                                      size_t parts);

/*
 The same with weights in double precision.
 */
polychoice_status polychoice_cut_init_real(struct polychoice_solver **solver,
                                           void *memory,
                                           size_t bytes,
                                           const struct polychoice_settings *settings,
                                           const struct polychoice_graph *graph,
                                           const double *weights,
                                           size_t parts);

/*
 The memory with which the integer method runs a cut fastest here. Less will do if the processor
 has a vector unit.
 */
size_t polychoice_integer_cut_bytes(size_t vertices, size_t parts);

/*
 Like `polychoice_cut_init`, for the integer method, which needs no floating point.
 */
polychoice_status polychoice_integer_cut_init(struct polychoice_solver **solver,
                                              void *memory,
                                              size_t bytes,
                                              const struct polychoice_settings *settings,
                                              const struct polychoice_graph *graph,
                                              const int32_t *weights,
                                              size_t parts);

/*
 The same for the chain, for which `polychoice_integer_cut_bytes` is enough.
 */
polychoice_status polychoice_chain_cut_init(struct polychoice_solver **solver,
                                            void *memory,
                                            size_t bytes,
                                            const struct polychoice_settings *settings,
                                            const struct polychoice_graph *graph,
                                            const int32_t *weights,
                                            size_t parts);

/*
 Gives existing edges new weights, and carries on from the best answer with a new budget of
 trials. `weights` is the array that the solver was started with, which is written to. On an error, the
 edges before the bad one have changed.
 */
polychoice_status polychoice_set_edges(struct polychoice_solver *solver,
                                       int32_t *weights,
                                       const struct polychoice_edge *edges,
                                       size_t count);

/*
 The same for one edge of a solver whose weights are doubles.
 */
polychoice_status polychoice_set_real_edge(struct polychoice_solver *solver,
                                           double *weights,
                                           size_t u,
                                           size_t v,
                                           double weight);

/*
 The memory for the discrepancy of `points` points with `axes` coordinates each.
 */
size_t polychoice_discrepancy_bytes(size_t points, size_t axes);

/*
 Starts a solver in `memory` for the worst closed box, or the worst open one, and points
 `*solver` at it. The star discrepancy is the larger of the two. `coordinates` holds one point
 after another, each in the unit cube. Trials of 2 to 16 sweeps do best.
 */
polychoice_status polychoice_discrepancy_init(struct polychoice_solver **solver,
                                              void *memory,
                                              size_t bytes,
                                              const struct polychoice_settings *settings,
                                              const double *coordinates,
                                              size_t points,
                                              size_t axes,
                                              bool closed);

/*
 Writes the `axes` coordinates of the best box's corner.
 */
polychoice_status polychoice_corner(const struct polychoice_solver *solver,
                                    double *corner,
                                    size_t axes);

/*
 Sets the `sweeps` and `trials` with which the integer method or the chain makes the most of about `visits`
 visits to a problem of so many `groups`.
 */
polychoice_status polychoice_integer_budget(struct polychoice_settings *settings,
                                            uint32_t visits,
                                            size_t groups);

/*
 Starts the integer method on a network of 16-bit words in `memory`, and points `*solver` at it.
 */
polychoice_status polychoice_integer_network_init(struct polychoice_solver **solver,
                                                  void *memory,
                                                  size_t bytes,
                                                  const struct polychoice_settings *settings,
                                                  const struct polychoice_network *network,
                                                  const int16_t *weights);

/*
 The same with words and weights of 32 bits.
 */
polychoice_status polychoice_integer_network_init_wide(struct polychoice_solver **solver,
                                                       void *memory,
                                                       size_t bytes,
                                                       const struct polychoice_settings *settings,
                                                       const struct polychoice_network *network,
                                                       const int32_t *weights);

/*
 Starts the chain on a network of 16-bit words in `memory`, and points `*solver` at it.
 */
polychoice_status polychoice_chain_network_init(struct polychoice_solver **solver,
                                                void *memory,
                                                size_t bytes,
                                                const struct polychoice_settings *settings,
                                                const struct polychoice_network *network,
                                                const int16_t *weights);

/*
 The same with words and weights of 32 bits.
 */
polychoice_status polychoice_chain_network_init_wide(struct polychoice_solver **solver,
                                                     void *memory,
                                                     size_t bytes,
                                                     const struct polychoice_settings *settings,
                                                     const struct polychoice_network *network,
                                                     const int32_t *weights);

/*
 Gives one choice of a network or an allocation a new cost, and carries on from the best answer
 with a new budget of trials. `weights` is the array that the solver was started with, which is
 written to.
 */
polychoice_status polychoice_set_cost(struct polychoice_solver *solver,
                                      void *weights,
                                      size_t group,
                                      uint32_t choice,
                                      int32_t cost);

/*
 The same for the `count` choices of a group in an allocation, which must be all that it has. It
 takes little longer than for one, and changes none if one is refused.
 */
polychoice_status polychoice_set_costs(struct polychoice_solver *solver,
                                       void *weights,
                                       size_t group,
                                       const int32_t *costs,
                                       size_t count);

/*
 As `polychoice_set_cost`, for the factor of the link between `u` and `v`.
 */
polychoice_status polychoice_set_factor(struct polychoice_solver *solver,
                                        void *weights,
                                        size_t u,
                                        size_t v,
                                        int32_t factor);

/*
 The same for a cell of the table between `u` and `v`. It changes for every link that shares the
 table, and takes a few passes over the network.
 */
polychoice_status polychoice_set_cell(struct polychoice_solver *solver,
                                      void *weights,
                                      size_t u,
                                      uint32_t u_choice,
                                      size_t v,
                                      uint32_t v_choice,
                                      int32_t cell);

/*
 Fills `tables`, and the start of `words` and `weights`, with the sum of `terms` over groups of
 the given `sizes`. For m groups, n choices, and t terms with l literals in all, room for
 `10 + 3m + 2n + 9t + 4l` words and `1 + n + 3t` weights is enough.
 */
polychoice_status polychoice_polynomial_build(struct polychoice_tables *tables,
                                              bool maximize,
                                              const uint32_t *sizes,
                                              size_t groups,
                                              const struct polychoice_term *terms,
                                              size_t term_count,
                                              uint32_t *words,
                                              size_t word_room,
                                              int32_t *weights,
                                              size_t weight_room);

/*
 The same with `rows`, which are numbered from 0. They take `2 + n` more words in all, and each
 `8 + 6e` words and six weights, where e counts the choices that its literals stand for.
 */
polychoice_status polychoice_polynomial_build_with_rows(struct polychoice_tables *tables,
                                                        bool maximize,
                                                        const uint32_t *sizes,
                                                        size_t groups,
                                                        const struct polychoice_term *terms,
                                                        size_t term_count,
                                                        const struct polychoice_row *rows,
                                                        size_t row_count,
                                                        uint32_t *words,
                                                        size_t word_room,
                                                        int32_t *weights,
                                                        size_t weight_room);

/*
 Sets `*bytes` to the memory with which a polynomial runs fastest here. Less will do if the
 processor has a vector unit.
 */
polychoice_status polychoice_polynomial_bytes(const struct polychoice_tables *tables,
                                              size_t *bytes);

/*
 Starts a solver for a polynomial in `memory`, and points `*solver` at it.
 */
polychoice_status polychoice_polynomial_init(struct polychoice_solver **solver,
                                             void *memory,
                                             size_t bytes,
                                             const struct polychoice_settings *settings,
                                             const struct polychoice_tables *tables,
                                             const int32_t *weights);

/*
 The same with weights in double precision.
 */
polychoice_status polychoice_polynomial_init_real(struct polychoice_solver **solver,
                                                  void *memory,
                                                  size_t bytes,
                                                  const struct polychoice_settings *settings,
                                                  const struct polychoice_tables *tables,
                                                  const double *weights);

/*
 Sets `*bytes` to the memory that `polychoice_chain_polynomial_init` needs.
 */
polychoice_status polychoice_chain_polynomial_bytes(const struct polychoice_tables *tables,
                                                    size_t *bytes);

/*
 Like `polychoice_polynomial_init`, for the chain, which suits models with many hard constraints
 and needs no floating point. The weights of one group's terms must add up to at most 2^29.
 */
polychoice_status polychoice_chain_polynomial_init(struct polychoice_solver **solver,
                                                   void *memory,
                                                   size_t bytes,
                                                   const struct polychoice_settings *settings,
                                                   const struct polychoice_tables *tables,
                                                   const int32_t *weights);

/*
 Gives existing soft terms or table cells new weights, and carries on from the best answer with a new budget of
 trials. `weights` is the array that the solver was started with, which is written to. On an error, the
 terms before the bad one have changed.
 */
polychoice_status polychoice_set_terms(struct polychoice_solver *solver,
                                       int32_t *weights,
                                       const struct polychoice_term *terms,
                                       size_t count);

/*
 The same for one product of `count` literals, in a solver whose weights are doubles.
 */
polychoice_status polychoice_set_real_term(struct polychoice_solver *solver,
                                           double *weights,
                                           const struct polychoice_literal *literals,
                                           size_t count,
                                           double weight);

/*
 Gives a row new bounds, and carries on from the best answer, which may then be infeasible for a
 while. `weights` is the array that the solver was started with, which is written to.
 */
polychoice_status polychoice_set_bounds(struct polychoice_solver *solver,
                                        int32_t *weights,
                                        size_t row,
                                        int32_t lower,
                                        int32_t upper);

/*
 The same in a solver whose weights are doubles. The bounds are whole numbers, or infinite.
 */
polychoice_status polychoice_set_real_bounds(struct polychoice_solver *solver,
                                             double *weights,
                                             size_t row,
                                             double lower,
                                             double upper);

/*
 Starts a solver on a prepared problem in `memory`, in one short pass, and points `*solver` at it.
 Damaged tables do no harm to memory, but a trial may never end, and answers may hold any numbers.

 `copy` is null, or has room for the weights, which are copied there. Give it to
 `polychoice_set_edges`, `_set_factor`, `_set_cost`, `_set_costs` or `_set_bounds` to change them.
 */
polychoice_status polychoice_prepared_init(struct polychoice_solver **solver,
                                           void *memory,
                                           size_t bytes,
                                           const struct polychoice_settings *settings,
                                           const struct polychoice_prepared *prepared,
                                           void *copy);

/*
 `POLYCHOICE_STATUS_MALFORMED` unless the words and the weights are as they were written. Call it
 for tables that are not part of the program.
 */
polychoice_status polychoice_prepared_check(const struct polychoice_prepared *prepared);

/*
 Seed 0, and 16 trials of 1000 sweeps.
 */
struct polychoice_settings polychoice_default_settings(void);

/*
 Visits at most `visits` groups; a sweep visits each once. Returns `POLYCHOICE_STATUS_OK` while
 there is more to do, and then why there is not.
 */
polychoice_status polychoice_step(struct polychoice_solver *solver, size_t visits);

/*
 The best answer so far, which is valid at any time.
 */
polychoice_status polychoice_best(const struct polychoice_solver *solver,
                                  struct polychoice_answer *answer);

/*
 Makes `assignment` the best answer so far and the start of every trial. It must not be the
 array that `polychoice_best` points to: copy that first.
 */
polychoice_status polychoice_warm_start(struct polychoice_solver *solver,
                                        const uint32_t *assignment,
                                        size_t groups);

/*
 Holds `group` at `choice`.
 */
polychoice_status polychoice_fix(struct polychoice_solver *solver, size_t group, uint32_t choice);

/*
 Lets a fixed `group` choose again.
 */
polychoice_status polychoice_release(struct polychoice_solver *solver, size_t group);

/*
 Stops a solver with integer weights once a feasible answer is at least as good as `target`.
 */
polychoice_status polychoice_set_target(struct polychoice_solver *solver, int64_t target);

/*
 The same for a solver whose values are doubles.
 */
polychoice_status polychoice_set_real_target(struct polychoice_solver *solver, double target);

/*
 A few words for a status, in static storage.
 */
const char *polychoice_status_text(int32_t status);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* POLYCHOICE_H */
