/* The summary's table of the modes that the search found. */
#include "cli/summary_output.h"

#include "cli/grid.h"
#include "sampler/trials.h"

#include <math.h>
#include <stdio.h>

enum {
    ANGLES = 4,
    MOST_SHOWN_MEANS = 3,
    /* Modes that cannot matter are shown up to this row. */
    USUAL_ROWS = 6,
};

static void add_fields(struct grid *grid, const struct trace_search *search, size_t mode)
{
    struct text text = {0};
    for (int doublings = 0; doublings < ANGLES; doublings++) {
        size_t count = 0;
        for (size_t start = 0; start < search->starts; start++)
            count += search->start_mode[start] == (double)mode &&
                     search->start_angle[start] == ldexp(TRIALS_LEAST_ANGLE, doublings);
        text_append(&text, "%s%zu", doublings ? "/" : "", count);
    }
    grid_text(grid, text_string(&text));
    text_free(&text);
}

static void add_mode(struct grid *grid, const struct summary *summary,
                     const struct found_modes *found, size_t mode)
{
    const struct trace_search *search = &found->search;
    grid_number(grid, "%.0f", (double)mode);
    grid_number(grid, "%.1f", search->figures[MODE_POTENTIAL][mode]);
    grid_number(grid, "%.0f", search->figures[MODE_STARTS][mode]);
    add_fields(grid, search, mode);
    grid_number(grid, "%.2g", search->figures[MODE_SHARE][mode]);
    grid_number(grid, "%.3f", summary_found_probability(summary, found, mode));
    grid_number(grid, "%.3f", summary_found_error(summary, found, mode));
    grid_number(grid, "%.0f", found->is_followed ? (double)found->modes[mode].round_trips : NAN);
    if (search->width > 0)
        grid_list(grid, search->means + mode * search->width, search->width, MOST_SHOWN_MEANS);
    grid_end_row(grid);
}

static void print_search(const struct summary *summary, const struct found_modes *found)
{
    const struct trace_search *search = &found->search;
    struct text heading = {0};
    text_append_printable(&heading, summary->search_count > 1 ? found->file->name : "");
    printf("\nSearch%s%s: %zu starts found %zu mode%s", heading.length ? " of " : "",
           text_string(&heading), search->starts, search->modes, plural(search->modes));
    text_free(&heading);
    if (search->modes == 1 && found->file->rungs == 1) {
        putchar('\n');
        return;
    }
    struct grid grid = {0};
    grid_heading(&grid, "mode,potential,found,by field,rough mass,probability,error,round trips");
    if (search->width > 0)
        grid_text(&grid, search->variable);
    grid_end_row(&grid);
    size_t hidden = 0;
    for (size_t mode = 0; mode < search->modes; mode++)
        if (mode < USUAL_ROWS || found_modes_could_matter(found, mode))
            add_mode(&grid, summary, found, mode);
        else
            hidden++;
    grid_print(&grid);
    if (hidden > 0)
        printf("%zu more%s are in the output of --json.\n", hidden,
               search->is_saturated ? ", of no mass to speak of," : "");
    const double elsewhere = summary_found_probability(summary, found, search->modes);
    if (elsewhere >= 0.0005)
        printf("A probability of %.3f lies in none of them.\n", elsewhere);
}

void summary_print_searches(const struct summary *summary)
{
    bool has_table = false;
    for (size_t i = 0; i < summary->search_count; i++) {
        const struct found_modes *found = &summary->searches[i];
        if (found->search.modes > 0)
            print_search(summary, found);
        has_table |= found->search.modes > (found->file->rungs == 1);
    }
    if (has_table)
        paragraph_print("Key:",
                        "found counts the starts that ended in the mode; by field splits them by "
                        "the strength of their magnetic fields, weakest first; the rough mass is "
                        "the search's, and the probability the ladder's.");
}
