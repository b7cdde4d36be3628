"""The outcome of sampling, in tables and charts."""

import numpy as np

from engine.analysis.styles import output_axis, output_column, series
from engine.analysis.varying.ranges import range_in_words
from engine.analysis.varying.uncertainty import Uncertainty
from engine.analysis.wording import in_sentence, named
from engine.core.numbers import counted
from engine.presentation.chart import Axis, Bars, Chart, Mark, Points, Rule
from engine.presentation.summary import Output
from engine.presentation.table import Column, Table


def outcome_table(result: Uncertainty, output: Output) -> Table:
    low, middle, high = result.quantiles(output)
    columns = [
        Column("Scenario", result.trials.scenarios),
        *(output_column(output, *pair) for pair in ((low, "Low"), (middle, "Median"), (high, "High"))),
        Column("Persists in", result.persisting(), percent=True, help="The share of samples above the threshold."),
    ]
    caption = f"Nine samples in ten lie between Low and High. Shares are of {counted(result.count, 'sample')}."
    if len(result.trials.scenarios) > 1:
        about = "A share of the samples. A tie counts for each."
        label = "Serves the aim best in" if output.proviso else "Best in"
        columns.append(Column(label, result.best_share(output), percent=True, help=about))
        if lasting := int(result.trials.persists[0, result.usable].sum()):
            about = f"Matches are of the {counted(lasting, 'sample')} in which the baseline persists."
            matching = [None, *result.matching_baseline(output)[1:]]
            columns.append(Column("Matches baseline in", matching, percent=True, help=about))
            caption += f" {about}" * (lasting < result.count)
    return Table(f"{output.label} under uncertainty", columns, caption)


def interval_chart(result: Uncertainty, output: Output) -> Chart:
    names = result.trials.scenarios
    rows = np.arange(len(names))[::-1]
    low, lower, middle, upper, high = result.quantiles(output, (0.05, 0.25, 0.5, 0.75, 0.95))
    marks: list[Mark] = []
    for index in np.flatnonzero(np.isfinite(low) & np.isfinite(high)).tolist():
        for start, end, width in ((low, high, 0.1), (lower, upper, 0.42)):
            marks.append(Bars([rows[index]], [end[index]], "", series(index)[0], True, width, start[index]))
    marks.append(Points(middle, rows, "Median", "ink", "diamond"))
    key, level = result.trials.model.persists_above
    if output.key == key:
        marks.append(Rule("x", level, "Persistence threshold", "red"))
    scenarios = Axis(categories=names[::-1], low=-0.6, high=len(names) - 0.4)
    caption = "Half the samples lie in the thick bar, and nine in ten in the thin one."
    return Chart(f"Range of {in_sentence(output.label)}", marks, output_axis(output), scenarios, caption)


def driver_chart(result: Uncertainty, output: Output) -> Chart:
    """The samples against the parameter with the most influence, which shows where the best scenario changes."""
    index = int(np.argmax(np.nan_to_num(np.abs(result.influence(output, result.first_varying(output))))))
    lever, names = result.trials.levers[index], result.trials.scenarios
    x = result.trials.points[result.usable, index]
    marks = [
        Points(x, values, names[row] if len(names) > 1 else "", series(row)[0], size=4.5)
        for row, values in enumerate(result.samples(output))
    ]
    axis = Axis(lever.label, lever.scale, log=result.ranges[index].factor is not None)
    caption = "Each dot is a sample." + " This is the range that matters most." * (len(result.ranges) > 1)
    return Chart(f"{output.label} in each sample", marks, axis, output_axis(output), caption)


def ranges_table(result: Uncertainty, output: Output) -> Table:
    levers, row = result.trials.levers, result.first_varying(output)
    columns = [
        Column("Parameter", [lever.label for lever in levers]),
        Column("Range", [range_in_words(given) for given in result.ranges]),
        Column("Unit", [lever.scale.symbol for lever in levers], holds="units"),
        Column("Influence", result.influence(output, row).round(2), digits=2),
    ]
    caption = (
        f"Influence is the rank correlation, from −1 to 1, with {in_sentence(output.label)} "
        f"in {named(result.trials.scenarios[row])}. "
        "A factor is sampled evenly on a logarithmic scale, and two limits on a linear one, "
        f"with a scrambled Sobol' sequence (seed {result.seed}). They are independent, unless the assumptions tie them."
    )
    return Table("What is uncertain", columns, caption)
