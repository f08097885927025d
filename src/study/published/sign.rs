//! Skerry maximises the objective, and many papers print a cost. With its sign wrong, a published
//! figure would reverse every comparison.

use std::collections::{BTreeMap, BTreeSet};

use super::KnownInstance;
use crate::Error;
use crate::formats::text::some_of;
use crate::sheets::sheet::{Column, SheetRow};
use crate::study::manifest::Manifest;
use crate::study::run::Cell;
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
pub(super) struct Objectives {
    column: Column,
    /// The instances on which a figure was a length.
    negated: BTreeSet<String>,
}

impl Objectives {
    pub(super) fn in_column(column: Column) -> Self {
        let negated = BTreeSet::new();
        Self { column, negated }
    }

    /// Refuses a figure that no solution can reach, unless it is a length and the objective is
    /// minus the length.
    pub(super) fn read(&mut self, row: SheetRow, instance: &KnownInstance) -> Result<f64, Error> {
        let (figure, name) = (row.number(self.column)?, &instance.listed.name);
        let total_profit = instance.scale.total_profit;
        if figure <= total_profit * (1.0 + ROUNDING) {
            return Ok(figure);
        } else if instance.scale.is_minus_length {
            self.negated.insert(name.clone());
            return Ok(-figure);
        }
        let cause = format!(
            "no solution can reach {figure} on `{name}`, whose profits come to {total_profit} in all. \
             The figure is of another instance, or it is a cost and needs a minus sign"
        );
        Err(row.error(self.column, cause))
    }

    /// Says which figures were negated.
    pub(super) fn warning(self) -> Option<String> {
        (!self.negated.is_empty()).then(|| {
            format!(
                "the positive figures of {} are read as tour lengths and given a minus sign, \
                 because the objective is minus the length",
                some_of(self.negated)
            )
        })
    }
}

/// Warns of figures that are about minus the best objective found here, as those of a solver that
/// minimises are. `cells` are by instance, then by entrant.
pub(in crate::study) fn doubtful_signs(study: &Manifest, cells: &[Vec<Cell>]) -> Vec<String> {
    let best_of = |cell: &Cell| {
        let feasible = cell.runs.iter().filter(|run| run.score.is_feasible());
        feasible.map(|run| run.score.objective).reduce(f64::max)
    };
    let mut doubtful = BTreeMap::<&String, Vec<&String>>::new();
    for (instance, row) in study.instances.iter().zip(cells) {
        let entrants = study.entrants.iter().zip(row);
        let (published, own): (Vec<_>, Vec<_>) = entrants.partition(|(it, _)| it.is_published());
        let own = own
            .iter()
            .filter_map(|(_, cell)| best_of(cell))
            .reduce(f64::max);
        let figures = published
            .iter()
            .map(|(it, cell)| Some(&it.name).zip(best_of(cell)));
        let best = (study.reference.as_ref()).zip(instance.best.as_ref().map(|it| it.value));
        for (source, figure) in figures.chain([best]).flatten() {
            // A short run often ends below 0 where good ones end above, so a positive figure that
            // has been checked is no cause for doubt.
            let may_be_wrong = figure < 0.0 || study.format < CHECKED_SINCE_FORMAT;
            if may_be_wrong && own.is_some_and(|own| (-2.0..=-0.5).contains(&(figure / own))) {
                doubtful.entry(source).or_default().push(&instance.name);
            }
        }
    }
    let line = |(source, instances)| {
        format!(
            "check the sign of the figures of `{source}`: on {} they are about minus the \
             objectives found here. Higher is better, so a cost needs a minus sign and a gain none",
            some_of(instances)
        )
    };
    doubtful.into_iter().map(line).collect()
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
