//! Skerry maximises the objective, and many papers print a cost. With its sign wrong, a published
//! figure would reverse every comparison.

use super::KnownInstance;
use crate::Error;
use crate::sheets::sheet::{Column, SheetRow};
use crate::study::results::Results;
use crate::study::warnings::some_of;
use crate::thief::Instance;

/// A rounded figure may exceed the total profit by this share.
const ROUNDING: f64 = 1e-3;
/// The first stored format of a study whose figures were checked by [`Objectives`].
const CHECKED_SINCE_FORMAT: u32 = 3;

/// What an instance's objectives can be.
#[derive(Clone, Copy)]
pub(in crate::study) struct Scale {
    /// That of all items and prizes. No objective is higher, because rent is never negative.
    total_profit: f64,
    /// Whether the objective is minus the tour's length, or under windows minus its makespan.
    is_minus_length: bool,
}

impl Scale {
    /// For a problem whose objectives may be anything.
    pub(in crate::study) const UNKNOWN: Self = Self {
        total_profit: f64::INFINITY,
        is_minus_length: false,
    };

    pub(in crate::study) fn of(instance: &Instance) -> Self {
        let profits = instance.items().iter().map(|item| item.profit);
        let prizes = (0..instance.cities() as u32).map(|city| instance.prize(city));
        let total_profit = profits.chain(prizes).fold(0.0, |sum, gain| sum + gain);
        Self {
            total_profit,
            is_minus_length: total_profit == 0.0
                && instance.rent() == 1.0
                && instance.max_speed() == 1.0,
        }
    }
}

/// Reads the figures of one column as objectives.
pub(super) struct Objectives<'a> {
    column: Column,
    /// The instances on which a figure was a length.
    negated: Vec<&'a str>,
    /// Those on which a figure exceeds the total profit.
    out_of_reach: Vec<&'a str>,
}

impl<'a> Objectives<'a> {
    pub(super) fn in_column(column: Column) -> Self {
        Self {
            column,
            negated: Vec::new(),
            out_of_reach: Vec::new(),
        }
    }

    /// On an instance without profits a positive figure is a cost. It is negated where the objective
    /// is minus the length, and refused elsewhere.
    pub(super) fn read(
        &mut self,
        row: SheetRow,
        instance: &'a KnownInstance,
    ) -> Result<f64, Error> {
        let (figure, name) = (row.number(self.column)?, instance.listed.name.as_str());
        let Scale {
            total_profit,
            is_minus_length,
        } = instance.scale;
        if figure <= total_profit * (1.0 + ROUNDING) {
            Ok(figure)
        } else if total_profit > 0.0 {
            self.out_of_reach.push(name);
            Ok(figure)
        } else if is_minus_length {
            self.negated.push(name);
            Ok(-figure)
        } else {
            let cause = format!(
                "{figure} is no objective of `{name}`, which has no profits. Its objective is minus \
                 the rent for the travel time, so give that with its minus sign"
            );
            Err(row.error(self.column, cause))
        }
    }

    /// Says which figures were negated, and which no solution can reach.
    pub(super) fn warnings(mut self) -> Vec<String> {
        self.negated.dedup();
        self.out_of_reach.dedup();
        let mut warnings = Vec::new();
        if !self.negated.is_empty() {
            warnings.push(format!(
                "the positive figures of {} are read as tour lengths and given a minus sign, \
                 because the objective is minus the length",
                some_of(&self.negated)
            ));
        }
        if !self.out_of_reach.is_empty() {
            warnings.push(format!(
                "no solution can reach the figures of {}, which exceed the total profit: they are \
                 costs that need a minus sign, or of other instances. Comparisons with them mean nothing",
                some_of(&self.out_of_reach)
            ));
        }
        warnings
    }
}

/// Warns of figures that are about minus the best objective found here, as those of a solver that
/// minimises are. `format` is that of the stored study.
pub(in crate::study) fn doubtful_signs(results: &Results, format: u32) -> Vec<String> {
    let best_of = |instance: usize, is_wanted: &dyn Fn(usize) -> bool| {
        let cells = results.cells[instance].iter().enumerate();
        let runs = cells
            .filter(|&(entrant, _)| is_wanted(entrant))
            .flat_map(|(_, cell)| &cell.runs);
        let feasible = runs.filter(|run| run.score.is_feasible());
        feasible.map(|run| run.score.objective).reduce(f64::max)
    };
    let is_run_here = |entrant: usize| !results.entrants[entrant].is_published();
    let warning = |source: &str, figure_on: &dyn Fn(usize) -> Option<f64>| {
        let doubtful = |(instance, name): (usize, _)| {
            let (figure, own) = (figure_on(instance)?, best_of(instance, &is_run_here)?);
            // A short run often ends below 0 where good ones end above, so a positive figure that
            // has been checked is no cause for doubt.
            let may_be_wrong = figure < 0.0 || format < CHECKED_SINCE_FORMAT;
            (may_be_wrong && (-2.0..=-0.5).contains(&(figure / own))).then_some(name)
        };
        let names = results.instances.iter().map(String::as_str).enumerate();
        let names = Vec::from_iter(names.filter_map(doubtful));
        (!names.is_empty()).then(|| {
            format!(
                "check the sign of the figures of `{source}`: on {} they are about minus the \
                 objectives found here. Higher is better, so a cost needs a minus sign and a gain none",
                some_of(&names)
            )
        })
    };
    let best_known = |instance| Some(results.best_known(instance)?.value);
    let reference = (results.reference.iter()).filter_map(|file| warning(file, &best_known));
    let published = (0..results.entrants.len()).filter(|&entrant| !is_run_here(entrant));
    let published = published.filter_map(|entrant| {
        let figure_on = |instance| best_of(instance, &|other| other == entrant);
        warning(&results.entrants[entrant].name, &figure_on)
    });
    reference.chain(published).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prizes_count_as_profit_so_that_a_positive_figure_is_no_length() {
        let line = || Instance::builder().coordinates(vec![[0.0, 0.0], [1.0, 0.0], [2.0, 0.0]]);
        let scales = [line(), line().prizes(vec![0.0, 60.0, 5.0])].map(|builder| {
            let scale = Scale::of(&builder.build().unwrap());
            (scale.total_profit, scale.is_minus_length)
        });
        assert_eq!(scales, [(0.0, true), (65.0, false)]);
    }
}
